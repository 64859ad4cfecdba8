//! Finite counterexamples, first values, and yeses that say nothing.

use crate::common::path;
use crate::shell::{Run, shell};
use serde_json::Value;

const ENGINES: [&str; 4] = ["auto", "explicit", "symbolic", "sat"];

fn run(line: &str) -> Run {
    let [hardware, circuits] = ["hardware", "circuits"].map(|own| path("tests/inputs").join(own));
    shell(&format!("cp {hardware:?}/* {circuits:?}/* .; {line}"), "")
}

fn answers(arguments: &str) -> Vec<Value> {
    let Run { out, err, .. } = run(&format!("elco check {arguments} --json"));
    assert!(!out.is_empty(), "{arguments}: {err}");
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// An argument for an automaton over the proposition `name`.
fn automaton(name: &str, condition: &str, body: &str) -> String {
    format!(
        "<(echo 'HOA: v1 Start: 0 AP: 1 \"{name}\" Acceptance: {condition} --BODY-- {body} --END--')"
    )
}

#[test]
fn a_bad_state_needs_only_a_finite_path() {
    for (file, step) in [("dead-end.aag", 0), ("bad-unfair.aag", 0), ("count32-is-3.aag", 3)] {
        for engine in ENGINES {
            let answer = &answers(&format!("{file} --engine {engine}"))[0];
            assert_eq!(answer["step"], step, "{file} {engine}");
            let word = answer["counterexample"].as_str().unwrap();
            assert!(
                word.ends_with("; cycle{1}") && word.matches(';').count() == step + 1,
                "{word}"
            );
        }
    }
}

#[test]
fn traces_end_with_the_failing_step() {
    let line = "elco check uart-late.aig --engine explicit --trace . | cut -c -12; tail -n 1 2.vcd; sed -n 2p 2.aiw; grep -c '^[01]*$' 2.aiw";
    let expected = "holds: b0\nfails: b1\ncounterexamp\n#7816\nb1\n7818\n";
    assert_eq!(run(line).out, expected);
}

#[test]
fn a_path_must_begin_a_word_of_the_assumptions() {
    let circuit = r"<(printf 'aag 2 1 1 0 0 1 1\n2\n4 2\n2\n5\ni0 x\n')";
    let never = automaton("x", "0 t", "State: 0 [!0] 0");
    let finally = automaton("x", "1 Inf(0)", "State: 0 [!0] 0 [0] 1 State: 1 [t] 1 {0}");
    let once_is_always = automaton("x", "0 t", "State: 0 [!0] 0 [0] 1 State: 1 [0] 1");
    let often_not = automaton("x", "1 Inf(0)", "State: 0 [0] 0 [!0] 0 {0}");
    for engine in ENGINES {
        let holds = |assumed: &[&String]| {
            let options = String::from_iter(assumed.iter().map(|own| format!(" --assume {own}")));
            answers(&format!("{circuit}{options} --engine {engine}"))[0]["holds"] == true
        };
        // The constraint ends every run after the bad step, which does not matter.
        assert!(holds(&[&never]) && !holds(&[&finally]));
        assert!(!holds(&[&once_is_always]) && !holds(&[&often_not]));
        assert!(holds(&[&once_is_always, &often_not]));
    }
}

#[test]
fn a_safety_automaton_fails_without_a_lasso() {
    // The bad state becomes an output.
    let circuit = "<(sed '1s/0 159 1/1 159 0/' count32-is-3.aag)";
    let never = automaton("o0", "0 t", "State: 0 [!0] 0");
    for engine in ENGINES {
        assert_eq!(
            answers(&format!("{circuit} {never} --engine {engine}"))[0]["step"],
            3,
            "{engine}"
        );
    }
    let trace = run(&format!(
        "elco check {circuit} {never} --trace . > /dev/null; sed -n 2p 1.aiw; wc -l < 1.aiw"
    ));
    assert_eq!(trace.out, "j\n9\n");
}

#[test]
fn a_yes_that_says_nothing_gets_a_warning() {
    let never = automaton("press", "0 t", "State: 0 [!0] 0");
    for (line, code, warning) in [
        ("elco check vacuous.aag".into(), 0, "allow no step"),
        (
            format!("elco check toggle.aag light.hoa --assume presses.hoa --assume {never}"),
            0,
            "allow no infinite run",
        ),
        ("elco check light.hoa light.hoa".into(), 0, "allow no infinite run"),
        (
            "elco check presses.hoa light.hoa".into(),
            1,
            "automaton 1: no requirement has the proposition \"light\"",
        ),
    ] {
        let Run { code: actual, err, .. } = run(&line);
        assert!(
            actual == code && err.lines().count() == 1 && err.contains(warning),
            "{line}: {err}"
        );
    }
    // Its runs all end, and yet they show that the bad state does not come.
    let ending = run(
        r"printf 'aag 1 0 1 0 0 1 1\n2 1\n2\n3\n' > ends.aag; elco check ends.aag; elco check ends.aag --core",
    );
    assert_eq!((&*ending.out, &*ending.err), ("holds: b0\nholds: b0\ncore: none\n", ""));
    assert!(run("elco check vacuous.aag --core").out.contains("\nvacuous: "));
}

#[test]
fn a_latch_starts_with_its_reset_function() {
    for engine in ENGINES {
        assert_eq!(answers(&format!("reset-function.aag --engine {engine}"))[0]["holds"], true);
    }
    // The copy starts as the negation of the seed.
    let line = "sed 's/^4 4 2/4 4 3/' reset-function.aag | elco check - --trace . && exit; sed -n 3p 1.aiw";
    assert_eq!(run(line).out, "fails: differ\ncounterexample: seed & !copy; cycle{1}\n10\n");
}

#[test]
fn a_register_of_zinit_starts_with_its_input() {
    for engine in ENGINES {
        let both = answers(&format!("zinit.aag zinit.hoa --engine {engine}"));
        assert_eq!([&both[0]["holds"], &both[1]["holds"]], [false, true]);
    }
}

#[test]
fn wide_data_does_not_stop_sat() {
    assert_eq!(run("elco check skid.aig --engine sat").out, "holds: b0\nholds: b1\n");
    let fifo = answers("fifo-corrupts.aig --engine sat");
    assert_eq!(
        Vec::from_iter(fifo.iter().map(|own| own["holds"] == true)),
        [true, false, true, true]
    );
    // Eight writes and seven reads follow the reset.
    assert!((16..32).contains(&fifo[1]["step"].as_u64().unwrap()), "{}", fifo[1]["step"]);
}

#[test]
fn a_certificate_is_for_the_circuit_as_it_was_read() {
    let line = "elco check reset-function.aag --engine $engine --certificate .; head -qn 1 1.*.aig; grep -ac 'format version 2' 1.*.aig";
    for engine in ENGINES {
        let out = run(&format!("engine={engine}; {line}")).out;
        assert!(out.starts_with("holds: differ\naig 3 0 2 0 1 1 0 0 0\n"), "{out}");
        assert!(out.ends_with("1.model.aig:1\n1.witness.aig:1\n"), "{out}");
    }
}
