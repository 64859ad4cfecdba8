//! Properties of a circuit, or of automata that all hold.

use super::certificate::Certificate;
use super::given::{Given, Property};
use super::run::dual;
use super::subject::{Asked, with_subject};
use crate::automaton::{Automaton, Word};
use crate::error::{Error, LimitError, Result};
use crate::netlist::Wiring;
use crate::options::Options;
use crate::strategy::check::{Answer, Undecided, check_each};
use std::time::Instant;

/// The answer for one property: it holds, it fails, or a limit came first.
#[derive(Clone, Debug)]
pub struct Checked {
    name: Option<String>,
    answer: std::result::Result<Option<Word>, LimitError>,
    is_vacuous: bool,
    certificate: Option<Certificate>,
    used: Option<Vec<usize>>,
    progress: Vec<String>,
}

impl Checked {
    fn new(name: Option<String>, answer: std::result::Result<Option<Word>, LimitError>) -> Self {
        Self {
            name,
            answer,
            is_vacuous: false,
            certificate: None,
            used: None,
            progress: Vec::new(),
        }
    }

    /// The name of the automaton or formula, or of the circuit's own property.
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
    /// A bad state always has one. So has a safety formula, on a circuit without constraints, fairness or assumptions.
    /// A safety automaton has one there if the latches are slow to repeat.
    pub fn step(&self) -> Option<usize> {
        self.counterexample().filter(|word| word.is_finite).map(|word| word.prefix_len() - 1)
    }

    /// Whether it was found to hold because the constraints and assumptions allow nothing.
    /// That gets a small share of the work, where [`Claim::is_vacuous`](crate::Claim::is_vacuous) decides.
    pub fn is_vacuous(&self) -> bool {
        self.is_vacuous
    }

    /// With [`Options::certify`], the proof that gave this yes, for a circuit's own property without assumptions.
    /// Only IC3 leaves one. For any other yes, [`Claim::certificate`](crate::Claim::certificate) makes one.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// For a yes whose proof left some out, the positions of the given automata and formulas that it used.
    /// [`Claim::core_from`](crate::Claim::core_from) shrinks those.
    pub fn used(&self) -> Option<&[usize]> {
        self.used.as_deref()
    }

    /// For a property that is unknown, the limit that was reached.
    pub fn limit(&self) -> Option<&LimitError> {
        self.answer.as_ref().err()
    }

