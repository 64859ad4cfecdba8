//! States and edges.

use super::{Label, Marks};
use crate::support::ids;

ids! {
    pub struct State;
    pub struct EdgeId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub source: State,
    pub target: State,
    pub marks: Marks,
    pub label: Label,
}

/// An edge that has no source yet.
#[derive(Clone, Copy)]
pub struct Exit<T = State> {
    pub target: T,
    pub marks: Marks,
    pub label: Label,
}
