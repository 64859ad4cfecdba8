//! From building an automaton to a verdict.
//!
//! # Make an automaton
//!
//! An automaton reads infinite words. A letter gives each proposition a value, and an edge has a
//! [`Label`](crate::Label) that says which letters it reads. Edges have colours, and the condition
//! says which colours a run must take for ever. This one accepts when every request is granted:
//!
//! ```
//! use elco::{Builder, Formula, Label, Options};
//!
//! let mut builder = Builder::new(["request", "grant"], Formula::Inf(0));
//! let (request, grant) = (|| Label::proposition(0), || Label::proposition(1));
//! let (idle, waiting) = (builder.add_state(), builder.add_state());
//! builder.add_initial(idle);
//! builder.add_edge(idle, !request() | grant(), idle, [0]);
//! builder.add_edge(idle, request() & !grant(), waiting, []);
//! builder.add_edge(waiting, grant(), idle, [0]);
//! builder.add_edge(waiting, !grant(), waiting, []);
//! let responsive = builder.build()?;
//!
//! let options = Options::default();
//! assert!(elco::accepts(&responsive, &"request & !grant; cycle{grant}".parse()?, &options)?);
//! assert!(!elco::accepts(&responsive, &"cycle{request & !grant}".parse()?, &options)?);
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Ask a question
//!
//! Automata can also be parsed from HOA. Two automata are matched by the names of their
//! propositions. A no comes with a word that elco has checked:
//!
//! ```
//! use elco::{Automaton, Options};
//!
//! let often: Automaton = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
//!     --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--"#.parse()?;
//! let finally_always: Automaton = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Fin(0)
//!     --BODY-- State: 0 [0] 0 [!0] 0 {0} --END--"#.parse()?;
//! let options = Options::default();
//!
//! assert!(elco::included(&finally_always, &often, &options)?.holds());
//! let verdict = elco::included(&often, &finally_always, &options)?;
//! let word = verdict.counterexample().unwrap();
//! assert_ne!(word.value(0, "a"), word.value(1, "a"));
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Combine automata
//!
//! [`intersect`](crate::intersect), [`union`](crate::union) and [`complement`](crate::complement)
//! are "and", "or" and "not", and [`project`](crate::project) is "for some". Every result is reduced,
//! so they can be nested. `examples/prover.rs` decides sentences about numbers that way.
//!
//! ```
//! use elco::{Automaton, Options};
//!
//! // `b` is `a` one step later.
//! let echo: Automaton = r#"HOA: v1 Start: 0 Start: 1 AP: 2 "a" "b" Acceptance: 0 t --BODY--
//!     State: 0 [!0&!1] 0 [0&!1] 1 State: 1 [!0&1] 0 [0&1] 1 --END--"#.parse()?;
//! let often = |name: &str| format!(r#"HOA: v1 Start: 0 AP: 1 "{name}" Acceptance: 1 Inf(0)
//!     --BODY-- State: 0 [0] 0 {{0}} [!0] 0 --END--"#).parse::<Automaton>();
//! let options = Options::default();
//!
//! let both = elco::intersect(&[&echo, &often("a")?], &options)?;
//! let echoes = elco::project(&both, &["a"], &options)?;
//! assert_eq!(echoes.propositions(), ["b"]);
//! assert!(elco::equivalent(&echoes, &often("b")?, &options)?.holds());
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Choose the form of a result, and walk through it
//!
//! ```
//! use elco::{Acceptance, Automaton, Error, Formula, Options};
//!
//! let finally_always: Automaton = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
//!     --BODY-- State: 0 [t] 0 [0] 1 State: 1 [0] 1 {0} --END--"#.parse()?;
//! let mut options = Options::default();
//! options.deterministic = true;
//! options.acceptance = Acceptance::Parity;
//!
//! let parity = elco::reduce(&finally_always, &options)?;
//! assert_eq!(parity.formula(), Formula::All(vec![Formula::Fin(1), Formula::Inf(0)]));
//! for edge in parity.edges()? {
//!     let reads_a = edge.label.holds(|_| true);
//!     assert_eq!((edge.target, edge.colours), (0, vec![if reads_a { 0 } else { 1 }]));
//! }
//!
//! // This language has no deterministic Büchi automaton.
//! options.acceptance = Acceptance::Buchi;
//! assert!(matches!(elco::reduce(&finally_always, &options), Err(Error::Usage(_))));
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Check a circuit
//!
//! A [`Circuit`](crate::Circuit) is never listed as an automaton. Propositions are the names of its signals:
//!
//! ```
//! use elco::{Automaton, Circuit, Given, Options};
//!
//! let echo: Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
//! let often = |name: &str| format!(r#"HOA: v1 Start: 0 AP: 1 "{name}" Acceptance: 1 Inf(0)
//!     --BODY-- State: 0 [0] 0 {{0}} [!0] 0 --END--"#).parse::<Automaton>();
//! let (pressed, lit, options) = (often("press")?, often("light")?, Options::default());
//!
//! let given = Given::circuit(&echo).assuming([&pressed]);
//! assert_eq!(elco::check(&given, &[&lit], &options)?[0].holds(), Some(true));
//!
//! // Which assumptions does that need? Not the first.
//! let anything: Automaton = "HOA: v1 Start: 0 Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--".parse()?;
//! let claim = elco::Claim::holds(Given::circuit(&echo).assuming([&anything, &pressed]), &lit);
//! assert_eq!(claim.core(&options)?.unwrap().members(), [1]);
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Use formulas
//!
//! An [`Ltl`](crate::Ltl) formula can be assumed or claimed like an automaton, without a translation:
//!
//! ```
//! use elco::{Circuit, Given, Options};
//!
//! let echo: Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
//! let soon = echo.formula("G F[0:100] press")?;
//! let claims = [echo.formula("G F[1:101] light")?, echo.formula("G F[0:9] light")?];
//!
//! let answers = Given::circuit(&echo).and([&soon]).check(&claims, &Options::default())?;
//! assert_eq!((answers[0].holds(), answers[1].holds()), (Some(true), Some(false)));
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Chain operations
//!
//! A [`Language`](crate::Language) combines automata, formulas and circuits, and lists nothing that it need not:
//!
//! ```
//! use elco::{Circuit, Language, Ltl, Options};
//!
//! let echo: Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
//! let (echo, options) = (Language::from(echo), Options::default());
//!
//! // Whatever the light does after the first step, some presses explain it.
//! let dark_at_first: Ltl = "!light".parse()?;
//! assert!(echo.exists(["press"]).equivalent(dark_at_first, &options)?.holds());
//!
//! // Two copies with the same input have the same output.
//! let agree: Ltl = "G(press <-> press_2) -> G(light <-> light_2)".parse()?;
//! assert!((&echo & echo.with_suffix("_2")).included_in(agree, &options)?.holds());
//! # Ok::<(), elco::Error>(())
//! ```
//!
//! # Bound the work
//!
//! Complementation is exponential. A limit is an error, and never an answer:
//!
//! ```
//! use elco::{Automaton, Error, Limit, Options};
//!
//! let automaton: Automaton = "HOA: v1 Start: 0 Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--".parse()?;
//! let mut options = Options::default();
//! options.limits.timeout = Some(std::time::Duration::ZERO);
//! let result = elco::complement(&automaton, &options);
//! assert!(matches!(result, Err(Error::Limit(reached)) if reached.limit == Limit::Time));
//! # Ok::<(), elco::Error>(())
//! ```
