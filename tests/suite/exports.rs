//! Exports, read back by other readers and checked on lasso words.

use crate::common::formula::Formula;
use crate::common::{
    Edge, Listed, SET_ALGORITHMS, assert_language, families, load, options, random,
};
use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet};
use elco::{Algorithm, Automaton, Engine, ExportFormat, Options, SymbolicComplement};
use fastrand::Rng;
use oxidd::{BooleanFunction, Manager, ManagerRef, bcdd::BCDDFunction};
use oxidd_parser::{Literal, ParseOptionsBuilder, ProblemDetails};
use std::collections::{BTreeSet, HashMap, HashSet};

type Latches = Vec<bool>;
/// The successors on a letter, each with the fairness signals that are true.
type Steps = Vec<(Latches, BTreeSet<usize>)>;

fn export(complement: &SymbolicComplement, format: ExportFormat, safety: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    if safety {
        complement.export_safety(format, &mut bytes)
    } else {
        complement.export(format, &mut bytes)
    }
    .unwrap();
    bytes
}

fn unfold(
    names: &[String],
    start: Latches,
    goals: usize,
    step: impl Fn(&Latches, usize) -> Steps,
) -> Listed {
    let (mut states, mut numbers, mut edges) =
        (vec![start.clone()], HashMap::from([(start, 0)]), Vec::new());
    let mut source = 0;
    while let Some(latches) = states.get(source).cloned() {
        for letter in 0..1 << names.len() {
            for (next, colours) in step(&latches, letter).into_iter().collect::<BTreeSet<_>>() {
                let target = *numbers.entry(next.clone()).or_insert(states.len());
                states.extend((target == states.len()).then_some(next));
                edges.push(Edge { source, letter, target, colours });
            }
        }
        source += 1;
    }
    let condition = (0..goals).fold("t".into(), |text, goal| format!("{text}&Inf({goal})"));
    Listed {
        names: names.to_vec(),
        states: states.len(),
        initial: vec![0],
        edges,
        colours: goals,
        condition,
    }
}

/// A safety circuit's output becomes its one fairness signal.
fn read_aiger(bytes: &[u8], names: &[String]) -> Listed {
    let settings = ParseOptionsBuilder::default().build().unwrap();
    let (_, problem) = oxidd_parser::aiger::parse::<()>(&settings)(bytes).unwrap();
    let (circuit, ProblemDetails::AIGER(details)) = (&problem.circuit, &problem.details) else {
        panic!()
    };
    let (inputs, latches) = (details.inputs(), details.latches());
    assert!(
        names.iter().enumerate().all(|(input, name)| circuit.inputs().name(input) == Some(name))
    );
    assert_eq!(
        circuit.iter_gates().map(|gate| gate.inputs).collect::<HashSet<_>>().len(),
        circuit.num_gates()
    );

    // The parser checks the constraints and the justice property, but does not hand them out.
    let text = String::from_utf8_lossy(bytes);
    let numbers =
        |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<usize>>();
    let header = numbers(text.lines().next().unwrap());
    let mut lines =
        text.lines().skip(1 + if text.starts_with("aag") { inputs } else { 0 }).map(numbers);
    let resets: Latches = lines
        .by_ref()
        .take(latches.len())
        .map(|line| line.len() == if text.starts_with("aag") { 3 } else { 2 })
        .collect();
    let mut take = |count| lines.by_ref().take(count).map(|line| line[0]).collect::<Vec<_>>();
    let (constraints, goals) = match header[5..] {
        [] => (Vec::new(), take(1)),
        [0, constraints, 1, 0] => {
            (take(constraints), take(1).into_iter().flat_map(&mut take).collect())
        }
        _ => panic!("{header:?}"),
    };
    unfold(names, resets, goals.len(), |state, letter| {
        let step = |guesses: usize| {
            let mut gates = Vec::new();
            let value = |literal: Literal, gates: &Vec<bool>| {
                let port = |input: usize| {
                    if input < inputs {
                        (letter | guesses << names.len()) >> input & 1 == 1
                    } else {
                        state[input - inputs]
                    }
                };
                let plain = match literal.positive() {
                    Literal::FALSE => false,
                    other => other
                        .get_gate_no()
                        .map_or_else(|| port(other.get_input().unwrap()), |gate| gates[gate]),
                };
                plain != literal.is_negative()
            };
            circuit
                .iter_gates()
                .for_each(|gate| gates.push(gate.inputs.iter().all(|&input| value(input, &gates))));
            let holds =
                |literal: &usize| value(details.map_aiger_literal(*literal).unwrap(), &gates);
            let fair = (0..goals.len()).filter(|&goal| holds(&goals[goal])).collect();
            constraints
                .iter()
                .all(holds)
                .then(|| (latches.iter().map(|&next| value(next, &gates)).collect(), fair))
        };
        (0..1 << (inputs - names.len())).filter_map(step).collect()
    })
}

