//! A tiny prover for sentences about the addition of natural numbers, after Büchi (1960).
//!
//! A number is a proposition that spells its binary digits, lowest first, and then stays false.
//! A formula is an automaton that accepts the values of its variables that make it true.

use elco::{Automaton, Builder, Formula, Label, Options, Result};

/// `x + y + carry = z`. The state is the carry.
fn sum(x: &str, y: &str, carry: usize, z: &str) -> Result<Automaton> {
    let mut names = vec![x, y, z];
    names.sort_unstable();
    names.dedup();
    let digit = |name, value: usize| {
        let label = Label::proposition(names.partition_point(|&other| other < name));
        if value == 1 { label } else { !label }
    };
    let mut builder = Builder::new(names.iter().copied(), Formula::All(Vec::new()));
    for state in [builder.add_state(), builder.add_state()] {
        for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let total = a + b + state;
            builder.add_edge(state, digit(x, a) & digit(y, b) & digit(z, total % 2), total / 2, []);
        }
    }
    builder.add_initial(carry);
    builder.build()
}

/// `x` has finitely many ones.
fn is_number(x: &str) -> Result<Automaton> {
    let mut builder = Builder::new([x], Formula::Fin(0));
    let state = builder.add_state();
    builder.add_initial(state);
    builder.add_edge(state, Label::proposition(0), state, [0]);
    builder.add_edge(state, !Label::proposition(0), state, []);
    builder.build()
}

fn not(formula: Automaton) -> Result<Automaton> {
    elco::complement(&formula, &Options::default())
}

fn and(left: Automaton, right: Automaton) -> Result<Automaton> {
    elco::intersect(&[&left, &right], &Options::default())
}

fn or(left: Automaton, right: Automaton) -> Result<Automaton> {
    elco::union(&[&left, &right], &Options::default())
}

fn exists(x: &str, formula: Automaton) -> Result<Automaton> {
    elco::project(&and(is_number(x)?, formula)?, &[x], &Options::default())
}

fn for_all(x: &str, formula: Automaton) -> Result<Automaton> {
    not(exists(x, not(formula)?)?)
}

fn less(x: &str, y: &str) -> Result<Automaton> {
    exists("gap", sum(x, "gap", 1, y)?)
}

fn verdicts() -> Result<Vec<(&'static str, bool)>> {
    let between = exists("z", and(less("x", "z")?, less("z", "y")?)?)?;
    let sentences = [
        (
            "every number is even or odd",
            for_all("x", exists("y", or(sum("y", "y", 0, "x")?, sum("y", "y", 1, "x")?)?)?)?,
        ),
        ("every number is even", for_all("x", exists("y", sum("y", "y", 0, "x")?)?)?),
        ("some number changes no sum", exists("x", for_all("y", sum("x", "y", 0, "y")?)?)?),
        ("every number has a greater one", for_all("x", exists("y", less("x", "y")?)?)?),
        (
            "some number is greater than all others",
            exists("y", for_all("x", not(less("y", "x")?)?)?)?,
        ),
        (
            "between two numbers lies a third",
            for_all("x", for_all("y", or(not(less("x", "y")?)?, between)?)?)?,
        ),
    ];
    // A sentence has no variable left, so there is only one word.
    let decide =
        |(text, sentence)| Ok((text, elco::universal(&sentence, &Options::default())?.holds()));
    sentences.into_iter().map(decide).collect()
}

fn main() -> Result<()> {
    verdicts()?.into_iter().for_each(|(text, holds)| println!("{holds:>5}: {text}"));
    Ok(())
}

#[test]
fn the_sentences_get_their_known_values() {
    let values: Vec<bool> = verdicts().unwrap().into_iter().map(|verdict| verdict.1).collect();
    assert_eq!(values, [true, false, true, true, false, false]);
}
