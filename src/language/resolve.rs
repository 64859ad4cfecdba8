//! From names to variables.

use super::expression::{Expression, Literal, Shape, Variable};
use super::lazy::{Language, Operator};
use crate::automaton::{Alphabet, Latin1Names, Propositions, Replacement, bus_of};
use crate::error::Error;
use crate::netlist::{Netlist, Wiring};
use crate::support::{Budget, Distinct, Id, IdVec, Outcome};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub struct Resolved<'a> {
    pub root: Expression<'a>,
    /// Its propositions are the first variables.
    pub alphabet: Alphabet,
    /// Hidden ones need not be distinct.
    pub names: IdVec<Variable, String>,
}

/// What names mean inside an operator.
enum Scope<'s> {
    Top(&'s Distinct<String>),
    /// The propositions of the operand. Other names of its signals mean what they do outside.
    Changing(FxHashMap<String, Literal>, &'s Self),
    Suffix(&'s str, &'s Self),
}

impl Scope<'_> {
    /// `None` if it is no proposition of any operand.
    fn find(&self, name: &str) -> Option<Literal> {
        match self {
            Self::Top(names) => names.get_index_of(name).map(Variable::new).map(Literal::of),
            Self::Changing(own, outer) => own.get(name).copied().or_else(|| outer.find(name)),
            Self::Suffix(suffix, outer) => outer.find(&with_suffix(name, suffix)),
        }
    }

    fn literal(&self, replacement: &Replacement) -> Literal {
        let Some(name) = replacement.name() else {
            return Literal::constant(*replacement == Replacement::Constant(true));
        };
        let Literal { variable, is_negated } = self.find(name).expect("the scope has it");
        Literal {
            variable,
            is_negated: is_negated != matches!(replacement, Replacement::Negation(_)),
        }
    }

    fn find_all(&self, names: &[String]) -> Vec<Literal> {
        names.iter().map(|name| self.find(name).expect("the scope has them")).collect()
    }
}

/// No two names get the same.
fn with_suffix(name: &str, suffix: &str) -> String {
    let stem = std::iter::successors(Some(name), |own| bus_of(own)).last().unwrap_or(name);
    [stem, suffix, &name[stem.len()..]].concat()
}

/// What an operator that has one operand does to each proposition of that: `None` hides it.
type Changes = Vec<(String, Option<Replacement>)>;

impl Language {
    pub(crate) fn resolve(&self, budget: &Budget) -> Outcome<Resolved<'_>> {
        let visible = Distinct::from_iter(self.names(budget)?);
        let mut resolver = Resolver {
            names: visible.iter().cloned().collect(),
            latin1: Latin1Names::default(),
            letters: Distinct::default(),
            budget,
        };
        let root = resolver.expression(self, &Scope::Top(&visible))?;
        let Resolver { names, latin1, letters, .. } = resolver;
        // The propositions that encode named letters mean something else in each list of those.
        if letters.len() > 1 {
            let cause = "an automaton reads named letters (.ba), which a circuit cannot match with another alphabet";
            return Err(Error::Usage(cause.into()).into());
        }
        let letters = letters.first().map_or(Vec::new(), |own| own.to_vec());
        let alphabet = Alphabet::of_propositions(visible.into_iter().collect());
        Ok(Resolved { root, alphabet: Alphabet { latin1, letters, ..alphabet }, names })
    }

    /// Its propositions, in the order of their first appearance.
    pub(crate) fn names(&self, budget: &Budget) -> Outcome<Vec<String>> {
        let (mut pending, mut names) = (vec![self], Distinct::default());
        while let Some(own) = pending.pop() {
            budget.spend(10)?;
            match own.operator() {
                Operator::Automaton(automaton) => names.extend(automaton.propositions().to_vec()),
                Operator::Formula(formula) => names.extend(formula.propositions().to_vec()),
                Operator::Circuit(circuit) => names.extend(circuit.propositions().to_vec()),
                Operator::Not | Operator::All => pending.extend(own.operands().iter().rev()),
                _ => {
                    let changes = own.changes(budget)?.into_iter();
                    names.extend(changes.filter_map(|(_, new)| new?.name().cloned()))
                }
            }
        }
        Ok(names.into_iter().collect())
    }

    fn changes(&self, budget: &Budget) -> Outcome<Changes> {
        let names = self.operands()[0].names(budget)?;
        budget.spend(20 * names.len())?;
        let own = Propositions { names: &names, owner: "the operand" };
        let new: Vec<_> = match self.operator() {
            Operator::Exists(hidden) => {
                let is_hidden = own.hidden(&Vec::from_iter(hidden.iter().map(String::as_str)))?;
                let kept = names.iter().cloned().map(Replacement::Proposition);
                kept.zip(is_hidden).map(|(own, is_hidden)| (!is_hidden).then_some(own)).collect()
            }
            Operator::Rename(map) => {
                let map = Vec::from_iter(map.iter().map(|(old, new)| (&**old, new.clone())));
                own.replacements(&map)?.into_iter().map(Some).collect()
            }
            Operator::Suffix(suffix) if suffix.contains(['[', ']']) => {
                return Err(Error::Usage(format!("the suffix {suffix:?} has a bracket")).into());
            }
            Operator::Suffix(suffix) => names
                .iter()
                .map(|own| Some(Replacement::Proposition(with_suffix(own, suffix))))
                .collect(),
            _ => unreachable!("no other operator changes names"),
        };
        Ok(names.into_iter().zip(new).collect())
    }
}