/// A violated `INVARSPEC` becomes the one fairness signal.
fn read_smv(text: &str, names: &[String]) -> Listed {
    let (mut variables, mut defines, mut resets, mut nexts) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut constraints, mut goals) = (Vec::new(), Vec::new());
    for line in text.lines().map(|line| line.split("--").next().unwrap().trim()) {
        if ["", "MODULE main", "VAR", "DEFINE", "ASSIGN", "LTLSPEC F FALSE;"].contains(&line) {
            continue;
        }
        let (head, rest) = line.strip_suffix(';').unwrap().split_once(' ').unwrap();
        match (head, rest.strip_prefix(":= ")) {
            ("INVAR", _) => constraints.push(Formula::parse(rest)),
            ("JUSTICE", _) => goals.push(Formula::parse(rest)),
            ("INVARSPEC", _) => goals.push(Formula::Not(Box::new(Formula::parse(rest)))),
            (_, None) if rest == ": boolean" => variables.push(head),
            (_, Some(value)) if head.starts_with("init(") => resets.push(value == "TRUE"),
            (_, Some(value)) if head.starts_with("next(") => {
                nexts.push((&head[5..head.len() - 1], Formula::parse(value)))
            }
            (_, value) => defines.push((head, Formula::parse(value.unwrap()))),
        }
    }
    let declared: Vec<&str> =
        variables.iter().copied().chain(defines.iter().map(|define| define.0)).collect();
    assert_eq!(declared.iter().collect::<HashSet<_>>().len(), declared.len());
    let is_legal = |name: &&str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    assert!(declared.iter().all(is_legal), "{declared:?}");
    let inputs = &variables[..variables.len() - nexts.len()];
    unfold(names, resets, goals.len(), |state, letter| {
        let step = |guesses: usize| {
            let free = inputs
                .iter()
                .enumerate()
                .map(|(bit, &name)| (name, (letter | guesses << names.len()) >> bit & 1 == 1));
            let mut values: HashMap<&str, bool> =
                free.chain(nexts.iter().map(|next| next.0).zip(state.iter().copied())).collect();
            defines.iter().for_each(|(name, formula)| {
                _ = values.insert(name, formula.holds(&|atom| values[atom]))
            });
            let holds = |formula: &Formula| formula.holds(&|atom| values[atom]);
            let fair = (0..goals.len()).filter(|&goal| holds(&goals[goal])).collect();
            constraints
                .iter()
                .all(holds)
                .then(|| (nexts.iter().map(|next| holds(&next.1)).collect(), fair))
        };
        (0..1 << (inputs.len() - names.len())).filter_map(step).collect()
    })
}

/// The variables' names, and the named functions.
type Functions = (Vec<String>, Vec<(String, Bdd)>);

fn read_lib_bdd(text: &str) -> Functions {
    assert!(text.starts_with("# elco lib-bdd, format version 1\n"));
    let mut lines = text.lines().skip(1).map(|line| line.split_once(": ").unwrap());
    let variables = lines.next().unwrap().1.split_whitespace().map(String::from).collect();
    (variables, lines.map(|(name, nodes)| (name.into(), Bdd::from_string(nodes))).collect())
}

fn read_dddmp(mut bytes: &[u8]) -> Functions {
    let header = oxidd_dump::dddmp::DumpHeader::load(&mut bytes).unwrap();
    assert_eq!(header.diagram_name(), Some("elco_dddmp_format_version_1"));
    let roots: Vec<BCDDFunction> = oxidd::bcdd::new_manager(1 << 18, 1 << 10, 1)
        .with_manager_exclusive(|manager| {
            manager.add_vars(header.num_vars());
            let support = header.support_var_order().iter().copied();
            oxidd_dump::dddmp::import(
                bytes,
                &header,
                manager,
                support,
                BCDDFunction::not_edge_owned,
            )
            .unwrap()
        });
    let set = BddVariableSet::new_anonymous(header.num_vars() as u16);
    fn convert(f: &BCDDFunction, set: &BddVariableSet, done: &mut Vec<(BCDDFunction, Bdd)>) -> Bdd {
        use oxidd::Function;
        let Some((high, low)) = f.cofactors() else {
            return if f.valid() { set.mk_true() } else { set.mk_false() };
        };
        if let Some(known) = done.iter().find(|known| known.0 == *f) {
            return known.1.clone();
        }
        let level = f.with_manager_shared(|manager, edge| manager.get_node(edge).level());
        let test = set.mk_var(BddVariable::from_index(level as usize));
        let result =
            Bdd::if_then_else(&test, &convert(&high, set, done), &convert(&low, set, done));
        done.push((f.clone(), result.clone()));
        result
    }
    let functions = roots.iter().map(|root| convert(root, &set, &mut Vec::new()));
    (
        header.var_names().unwrap_or_default().to_vec(),
        header.root_names().unwrap().iter().cloned().zip(functions).collect(),
    )
}

