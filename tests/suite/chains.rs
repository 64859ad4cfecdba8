//! Results as circuits, through the command.

use crate::shell::shell;

#[track_caller]
fn check(line: &str, code: i32, expected: &str) {
    let run = shell(line, "");
    assert!(run.code == code && (run.out.clone() + &run.err).contains(expected), "{line}\n{run:?}");
}

#[test]
fn each_operation_gives_a_circuit_with_the_words_of_its_listed_result() {
    for operation in [
        "complement $a",
        "reduce $a",
        "intersect $a $b",
        "union $a $b",
        "difference $b $a",
        "project $a --hide grant",
        "rename $a --map grant=!request",
        "rename $a --suffix _2 --map grant_2=0",
    ] {
        let line = format!(
            "a=models/arbiter.hoa b=models/response.hoa; elco {operation} -o listed.hoa &&
            elco {operation} --format aig | elco equivalent - listed.hoa &&
            elco reduce $a --format aag -o a.aag && a=a.aag &&
            elco {operation} --format aag | elco equivalent listed.hoa - &&
            elco {operation} | elco equivalent - listed.hoa"
        );
        check(&line, 0, "equivalent\nequivalent\nequivalent\n");
    }
}

#[test]
fn a_complement_survives_a_pipe_and_an_export_of_version_1_is_listed() {
    let twice = |first: &str| {
        format!(
            "elco {first} models/not-elevator.hoa --format aig | elco complement -v --format aig |
            elco equivalent - models/not-elevator.hoa"
        )
    };
    let (kept, listed) = (shell(&twice("complement"), ""), shell(&twice("export"), ""));
    assert_eq!((&*kept.out, &*listed.out), ("equivalent\n", "equivalent\n"));
    assert!(!kept.err.contains("listed") && listed.err.contains("has to be listed"), "{listed:?}");
}

/// The fingerprint is part of the format, so this file must keep its complement.
#[test]
fn a_stored_result_of_version_2_still_knows_its_complement() {
    let stored = std::fs::read_to_string(crate::common::path("tests/inputs/finally-never-a.aag"));
    let run = shell(
        "elco complement -v --format aig | elco equivalent - models/often-a.hoa",
        &stored.unwrap(),
    );
    assert!(
        run.code == 0 && !run.err.contains("listed") && !run.err.contains("ignored"),
        "{run:?}"
    );
}

#[test]
fn the_safety_form_of_a_result_fails_exactly_when_it_has_a_word() {
    check(
        "elco intersect -f 'G F a' -f 'F G !a' --format aig --safety | elco check -",
        0,
        "holds: not_empty",
    );
    check(
        "elco union -f 'G F a' -f 'F G !a' --format aig --safety | elco check -",
        1,
        "fails: not_empty",
    );
}

#[test]
fn a_limit_names_the_step_that_lists() {
    let line = "elco project models/secrets/pad.aig --hide noise --format aig | elco complement --format aag --timeout 0.5";
    check(line, 3, "the complement over the hidden noise[0], noise[1], noise[2] and 29 more");
}

#[test]
fn two_copies_of_a_design_show_a_leak() {
    for (design, code, verdict) in [("vault", 0, "holds"), ("vault-leaks", 1, "fails")] {
        let line = format!(
            "elco rename models/secrets/{design}.aig --suffix _2 --format aig |
            elco intersect models/secrets/{design}.aig - --format aig |
            elco check - -f 'G(clear == clear_2 & mix == mix_2 & data == data_2) -> G(out == out_2)'"
        );
        check(&line, code, verdict);
    }
}

#[test]
fn a_circuit_stands_on_each_side_of_check_and_export() {
    let arbiter = "models/round-robin/design.aag";
    check(&format!("elco check {arbiter} {arbiter} -f 'G(grant != 3)'"), 0, "holds: 1\nholds: G");
    let assumed = "elco reduce -f 'G F \"request[0]\"' --format aag -o asks.aag";
    let claim = format!("elco check {arbiter} -f 'G F(grant != 0)' --assume asks.aag");
    check(&format!("{assumed} && {claim} --core"), 0, "holds: G F(grant != 0)\ncore: asks.aag");
    check(
        &format!("elco export {arbiter} --within {arbiter} --format aig | elco empty"),
        0,
        "empty",
    );
    check(&format!("elco universal {arbiter} --trace t; ls t"), 0, "1.vcd");
    check(&format!("elco included {arbiter} {arbiter} --certificate c; ls c"), 0, "1.witness.aig");
}

#[test]
fn what_a_circuit_cannot_be_is_refused() {
    check("elco complement -f a -f b --format aag", 2, "a file holds one circuit");
    check("elco complement -f a --format aag --acceptance buchi", 2, "for --format hoa");
    check("elco project -f a --hide b --format aag -o x.aag; ls", 0, "\"b\" to hide");
    check("elco complement -f a --safety", 2, "--safety is for --format aig");
    check("elco elevatorize -f a --format aig", 2, "hoa or dot");
}
