//! Files from other tools, and outputs for other readers, that elco once got wrong.

fn run(line: &str) -> crate::shell::Run {
    let run = crate::shell::shell(
        &format!("cd {:?}; {line}", crate::common::path("tests/inputs/reported")),
        "",
    );
    assert_eq!(run.err, "", "{line}");
    run
}

#[test]
fn questions_have_their_right_answers() {
    for (line, code, out) in [
        ("included comment-first.ba only-b.ba", 1, "not included\ncounterexample: cycle{a}\n"),
        ("included comment-last.ba only-b.ba", 1, "not included\ncounterexample: cycle{a}\n"),
        ("included comment-edge.ba only-b.ba", 0, "included\n"),
        ("empty no-edges.ba", 0, "empty\n"),
        ("included no-edges.ba only-b.ba", 0, "included\n"),
        ("included only-b.ba no-edges.ba", 1, "not included\ncounterexample: cycle{b}\n"),
        ("accepts two-initial.ba 'cycle{a}'", 0, "accepted\n"),
        ("accepts two-initial.ba 'cycle{b}'", 0, "accepted\n"),
        ("universal two-initial.ba | head -n 1", 1, "not universal\n"),
        ("empty operator-name.hoa", 1, "not empty\ncounterexample: cycle{\"V\"}\n"),
    ] {
        let run = run(&format!("elco {line}"));
        assert_eq!((run.code, &*run.out), (code, out), "{line}");
    }
}

#[test]
fn a_complement_without_states_is_not_called_deterministic() {
    let out = run("elco complement universal.hoa").out;
    assert!(out.contains("States: 0\n") && !out.contains("deterministic"), "{out}");
}

#[test]
fn a_latin1_name_keeps_its_bytes() {
    for (line, expected) in [
        ("complement latin1.hoa", "AP: 1 \"é\"\n"),
        ("empty latin1.hoa", "cycle{\"é\"}\n"),
        ("included universal.hoa latin1.hoa", "!\"é\""),
        ("export latin1.hoa --format aag", "i0 é\n"),
        (r#"accepts latin1.hoa "$(printf 'cycle{"\351"}')""#, "accepted\n"),
    ] {
        let out = run(&format!("elco {line} | iconv -f latin1 -t utf-8")).out;
        assert!(out.contains(expected), "{line}: {out}");
    }
    assert!(run("elco empty latin1.hoa --json").out.contains('é'));
}

#[test]
fn a_generated_symbol_gives_way_to_a_proposition() {
    let out = run("elco export clashing-name.hoa --format aag --safety").out;
    assert!(out.contains("i0 in_loop\n") && out.matches(" in_loop\n").count() == 1, "{out}");
}

#[test]
fn the_constant_of_a_dump_is_written_as_cudd_reads_it() {
    assert!(run("elco export universal.hoa --format dddmp").out.contains(".nodes\n1 1 0 0\n"));
}

#[test]
fn no_string_of_a_drawing_is_too_long_for_graphviz() {
    let out = run("elco complement long-label.hoa --format dot").out;
    assert!(out.contains("signal1499") && out.split('"').all(|string| string.len() < 16_000));
}

#[test]
fn aliases_are_for_huge_labels_and_can_be_forbidden() {
    let check = "| tee >(grep -c Alias >&3) | elco complement | elco equivalent - ";
    let out =
        run(&format!("(elco complement needs-alias.hoa {check} needs-alias.hoa) 3>&1 | sort")).out;
    assert_eq!(out, "0\nequivalent\n");
    let steps = (1..16).map(|i| format!("Alias: @x{i} {i}&!@x{0} | !{i}&@x{0}\n", i - 1));
    let aliases = format!("Alias: @x0 0\n{}--BODY--", steps.collect::<String>());
    let parity = crate::common::families::hoa(16, "0 t", "State: 0\n[@x15] 0\n")
        .replace("--BODY--", &aliases);
    let [short, long] = ["", "--no-aliases"]
        .map(|flag| crate::shell::shell(&format!("elco complement {flag}"), &parity).out);
    assert!(short.contains("Alias:") && !long.contains('@'));
    let (short, long) = (short.parse().unwrap(), long.parse().unwrap());
    assert!(elco::equivalent(&short, &long, &elco::Options::default()).unwrap().holds());
}

#[test]
fn a_colour_can_be_left_for_a_product_with_the_input() {
    let out = run("elco complement needs-32-colours.hoa --max-colours 31 | elco info").out;
    let colours = out.lines().find_map(|line| line.strip_prefix("colours: ")).unwrap();
    assert!(colours.parse::<u32>().unwrap() <= 31);
}

#[test]
fn an_alternating_automaton_has_its_complement() {
    let line = "elco complement alternating.hoa | elco accepts - ";
    assert_eq!(run(&format!("{line} 'a; cycle{{!a}}'")).out, "accepted\n");
    assert_eq!(run(&format!("{line} 'cycle{{a; !a}}'")).code, 1);
}

#[test]
fn an_alternating_automaton_with_any_condition_has_its_complement() {
    for (file, accepted, rejected) in [
        ("universal-co-buchi", ["!request & !grant", "request & grant"], "request & !grant"),
        ("alternating-two-colours", ["a & b", "!a & b"], "a & !b"),
        ("alternating-parity", ["a & b", "!a & b"], "!a & !b"),
    ] {
        let codes = |command: &str| {
            [accepted[0], accepted[1], rejected].map(|letter| {
                run(&format!("{command} {file}.hoa | elco accepts - 'cycle{{{letter}}}'")).code
            })
        };
        assert_eq!([codes("cat"), codes("elco complement")], [[0, 0, 1], [1, 1, 0]], "{file}");
    }
}

#[test]
fn union_and_intersect_take_every_automaton_of_every_file() {
    let always = |label| {
        format!(
            "echo 'HOA: v1 Start: 0 AP: 3 \"a\" \"b\" \"c\" Acceptance: 0 t --BODY-- State: 0 [{label}] 0 --END--';"
        )
    };
    let (two, third) = (always("0") + &always("1"), always("2"));
    let same = run(&format!(
        "elco intersect <({two}) <({third}) | elco equivalent - <({})",
        always("0&1&2")
    ));
    assert_eq!(same.out, "equivalent\n");
    let accepts = |word| {
        run(&format!("({two} {third}) | elco union | elco accepts - 'cycle{{{word}}}'")).code
    };
    assert_eq!(["!a & b & !c", "!a & !b & c", "a & !b & !c; !a & b & c"].map(accepts), [0, 0, 1]);
}

#[test]
fn colours_on_states_need_no_states_of_their_own() {
    for source in ["cat", "sed 's/Inf(0) & Inf(1)/Fin(0) | Inf(1)/'"] {
        for command in ["reduce", "complement"] {
            let out = run(&format!("{source} last-letter.hoa | elco {command}")).out;
            assert!(out.contains("States: 1\n"), "{out}");
        }
    }
}