fn unfold_relation((variables, functions): &Functions, names: &[String]) -> Listed {
    let kind = |prefix: &str| -> Vec<BddVariable> {
        let find = |index| {
            variables.iter().position(|name| name.starts_with(&format!("{prefix}{index}_")))
        };
        (0..).map_while(find).map(BddVariable::from_index).collect()
    };
    let [propositions, guesses, current, next] = ["prop", "guess", "cur", "next"].map(kind);
    assert_eq!(
        (propositions.len(), propositions.len() + guesses.len() + 2 * next.len()),
        (names.len(), variables.len())
    );
    assert_eq!([&functions[0].0, &functions[1].0], ["initial", "relation"]);
    let start = functions[0].1.sat_witness().unwrap();
    unfold(
        names,
        current.iter().map(|&v| start[v]).collect(),
        functions.len() - 2,
        |state, letter| {
            let inputs =
                propositions.iter().enumerate().map(|(bit, &v)| (v, letter >> bit & 1 == 1));
            let fixed: Vec<_> =
                inputs.chain(current.iter().copied().zip(state.iter().copied())).collect();
            let step = |values: biodivine_lib_bdd::BddValuation| {
                let fair = (2..functions.len())
                    .filter(|&at| functions[at].1.eval_in(&values))
                    .map(|at| at - 2);
                (next.iter().map(|&v| values[v]).collect(), fair.collect())
            };
            functions[1].1.select(&fixed).sat_valuations().map(step).collect()
        },
    )
}

/// Random automata with their circuits, small enough to unfold.
fn samples(
    seed: u64,
    count: usize,
    most_latches: usize,
) -> impl Iterator<Item = (Listed, SymbolicComplement)> {
    let mut rng = Rng::with_seed(seed);
    let sample = move || {
        let listed = random::automaton(&mut rng);
        let algorithm = if rng.bool() {
            Algorithm::Auto
        } else {
            SET_ALGORITHMS[rng.usize(..SET_ALGORITHMS.len())]
        };
        let complement = SymbolicComplement::new(
            &listed.automaton(),
            &options(Engine::Auto, algorithm, rng.bool()),
        );
        (listed, complement.unwrap())
    };
    std::iter::repeat_with(sample)
        .filter(move |sample| sample.1.latch_count() <= most_latches)
        .take(count)
}

#[test]
fn aiger_and_smv_accept_the_complement() {
    let rng = &mut Rng::with_seed(1);
    for (input, complement) in samples(1, 120, 20) {
        let smv = String::from_utf8(export(&complement, ExportFormat::Smv, false)).unwrap();
        let read = |format| read_aiger(&export(&complement, format, false), &input.names);
        for unfolded in
            [read(ExportFormat::Aag), read(ExportFormat::Aig), read_smv(&smv, &input.names)]
        {
            assert_language(&input, &unfolded, false, rng, &smv);
            assert_eq!(
                complement.reachable_macrostates().unwrap().to_u128(),
                Some(unfolded.states as u128)
            );
        }
    }
}

