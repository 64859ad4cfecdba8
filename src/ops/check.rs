//! Properties of a circuit, or of automata that all hold.

use super::run::{dual, with_joint};
use crate::automaton::{Automaton, Joint, Labels, Word};
use crate::circuit::{Goal, Signal};
use crate::error::{Error, LimitError, Result};
use crate::netlist::{Netlist, Wiring};
use crate::options::Options;
use crate::strategy::check::{Property, Subject, check_each};
use crate::support::{BitSet, Outcome};
use rustc_hash::FxHashMap;

/// What properties are checked against: a circuit or automata that all hold, with assumptions.
#[derive(Clone, Debug, Default)]
pub struct Given<'a> {
    pub(super) circuit: Option<&'a Netlist>,
    pub(super) automata: Vec<&'a Automaton>,
}

impl<'a> From<&'a Automaton> for Given<'a> {
    fn from(automaton: &'a Automaton) -> Self {
        Self::automata([automaton])
    }
}

impl<'a> From<&'a Netlist> for Given<'a> {
    fn from(circuit: &'a Netlist) -> Self {
        Self::circuit(circuit)
    }
}

impl<'a> Given<'a> {
    /// The words of `circuit`.
    pub fn circuit(circuit: &'a Netlist) -> Self {
        Self { circuit: Some(circuit), automata: Vec::new() }
    }

    /// The words that all of `automata` accept. They are never multiplied out.
    pub fn automata(automata: impl IntoIterator<Item = &'a Automaton>) -> Self {
        Self::default().assuming(automata)
    }

    /// Only those of its words that all `assumptions` accept.
    #[must_use]
    pub fn assuming(mut self, assumptions: impl IntoIterator<Item = &'a Automaton>) -> Self {
        self.automata.extend(assumptions);
        self
    }

    pub(super) fn own_circuit(&self) -> Result<&'a Netlist> {
        self.circuit.ok_or_else(|| Error::Usage("only a circuit has properties of its own".into()))
    }
}

/// The answer for one property: it holds, it fails, or a limit came first.
#[derive(Clone, Debug)]
pub struct Checked {
    name: Option<String>,
    answer: std::result::Result<Option<Word>, LimitError>,
    is_vacuous: bool,
}

impl Checked {
    /// The name of the automaton, or of the circuit's own property.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// `None` if it is unknown.
    pub fn holds(&self) -> Option<bool> {
        self.answer.as_ref().ok().map(Option::is_none)
    }

    /// For a property that fails, a word that shows it. Each letter fixes every input of the circuit,
    /// and every proposition of the property and the assumptions. The first also has the latches without a reset.
    pub fn counterexample(&self) -> Option<&Word> {
        self.answer.as_ref().ok()?.as_ref()
    }

    /// If the counterexample is finite, the step in which the property fails, from 0.
    /// That is the last letter of the prefix, and the cycle leaves everything open.
    ///
    /// A bad state always has one. A safety automaton has one if the circuit's latches are slow to repeat.
    pub fn step(&self) -> Option<usize> {
        self.counterexample().filter(|word| word.is_finite).map(|word| word.prefix_len() - 1)
    }

    /// Whether it was found to hold because the constraints and assumptions allow nothing.
    /// That gets a small share of the work, where [`Claim::is_vacuous`](crate::Claim::is_vacuous) decides.
    pub fn is_vacuous(&self) -> bool {
        self.is_vacuous
    }

    /// For a property that is unknown, the limit that was reached.
    pub fn limit(&self) -> Option<&LimitError> {
        self.answer.as_ref().err()
    }
}

/// Whether each of `properties` accepts every word that is given.
///
/// A limit that is reached in the search is no error: it leaves the properties unknown that are
/// still open. A proposition that a given circuit lacks is an [`Error::Usage`].
///
/// ```
/// use elco::{Automaton, Circuit, Given, Options};
///
/// let echo: Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
/// let often = |name: &str| format!(r#"HOA: v1 Start: 0 AP: 1 "{name}" Acceptance: 1 Inf(0)
///     --BODY-- State: 0 [0] 0 {{0}} [!0] 0 --END--"#).parse::<Automaton>();
/// let (lit, pressed, options) = (often("light")?, often("press")?, Options::default());
///
/// let answers = elco::check(&Given::circuit(&echo), &[&lit], &options)?;
/// assert_eq!(answers[0].counterexample().unwrap().to_string(), "cycle{!press & !light}");
/// let answers = elco::check(&Given::circuit(&echo).assuming([&pressed]), &[&lit], &options)?;
/// assert_eq!(answers[0].holds(), Some(true));
/// # Ok::<(), elco::Error>(())
/// ```
pub fn check(given: &Given, properties: &[&Automaton], options: &Options) -> Result<Vec<Checked>> {
    check_observed(given, Some(properties), options, |_, _| {})
}

/// Checks a given circuit against its own bad state properties, and then its justice properties.
///
/// A bad state is reached by a finite path that keeps the constraints, and whose letters begin a word that all
/// assumptions accept. A justice property fails if all its signals recur in some given word.
/// A circuit without any, or no circuit, is an [`Error::Usage`].
pub fn check_own(given: &Given, options: &Options) -> Result<Vec<Checked>> {
    check_observed(given, None, options, |_, _| {})
}

