//! Cores, traces and certificates.

use crate::common::design::Design;
use crate::common::witness::{Aig, assert_proves, failures};
use crate::common::{families, load, path};
use crate::shell::{Run, shell};
use elco::{Automaton, Circuit, Claim, Error, Given, Ltl, Options, Word};
use fastrand::Rng;

#[track_caller]
fn assert_prints(line: &str, code: i32, expected: &str) {
    let Run { code: actual, out, err } =
        shell(&format!("cp {:?}/* .; {line}", path("tests/inputs/circuits")), "");
    assert_eq!((actual, &*out, &*err), (code, expected, ""), "{line}");
}

fn waveform(word: &str) -> String {
    let mut bytes = Vec::new();
    word.parse::<Word>().unwrap().write_vcd(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_core_names_its_automata_and_says_if_nothing_is_allowed() {
    assert_prints(
        "elco check toggle.aag light.hoa --assume presses.hoa --core --json | head -n 1",
        1,
        r#"{"property":1,"name":"GF light","holds":true,"counterexample":null,"core":[{"automaton":1,"file":"presses.hoa","name":"GF press"}],"minimal":true,"vacuous":false}
"#,
    );
    assert_prints(
        "sed '/name: \"FG/,$d' light.hoa | sed '$d' > two.hoa
         elco check two.hoa presses.hoa --core 2> >(grep -v 'no requirement has' >&2)",
        0,
        "holds: GF press\ncore: two.hoa, automaton 1: GF light\ncore: two.hoa, automaton 2: G !light\nvacuous: no word is allowed at all\n",
    );
    assert_prints(
        "elco included <(elco intersect presses.hoa <(elco complement presses.hoa)) presses.hoa --core",
        0,
        "included\ncore: none\nvacuous: no word is allowed at all\n",
    );
}

#[test]
fn the_core_of_an_alternating_automaton_has_whole_conjunctions() {
    let automaton: Automaton =
        r#"HOA: v1 Start: 0&3 Start: 1 Start: 2 AP: 1 "a" Acceptance: 0 t --BODY--
        State: 0 [0] 3 State: 1 [0] 1 State: 2 [!0] 3 State: 3 [t] 3 --END--"#
            .parse()
            .unwrap();
    let (claim, options) = (Claim::universal(&automaton), Options::default());
    assert_eq!(claim.core(&options).unwrap().unwrap().members(), [0, 2, 3]);
    assert_proves(&claim.certificate_from(&[0, 2, 3], &options).unwrap().unwrap(), "");
    assert!(claim.certificate_from(&[0, 1, 2], &options).unwrap().is_none());
    assert!(matches!(claim.certificate_from(&[4], &options), Err(Error::Usage(_))));
}

#[test]
fn a_core_is_found_among_the_members_that_a_yes_used() {
    let chain = (0..30).map(|own| format!("G(p{own} -> X p{})", own + 1).parse().unwrap());
    let chain: Vec<Ltl> = chain.collect();
    let claim: Ltl = "G(p10 -> X X p12)".parse().unwrap();
    let (given, options) = (Given::automata([]).and(&chain), Options::default());
    let checked = given.check([&claim], &options).unwrap().remove(0);
    let claim = Claim::satisfies(given, &claim);
    let used = checked.used().map_or(claim.members().unwrap(), <[_]>::to_vec);
    assert_eq!(claim.core_from(&used, &options).unwrap().unwrap().members(), [10, 11]);
    assert!(claim.core_from(&[9, 10], &options).unwrap().is_none());
    assert!(matches!(claim.core_from(&[30], &options), Err(Error::Usage(_))));
}

#[test]
fn files_are_named_by_numbers_alone() {
    assert_prints(
        "sed -i 's|name: .*|name: \"../up\"|' light.hoa
         elco check toggle.aag light.hoa --assume presses.hoa --trace a/b --certificate a/b >/dev/null; ls -A a a/b
         elco empty a/b/1.model.aig",
        0,
        "a:\nb\n\na/b:\n1.model.aig\n1.witness.aig\n2.aiw\n2.vcd\n3.aiw\n3.vcd\n4.model.aig\n4.witness.aig\nempty\n",
    );
    assert_prints(
        "cat presses.hoa <(elco union presses.hoa <(elco complement presses.hoa)) |
         elco universal --trace d --certificate d >/dev/null; ls d",
        0,
        "1.vcd\n2.model.aig\n2.witness.aig\n",
    );
    let Run { code, out, err } = shell("touch d; elco empty models/often-a.hoa --trace d/e", "");
    assert!(code == 2 && out.is_empty() && err.contains("d/e: cannot write"), "{err}");
}

#[test]
fn without_a_certificate_in_time_the_verdict_is_printed_and_nothing_is_written() {
    // SAT sees at once that the constraint fails in the first step. The fairness signal is too tangled for BDDs.
    let (rng, inputs, mut gates) = (&mut Rng::with_seed(1), 200, String::new());
    let mut signals = Vec::from_iter((1..=inputs).map(|input| 2 * input));
    for first in (0..2000).map(|gate| 2 * (inputs + 2 + 3 * gate)) {
        let [a, b, c] =
            [(); 3].map(|()| signals[signals.len() - rng.usize(1..=inputs)] ^ rng.usize(..2));
        let (second, either) = (first + 2, first + 4);
        gates += &format!(
            "{first} {a} {b}\n{second} {} {c}\n{either} {} {}\n",
            a ^ 1,
            first ^ 1,
            second ^ 1
        );
        signals.push(either);
    }
    let ports = String::from_iter(signals[..inputs].iter().map(|input| format!("{input}\n")));
    let circuit = format!("aag 6201 200 1 0 6000 0 1 0 1\n{ports}402 402\n402\n12402\n{gates}");
    let line = "elco empty --engine sat --certificate d --timeout 2; code=$?; ls -A d; exit $code";
    let Run { code, out, err } = shell(line, &circuit);
    assert_eq!((code, &*out), (3, "empty\n"), "{err}");
    assert!(err.contains("no certificate") && err.contains("time limit"), "{err}");
}

#[test]
fn a_damaged_witness_is_rejected() {
    let (left, right) = (load("models/bus-claim.hoa"), load("models/bus-requirements.hoa"));
    let certificate =
        Claim::included(&left, &right).certificate(&Options::default()).unwrap().unwrap();
    assert_proves(&certificate, "");
    let [model, witness] = [certificate.model(), certificate.witness()].map(Aig::parse);
    let (mut inverted, mut unranked) = (witness.clone(), witness);
    inverted.bad[0] ^= 1;
    unranked.justice.fill(1);
    assert!(failures(&model, &inverted).contains(&"base"));
    assert_eq!(failures(&model, &unranked), ["decrease"]);
}

#[test]
fn every_question_has_a_certificate_for_a_yes_alone() {
    let (often, options) = (load("models/often-a.hoa"), Options::default());
    let dead: Automaton = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
        --BODY-- State: 0 [0] 0 [!0] 1 {0} State: 1 [t] 1 --END--"#
        .parse()
        .unwrap();
    let [yes, no] = ["cycle{a; !a}", "a; cycle{!a}"].map(|text| text.parse::<Word>().unwrap());
    for claim in
        [Claim::empty(&dead), Claim::accepts(&often, &yes), Claim::equivalent(&often, &often)]
    {
        let certificate = claim.certificate(&options).unwrap().unwrap();
        assert_proves(&certificate, "");
        let model = elco::Reader::new(certificate.model()).only_circuit().unwrap();
        assert!(model.latch_count() > 0 && model.empty(&options).unwrap().holds());
    }
    for claim in
        [Claim::empty(&often), Claim::accepts(&often, &no), Claim::equivalent(&dead, &often)]
    {
        assert!(claim.certificate(&options).unwrap().is_none());
    }
}

/// The variables of these labels are not in the order of their names.
#[test]
fn a_witness_has_its_inputs_in_the_order_of_its_model() {
    let [less, other]: [Automaton; 2] =
        ['<', '!'].map(|relation| families::comparison(relation, 32, 1).parse().unwrap());
    let options = crate::common::options(elco::Engine::Auto, elco::Algorithm::Auto, false);
    assert_proves(&Claim::included(&less, &other).certificate(&options).unwrap().unwrap(), "");
}

#[test]
fn a_waveform_has_buses_and_marks_the_cycle() {
    let text = waveform(r#""x[0]" & !"x[1]" & "x[3]" & x; cycle{"x[0]" & "x[1]" & "x[3]"}"#);
    let (head, body) = text.split_once("$enddefinitions $end\n").unwrap();
    assert!(head.contains("$var wire 1 ! cycle $end"));
    assert!(
        head.contains(
            "$var wire 1 \" x [3] $end\n$var wire 2 # x [1:0] $end\n$var wire 1 $ x $end"
        ),
        "{head}"
    );
    assert_eq!(body, "#0\n$dumpvars\n0!\n1\"\nb01 #\n1$\n$end\n#1\n1!\nb11 #\nx$\n#2\n");
}

#[test]
fn any_name_stays_one_name_in_a_waveform() {
    let text =
        waveform("cycle{\"a b\" & \"a%20b\" & \"$end\" & \"x[01]\" & \"\" & \"é\n\" & cycle_}");
    let names =
        text.lines().filter_map(|line| line.strip_prefix("$var wire 1 ")?.split(' ').nth(1));
    let expected =
        [r"\a%20b", r"\a%2520b", r"\%24end", r"\x%5B01%5D", r"\%", r"\%C3%A9%0A", "cycle_"];
    assert_eq!(Vec::from_iter(names.skip(1)), expected);
}

#[test]
fn a_named_letter_is_the_one_signal_that_is_high() {
    let verdict = elco::universal(&load("models/keeps-working.ba"), &Options::default()).unwrap();
    let values = verdict.counterexample().unwrap().values(0);
    assert_eq!(values.iter().filter(|value| value.unwrap()).count(), 1);
}

/// The value of each literal in each step of an AIGER witness, and the latches after the last.
fn simulate(design: &Design, witness: &str) -> (Vec<Vec<bool>>, Vec<bool>) {
    let mut rows = witness.lines().skip(2).take_while(|&line| line != ".");
    let bits = |line: &str| Vec::from_iter(line.bytes().map(|digit| digit == b'1'));
    let (mut latches, mut steps) = (bits(rows.next().unwrap()), Vec::new());
    assert!(design.latches.iter().zip(&latches).all(|(latch, &bit)| latch.1 != Some(!bit)));
    for inputs in rows.map(bits) {
        let ports = [false].into_iter().chain(inputs).chain(latches);
        let mut values = Vec::from_iter(ports.flat_map(|bit| [bit, !bit]));
        for &[a, b] in &design.gates {
            values.extend([values[a] && values[b], !(values[a] && values[b])]);
        }
        assert!(design.constraints.iter().all(|&holds| values[holds]));
        latches = design.latches.iter().map(|latch| values[latch.0]).collect();
        steps.push(values);
    }
    (steps, latches)
}

#[test]
fn the_witness_of_an_own_property_violates_it() {
    let (rng, options, mut kinds) = (&mut Rng::with_seed(1), Options::default(), [0; 3]);
    for design in Vec::from_iter((0..200).map(|_| Design::random(rng))) {
        let circuit = design.circuit(rng);
        let answers = elco::check_own(&Given::circuit(&circuit), &options).unwrap_or_default();
        for (position, answer) in answers.iter().enumerate() {
            let Some(word) = answer.counterexample() else {
                let certificate = Claim::holds_own(&circuit, position).certificate(&options);
                assert_proves(&certificate.unwrap().unwrap(), &format!("{design:?}"));
                kinds[2] += 1;
                continue;
            };
            let witness = circuit.witness(word, Some(position), &options).unwrap();
            let (steps, end) = simulate(&design, &witness);
            kinds[usize::from(position < design.bad.len())] += 1;
            if let Some(&bad) = design.bad.get(position) {
                assert!(
                    witness.starts_with(&format!("1\nb{position}\n")) && steps.last().unwrap()[bad]
                );
                continue;
            }
            let is_end = |step: &Vec<bool>| {
                (0..end.len()).all(|at| step[2 * (1 + design.inputs + at)] == end[at])
            };
            let cycle = &steps[steps.iter().position(is_end).unwrap()..];
            let mut recurring =
                design.justice[position - design.bad.len()].iter().chain(&design.fairness);
            assert!(recurring.all(|&signal| cycle.iter().any(|step| step[signal])), "{design:?}");
        }
    }
    assert!(kinds.iter().all(|&count| count > 15), "{kinds:?}");
}

#[test]
fn a_word_that_violates_nothing_has_no_witness() {
    // The input is both a bad state and a justice property.
    let circuit: Circuit = "aag 1 1 0 0 0 1 0 1\n2\n2\n1\n2\n".parse().unwrap();
    for (word, property) in [("cycle{!i0}", 0), ("i0; cycle{!i0}", 1)] {
        let witness = circuit.witness(&word.parse().unwrap(), Some(property), &Options::default());
        assert!(matches!(witness, Err(Error::Usage(text)) if text.contains("no counterexample")));
    }
}

#[test]
fn a_witness_closes_its_loop_unless_a_timer_is_too_long() {
    // A shift register with these two taps passes all its values but one.
    let witness = |length: usize, tap: usize| {
        let latch = |position: usize| 2 * position + 2;
        let [a, b, gate] = [length, tap, length + 1].map(latch);
        let shifts = (2..=length).map(|at| format!("{} {}\n", latch(at), latch(at - 1)));
        let (second, third) = (gate + 2, gate + 4);
        let gates = format!("{gate} {a} {b}\n{second} {} {}\n", a + 1, b + 1)
            + &format!("{third} {} {}\n", gate + 1, second + 1);
        let header = format!("aag {} 1 {length} 0 3\n2\n4 {third} 1\n", length + 4);
        let circuit: Circuit = (header + &String::from_iter(shifts) + &gates).parse().unwrap();
        let word = "i0; cycle{!i0; i0; i0}".parse().unwrap();
        let text = circuit.witness(&word, None, &Options::default()).unwrap();
        let steps = text.lines().skip(3).take_while(|&line| line != ".").count();
        (steps, text.contains("the loop starts at step 1"))
    };
    assert_eq!([witness(5, 3), witness(31, 28)], [(1 + 3 * 31, true), (1 + 3, false)]);
}

#[test]
fn the_witness_of_an_export_has_its_hidden_inputs() {
    let options = Options::default();
    let has_witness_with_hidden_inputs = |automaton: &Automaton| {
        let mut bytes = Vec::new();
        let complement = elco::SymbolicComplement::new(automaton, &options).unwrap();
        complement.export(elco::ExportFormat::Aig, &mut bytes).unwrap();
        let circuit: Circuit = elco::Reader::new(&bytes[..]).only_circuit().unwrap();
        let verdict = circuit.empty(&options).unwrap();
        let Some(word) = verdict.counterexample() else { return false };
        // It would be an error if the justice signals did not recur.
        let witness = circuit.witness(word, Some(0), &options).unwrap();
        assert_eq!(witness.lines().nth(3).unwrap().len(), circuit.input_count());
        circuit.input_count() > circuit.inputs().len()
    };
    assert!(has_witness_with_hidden_inputs(&load("models/not-elevator.hoa")));
    let random =
        (0..100).map(|seed| crate::common::random::tangled(&mut Rng::with_seed(seed)).automaton());
    let with_hidden = random.filter(has_witness_with_hidden_inputs).count();
    assert!(with_hidden > 5, "{with_hidden}");
}

#[test]
fn inputs_that_do_not_matter_are_at_rest() {
    // The output is `x & (y | z)`, so one of `y` and `z` can rest.
    let circuit: Circuit = "aag 5 3 0 1 2 1\n2\n4\n6\n10\n10\n8 5 7\n10 2 9\n".parse().unwrap();
    for engine in [elco::Engine::Explicit, elco::Engine::Symbolic, elco::Engine::Sat] {
        let options = crate::common::options(engine, elco::Algorithm::Auto, true);
        let answers = elco::check_own(&Given::circuit(&circuit), &options).unwrap();
        let word = answers[0].counterexample().unwrap();
        assert_eq!(word.values(0).iter().filter(|value| value.unwrap()).count(), 2, "{word}");
    }
}
