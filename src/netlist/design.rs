//! A circuit as it was read.

use super::names::{Kind, Names, Port, Symbol};
use super::zinit;
use crate::automaton::{Alphabet, Latin1Names};
use crate::circuit::{Acceptance, Goal, Signal, System};
use crate::error::{Error, Result};
use crate::support::{Bounded, Budget, Distinct, OrderedMap};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fmt;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Foreign,
    /// Its one output is a bad state property.
    SafetyExport,
    /// Its justice property restricts its words, and the inputs after the propositions are hidden.
    JusticeExport { propositions: usize },
}

#[derive(Clone)]
pub struct Parts {
    /// The inputs are its guesses. Nothing in it has a name.
    pub logic: System,
    /// By position, the signal whose first value a latch takes. In `logic`, its reset is open.
    pub reset_functions: OrderedMap<usize, Signal>,
    /// That all those latches have their values. It is a constraint on the first step.
    pub resets_hold: Signal,
    pub outputs: Vec<Signal>,
    pub bad: Vec<Signal>,
    pub justice: Vec<Vec<Signal>>,
    pub gate_count: usize,
    pub origin: Origin,
}

/// A sequential circuit, from an AIGER 1.9 file.
///
/// A letter of its words gives the inputs, latches and outputs of one step. A latch without a reset
/// value starts either way. Constraints hold at every step, and fairness signals again and again.
/// Get one from a [`Reader`](crate::Reader) or by parsing a string, and see [`check`](crate::check).
///
/// ```
/// let echo: elco::Circuit = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n".parse()?;
/// assert_eq!((echo.inputs(), echo.latches()), (&["press".to_owned()][..], &["l0".to_owned()][..]));
/// assert_eq!(echo.port("light")?, "o0");
/// assert!(echo.accepts(&"press; cycle{light}".parse()?, &elco::Options::default())?);
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone)]
pub struct Netlist {
    pub(crate) parts: Parts,
    pub(crate) names: Names,
    pub(crate) latin1: Latin1Names,
    /// The first symbol of each port that has one.
    symbols: FxHashMap<Port, String>,
    /// For each input that is not hidden, each latch and each output, a name that means it alone.
    called: [Vec<String>; 3],
    propositions: Vec<String>,
    /// For elco's justice export, a circuit for all other words. It has the same propositions, by position.
    pub(crate) complement: Option<Box<Self>>,
}

impl fmt::Debug for Netlist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Circuit");
        fields
            .field("inputs", &self.inputs())
            .field("latches", &self.latch_count())
            .finish_non_exhaustive()
    }
}

impl Netlist {
    pub(crate) fn new(
        mut parts: Parts,
        mut symbols: Vec<Symbol>,
        budget: &Budget,
    ) -> Bounded<Self> {
        let logic = &mut parts.logic;
        zinit::name_registers(logic, &mut symbols);
        let mut signals = [
            Vec::from_iter(logic.inputs()),
            zinit::registers(logic, &symbols),
            parts.outputs.clone(),
        ];
        match parts.origin {
            Origin::Foreign => {}
            Origin::SafetyExport => parts.bad.clone_from(&parts.outputs),
            Origin::JusticeExport { propositions } => {
                signals = [signals[0][..propositions].to_vec(), Vec::new(), Vec::new()];
            }
        }
        let (with_parts, mut names, mut firsts) =
            (parts.origin == Origin::Foreign, Names::default(), FxHashMap::default());
        for symbol in symbols.iter().filter(|symbol| !symbol.text.trim().is_empty()) {
            budget.spend(20 + symbol.text.len())?;
            firsts.entry(symbol.port).or_insert_with(|| symbol.text.clone());
            let signal = signals
                .get(symbol.port.kind as usize)
                .and_then(|own| own.get(symbol.port.position as usize));
            signal.inspect(|&&signal| names.add(symbol, signal, with_parts));
        }
        let mut called = [const { Vec::new() }; 3];
        for kind in [Kind::Input, Kind::Latch, Kind::Output] {
            for (position, &signal) in (0..).zip(&signals[kind as usize]) {
                budget.spend(20)?;
                let port = Port { kind, position };
                let mut choices = firsts
                    .get(&port)
                    .into_iter()
                    .flat_map(|whole| whole.split_whitespace().chain([&**whole]));
                let own = choices.find(|name| names.means(name, signal)).map(str::to_owned);
                called[kind as usize].push(own.unwrap_or_else(|| names.add_position(port, signal)));
            }
        }
        let latin1 = symbols.iter().filter(|symbol| symbol.is_latin1);
        let latin1 = latin1
            .flat_map(|symbol| {
                symbol.text.split_whitespace().chain([&*symbol.text]).map(str::to_owned)
            })
            .collect();
        let has_symbol = |own: &(u32, &String)| {
            firsts.contains_key(&Port { kind: Kind::Latch, position: own.0 })
        };
        let [inputs, latches, outputs] = &called;
        let latches = (0..).zip(latches).filter(has_symbol).map(|own| own.1);
        let propositions: Distinct<&String> = inputs.iter().chain(outputs).chain(latches).collect();
        let propositions = propositions.into_iter().cloned().collect();
        Ok(Self { parts, names, latin1, symbols: firsts, called, propositions, complement: None })
    }

