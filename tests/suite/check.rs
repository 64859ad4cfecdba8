//! Circuits and lists of requirements on the command line.

use crate::shell::{Run, shell};

fn run(line: &str) -> Run {
    shell(&format!("cp {:?}/* .; {line}", crate::common::path("tests/inputs/circuits")), "")
}

#[track_caller]
fn assert_prints(line: &str, code: i32, expected: &str) {
    let Run { code: actual, out, err } = run(line);
    assert_eq!((actual, &*out, &*err), (code, expected, ""), "{line}");
}

#[test]
fn there_is_a_line_for_each_property() {
    assert_prints(
        "gzip -c toggle.aag | elco check - light.hoa --assume presses.hoa | grep -v ^counterexample",
        1,
        "holds: GF light\nfails: G !light\nfails: FG light | FG !light\nholds: F light\n",
    );
    assert_prints("elco check fair.aag | head -n 1", 1, "fails: ever_lit\n");
    assert_prints("elco check toggle.aag --outputs-are-bad | head -n 1", 1, "fails: light\n");
    assert_prints(
        "elco check presses.hoa <(elco reduce presses.hoa | grep -v ^name)",
        0,
        "holds: 1\n",
    );
    assert_prints(
        "elco check unset.aag light.hoa --json --engine explicit | sed -n '2,3p'",
        1,
        r#"{"property":2,"name":"G !light","holds":false,"counterexample":"light & l0; cycle{light}"}
{"property":3,"name":"FG light | FG !light","holds":true,"counterexample":null}
"#,
    );
}

#[test]
fn a_stream_alone_is_consistent_or_not() {
    assert_prints("elco check presses.hoa", 0, "consistent\nexample: cycle{press}\n");
    assert_prints("elco check light.hoa", 1, "contradictory\n");
    assert_prints(
        "elco check light.hoa --json",
        1,
        "{\"verdict\":\"contradictory\",\"holds\":false,\"example\":null}\n",
    );
}

#[test]
fn a_limit_leaves_the_open_properties_unknown() {
    let hard = crate::common::families::stuck(60);
    let line = |other: &str| {
        let streams = format!("presses.hoa <(cat - presses.hoa {other})");
        let folder = crate::common::path("tests/inputs/circuits");
        let options = "--engine explicit --no-reduce --timeout 3";
        shell(&format!("cd {folder:?}; elco check {streams} {options} | cut -d: -f1"), &hard)
    };
    let (undecided, failed) = (line(""), line("light.hoa"));
    assert_eq!((undecided.code, &*undecided.out), (3, "unknown\nholds\n"));
    assert!(undecided.err.contains("time limit"), "{}", undecided.err);
    assert!(failed.code == 1 && failed.out.starts_with("unknown\nholds\nfails\n"), "{failed:?}");
}

#[test]
fn other_commands_take_a_circuit() {
    assert_prints("elco included constrained.aag presses.hoa", 0, "included\n");
    assert_prints("elco accepts toggle.aag 'press; cycle{!press & toggle.q}'", 0, "accepted\n");
    assert_prints("elco export models/excluded-middle.hoa --format aig | elco empty", 0, "empty\n");
    assert_prints(
        "elco export presses.hoa --within fair.aag --format aag | elco empty",
        0,
        "empty\n",
    );
    assert_prints(
        "elco info fair.aag | grep -E '^(latches|bad.*):'",
        0,
        "latches: 1\nbad properties: 1\n",
    );
}

#[test]
fn the_output_of_ltlsynt_is_read_as_it_is() {
    let line = "sed '1i REALIZABLE' constrained.aag | elco check - presses.hoa";
    assert_prints(line, 0, "holds: GF press\n");
    let line = "sed '/^HOA/i REALIZABLE' presses.hoa presses.hoa | elco check - presses.hoa";
    assert_prints(line, 0, "holds: GF press\n");
}

#[test]
fn misuse_is_named() {
    for (line, expected) in [
        ("elco check toggle.aag <(sed s/light/ligth/g light.hoa)", "closest to it: \"light\""),
        (
            "elco check toggle.aag models/often-a.hoa",
            "often-a.hoa:3: automaton 1: the circuit has no signal \"a\"",
        ),
        ("elco check toggle.aag", "no bad state or justice property"),
        ("elco check toggle.aag models/keeps-working.ba", "named letters"),
        ("elco check /dev/null", "the input is empty: there is no automaton or circuit"),
        ("echo aig2 2 1 1 0 0 1 1 | elco check -", "ABC's compact format"),
        ("echo aag M I L O A | elco check -", "AIGER with a damaged header"),
        ("echo UNREALIZABLE | elco check -", "it found no controller"),
        ("echo REALIZABLE | elco check -", "ask it for its controller"),
        ("head -n 4 toggle.aag | elco empty", "<stdin>:5:1: the file is cut short"),
    ] {
        let Run { code, out, err } = run(line);
        assert!(code == 2 && out.is_empty() && err.contains(expected), "{line}: {err}");
    }
}

#[test]
fn the_log_says_who_runs_and_why_and_how_far_each_came() {
    let Run { code, err, .. } = run("elco check toggle.aag light.hoa -v");
    assert!(
        code == 1 && err.contains("first explicit for") && err.contains("wins on counters"),
        "{err}"
    );
    assert!(err.contains("explicit refutes claim 1 while"), "{err}");
    let hard = crate::common::families::stuck(60);
    let Run { code, err, .. } =
        shell("elco universal -v --engine explicit --no-reduce --timeout 0.5", &hard);
    assert!(code == 3 && err.contains("runs out of time while"), "{err}");
}