#[test]
fn the_safety_output_can_be_raised_unless_the_input_is_universal() {
    let mut verdicts = HashSet::new();
    for (input, complement) in samples(2, 120, 9) {
        let universal = elco::universal(&input.automaton(), &Options::default()).unwrap().holds();
        let smv = String::from_utf8(export(&complement, ExportFormat::Smv, true)).unwrap();
        for unfolded in [
            read_aiger(&export(&complement, ExportFormat::Aig, true), &input.names),
            read_smv(&smv, &input.names),
        ] {
            assert_eq!(
                unfolded.edges.iter().all(|edge| edge.colours.is_empty()),
                universal,
                "{smv}"
            );
        }
        verdicts.insert(universal);
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn both_bdd_formats_hold_the_relation() {
    let rng = &mut Rng::with_seed(3);
    for (input, complement) in samples(3, 80, 16) {
        let functions = read_lib_bdd(
            &String::from_utf8(export(&complement, ExportFormat::LibBdd, false)).unwrap(),
        );
        assert_language(&input, &unfold_relation(&functions, &input.names), false, rng, "lib-bdd");
        // Equal as values, so the nodes are also in lib-bdd's canonical order.
        assert_eq!(read_dddmp(&export(&complement, ExportFormat::Dddmp, false)), functions);
    }
}

#[test]
fn any_proposition_becomes_a_distinct_identifier() {
    let body = "State: 0\n[t] 0\n[0&!1&2&!3&4] 1\nState: 1\n[0&!1|2&!3|4] 1 {0}\n--END--";
    let text = format!(
        "HOA: v1 Start: 0 AP: 5 \"x>1\" \"x<1\" \"next\" \"é\n\" \"\" Acceptance: 1 Inf(0) --BODY-- {body}"
    );
    let automaton: Automaton = text.parse().unwrap();
    let (input, complement) =
        (Listed::of(&automaton), SymbolicComplement::new(&automaton, &Options::default()).unwrap());
    let smv = String::from_utf8(export(&complement, ExportFormat::Smv, false)).unwrap();
    assert_language(&input, &read_smv(&smv, &input.names), false, &mut Rng::with_seed(4), &smv);
    assert_eq!(
        read_dddmp(&export(&complement, ExportFormat::Dddmp, false)).0.len(),
        5 + 2 * complement.latch_count()
    );
}

#[test]
fn symbols_name_each_latchs_set_and_state() {
    let complement =
        SymbolicComplement::new(&load("models/finally-always-a.hoa"), &Options::default()).unwrap();
    let text = String::from_utf8(export(&complement, ExportFormat::Aag, false)).unwrap();
    // The first state always has a run.
    assert!(text.contains("i0 a\nl0 Reach[1]\nl1 m0.B[1]\n"), "{text}");
    let unreduced = options(Engine::Auto, Algorithm::Auto, false);
    let complement =
        SymbolicComplement::new(&load("models/finally-always-a.hoa"), &unreduced).unwrap();
    let text = String::from_utf8(export(&complement, ExportFormat::Aag, false)).unwrap();
    assert!(text.contains("i0 a\nl0 Reach[0]\nl1 Reach[1]\nl2 m0.B[1]\n"), "{text}");
}

#[test]
fn the_symbolic_value_answers_questions() {
    let rng = &mut Rng::with_seed(5);
    for (input, complement) in samples(5, 100, 60) {
        let word = random::lasso(&input, rng);
        assert_ne!(complement.accepts(&word.word(&input.names)).unwrap(), input.accepts(&word));
        let universal =
            elco::universal(&input.automaton(), &options(Engine::Explicit, Algorithm::Auto, true));
        assert_eq!(complement.empty().unwrap().holds(), universal.unwrap().holds());
    }
}

#[test]
fn a_vast_complement_is_counted_exactly_and_grows_linearly() {
    let of = |text: String| {
        SymbolicComplement::new(
            &text.parse().unwrap(),
            &options(Engine::Auto, Algorithm::Auto, false),
        )
        .unwrap()
    };
    // A chain of 140 states remembers which of the last 140 letters had the proposition.
    let chain: String =
        (1..=140).map(|state| format!("State: {state}\n[t] {}\n", state + 1)).collect();
    let body = format!("State: 0\n[t] 0\n[0] 1\n{chain}State: 141\n[t] 141 {{0}}\n");
    let small =
        |steps| of(families::delay(steps, "t")).reachable_macrostates().unwrap().to_u128().unwrap();
    assert_eq!(small(101) - small(100), 2 * (small(100) - small(99)));
    let count = of(families::hoa(1, "1 Inf(0)", &body)).reachable_macrostates().unwrap();
    // Each memory comes with the last state absent or present, which makes 2^141.
    assert_eq!(
        (count.to_u128(), count.to_string()),
        (None, "2787593149816327892691964784081045188247552".into())
    );
    let bytes = |steps| export(&of(families::delay(steps, "t")), ExportFormat::Aig, false).len();
    assert!(bytes(1000) < 100_000 && bytes(1000) <= 12 * bytes(100));
}

#[test]
fn what_releases_wrote_is_read_as_todays_exports_are() {
    let stored =
        |name: &str| std::fs::read(crate::common::path("tests/released").join(name)).unwrap();
    let text = |name: &str| String::from_utf8(stored(name)).unwrap();
    let [input, others, left] = ["rabin-pair", "not-rabin-pair", "streett-pair"]
        .map(|name| load(&format!("tests/released/{name}.hoa")));
    let (names, options) = (&Listed::of(&input).names, &Options::default());
    let within = elco::intersect(&[&left, &others], options).unwrap();
    for (stem, expected) in [("rabin-pair", others), ("within", within)] {
        for unfolded in [
            read_aiger(&stored(&format!("{stem}.aag")), names),
            read_aiger(&stored(&format!("{stem}.aig")), names),
            read_smv(&text(&format!("{stem}.smv")), names),
            unfold_relation(&read_dddmp(&stored(&format!("{stem}.dddmp"))), names),
            unfold_relation(&read_lib_bdd(&text(&format!("{stem}.lib-bdd"))), names),
        ] {
            assert!(elco::equivalent(&unfolded.automaton(), &expected, options).unwrap().holds());
        }
    }
    let safety = read_aiger(&stored("finally-always-a.safety.aig"), &["a".into()]);
    assert!(safety.edges.iter().any(|edge| !edge.colours.is_empty()));
}

#[test]
fn generated_names_give_way_to_propositions_and_stay_short() {
    let long = "x".repeat(600);
    let names =
        ["in_loop", "Reach[0]_in", "not_universal", "loop_starts", "a b", "a\tb", "", &long];
    let quoted: String = names.iter().map(|name| format!(" \"{name}\"")).collect();
    let text =
        format!("HOA: v1 Start: 0 AP: 8{quoted} Acceptance: 0 t --BODY-- State: 0 [0&7] 0 --END--");
    let complement = SymbolicComplement::new(&text.parse().unwrap(), &Options::default()).unwrap();
    let aiger = String::from_utf8(export(&complement, ExportFormat::Aag, true)).unwrap();
    let symbols = aiger.lines().filter(|line| line.starts_with(['i', 'l', 'o']));
    let symbols: Vec<&str> = symbols.map(|line| line.split_once(' ').unwrap().1).collect();
    assert_eq!((&symbols[..5], symbols[7]), (&names[..5], &*long));
    assert_eq!(symbols.iter().collect::<HashSet<_>>().len(), symbols.len());
    assert!(symbols.contains(&"Reach[0]_1") && !symbols.contains(&""));
    let dddmp = export(&complement, ExportFormat::Dddmp, false);
    assert!(read_dddmp(&dddmp).0.iter().all(|name| name.len() < 500));
}

#[test]
fn within_keeps_the_words_of_the_other_automaton() {
    let (rng, mut verdicts) = (&mut Rng::with_seed(6), HashSet::new());
    while verdicts.len() < 60 {
        let (input, within) = (random::automaton(rng), random::automaton(rng));
        let options = options(Engine::Auto, Algorithm::Auto, rng.bool());
        let circuit =
            SymbolicComplement::within(&input.automaton(), &within.automaton(), &options).unwrap();
        if input.names != within.names || circuit.latch_count() > 12 {
            continue;
        }
        let smv = String::from_utf8(export(&circuit, ExportFormat::Smv, false)).unwrap();
        let dump = read_dddmp(&export(&circuit, ExportFormat::Dddmp, false));
        let aiger = read_aiger(&export(&circuit, ExportFormat::Aig, false), &input.names);
        for unfolded in [aiger, read_smv(&smv, &input.names), unfold_relation(&dump, &input.names)]
        {
            for guide in [&within, &unfolded].repeat(4) {
                let word = random::lasso(guide, rng);
                let expected = within.accepts(&word) && !input.accepts(&word);
                assert_eq!(unfolded.accepts(&word), expected, "{smv}");
                assert_eq!(circuit.accepts(&word.word(&input.names)).unwrap(), expected);
            }
        }
        let included = elco::included(&within.automaton(), &input.automaton(), &options).unwrap();
        assert_eq!(circuit.empty().unwrap().holds(), included.holds());
        verdicts.insert((verdicts.len(), included.holds()));
    }
    assert!(verdicts.iter().any(|verdict| verdict.1) && verdicts.iter().any(|verdict| !verdict.1));
}

#[test]
fn a_nondeterministic_component_exports_in_quadratic_size() {
    let bytes = |states| {
        let complement = SymbolicComplement::new(
            &families::dense(states, 1).parse().unwrap(),
            &options(Engine::Auto, Algorithm::Auto, false),
        );
        export(&complement.unwrap(), ExportFormat::Aig, false).len()
    };
    let (small, large) = (bytes(40), bytes(80));
    assert!(large < 1_000_000 && large < 6 * small, "{small} and {large} bytes");
}
