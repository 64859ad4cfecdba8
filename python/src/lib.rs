//! The native half of the Python package: handles and calls. The Python half gives them their shape.

mod automaton;
mod calls;
mod circuit;
mod claim;
mod complement;
mod errors;
mod language;
mod ltl;
mod operations;
mod options;
mod stream;
mod word;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        automaton::{Automaton, build, parse},
        calls::panic_in_a_call,
        circuit::{Circuit, Map, check, consistent},
        claim::{Claim, audit},
        complement::Complement,
        language::Language,
        ltl::{Ltl, formulas},
        operations::{accepts, ask, info, rename, transform},
        stream::Stream,
        word::Word,
    };
}