    /// What reading the justice export of `words` would give. `alphabet` names its propositions.
    pub(crate) fn of_words(words: &System, alphabet: &Alphabet, budget: &Budget) -> Bounded<Self> {
        let mut logic = System::new(0);
        let inputs = Vec::from_iter(words.inputs().map(|_| logic.guess(String::new(), None)));
        let Acceptance { constraints, fairness } = logic.embed(words, &inputs, "", budget)?;
        logic.constraints = constraints;
        let parts = Parts {
            reset_functions: OrderedMap::default(),
            resets_hold: Signal::TRUE,
            outputs: Vec::new(),
            bad: Vec::new(),
            justice: vec![if fairness.is_empty() { vec![Signal::TRUE] } else { fairness }],
            gate_count: logic.gates.iter().flatten().count(),
            origin: Origin::JusticeExport { propositions: words.propositions.len() },
            logic,
        };
        let circuit = Self::new(parts, input_symbols(&alphabet.propositions), budget)?;
        Ok(Self { latin1: alphabet.latin1.clone(), ..circuit })
    }

    /// The names that its words are over as a [`Language`](crate::Language): the inputs, the outputs, and the latches that have symbols.
    pub fn propositions(&self) -> &[String] {
        &self.propositions
    }

    /// The inputs, the outputs, and then every other name from the source.
    pub(crate) fn named_signals(&self) -> OrderedMap<&str, Signal> {
        let inputs = self.inputs().iter().map(String::as_str).zip(self.parts.logic.inputs());
        let outputs =
            self.outputs().iter().map(String::as_str).zip(self.parts.outputs.iter().copied());
        inputs.chain(outputs).chain(self.names.of_the_source()).collect()
    }

    /// Every name of a signal.
    pub(crate) fn aliases(&self) -> impl Iterator<Item = &str> {
        self.names.all()
    }

    /// What a message calls an input or a latch that is no proposition.
    pub(crate) fn choice_name(&self, signal: Signal) -> String {
        let logic = &self.parts.logic;
        let port = match logic.guesses.binary_search_by_key(&signal, |own| own.signal) {
            Ok(position) => Port { kind: Kind::Input, position: position as u32 },
            Err(_) => {
                let position = logic.latches.partition_point(|own| own.signal < signal);
                Port { kind: Kind::Latch, position: position as u32 }
            }
        };
        self.symbols.get(&port).cloned().unwrap_or_else(|| port.to_string())
    }

    /// A name for each input. Of elco's own justice export, only the propositions have one.
    pub fn inputs(&self) -> &[String] {
        &self.called[Kind::Input as usize]
    }

    /// A name for each latch. Those of elco's own justice export have none.
    pub fn latches(&self) -> &[String] {
        &self.called[Kind::Latch as usize]
    }

    /// A name for each output.
    pub fn outputs(&self) -> &[String] {
        &self.called[Kind::Output as usize]
    }

    /// The signal that a proposition means, such as `i3`, `l0`, `o1`, or `wire` for a gate that a map names. A whole symbol is matched
    /// first, then one of the blank-separated names in it. No match, or two, is an [`Error::Usage`](crate::Error::Usage).
    pub fn port(&self, proposition: &str) -> Result<String> {
        Ok(self.names.find(proposition)?.0.map_or("wire".into(), |port| port.to_string()))
    }

    /// The number of inputs, hidden ones included.
    pub fn input_count(&self) -> usize {
        self.parts.logic.guesses.len()
    }

