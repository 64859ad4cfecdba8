//! What release `d38199d` added to the library. It must compile and pass unchanged with every later one.

use elco::{
    Acceptance, Algorithm, Automaton, Builder, Edge, Engine, Error, ExportFormat, Formula, Label,
    Limit, Options, Reader, Report, Result, Stage, SymbolicComplement, Word,
};
use std::time::Duration;

fn names() -> Vec<String> {
    vec!["a".into(), "b".into()]
}

/// The words with infinitely many letters of `label`.
fn often(label: Label) -> Result<Automaton> {
    let mut builder: Builder = Builder::new(names(), "Inf(0)".parse::<Formula>()?);
    let state: usize = builder.add_state();
    builder.add_initial(state);
    builder.add_edge(state, label.clone(), state, [0]);
    builder.add_edge(state, !label, state, []);
    builder.build()
}

#[test]
fn automata_are_built_and_taken_apart() -> Result<()> {
    let label = Label::proposition(0) & !Label::parse("b", &names())? | Label::constant(false);
    assert!(label.holds(|proposition| proposition == 0) && !label.holds(|_| true));
    assert_eq!(label.to_text(&names())?, "a & !b");
    let automaton = often(label)?;
    assert_eq!(automaton.formula(), Formula::Inf(0));
    let rabin = Formula::All(vec![Formula::Fin(0), Formula::Any(vec![Formula::Inf(1)])]);
    assert_ne!(rabin, automaton.formula());
    assert_eq!((automaton.initial_states()?, automaton.state_name(0)), (vec![0], None));
    assert!(!automaton.is_alternating());
    let edges: Vec<Edge> = automaton.edges()?.collect();
    assert_eq!(edges.len(), automaton.edges_from(0)?.count());
    for Edge { source, target, label, colours, .. } in edges {
        assert_eq!((source, target), (0, 0));
        assert_eq!(colours == [0], label.holds(|proposition| proposition == 0));
    }
    Ok(())
}

#[test]
fn operations_keep_their_arguments_and_words() -> Result<()> {
    let options = &Options::default();
    let [a, b] = [often(Label::proposition(0))?, often(Label::proposition(1))?];
    let only_a: Word = "cycle{a & !b}".parse()?;
    let accepts = |automaton: Automaton| elco::accepts(&automaton, &only_a, options);
    assert!(!accepts(elco::intersect(&[&a, &b], options)?)?);
    assert!(accepts(elco::union(&[&a, &b], options)?)?);
    assert!(accepts(elco::difference(&a, &b, options)?)?);
    assert!(accepts(elco::reduce(&a, options)?)?);
    assert_eq!(elco::project(&b, &["b"], options)?.propositions(), ["a"]);

    let mut shaped = Options::default();
    assert!(!shaped.deterministic && !shaped.complete && !shaped.single_start);
    (shaped.deterministic, shaped.complete, shaped.single_start) = (true, true, true);
    shaped.acceptance = Acceptance::Parity;
    let info = elco::info(&elco::complement(&a, &shaped)?, options)?;
    assert!(info.deterministic && info.complete);

    let mut chosen = Options::default();
    (chosen.engine, chosen.algorithm) = (Engine::Sat, Algorithm::Ranks);
    assert!(!elco::included(&a, &b, &chosen)?.holds());

    let within = SymbolicComplement::within(&b, &a, options)?;
    assert!(within.accepts(&only_a)? && !within.empty()?.holds());
    within.export(ExportFormat::Aag, Vec::new())
}

#[test]
fn texts_and_limits_keep_their_details() -> Result<()> {
    let (automaton, mut text) = (often(Label::proposition(0))?, Vec::new());
    automaton.write_hoa_without_aliases(&mut text)?;
    let mut reader = Reader::new(&text[..]);
    assert_eq!(reader.next().transpose()?.map(|read| read.edge_count()), Some(2));
    assert_eq!((reader.automaton_number(), reader.automaton_line()), (1, 1));
    assert!(!reader.has_more_buffered());
    text.clear();
    "a; cycle{!a}".parse::<Word>()?.write(&mut text)?;
    assert_eq!(text, b"a; cycle{!a}");

    let (mut options, report) = (Options::default(), Report::new());
    (options.limits.timeout, options.report) = (Some(Duration::ZERO), Some(report.clone()));
    let Err(Error::Limit(error)) = elco::complement(&automaton, &options) else { panic!() };
    assert_eq!((error.limit, error.stage), (Limit::Time, Stage::Preparing));
    assert_eq!(report.stage(), Some(Stage::Preparing));
    let _ = [Stage::Reading, Stage::Listing, Stage::Searching, Stage::Reducing];
    let _ = [Stage::Converting, Stage::Writing];
    Ok(())
}

#[cfg(feature = "lib-bdd")]
#[test]
fn labels_and_relations_are_values_of_lib_bdd() -> Result<()> {
    let variables = biodivine_lib_bdd::BddVariableSet::new(&["a", "b"]);
    let bdd = Label::proposition(1).to_bdd(&variables)?;
    assert_eq!(Label::from_bdd(&bdd).to_text(&names())?, "b");
    let complement = SymbolicComplement::new(&often(Label::from_bdd(&bdd))?, &Options::default())?;
    let elco::Relation { variables, initial, steps, fair, .. } = complement.relation()?;
    assert!(variables.num_vars() > 0 && !initial.and(&steps).is_false() && !fair.is_empty());
    Ok(())
}