/// [`check`], or without `properties` [`check_own`]. As soon as a property is decided,
/// `observer` gets its position and its answer, on any of the call's threads.
pub fn check_observed(
    given: &Given,
    properties: Option<&[&Automaton]>,
    options: &Options,
    observer: impl Fn(usize, Checked) + Sync,
) -> Result<Vec<Checked>> {
    let Some(properties) = properties else {
        let (names, goals) = own_properties(given)?;
        return check_with(given, Asked::Own(&goals), names, options, &observer);
    };
    let duals =
        properties.iter().map(|property| dual(property, options)).collect::<Result<Vec<_>>>()?;
    let names = properties.iter().map(|property| property.name.clone()).collect();
    check_with(given, Asked::Automata(properties, &duals), names, options, &observer)
}

fn own_properties(given: &Given) -> Result<(Vec<Option<String>>, Vec<Goal>)> {
    let circuit = given.own_circuit()?;
    let names = [circuit.bad_properties(), circuit.justice_properties()].concat();
    if names.is_empty() {
        return Err(Error::Usage("the circuit has no bad state or justice property; give properties, or have its outputs treated as bad states".into()));
    }
    let goals =
        (0..names.len()).map(|position| circuit.own_goal(position)).collect::<Result<_>>()?;
    Ok((names.into_iter().map(Some).collect(), goals))
}

/// Whether all that is given can hold together.
#[derive(Clone, Debug)]
pub struct Consistency {
    pub(super) example: Option<Word>,
}

impl Consistency {
    /// Whether it can.
    pub fn holds(&self) -> bool {
        self.example.is_some()
    }

    /// If so, a word that is given.
    pub fn example(&self) -> Option<&Word> {
        self.example.as_ref()
    }
}

/// Whether some word is given, or the automata contradict each other or the circuit.
pub fn consistent(given: &Given, options: &Options) -> Result<Consistency> {
    Ok(Consistency { example: refute(given, &Automaton::nothing(), options)? })
}

pub(super) fn refute(
    given: &Given,
    property: &Automaton,
    options: &Options,
) -> Result<Option<Word>> {
    Ok(check(given, &[property], options)?.swap_remove(0).answer?)
}

/// Whether the constraints allow no step that begins a word of the assumptions.
pub(super) fn allows_no_step(given: &Given, options: &Options) -> Result<bool> {
    let asked = Asked::Own(&[Goal::Bad(Signal::TRUE)]);
    Ok(check_with(given, asked, vec![None], options, &|_, _| {})?.swap_remove(0).answer?.is_none())
}

#[derive(Clone, Copy)]
pub(super) enum Asked<'a> {
    /// With the complement of each, where that comes in linear time.
    Automata(&'a [&'a Automaton], &'a [Option<Automaton>]),
    /// Over the signals of the given circuit.
    Own(&'a [Goal]),
}

fn check_with(
    given: &Given,
    asked: Asked,
    names: Vec<Option<String>>,
    options: &Options,
    observer: &(dyn Fn(usize, Checked) + Sync),
) -> Result<Vec<Checked>> {
    let checked =
        |number: usize, answer| Checked { name: names[number].clone(), answer, is_vacuous: false };
    let announce =
        |number, word: Option<&Word>| observer(number, checked(number, Ok(word.cloned())));
    with_subject(given, asked, options, |subject, labels| {
        let mut all = Vec::new();
        for (number, answer) in check_each(&subject, &announce, labels)?.into_iter().enumerate() {
            all.push(match answer.map_err(|stop| labels.budget.explain(stop)) {
                Ok(word) => checked(number, Ok(word)),
                Err(Error::Limit(limit)) => checked(number, Err(limit)),
                Err(other) => return Err(other.into()),
            });
        }
        let verdicts = Vec::from_iter(all.iter().map(Checked::holds));
        subject.vacuous(&verdicts, labels).into_iter().for_each(|own| all[own].is_vacuous = true);
        Ok(all)
    })
}

pub(super) fn with_subject<T>(
    given: &Given,
    asked: Asked,
    options: &Options,
    job: impl FnOnce(Subject, &mut Labels) -> Outcome<T>,
) -> Result<T> {
    let (claims, duals) = match asked {
        Asked::Automata(claims, duals) => (claims, duals),
        Asked::Own(_) => (&[][..], &[][..]),
    };
    let claimed = claims.iter().zip(duals).map(|(&claim, dual)| dual.as_ref().unwrap_or(claim));
    let automata = Vec::from_iter(claimed.chain(given.automata.iter().copied()));
    let choices =
        given.circuit.map_or(0, |circuit| circuit.input_count() + circuit.open_latches().count());
    with_joint(&automata, choices, options, |Joint { alphabet, labels, graphs }, depth| {
        let wiring = given.circuit.map(|circuit| Wiring::new(circuit, alphabet));
        let wiring = wiring.transpose()?.map(|wiring| wiring.with_every_choice(alphabet));
        let variables: FxHashMap<&String, u32> =
            alphabet.propositions.iter().zip(alphabet.variables()).rev().collect();
        let declared = |automaton: &Automaton| {
            BitSet::from_iter(automaton.propositions().iter().map(|name| variables[name]))
        };
        let property = |(number, graph)| match duals[number] {
            None => Property::Accepted(graph, declared(automata[number])),
            Some(_) => Property::Rejected(graph, declared(automata[number])),
        };
        let subject = Subject {
            wiring: wiring.as_ref(),
            alphabet,
            given: &Vec::from_iter(&graphs[claims.len()..]),
            assumed: given
                .automata
                .iter()
                .fold(BitSet::new(), |all, own| all.union(&declared(own))),
            properties: match asked {
                Asked::Own(goals) => goals.iter().cloned().map(Property::Own).collect(),
                Asked::Automata(..) => {
                    graphs[..claims.len()].iter().enumerate().map(property).collect()
                }
            },
            depth,
            options,
        };
        job(subject, labels)
    })
}