    /// The number of latches.
    pub fn latch_count(&self) -> usize {
        self.parts.logic.latches.len()
    }

    /// The number of latches without a reset value.
    pub fn unset_latch_count(&self) -> usize {
        self.open_latches().count() - self.parts.reset_functions.len()
    }

    /// The number of gates in the file.
    pub fn gate_count(&self) -> usize {
        self.parts.gate_count
    }

    /// The number of invariant constraints.
    pub fn constraint_count(&self) -> usize {
        self.parts.logic.constraints.len()
    }

    /// The number of fairness constraints.
    pub fn fairness_count(&self) -> usize {
        self.parts.logic.fairness().len()
    }

    /// The symbol of each bad state property, or else `b0` and so on.
    pub fn bad_properties(&self) -> Vec<String> {
        let kind = if self.parts.origin == Origin::SafetyExport { Kind::Output } else { Kind::Bad };
        self.symbols_of(kind, self.parts.bad.len())
    }

    /// The symbol of each justice property, or else `j0` and so on.
    pub fn justice_properties(&self) -> Vec<String> {
        self.symbols_of(Kind::Justice, self.parts.justice.len())
    }

    /// Makes each output a further bad state property, as files from before AIGER 1.9 mean them.
    pub fn treat_outputs_as_bad(&mut self) {
        if self.parts.origin != Origin::SafetyExport {
            for (name, &output) in self
                .symbols_of(Kind::Output, self.parts.outputs.len())
                .into_iter()
                .zip(&self.parts.outputs)
            {
                self.symbols
                    .insert(Port { kind: Kind::Bad, position: self.parts.bad.len() as u32 }, name);
                self.parts.bad.push(output);
            }
        }
    }

    fn symbols_of(&self, kind: Kind, count: usize) -> Vec<String> {
        let ports = (0..count as u32).map(|position| Port { kind, position });
        ports
            .map(|port| self.symbols.get(&port).cloned().unwrap_or_else(|| port.to_string()))
            .collect()
    }

    /// The same runs, with a name for each hidden input.
    pub(crate) fn with_every_input_named(&self, budget: &Budget) -> Bounded<Cow<'_, Self>> {
        if self.inputs().len() == self.input_count() {
            return Ok(Cow::Borrowed(self));
        }
        let mut parts = Parts { origin: Origin::Foreign, ..self.parts.clone() };
        parts.logic.goal = Goal::Fair(self.recurring());
        Self::new(parts, input_symbols(self.inputs()), budget).map(Cow::Owned)
    }

    /// What a run does that violates the property at `position`, among the bad states and then the justice properties.
    pub(crate) fn own_goal(&self, position: usize) -> Result<Goal> {
        let Parts { logic, bad, justice, .. } = &self.parts;
        let Some(later) = position.checked_sub(bad.len()) else {
            return Ok(Goal::Bad(bad[position]));
        };
        let missing = || Error::Usage(format!("the circuit has no property {position}"));
        Ok(Goal::Fair([logic.fairness(), justice.get(later).ok_or_else(missing)?].concat()))
    }

    /// Whether every path goes on to be one of its words, whatever the inputs.
    pub(crate) fn is_endless(&self) -> bool {
        self.parts.logic.constraints.is_empty()
            && self.recurring().is_empty()
            && self.parts.reset_functions.is_empty()
    }

    /// The position and the signal of each latch without a reset value.
    pub(crate) fn open_latches(&self) -> impl Iterator<Item = (usize, Signal)> {
        let latches = self.parts.logic.latches.iter().enumerate();
        latches
            .filter(|(_, latch)| latch.reset.value().is_none())
            .map(|(at, latch)| (at, latch.signal))
    }

    /// The signals that are true again and again in each of its words.
    pub(crate) fn recurring(&self) -> Vec<Signal> {
        let is_export = matches!(self.parts.origin, Origin::JusticeExport { .. });
        let justice = self.parts.justice.iter().filter(|_| is_export).flatten();
        self.parts.logic.fairness().iter().chain(justice).copied().collect()
    }
}

fn input_symbols(names: &[String]) -> Vec<Symbol> {
    let symbol = |(position, name): (u32, &String)| Symbol {
        port: Port { kind: Kind::Input, position },
        text: name.clone(),
        is_latin1: false,
        line: 0,
    };
    (0..).zip(names).map(symbol).collect()
}
