//! Formulas on the command line.

use crate::common::path;
use crate::shell::{Run, shell};

fn with_fifo(line: &str) -> Run {
    shell(&format!("cp {}/fifo* .; {line}", path("tests/inputs/formulas").display()), "")
}

fn verdicts(run: &Run) -> String {
    let lines = run.out.lines().filter_map(|line| line.split_once(':')).map(|line| line.0);
    Vec::from_iter(lines.filter(|&word| word != "counterexample")).join(" ")
}

#[test]
fn a_fifo_keeps_its_promises_after_a_reset() {
    let good = with_fifo("grep -v dout fifo.ltl | elco check fifo.aag - --reset rst");
    assert_eq!((good.code, &*verdicts(&good)), (1, "holds holds fails"));
    let bad = with_fifo("grep -v dout fifo.ltl | elco check fifo-overflows.aag - --reset rst");
    assert_eq!(verdicts(&bad), "fails holds fails");
    let first =
        with_fifo("elco check fifo.aag -f 'G empty' --reset rst --json --trace t; cat t/1.aiw");
    assert!(
        first.out.contains("cycle{1}\",\"step\":") && first.out.contains("\n1\nj\n"),
        "{first:?}"
    );
}

#[test]
fn a_reset_is_no_bad_state_and_no_past() {
    // The latch starts either way, is bad, and is cleared by `rst`.
    let circuit = "aag 3 1 1 0 1 1\n2\n4 6 4\n4\n6 4 3\ni0 rst\nl0 x\n";
    let run = |arguments: &str| shell(&format!("elco check - {arguments}"), circuit);
    assert_eq!([run("").code, run("--reset rst").code, run("--reset '!rst'").code], [1, 0, 1]);
    assert_eq!(run("--reset rst -f 'G(!x & H !rst & $stable(x))' -f 'Z false'").code, 0);
    let witness = run("--reset '!rst' --trace t > out; cat t/1.aiw").out;
    assert!(witness.starts_with("1\nb0\n1\n0\n1\n.\n"), "{witness}");
    assert!(run("--reset x").err.contains("the reset \"x\" is no input"));
    assert!(run("--reset rts").err.contains("closest to it: \"rst\""));
    assert!(shell("elco check -f a --reset a", "").err.contains("none is given"));
}

#[test]
fn an_audit_finds_each_clash_and_goes_on_with_the_rest() {
    let list = "A: G p\nB: F !p\nC: G(q & r)\nD: X !q\nE: G F s\nH: F s\n";
    let run = shell("elco check - --audit --json --engine explicit", list);
    let lines =
        run.out.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let finding = |own: serde_json::Value| {
        let core = own["core"].as_array().unwrap().iter().map(|one| one["name"].as_str().unwrap());
        let name = own["requirement"]["name"].as_str().unwrap_or("-");
        format!("{} {name} {}", own["finding"].as_str().unwrap(), String::from_iter(core))
    };
    let mut findings = Vec::from_iter(lines.skip(1).map(finding));
    findings.sort();
    assert_eq!(findings, ["clash - AB", "clash - CD", "redundant H E"]);
    assert!(run.code == 1 && run.out.contains(r#""conjuncts":["G q"]"#));
    assert_eq!(shell("elco check models/requirements/pump.ltl -f 'F low' --audit", "").code, 2);
}

#[test]
fn every_command_takes_formulas() {
    let cases = [
        ("elco universal -f 'G a -> F a' -f 'a | !a'", 0),
        ("elco empty -f 'G a & F !a' models/often-a.hoa", 1),
        ("elco included <(echo 'G(req -> X[260] ack)') <(echo 'G(req -> X[4] ack)')", 1),
        ("elco equivalent models/response.hoa <(echo '[](request -> <>grant)')", 0),
        ("elco accepts <(echo 'G(a -> Y b)') 'b & !a; cycle{a & b}'", 0),
        ("elco complement -f 'F G !a' | elco equivalent - models/often-a.hoa", 0),
        ("elco intersect -f 'F a' -f 'G(a -> X F a)' | elco equivalent - models/often-a.hoa", 0),
        ("elco difference <(echo 'G a') models/often-a.hoa | elco empty", 0),
        ("elco project --hide b -f 'G(a <-> X b)' | elco universal", 0),
        ("elco export -f 'F a' --within <(echo 'G a') --format aag | elco empty", 0),
        ("elco export -f 'G a' --within <(echo 'F a') --format aag | elco empty", 1),
        ("elco check -f 'G a' -f 'F !a' --certificate c; test -s c/1.witness.aig", 0),
        ("elco check models/often-a.hoa -f 'F b' --assume <(echo 'G(a -> b)')", 0),
        ("elco included models/requirements/pump.ltl models/often-a.hoa", 2),
        ("elco check models/keeps-working.ba -f 'G a'", 2),
    ];
    for (line, code) in cases {
        let run = shell(line, "");
        assert_eq!(run.code, code, "{line}: {run:?}");
    }
}

#[test]
fn the_extension_and_the_syntax_settle_what_the_content_cannot() {
    let check = |name: &str, text: &str, more: &str| {
        let run = shell(&format!("cat > {name}; elco check {name} {more}"), text);
        run.out + &run.err
    };
    assert!(check("f.ltl", "Full", "").contains("f.ltl:1:1: `Full` can mean"));
    assert!(check("f.pltl", "Full", "").contains("cycle{\"Full\"}"));
    assert!(check("f.pltl", "Full", "--syntax spot").contains("cycle{ull}"));
    assert!(check("f.ltl", "1", "").starts_with("consistent"));
    assert!(check("f.ba", "1", "").starts_with("contradictory"));
    let line = "printf 'R1: G a\\r\\nR2: F !a\\r\\n' | iconv -t UTF-16 | gzip | elco check -";
    assert_eq!(shell(line, "").out, "contradictory\n");
}
