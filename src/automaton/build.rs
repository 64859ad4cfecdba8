//! Ways to make a graph from another, or from a successor function.

use super::{EdgeId, Exit, Graph, Label, Labels, Marks, NO_MARKS, State};
use crate::support::{Bounded, Id, IdVec, Numbering};
use std::hash::Hash;

impl Graph {
    /// Fills a graph that has no states with all that `expand` reaches from `starts`.
    /// Returns each state's key.
    pub fn explore<K: Clone + Eq + Hash>(
        &mut self,
        starts: impl IntoIterator<Item = K>,
        labels: &mut Labels,
        mut expand: impl FnMut(&K, &mut Labels, &mut Vec<Exit<K>>) -> Bounded<()>,
    ) -> Bounded<Numbering<State, K>> {
        let mut keys: Numbering<State, K> = starts.into_iter().collect();
        self.set_initial(State::range(keys.len()));
        let (mut found, mut exits, mut state) = (Vec::new(), Vec::new(), State::FIRST);
        while let Some(key) = keys.get(state) {
            expand(key, labels, &mut found)?;
            labels.budget.spend(2 * found.len())?;
            for Exit { target, marks, label } in found.drain(..) {
                if label != Label::FALSE {
                    exits.push(Exit { target: keys.number(target), marks, label });
                }
            }
            self.add_merged(state, &mut exits, labels)?;
            state = state + 1;
        }
        Ok(keys)
    }

    /// Any letter, and then one of its words. The initial states keep their order.
    pub fn delayed(&self, labels: &mut Labels) -> Bounded<Self> {
        let mut later = self.blank();
        let starts = self.initial().iter().map(|&state| (state, false));
        later.explore(starts, labels, |&(state, has_begun), _, exits| {
            match has_begun {
                false => {
                    exits.push(Exit { target: (state, true), marks: NO_MARKS, label: Label::TRUE })
                }
                true => exits.extend(self.edges_from(state).iter().map(|edge| Exit {
                    target: (edge.target, true),
                    marks: edge.marks,
                    label: edge.label,
                })),
            }
            Ok(())
        })?;
        Ok(later)
    }

    /// The reachable part, numbered breadth first, after every edge into a state
    /// is turned to `redirect` of that state, or dropped on `None`.
    pub fn redirected(
        &self,
        labels: &mut Labels,
        redirect: impl Fn(State) -> Option<State>,
    ) -> Bounded<Self> {
        self.rebuilt(self.initial(), |id| self.edge(id).label, redirect, labels)
    }

    /// [`redirected`](Self::redirected), from other initial states and with other labels.
    pub fn rebuilt(
        &self,
        initial: &[State],
        label_of: impl Fn(EdgeId) -> Label,
        redirect: impl Fn(State) -> Option<State>,
        labels: &mut Labels,
    ) -> Bounded<Self> {
        let (mut result, mut origins) = (self.blank(), IdVec::<State, State>::new());
        let mut numbers = self.per_state(None);
        let mut number = |state: State, origins: &mut IdVec<State, State>| {
            let state = redirect(state)?;
            Some(*numbers[state].get_or_insert_with(|| origins.push_and_get_key(state)))
        };
        initial.iter().for_each(|&state| _ = number(state, &mut origins));
        result.set_initial(origins.keys());
        let (mut exits, mut next) = (Vec::new(), State::FIRST);
        while let Some(&origin) = origins.get(next) {
            for (id, edge) in self.edge_ids(origin).zip(self.edges_from(origin)) {
                let label = label_of(id);
                if label != Label::FALSE
                    && let Some(target) = number(edge.target, &mut origins)
                {
                    exits.push(Exit { target, marks: edge.marks, label });
                }
            }
            result.add_merged(next, &mut exits, labels)?;
            next = next + 1;
        }
        result.name_after(self, origins);
        result.check();
        Ok(result)
    }

    /// Fills a graph that has no states with those of `original` and their edges, under new `marks`.
    /// Each of `jumps` is an edge that also leads, without colours, to another target.
    pub fn copy_with_jumps(
        &mut self,
        original: &Self,
        marks: &IdVec<EdgeId, Marks>,
        mut jumps: Vec<(EdgeId, State)>,
    ) {
        self.grow_to(original.len());
        self.set_initial(original.initial().iter().copied());
        jumps.sort_unstable();
        let mut jumps = jumps.into_iter().peekable();
        for (id, edge) in original.numbered_edges() {
            self.add_edge(edge.source, edge.label, edge.target, marks[id]);
            while let Some((_, target)) = jumps.next_if(|jump| jump.0 == id) {
                self.add_edge(edge.source, edge.label, target, NO_MARKS);
            }
        }
    }
}
