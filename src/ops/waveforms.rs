//! A run of a circuit for people: with every signal for a viewer, or with those that matter as a table.

use crate::automaton::{Word, bus_of};
use crate::circuit::Signal;
use crate::error::Result;
use crate::format::{Layout, Waveform};
use crate::netlist::{Netlist, Simulation, Stimulus};
use crate::options::Options;
use crate::support::{Budget, Distinct, OrderedMap, Outcome, Phase};
use std::io::Write;
use std::time::Instant;

impl Netlist {
    /// Writes a VCD waveform of every named signal, from a simulation of the [`witness`](Self::witness) with these arguments.
    ///
    /// It is laid out as in [`Word::write_vcd`]. But dots in names make scopes, the words of a memory keep
    /// their indices, and `lasso.fails` is 1 in the failing step of a finite counterexample.
    pub fn write_vcd(
        &self,
        word: &Word,
        own_property: Option<usize>,
        mut out: impl Write,
        options: &Options,
    ) -> Result<()> {
        let mut bytes = Vec::new();
        self.simulate(word, own_property, options, |run, stimulus, _| {
            let mut signals = self.named_signals();
            for name in word.propositions() {
                signals.insert(name, self.names.find(name)?.1);
            }
            Ok(waveform(run, stimulus, &signals).write_vcd(Layout::Design, &mut bytes)?)
        })?;
        Ok(out.write_all(&bytes)?)
    }

    /// A table of that run, as in [`Word::table`]. It has the inputs that matter, and then the signals that the property reads:
    /// those named in `read`, and for a circuit's own property the nearest ones that have names.
    ///
    /// ```
    /// let echo: elco::Circuit = "aag 3 2 1 0 0 1\n2\n4\n6 2\n6\ni0 press\ni1 idle\nl0 light\n".parse()?;
    /// let table = echo.table(&"press; !press; cycle{1}".parse()?, Some(0), &[], &elco::Options::default())?;
    /// assert_eq!(table, "step  press  light\n   0      1      0\n   1      0      1  <- fails\n");
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn table(
        &self,
        word: &Word,
        own_property: Option<usize>,
        read: &[String],
        options: &Options,
    ) -> Result<String> {
        let goal = own_property.map(|own| self.own_goal(own)).transpose()?;
        let goal = goal.as_ref().map_or(&[][..], |own| own.signals());
        let signal = |name| self.names.find(name).map(|(_, signal)| (name, signal));
        let read =
            read.iter().map(String::as_str).map(signal).collect::<Result<OrderedMap<_, _>>>()?;
        self.simulate(word, own_property, options, |run, stimulus, budget| {
            let roots = Vec::from_iter(goal.iter().chain(read.values()).copied());
            let is_bad_state = read.is_empty() && stimulus.repeats_from.is_none();
            let first = if is_bad_state { run.len() - 1 } else { 0 };
            let mut shown = run.inputs_that_matter(&roots, first, budget)?;
            shown.extend(run.named_sources(goal).into_iter().chain(read.clone()));
            let buses: Distinct<&str> = shown.keys().filter_map(|name| bus_of(name)).collect();
            let is_beside = |name: &str| bus_of(name).is_some_and(|bus| buses.contains(bus));
            shown.extend(self.named_signals().into_iter().filter(|own| is_beside(own.0)));
            Ok(waveform(run, stimulus, &shown).table())
        })
    }

    fn simulate<T>(
        &self,
        word: &Word,
        own_property: Option<usize>,
        options: &Options,
        job: impl FnOnce(&Simulation, &Stimulus, &Budget) -> Outcome<T>,
    ) -> Result<T> {
        let (start, stimulus) = (Instant::now(), self.stimulus(word, own_property, options)?);
        options.since(start).run(0, |budget| {
            budget.enter(Phase::Writing);
            job(&Simulation::new(self, &stimulus, budget)?, &stimulus, budget)
        })
    }
}

fn waveform<'a>(
    run: &'a Simulation,
    stimulus: &Stimulus,
    signals: &'a OrderedMap<&str, Signal>,
) -> Waveform<'a> {
    Waveform {
        names: signals.keys().copied().collect(),
        steps: run.len(),
        loop_start: stimulus.repeats_from,
        values: Box::new(|step| signals.values().map(|&own| Some(run.value(step, own))).collect()),
    }
}
