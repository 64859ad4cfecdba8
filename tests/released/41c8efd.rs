//! What release `41c8efd` added to the library. It must compile and pass unchanged with every later one.

use elco::{
    Acceptance, Automaton, Certificate, Checked, Circuit, Claim, Consistency, Core, Error, Given,
    LimitError, Options, Reader, Replacement, Result, Side, Structure, SymbolicComplement, Threads,
    Word,
};
use std::num::NonZeroUsize;
use std::sync::Mutex;

/// The light repeats the last press. A second latch is never set.
const OWN: &str = include_str!("41c8efd/own.aag");

fn often(name: &str) -> Result<Automaton> {
    format!(
        r#"HOA: v1 name: "often {name}" Start: 0 AP: 1 "{name}" Acceptance: 1 Inf(0)
        --BODY-- State: 0 [0] 0 {{0}} [!0] 0 --END--"#
    )
    .parse()
}

fn value<T: Clone + std::fmt::Debug + Send + Sync>(_: &T) {}

#[test]
fn circuits_are_read_and_described() -> Result<()> {
    let mut circuit: Circuit = Reader::new(OWN.as_bytes()).only_circuit()?;
    value(&circuit);
    let names: [&[String]; 3] = [circuit.inputs(), circuit.latches(), circuit.outputs()];
    assert_eq!(names.concat(), ["press", "l0", "stuck", "light"]);
    assert_eq!(circuit.port("stuck")?, "l1");
    assert!(matches!(circuit.port("nothing"), Err(Error::Usage(_))));
    let counts = [circuit.input_count(), circuit.latch_count(), circuit.unset_latch_count()];
    let more = [circuit.gate_count(), circuit.constraint_count(), circuit.fairness_count()];
    assert_eq!((counts, more), ([1usize, 2, 0], [0usize; 3]));
    assert_eq!(circuit.bad_properties(), ["ever_lit", "ever_stuck"]);
    assert_eq!(circuit.justice_properties(), ["pressed_again", "stuck_again"]);
    circuit.treat_outputs_as_bad();
    assert!(circuit.bad_properties().contains(&"light".to_owned()));

    assert!(Reader::new(OWN.as_bytes()).circuit()?.is_some());
    let text = often("a")?.to_string();
    let mut reader = Reader::new(text.as_bytes());
    assert!(reader.circuit()?.is_none() && reader.next().transpose()?.is_some());
    let Err(Error::Parse(error)) = "aag 1 1 0 0 0\n".parse::<Circuit>() else { panic!() };
    assert_eq!((error.line, error.column, error.automaton), (2, 1, None));
    Ok(())
}

#[test]
fn circuits_are_asked_questions() -> Result<()> {
    let (circuit, lit, options): (Circuit, _, _) =
        (OWN.parse()?, often("light")?, &Options::default());
    assert!(!circuit.empty(options)?.holds());
    assert_eq!(circuit.included_in(&lit, options)?.accepted_by(), Some(Side::Left));
    assert!(circuit.accepts(&"press; cycle{light}".parse()?, options)?);
    assert!(!circuit.accepts(&"cycle{light}".parse()?, options)?);
    assert!(!SymbolicComplement::within_circuit(&lit, &circuit, options)?.empty()?.holds());
    Ok(())
}

#[test]
fn properties_are_checked() -> Result<()> {
    let (circuit, lit, pressed): (Circuit, _, _) = (OWN.parse()?, often("light")?, often("press")?);
    let (mut options, threads) = (Options::default(), Threads::new(NonZeroUsize::MIN));
    assert!(options.limits.threads.is_none() && threads.count() == 1);
    options.limits.threads = Some(threads.clone());
    let (given, options) = (Given::circuit(&circuit), &options);
    value(&(given.clone(), Given::default(), Given::from(&circuit), Given::from(&lit), threads));

    let answers: Vec<Checked> = elco::check(&given, &[&lit], options)?;
    value(&answers);
    let limit: Option<&LimitError> = answers[0].limit();
    assert_eq!(
        (answers[0].name(), answers[0].holds(), limit),
        (Some("often light"), Some(false), None)
    );
    let word: &Word = answers[0].counterexample().unwrap();
    assert!(circuit.accepts(word, options)? && !elco::accepts(&lit, word, options)?);
    let assumed = given.clone().assuming([&pressed]);
    assert_eq!(elco::check(&assumed, &[&lit], options)?[0].holds(), Some(true));

    let own = elco::check_own(&given, options)?;
    assert_eq!(Vec::from_iter(own.iter().flat_map(Checked::holds)), [false, true, false, true]);
    assert_eq!(own[3].name(), Some("stuck_again"));
    assert!(matches!(elco::check_own(&Given::from(&lit), options), Err(Error::Usage(_))));
    let seen = Mutex::new([None; 4]);
    elco::check_observed(&given, None, options, |position: usize, answer: Checked| {
        seen.lock().unwrap()[position] = answer.holds();
    })?;
    assert_eq!(*seen.lock().unwrap(), [false, true, false, true].map(Some));

    let both: Consistency = elco::consistent(&Given::automata([&lit, &pressed]), options)?;
    value(&both);
    assert!(both.holds() && elco::accepts(&lit, both.example().unwrap(), options)?);
    let dark = elco::complement(&lit, options)?;
    assert!(!elco::consistent(&assumed.assuming([&dark]), options)?.holds());
    Ok(())
}

