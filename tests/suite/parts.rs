//! The builder, and read access to states, edges, labels and conditions.

use crate::common::{Listed, assert_language, random};
use elco::{Builder, Formula, Label};
use fastrand::Rng;

#[test]
fn an_automaton_rebuilt_from_its_parts_is_the_same() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..200 {
        let input = random::automaton(rng);
        let automaton = input.automaton();
        let names = automaton.propositions();
        let mut builder = Builder::new(names, automaton.formula());
        for state in 0..automaton.state_count() {
            assert_eq!(builder.add_state(), state);
        }
        automaton
            .initial_states()
            .unwrap()
            .into_iter()
            .for_each(|state| builder.add_initial(state));
        for edge in automaton.edges().unwrap() {
            for letter in 0..1 << names.len() {
                let is_it = |own: &crate::common::Edge| {
                    (own.source, own.letter, own.target) == (edge.source, letter, edge.target)
                };
                assert!(
                    !edge.label.holds(|index| letter >> index & 1 == 1)
                        || input.edges.iter().any(is_it)
                );
            }
            let label = Label::parse(&edge.label.to_text(names).unwrap(), names).unwrap();
            builder.add_edge(edge.source, label, edge.target, edge.colours);
        }
        assert_language(&input, &Listed::of(&builder.build().unwrap()), true, rng, "rebuilt");
    }
}

#[test]
fn the_builder_names_what_is_wrong() {
    let fault = |names: [&str; 2], proposition, target| {
        let mut builder = Builder::new(names, Formula::Inf(0));
        let state = builder.add_state();
        builder.add_edge(state, Label::proposition(proposition), target, []);
        builder.build().unwrap_err().to_string()
    };
    assert!(fault(["a", "a"], 0, 0).contains("\"a\" is given twice"));
    assert!(fault(["a", "b"], 0, 7).contains("state 7"));
    assert!(fault(["a", "b"], 2, 0).contains("proposition 2"));
}

#[cfg(feature = "lib-bdd")]
mod lib_bdd {
    use super::*;
    use biodivine_lib_bdd::BddVariableSet;
    use elco::{Options, SymbolicComplement};

    #[test]
    fn labels_convert_both_ways() {
        let (variables, names) =
            (BddVariableSet::new(&["a", "b", "c"]), ["a", "b", "c"].map(String::from));
        for text in ["a & !b | c", "!a", "a | !a", "b & !b", "!(a | b) | a & c"] {
            let bdd = variables.eval_expression_string(text);
            assert_eq!(Label::parse(text, &names).unwrap().to_bdd(&variables).unwrap(), bdd);
            assert_eq!(Label::from_bdd(&bdd).to_bdd(&variables).unwrap(), bdd);
        }
        assert!(Label::proposition(3).to_bdd(&variables).is_err());
    }

    #[test]
    fn the_relation_is_that_of_the_export() {
        let complement = SymbolicComplement::new(
            &crate::common::load("models/response.hoa"),
            &Options::default(),
        )
        .unwrap();
        let (relation, mut export) = (complement.relation().unwrap(), Vec::new());
        complement.export(elco::ExportFormat::LibBdd, &mut export).unwrap();
        let export = String::from_utf8(export).unwrap();
        assert!(!relation.steps.is_false() && !relation.fair.is_empty());
        for bdd in [&relation.initial, &relation.steps].into_iter().chain(&relation.fair) {
            assert!(export.contains(&bdd.to_string()));
        }
    }
}
