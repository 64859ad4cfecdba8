//! A circuit that begins with its reset.

use super::design::Netlist;
use crate::error::{Error, Result};

impl Netlist {
    /// Only the runs in which the input `reset` is active in the first step and never again.
    /// A `!` before its name makes it active low. That first step is no bad state.
    pub(crate) fn after_reset(&self, reset: &str) -> Result<Self> {
        let low = reset.strip_prefix('!').filter(|_| !self.names.has(reset));
        let (_, signal) = self.names.find(low.unwrap_or(reset))?;
        if !self.parts.logic.inputs().any(|input| input.node() == signal.node()) {
            return Err(Error::Usage(format!("the reset {reset:?} is no input of the circuit")));
        }
        let mut circuit = self.clone();
        let (logic, bad) = (&mut circuit.parts.logic, &mut circuit.parts.bad);
        let started = logic.started("");
        let is_on_time = logic.equal(signal.inverted_if(low.is_some()), !started);
        logic.require(is_on_time);
        bad.iter_mut().for_each(|own| *own = logic.and(*own, started));
        Ok(circuit)
    }
}
