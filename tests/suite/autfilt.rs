//! `elco autfilt`: spellings, streams, order and exit codes. benches/judge/autfilt_check.py compares it with Spot.

fn run(line: &str) -> crate::shell::Run {
    let names = "a=models/arbiter.hoa r=models/response.hoa f=models/finally-always-a.hoa";
    crate::shell::shell(&format!("{names}; ln -s $(which elco) autfilt; {line}"), "")
}

#[test]
fn a_question_prints_the_automaton_on_yes_and_nothing_on_no() {
    for (arguments, kept) in [
        ("--included-in=$r $a", 1),
        ("--included-in $a -F $r", 0),
        ("-v --included-in=$a <$r", 1),
        ("--included-in=$r --included-in=$a $r $a $f $a", 2),
        ("--equivalent-to=$r $a $r", 1),
        ("--intersect=$r $a", 1),
        // As in Spot 2.16, the first automaton of a file counts, and the last `--intersect`.
        ("--included-in=<(cat $r $a) $r", 1),
        ("--included-in=<(cat $a $r) $r", 0),
        ("--equivalent-to=<(cat $a $r) $a $r $a", 2),
        ("--intersect=<(elco complement $f) --intersect=$f $f", 1),
        ("--intersect=$f --intersect=<(elco complement $f) $f", 0),
        ("--is-empty $a", 0),
        ("--accept-word='cycle{a}' --reject-word='cycle{a; !a}' $f models/often-a.hoa", 1),
        // An open word is accepted if any of its instances is.
        ("--accept-word='cycle{1}' $f", 1),
        ("--reject-word='cycle{1}' $f", 0),
        ("--is-det $f models/often-a.hoa", 1),
        ("--is-complete --is-semi $f models/often-a.hoa models/not-elevator.hoa", 1),
        ("--is-weak $f models/often-a.hoa", 1),
        ("-n2 $a $r $f", 2),
        // The filter sees the input, and not its complement.
        ("--complement --is-empty models/excluded-middle.hoa", 0),
    ] {
        for program in ["./autfilt", "elco autfilt"] {
            let printed = run(&format!("{program} {arguments}"));
            let seen = (
                printed.code,
                printed.out.matches("--END--").count(),
                printed.out.is_empty(),
                &*printed.err,
            );
            assert_eq!(seen, (i32::from(kept == 0), kept, kept == 0, ""), "{arguments}");
        }
        assert_eq!(run(&format!("./autfilt -c {arguments}")).out, format!("{kept}\n"));
        let quiet = run(&format!("./autfilt -q {arguments}"));
        assert_eq!((quiet.code, &*quiet.out), (i32::from(kept == 0), ""));
    }
}

#[test]
fn changes_come_in_one_order_however_they_are_given() {
    for (arguments, expected) in [
        ("--complement --product=$r $a", "elco complement $a"),
        ("--product-or=$f --product=$r $a", "elco union $a $f"),
        (
            "--product=$r --remove-ap=grant,nobody $a",
            "elco project --hide grant $a | elco intersect - $r",
        ),
        ("--remove-ap='\"a\"=0' $f", "elco difference $f $f"),
        ("--remove-ap a=1 $f", "cat models/excluded-middle.hoa"),
        ("-M $f", "cat models/excluded-middle.hoa"),
        ("-DB $f", "cat $f"),
    ] {
        let line =
            format!("./autfilt {arguments} -o out.hoa && {expected} | elco equivalent - out.hoa");
        assert_eq!(run(&line).out, "equivalent\n", "{arguments}");
    }
}

#[test]
fn results_have_the_headers_that_callers_need() {
    for (arguments, expected) in [
        ("--small --high -S -B", "acc-name: Buchi\nAcceptance: 1 Inf(0)\n"),
        ("--small --low -M", "acc-name: all\nAcceptance: 0 t\n"),
        ("-DCSp'max even'", "state-acc deterministic complete colored"),
        ("-B --hoaf=tv", "trans-acc"),
        ("--det -p'even max'", "acc-name: parity max even"),
        ("-P'min odd'", "acc-name: parity min odd"),
        ("--colored='odd ma'", "acc-name: parity max odd"),
        ("--pari=min --sbac", "acc-name: parity min even"),
        ("--name='not %M, %s'", "name: \"not "),
    ] {
        for file in ["$f", "models/excluded-middle.hoa"] {
            let out = run(&format!("./autfilt {arguments} --complement {file}")).out;
            assert!(
                out.contains(expected) && out.matches("Start:").count() == 1,
                "{arguments}\n{out}"
            );
        }
    }
}

#[test]
fn anything_else_exits_2_with_its_name() {
    let hard = crate::common::families::hard(300, 1);
    for (line, cause) in [
        ("./autfilt --stats=%z $a", "%z in --stats"),
        ("./autfilt --comp $a", "ambiguous: it begins complement, complement-acceptance, complete"),
        ("./autfilt --dual $a", "--dualize is not supported"),
        ("./autfilt --accept-word=a $a", "--accept-word"),
        ("./autfilt -nx $a", "-n"),
        ("elco autfilt --timeout 5 $a", "--timeout"),
        ("./autfilt -Bx $a", "-x"),
        ("./autfilt -p'min max' $a", "min max"),
        ("./autfilt --hoaf=i $a", "--hoaf=i"),
        ("./autfilt --complement=yes $a", "--complement"),
        ("./autfilt $a --product", "--product"),
        ("./autfilt $a -o %L.hoa", "%"),
        ("./autfilt --remove-ap=a=2 $a", "--remove-ap"),
        ("./autfilt --included-in=missing.hoa $a", "missing.hoa"),
        (&format!("echo '{hard}' | elco --timeout 0.2 autfilt --complement"), "time limit"),
    ] {
        let run = run(line);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(cause), "{cause}: {run:?}");
    }
}

#[test]
fn statistics_describe_the_input_and_the_result() {
    let line = "./autfilt --complement --name='not %M' --stats='%l %F %m: %S %E %T %C %N %D %P %A %G -> %s %d %w 100%%' $f - <$f";
    let facts = "not FG a: 2 3 4 2 1 0 0 1 Inf(0) -> 1 1 cycle{!a} 100%";
    assert_eq!(run(line).out, format!("0 models/finally-always-a.hoa {facts}\n1 - {facts}\n"));
    assert_eq!(run("./autfilt --stats=%h $a | elco equivalent - $a").out, "equivalent\n");
    assert!(run("./autfilt --dot=bar $a").out.starts_with("digraph"));
}

#[test]
fn names_and_conditions_are_printed_as_spot_prints_them() {
    assert!(run("./autfilt --hoaf=t $f").out.contains("name: \"FG a\"\n"));
    for condition in [
        "t",
        "f",
        "Inf(0)&Inf(1)",
        "Fin(0)|Fin(1)",
        "Inf(0) | Inf(1)",
        "Fin(0) & Fin(1)",
        "Fin(0) & (Inf(1)&Inf(2))",
        "(Fin(0)|Fin(1)) & Inf(2)",
        "Inf(0) | (Fin(1) & (Inf(2) | Fin(3)))",
        "(Fin(0) | Inf(1)) & (Fin(2) | Inf(3))",
    ] {
        let tight = condition.replace(' ', "");
        let text = format!("HOA: v1 Start: 0 Acceptance: 4 {tight} --BODY-- State: 0 --END--");
        assert_eq!(run(&format!("./autfilt --stats=%g <<< '{text}'")).out.trim_end(), condition);
    }
}