#[test]
fn a_yes_is_explained() -> Result<()> {
    let (circuit, lit, pressed): (Circuit, _, _) = (OWN.parse()?, often("light")?, often("press")?);
    let (options, word): (_, Word) = (&Options::default(), "cycle{light}".parse()?);
    let dark = elco::complement(&lit, options)?;
    let clash = Claim::empty(Given::automata([&lit, &pressed, &dark]));
    let core: Core = clash.core(options)?.unwrap();
    value(&(clash.clone(), core.clone()));
    assert_eq!((core.members(), core.is_minimal(), core.limit()), (&[0usize, 2][..], true, None));
    assert!(clash.is_vacuous(options)? && clash.members()? == [0, 1, 2]);
    assert!(clash.certificate_from(&[0, 2], options)?.is_some());
    assert!(clash.certificate_from(&[0, 1], options)?.is_none());
    assert!(Claim::empty(&lit).core(options)?.is_none());

    let everything = elco::union(&[&lit, &dark], options)?;
    for claim in [
        Claim::holds(Given::circuit(&circuit).assuming([&pressed]), &lit),
        Claim::holds_own(&circuit, 1),
        Claim::holds_own(&circuit, 3),
        Claim::universal(&everything),
        Claim::included(&lit, &everything),
        Claim::equivalent(&lit, &lit),
        Claim::accepts(&lit, &word),
    ] {
        let certificate: Certificate = claim.certificate(options)?.unwrap();
        value(&certificate);
        let files: [&[u8]; 2] = [certificate.model(), certificate.witness()];
        assert!(files.iter().all(|file| file.starts_with(b"aig ")) && !claim.is_vacuous(options)?);
    }
    assert!(Claim::holds_own(&circuit, 0).certificate(options)?.is_none());
    Ok(())
}

#[test]
fn a_stored_certificate_is_still_read() -> Result<()> {
    let read = |file: &[u8]| Reader::new(file).only_circuit();
    let model = read(include_bytes!("41c8efd/often-lit.model.aig"))?;
    let witness = read(include_bytes!("41c8efd/often-lit.witness.aig"))?;
    assert!(model.empty(&Options::default())?.holds());
    assert_eq!(witness.latch_count(), model.latch_count());
    Ok(())
}

#[test]
fn traces_keep_their_text() -> Result<()> {
    let (circuit, options): (Circuit, _) = (OWN.parse()?, &Options::default());
    let witness = |word: &str, own| circuit.witness(&word.parse()?, own, options);
    assert_eq!(witness("press; cycle{!press}", Some(0))?, include_str!("41c8efd/ever-lit.aiw"));
    assert_eq!(witness("cycle{press}", Some(2))?, include_str!("41c8efd/pressed-again.aiw"));
    assert!(matches!(witness("cycle{light}", None), Err(Error::Usage(_))));

    let (word, mut waveform): (Word, _) = ("cycle{!a}".parse()?, Vec::new());
    word.write_vcd(&mut waveform)?;
    assert_eq!(waveform, include_bytes!("41c8efd/never-a.vcd"));
    assert_eq!(word.values(0), [Some(false)]);
    Ok(())
}

#[test]
fn automata_are_renamed_and_measured() -> Result<()> {
    let (a, mut options) = (often("a")?, Options::default());
    for (replacement, word) in [
        (Replacement::Proposition("b".into()), "cycle{b}"),
        (Replacement::Negation("b".into()), "cycle{!b}"),
        (Replacement::Constant(true), "cycle{1}"),
    ] {
        let renamed = elco::rename(&a, &[("a", replacement)], &options)?;
        assert!(elco::accepts(&renamed, &word.parse()?, &options)?);
    }

    let shape: Structure = elco::structure(&a, &options)?;
    value(&shape);
    let counts = [shape.reachable_states, shape.reachable_edges, shape.reachable_sccs];
    assert_eq!((counts, shape.nondeterministic_states), ([1usize, 2, 1], 0usize));
    assert_eq!(shape.reachable_transitions.to_u128(), Some(2));
    assert!(shape.deterministic && shape.complete && shape.semi_deterministic);
    assert!(!shape.weak && !shape.inherently_weak && !shape.very_weak && shape == shape.clone());

    for (acceptance, name) in [
        (Acceptance::ParityMaxOdd, "parity max odd"),
        (Acceptance::ParityMinEven, "parity min even"),
        (Acceptance::ParityMinOdd, "parity min odd"),
    ] {
        options.acceptance = acceptance;
        assert!(elco::reduce(&a, &options)?.to_string().contains(name));
    }
    Ok(())
}
