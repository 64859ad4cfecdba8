//! A run of a circuit as a word for people.

use super::wiring::Wiring;
use crate::automaton::{Alphabet, Counterexample, Label, Labels, Lasso, Word};
use crate::support::{BitSet, Bounded, Distinct, Id};

impl Wiring<'_> {
    /// Each letter fixes the inputs that have names, and the `shown` variables.
    /// The first also has the latches without a reset.
    pub fn spell(
        &self,
        found: &Counterexample,
        shown: &BitSet,
        alphabet: &Alphabet,
        labels: &Labels,
    ) -> Bounded<Word> {
        let (netlist, parts) = (self.netlist, &self.netlist.parts);
        let inputs = parts.logic.inputs().take(netlist.inputs().len());
        let mut variables: Distinct<u32> =
            inputs.map(|input| self.choosers[&input.node()]).collect();
        variables
            .extend(alphabet.variables().into_iter().filter(|&variable| shown.contains(variable)));
        let in_every_letter = variables.len();
        let open =
            netlist.open_latches().filter(|(position, _)| *position < netlist.latches().len());
        variables.extend(open.map(|(_, latch)| self.choosers[&latch.node()]));

        let mut own = Labels::new(labels.budget);
        let mut restrict = |letter: Label, count: usize| {
            let mut values = vec![false; self.signals.len()];
            labels.budget.spend(values.len())?;
            labels.path(letter).for_each(|(variable, value)| values[variable.index()] = value);
            own.cube(
                u32::range(count).map(|index| (index, values[variables[index.index()].index()])),
            )
        };
        let (word, is_finite) =
            (found.clone().into_lasso(), matches!(found, Counterexample::Finite(_)));
        let mut lasso = word.try_map(|letter| restrict(letter, in_every_letter))?;
        lasso =
            if is_finite { Lasso { cycle: word.cycle.clone(), ..lasso } } else { lasso.rolled() };
        if variables.len() > in_every_letter {
            if lasso.prefix.is_empty() {
                lasso.prefix.push(lasso.cycle[0]);
                lasso.cycle.rotate_left(1);
            }
            lasso.prefix[0] = restrict(word.step(0).0, variables.len())?;
        }
        let name = |variable: &u32| {
            alphabet.propositions[alphabet.order[variable.index()].index()].clone()
        };
        Ok(Word {
            names: variables.iter().map(name).collect(),
            latin1: alphabet.latin1.clone(),
            labels: own.into_table(),
            lasso,
            has_named_letters: false,
            is_finite,
        })
    }
}
