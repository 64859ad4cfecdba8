//! Properties of a circuit, or of automata that all hold.

use super::own::own_properties;
use super::run::{dual, with_joint};
use crate::automaton::{Automaton, Joint, Labels, Word};
use crate::circuit::Signal;
use crate::error::{Error, LimitError, Result};
use crate::netlist::{Netlist, Wiring};
use crate::options::Options;
use crate::strategy::check::{Subject, check_each};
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
}

/// The answer for one property: it holds, it fails, or a limit came first.
#[derive(Clone, Debug)]
pub struct Checked {
    name: Option<String>,
    answer: std::result::Result<Option<Word>, LimitError>,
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
/// One fails if the bad signal is ever true, or all justice signals recur, in some given word.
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
    if let Some(properties) = properties {
        return check_with(given, properties, &FxHashMap::default(), options, &observer);
    }
    let (properties, signals) = own_properties(given.circuit, &given.automata, options)?;
    check_with(given, &Vec::from_iter(&properties), &signals, options, &observer)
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

fn check_with(
    given: &Given,
    properties: &[&Automaton],
    unnamed: &FxHashMap<String, Signal>,
    options: &Options,
    observer: &(dyn Fn(usize, Checked) + Sync),
) -> Result<Vec<Checked>> {
    let checked = |number: usize, answer| Checked { name: properties[number].name.clone(), answer };
    let announce =
        |number, word: Option<&Word>| observer(number, checked(number, Ok(word.cloned())));
    let duals =
        properties.iter().map(|property| dual(property, options)).collect::<Result<Vec<_>>>()?;
    let asked =
        duals.iter().zip(properties).map(|(dual, property)| dual.as_ref().unwrap_or(property));
    with_subject(given, &Vec::from_iter(asked), unnamed, options, |mut subject, labels| {
        subject.dualized =
            (0..).zip(&duals).filter(|own| own.1.is_some()).map(|own| own.0).collect();
        let answers = check_each(&subject, &announce, labels)?.into_iter().enumerate();
        let explained = answers.map(|(number, answer)| {
            match answer.map_err(|stop| labels.budget.explain(stop)) {
                Ok(word) => Ok(checked(number, Ok(word))),
                Err(Error::Limit(limit)) => Ok(checked(number, Err(limit))),
                Err(other) => Err(other.into()),
            }
        });
        explained.collect()
    })
}

/// `unnamed` has the propositions that stand for signals without a name.
pub(super) fn with_subject<T>(
    given: &Given,
    properties: &[&Automaton],
    unnamed: &FxHashMap<String, Signal>,
    options: &Options,
    job: impl FnOnce(Subject, &mut Labels) -> Outcome<T>,
) -> Result<T> {
    let automata = [properties, &given.automata].concat();
    let choices =
        given.circuit.map_or(0, |circuit| circuit.input_count() + circuit.unset_latch_count());
    with_joint(&automata, choices, options, |Joint { alphabet, labels, graphs }, depth| {
        let wiring = given.circuit.map(|circuit| Wiring::new(circuit, alphabet, unnamed));
        let wiring = wiring.transpose()?.map(|wiring| wiring.with_every_choice(alphabet));
        let variables: FxHashMap<&String, u32> =
            alphabet.propositions.iter().zip(alphabet.variables()).rev().collect();
        let declared = |automaton: &&Automaton| {
            BitSet::from_iter(automaton.propositions().iter().map(|name| variables[name]))
        };
        let (own, assumed) = automata.split_at(properties.len());
        let assumed =
            assumed.iter().fold(BitSet::new(), |all, automaton| all.union(&declared(automaton)));
        let subject = Subject {
            wiring: wiring.as_ref(),
            alphabet,
            given: &Vec::from_iter(&graphs[properties.len()..]),
            properties: &graphs[..properties.len()],
            declared: &Vec::from_iter(
                own.iter().map(|property| declared(property).union(&assumed)),
            ),
            unnamed: unnamed.keys().filter_map(|name| variables.get(name).copied()).collect(),
            dualized: BitSet::new(),
            depth,
            options,
        };
        job(subject, labels)
    })
}