    /// For such a one, a line for people on how far each engine came. It has figures only with [`Options::report`].
    pub fn progress(&self) -> &[String] {
        &self.progress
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
    if let Some(automata) = properties {
        return given.check_observed(automata.iter().copied(), options, observer);
    }
    let circuit = given.own_circuit()?;
    let count = circuit.bad_properties().len() + circuit.justice_properties().len();
    given.check_own_observed(0..count, options, observer)
}

impl Given<'_> {
    /// Like [`check`], for formulas, automata or [both](Property).
    ///
    /// ```
    /// use elco::{Circuit, Given, Options};
    ///
    /// let echo: Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
    /// let properties = [echo.formula("G(light -> Y press)")?, echo.formula("G !light")?];
    /// let answers = Given::circuit(&echo).check(&properties, &Options::default())?;
    /// assert_eq!((answers[0].holds(), answers[1].step()), (Some(true), Some(1)));
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn check<'p>(
        &self,
        properties: impl IntoIterator<Item: Into<Property<'p>>>,
        options: &Options,
    ) -> Result<Vec<Checked>> {
        self.check_observed(properties, options, |_, _| {})
    }

    /// Like [`check_observed`] without properties, for only those at some `positions` among the results of [`check_own`].
    pub fn check_own_observed(
        &self,
        positions: impl IntoIterator<Item = usize>,
        options: &Options,
        observer: impl Fn(usize, Checked) + Sync,
    ) -> Result<Vec<Checked>> {
        let (circuit, positions) = (self.own_circuit()?, Vec::from_iter(positions));
        let names = [circuit.bad_properties(), circuit.justice_properties()].concat();
        if names.is_empty() {
            return Err(Error::Usage("the circuit has no bad state or justice property; give properties, or have its outputs treated as bad states".into()));
        }
        let names = positions.iter().map(|&own| names.get(own).cloned()).collect();
        check_with(self, Asked::Own(&positions), names, options, &observer)
    }

    /// Like [`check_observed`], for formulas, automata or both.
    pub fn check_observed<'p>(
        &self,
        properties: impl IntoIterator<Item: Into<Property<'p>>>,
        options: &Options,
        observer: impl Fn(usize, Checked) + Sync,
    ) -> Result<Vec<Checked>> {
        let properties: Vec<Property> = properties.into_iter().map(Into::into).collect();
        let (start, name) = (Instant::now(), |own: &Property| own.name().map(str::to_owned));
        let exceptions = Vec::from_iter(properties.iter().map(|&own| self.exceptions(own)));
        let numbers =
            Vec::from_iter((0..properties.len()).filter(|&own| exceptions[own].is_none()));
        let plain = Vec::from_iter(numbers.iter().map(|&own| properties[own]));
        let dual = |own: &Property| own.automaton().map_or(Ok(None), |own| dual(own, options));
        let duals = plain.iter().map(dual).collect::<Result<Vec<_>>>()?;
        let (asked, names) = (Asked::Properties(&plain, &duals), plain.iter().map(name).collect());
        let mut answers = match plain.is_empty() && !properties.is_empty() {
            true => Vec::new(),
            false => check_with(self, asked, names, options, &|own, answer| {
                observer(numbers[own], answer)
            })?,
        };
        for (number, words) in exceptions.iter().enumerate() {
            let Some(words) = words else { continue };
            let answer = match words.empty(&options.since(start)) {
                Err(Error::Limit(limit)) => Err(limit),
                other => Ok(other?.counterexample().cloned()),
            };
            answers.insert(number, Checked::new(name(&properties[number]), answer));
            answers[number].holds().inspect(|_| observer(number, answers[number].clone()));
        }
        Ok(answers)
    }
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
    Ok(Consistency { example: refute(given, Automaton::nothing().into(), options)? })
}

pub(super) fn refute(given: &Given, property: Property, options: &Options) -> Result<Option<Word>> {
    Ok(given.check([property], options)?.swap_remove(0).answer?)
}

/// Whether the constraints allow no step that begins a word of the assumptions.
pub(super) fn allows_no_step(given: &Given, options: &Options) -> Result<bool> {
    Ok(check_with(given, Asked::NoStep, vec![None], options, &|_, _| {})?
        .swap_remove(0)
        .answer?
        .is_none())
}

fn check_with(
    given: &Given,
    asked: Asked,
    names: Vec<Option<String>>,
    options: &Options,
    observer: &(dyn Fn(usize, Checked) + Sync),
) -> Result<Vec<Checked>> {
    let checked = |number: usize, answer| Checked::new(names[number].clone(), answer);
    let announce =
        |number, word: Option<&Word>| observer(number, checked(number, Ok(word.cloned())));
    with_subject(given, asked, options, |mut subject, labels| {
        subject.share_left_sides(labels)?;
        let (mut all, positions) = (Vec::new(), given.positions());
        for (number, answer) in check_each(&subject, &announce, labels)?.into_iter().enumerate() {
            all.push(match answer {
                Ok(Answer::Fails(word)) => checked(number, Ok(Some(word))),
                Ok(Answer::Holds { proof, used }) => {
                    let certify = |(proof, wiring): (_, &Wiring)| {
                        Certificate::of_own(proof, wiring.netlist, labels.budget).ok()
                    };
                    Checked {
                        certificate: proof.zip(subject.wiring).and_then(certify),
                        used: used.map(|used| used.into_iter().map(|own| positions[own]).collect()),
                        ..checked(number, Ok(None))
                    }
                }
                Err(Undecided { stop, progress }) => match labels.budget.explain(stop) {
                    Error::Limit(limit) => Checked { progress, ..checked(number, Err(limit)) },
                    other => return Err(other.into()),
                },
            });
        }
        let verdicts = Vec::from_iter(all.iter().map(Checked::holds));
        subject.vacuous(&verdicts, labels).into_iter().for_each(|own| all[own].is_vacuous = true);
        Ok(all)
    })
}
