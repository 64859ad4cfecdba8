//! A program written against the first release. It must compile and pass unchanged with every
//! later one, so add to it and never edit it. `tests/released/` has the files that release wrote.

#[path = "released/d38199d.rs"]
mod d38199d;
#[path = "released/41c8efd.rs"]
mod release_41c8efd;

use elco::{
    Acceptance, Algorithm, Automaton, Cancel, Count, Engine, Error, ExportFormat, Info, Limit,
    LimitError, Limits, Options, ParseError, Reader, Report, Result, Side, SymbolicComplement,
    Verdict, Word,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::time::Duration;

const OFTEN: &str = r#"HOA: v1 name: "often" Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
    --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--"#;

fn value<T: Clone + Debug + Send + Sync + Unpin + 'static>(_: &T) {}
fn text<T: Display>(_: &T) {}
fn choice<T: Copy + Debug + Eq + Hash + Send + Sync, const N: usize>(_: [T; N]) {}
fn error<T: std::error::Error + Send + Sync + 'static>(_: &T) {}

#[test]
fn options_keep_their_fields_and_defaults() {
    let Options { engine, algorithm, reduce, acceptance, state_based, max_colours, .. } =
        Options::default();
    assert_eq!((engine, algorithm, acceptance), Default::default());
    assert_eq!(
        (engine, algorithm, acceptance),
        (Engine::Auto, Algorithm::Auto, Acceptance::Generic)
    );
    assert_eq!((reduce, state_based, max_colours), (true, false, 32u32));
    choice([Engine::Symbolic, Engine::Explicit]);
    choice([Acceptance::GeneralizedBuchi, Acceptance::Buchi]);
    choice([
        Algorithm::Inductive,
        Algorithm::SharedRoot,
        Algorithm::SharedSubtree,
        Algorithm::OrFin,
    ]);
    choice([Algorithm::Rabin, Algorithm::RabinSafe, Algorithm::Streett, Algorithm::FallThrough]);
    choice([ExportFormat::Aig, ExportFormat::Smv, ExportFormat::Dddmp, ExportFormat::LibBdd]);

    let (mut options, report, cancel) = (Options::default(), Report::new(), Cancel::new());
    (options.algorithm, options.name_states) = (Algorithm::Age, true);
    options.limits.timeout = Some(Duration::from_secs(600));
    options.limits.max_memory = Some(1u64 << 40);
    options.limits.cancel = Some(cancel.clone());
    options.report = Some(report.clone());
    value(&(options.clone(), Limits::default(), Report::default(), Cancel::default()));
    let often: Automaton = OFTEN.parse().unwrap();
    elco::complement(&often, &options).unwrap();
    let phase: Option<&'static str> = report.phase();
    let figures: Vec<(&'static str, String)> = report.figures();
    let times: Vec<(&'static str, Duration)> = report.times();
    assert!(phase.is_some() && !figures.is_empty() && !times.is_empty());

    cancel.cancel();
    let Err(Error::Limit(reached)) = elco::complement(&often, &options) else { panic!() };
    error(&reached);
    let LimitError { limit, phase, detail, .. } = reached.clone();
    let _: (&'static str, String) = (phase, detail);
    assert!(cancel.is_cancelled() && limit == Limit::Cancelled);
    assert!(![Limit::Time, Limit::Memory, Limit::Size].contains(&limit));
}

#[test]
fn automata_are_read_described_and_written() -> Result<()> {
    let mut reader = Reader::with_limits(OFTEN.as_bytes(), Limits::default());
    let often: Automaton = reader.next().unwrap()?;
    assert_eq!((reader.automaton_number(), reader.automaton_line()), (1usize, 1usize));
    assert!(!reader.has_more_buffered());
    value(&Reader::new(OFTEN.as_bytes()).single()?);
    text(&often);
    let (propositions, letters): (&[String], &[String]) = (often.propositions(), often.letters());
    assert_eq!((often.name(), &*propositions[0], letters.len()), (Some("often"), "a", 0));
    assert_eq!([often.state_count(), often.edge_count(), often.colour_count()], [1usize, 2, 1]);
    assert_eq!(often.condition(), String::from("Inf(0)"));
    let (mut hoa, mut dot) = (Vec::new(), Vec::new());
    let _: std::io::Result<()> = often.write_hoa(&mut hoa).and(often.write_dot(&mut dot));
    assert!(hoa.starts_with(b"HOA: v1\n") && dot.starts_with(b"digraph"));

    let info: Info = elco::info(&often, &Options::default())?;
    let sccs =
        [info.rejecting_sccs, info.weak_sccs, info.co_buchi_sccs, info.nondeterministic_sccs];
    assert_eq!((info.initial_states, info.deterministic_sccs, sccs), (1usize, 1usize, [0usize; 4]));
    assert!(info.deterministic && info.complete && info.elevator && info.semi_deterministic);
    assert!(info.complement_latches > Some(0usize) && info == info.clone());

    let failure = "HOA: v1 x".parse::<Automaton>().unwrap_err();
    error(&failure);
    let Error::Parse(ParseError { line, column, automaton, message, .. }) = failure else {
        panic!()
    };
    assert_eq!(
        (line, column, automaton, message.is_empty()),
        (1usize, 9usize, Some(1usize), false)
    );
    let io = Error::from(std::io::Error::other(""));
    assert!(matches!(io, Error::Io(_)) && !matches!(io, Error::Usage(_) | Error::Internal(_)));
    Ok(())
}

#[test]
fn operations_keep_their_types_and_answers() -> Result<()> {
    type Change = fn(&Automaton, &Options) -> Result<Automaton>;
    type AskOne = fn(&Automaton, &Options) -> Result<Verdict>;
    type AskTwo = fn(&Automaton, &Automaton, &Options) -> Result<Verdict>;
    let [complement, elevatorize]: [Change; 2] = [elco::complement, elco::elevatorize];
    let [empty, universal]: [AskOne; 2] = [elco::empty, elco::universal];
    let [included, equivalent]: [AskTwo; 2] = [elco::included, elco::equivalent];
    let (often, options): (Automaton, _) = (OFTEN.parse()?, &Options::default());
    let rarely = complement(&often, options)?;
    assert!(!empty(&often, options)?.holds());
    assert!(equivalent(&often, &elevatorize(&often, options)?, options)?.holds());
    let verdict = included(&rarely, &often, options)?;
    value(&verdict);
    assert!(match verdict.accepted_by().unwrap() {
        Side::Left => true,
        Side::Right => false,
    });

    let word: Word = universal(&often, options)?.counterexample().unwrap().clone();
    value(&word);
    assert_eq!((word.prefix_len(), word.cycle_len(), word.value(3, "a")), (0, 1, Some(false)));
    assert_eq!(word.propositions(), often.propositions());
    assert!(elco::accepts(&rarely, &word.to_string().parse()?, options)?);

    let symbolic = SymbolicComplement::new(&often, options)?;
    let count: Count = symbolic.reachable_macrostates()?;
    value(&(symbolic.clone(), count.clone()));
    assert_eq!((count.to_u128(), count.to_string()), (Some(2), "2".into()));
    assert!(symbolic.latch_count() > 0 && symbolic.accepts(&word)? && !symbolic.empty()?.holds());
    let (mut live, mut safe) = (Vec::new(), Vec::new());
    symbolic.export(ExportFormat::Aag, &mut live)?;
    symbolic.export_safety(ExportFormat::Aag, &mut safe)?;
    assert!(live.starts_with(b"aag ") && safe.starts_with(b"aag "));
    Ok(())
}