struct Resolver<'a, 'b> {
    names: IdVec<Variable, String>,
    latin1: Latin1Names,
    /// The named letters of each automaton, and none for all else that speaks of propositions.
    letters: Distinct<&'a [String]>,
    budget: &'b Budget<'b>,
}

impl<'a> Resolver<'a, '_> {
    fn expression(&mut self, language: &'a Language, scope: &Scope) -> Outcome<Expression<'a>> {
        self.budget.spend(10 + self.names.len() / 64)?;
        let operands = language.operands();
        self.letters.extend(match language.operator() {
            Operator::Automaton(own) if own.propositions().len() + own.letters().len() == 0 => None,
            Operator::Automaton(own) => Some(own.letters()),
            Operator::Not | Operator::All => None,
            _ => Some(&[][..]),
        });
        Ok(match language.operator() {
            Operator::Automaton(automaton) => {
                self.latin1.extend(&automaton.alphabet.latin1);
                let literals = scope.find_all(automaton.propositions());
                Shape::Automaton(Box::new(Cow::Borrowed(automaton)), literals).into()
            }
            Operator::Formula(formula) => {
                Shape::Formula(formula, scope.find_all(formula.propositions())).into()
            }
            Operator::Circuit(circuit) => {
                self.latin1.extend(&circuit.latin1);
                let names =
                    circuit.propositions().iter().map(String::as_str).chain(circuit.aliases());
                let found = |name: &str| Some((name.to_owned(), scope.find(name)?));
                let (names, literals): (Vec<_>, Vec<_>) =
                    Distinct::from_iter(names).into_iter().filter_map(found).unzip();
                let words = self.circuit(circuit, names, literals.clone())?;
                match &circuit.complement {
                    None => words,
                    Some(other) => {
                        let others = self.circuit(other, other.inputs().to_vec(), literals)?;
                        Shape::WithComplement([words, others]).into()
                    }
                }
            }
            Operator::Not => !self.expression(&operands[0], scope)?,
            Operator::All => {
                let operands = operands.iter().map(|operand| self.expression(operand, scope));
                Expression::all(operands.collect::<Outcome<_>>()?)
            }
            Operator::Exists(_) | Operator::Rename(_) => {
                let (mut meanings, mut hidden) = (FxHashMap::default(), Vec::new());
                for (name, new) in language.changes(self.budget)? {
                    let literal = match new {
                        Some(replacement) => scope.literal(&replacement),
                        None => Literal::of(*hidden.push_mut(self.fresh(&name))),
                    };
                    meanings.insert(name, literal);
                }
                self.expression(&operands[0], &Scope::Changing(meanings, scope))?.exists(&hidden)
            }
            Operator::Suffix(suffix) => {
                self.expression(&operands[0], &Scope::Suffix(suffix, scope))?
            }
        })
    }

    fn fresh(&mut self, name: &str) -> Variable {
        self.names.push_and_get_key(name.to_owned())
    }

    /// `literals` stand for the signals with these `names`. Its other choices are hidden.
    fn circuit(
        &mut self,
        circuit: &'a Netlist,
        names: Vec<String>,
        mut literals: Vec<Literal>,
    ) -> Outcome<Expression<'a>> {
        let (named, alphabet) = (names.len(), &mut Alphabet::of_propositions(names));
        let wiring = Wiring::new(circuit, alphabet)?.with_every_choice(alphabet);
        let cone = wiring.cone(u32::range(named).collect(), None, self.budget)?;
        let choices = wiring.signals[named..].iter();
        let hidden = Vec::from_iter(choices.map(|&own| self.fresh(&circuit.choice_name(own))));
        literals.extend(hidden.iter().copied().map(Literal::of));
        Ok(Expression::from(Shape::Circuit(wiring, cone, literals)).exists(&hidden))
    }
}
