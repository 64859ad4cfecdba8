//! States, edges and acceptance: an automaton without its alphabet.

use super::{Condition, Label, Labels};
use crate::support::{BitSet, Bounded, Budget, Numbering, Stop};
use std::hash::Hash;
use std::ops::Range;

pub type State = u32;
pub type EdgeId = u32;
/// A set of colours, as its position in a graph's palette.
pub type Marks = u32;

/// The empty set of colours, in every palette.
pub const NO_MARKS: Marks = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub source: State,
    pub target: State,
    pub marks: Marks,
    /// Never false.
    pub label: Label,
}

/// The edges of one state are contiguous, but states may get theirs in any order.
#[derive(Clone, Debug)]
pub struct Graph {
    spans: Vec<(EdgeId, EdgeId)>,
    pub edges: Vec<Edge>,
    pub initial: Vec<State>,
    pub palette: Numbering<BitSet>,
    pub condition: Condition,
    /// Every colour in use is below this.
    pub colours: u32,
    /// A name for each state, or none at all. An unnamed state has the empty name.
    pub names: Vec<String>,
}

impl Graph {
    pub fn new(condition: Condition, colours: u32) -> Self {
        Self {
            spans: Vec::new(),
            edges: Vec::new(),
            initial: Vec::new(),
            palette: Numbering::from_iter([BitSet::new()]),
            condition,
            colours,
            names: Vec::new(),
        }
    }

    /// No states, with the acceptance and palette of `self`.
    pub fn blank(&self) -> Self {
        Self { palette: self.palette.clone(), ..Self::new(self.condition.clone(), self.colours) }
    }

    pub fn without_names(&self) -> Self {
        let (spans, edges, initial) =
            (self.spans.clone(), self.edges.clone(), self.initial.clone());
        Self { spans, edges, initial, ..self.blank() }
    }

    /// One state that accepts every word.
    pub fn universal() -> Self {
        let mut graph = Self::new(Condition::TRUE, 0);
        graph.initial.push(0);
        graph.add_edge(0, Label::TRUE, 0, NO_MARKS);
        graph
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn states(&self) -> Range<State> {
        0..self.len() as State
    }

    /// States plus edges, the unit of linear work.
    pub fn size(&self) -> usize {
        self.len() + self.edges.len()
    }

    #[inline]
    pub fn edge_ids(&self, state: State) -> Range<EdgeId> {
        let (start, end) = self.spans[state as usize];
        start..end
    }

    #[inline]
    pub fn edges_from(&self, state: State) -> &[Edge] {
        let (start, end) = self.spans[state as usize];
        &self.edges[start as usize..end as usize]
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id as usize]
    }

    #[inline]
    pub fn colours_of(&self, edge: &Edge) -> &BitSet {
        &self.palette[edge.marks as usize]
    }

    #[inline]
    pub fn intern(&mut self, colours: BitSet) -> Marks {
        self.palette.insert_full(colours).0 as Marks
    }

    /// Adds states until there are at least `count`.
    #[inline]
    pub fn grow_to(&mut self, count: usize) {
        if count > self.spans.len() {
            self.spans.resize(count, (0, 0));
        }
    }

    /// Adds an edge, and its states if they are new. The last edge added has the
    /// same source, or `source` has no edge yet. A false label adds nothing.
    #[inline]
    pub fn add_edge(&mut self, source: State, label: Label, target: State, marks: Marks) {
        self.grow_to(source.max(target) as usize + 1);
        if label == Label::FALSE {
            return;
        }
        let id = self.edges.len() as EdgeId;
        let span = &mut self.spans[source as usize];
        debug_assert!(span.0 == span.1 || span.1 == id);
        *span = (if span.0 == span.1 { id } else { span.0 }, id + 1);
        self.edges.push(Edge { source, target, marks, label });
    }

    /// Moves all edges of `source` in from `edges`, one for each target and marks.
    /// On failure it adds none.
    pub fn add_merged(
        &mut self,
        source: State,
        edges: &mut Vec<(State, Marks, Label)>,
        labels: &mut Labels,
    ) -> Bounded<()> {
        labels.budget.spend(1 + 2 * edges.len())?;
        if self.size() + edges.len() >= 1 << 31 {
            return Err(Stop::Size);
        }
        self.grow_to(source as usize + 1);
        edges
            .sort_unstable_by_key(|&(target, marks, _)| u64::from(target) << 32 | u64::from(marks));
        let (mut merged, mut next) = (0, 0);
        while let Some(&(target, marks, first)) = edges.get(next) {
            let same = edges[next..].iter().take_while(|edge| (edge.0, edge.1) == (target, marks));
            let group = &edges[next..next + same.count()];
            let label = match group.len() {
                ..=16 => group[1..].iter().try_fold(first, |all, edge| labels.or(all, edge.2))?,
                _ => labels.any(group.iter().map(|edge| edge.2))?,
            };
            next += group.len();
            edges[merged] = (target, marks, label);
            merged += 1;
        }
        for (target, marks, label) in edges.drain(..).take(merged) {
            self.add_edge(source, label, target, marks);
        }
        Ok(())
    }

    /// Fills a blank graph with all that `expand` reaches from `starts`, and returns each state's key.
    pub fn explore<K: Clone + Eq + Hash>(
        &mut self,
        starts: impl IntoIterator<Item = K>,
        labels: &mut Labels,
        mut expand: impl FnMut(&K, &mut Labels, &mut Vec<(K, Marks, Label)>) -> Bounded<()>,
    ) -> Bounded<Numbering<K>> {
        let mut keys: Numbering<K> = starts.into_iter().collect();
        self.initial = (0..keys.len() as State).collect();
        let (mut found, mut edges) = (Vec::new(), Vec::new());
        let mut state = 0;
        while let Some(key) = keys.get_index(state) {
            expand(key, labels, &mut found)?;
            labels.budget.spend(2 * found.len())?;
            for (key, marks, label) in found.drain(..).filter(|edge| edge.2 != Label::FALSE) {
                edges.push((keys.insert_full(key).0 as State, marks, label));
            }
            self.add_merged(state as State, &mut edges, labels)?;
            state += 1;
        }
        Ok(keys)
    }

    /// The reachable part, numbered breadth first, after every edge into a state
    /// is turned to `redirect` of that state, or dropped on `None`.
    pub fn redirected(
        &self,
        labels: &mut Labels,
        redirect: impl Fn(State) -> Option<State>,
    ) -> Bounded<Self> {
        let mut result = self.blank();
        result.edges.reserve(self.edges.len());
        let (mut origins, mut numbers) = (Vec::new(), vec![State::MAX; self.len()]);
        let mut number = |state: State, origins: &mut Vec<State>| {
            let state = redirect(state)?;
            if numbers[state as usize] == State::MAX {
                numbers[state as usize] = origins.len() as State;
                origins.push(state);
            }
            Some(numbers[state as usize])
        };
        self.initial.iter().for_each(|&state| _ = number(state, &mut origins));
        result.initial = (0..origins.len() as State).collect();
        let (mut edges, mut next) = (Vec::new(), 0);
        while let Some(&origin) = origins.get(next) {
            for edge in self.edges_from(origin).iter().filter(|edge| edge.label != Label::FALSE) {
                let target = number(edge.target, &mut origins);
                edges.extend(target.map(|target| (target, edge.marks, edge.label)));
            }
            result.add_merged(next as State, &mut edges, labels)?;
            next += 1;
        }
        result.name_after(self, origins);
        Ok(result)
    }

    /// Fills an empty graph with the states and edges of `original`, under new `marks`.
    /// Each of `jumps` is an edge that also leads, without colours, to another target.
    pub fn copy_with_jumps(
        &mut self,
        original: &Self,
        marks: &[Marks],
        mut jumps: Vec<(EdgeId, State)>,
    ) {
        self.initial.clone_from(&original.initial);
        self.grow_to(original.len());
        jumps.sort_unstable();
        let mut jumps = jumps.into_iter().peekable();
        for (id, edge) in (0..).zip(&original.edges) {
            self.add_edge(edge.source, edge.label, edge.target, marks[id as usize]);
            while let Some((_, target)) = jumps.next_if(|jump| jump.0 == id) {
                self.add_edge(edge.source, edge.label, target, NO_MARKS);
            }
        }
    }

    /// Gives each state the name of its origin in `parent`, if that has names.
    pub fn name_after(&mut self, parent: &Self, origins: impl IntoIterator<Item = State>) {
        if !parent.names.is_empty() {
            self.names = origins.into_iter().map(|q| parent.names[q as usize].clone()).collect();
        }
    }

    /// The state's name, or its number if it has none.
    pub fn name(&self, state: State) -> String {
        let name = self.names.get(state as usize).filter(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| state.to_string())
    }

    /// The states' names in braces.
    pub fn set_name(&self, states: impl Iterator<Item = State>) -> String {
        format!("{{{}}}", states.map(|state| self.name(state)).collect::<Vec<_>>().join(","))
    }

    /// Replaces every set of colours.
    pub fn repaint(&mut self, mut paint: impl FnMut(&BitSet) -> BitSet) {
        let old = std::mem::replace(&mut self.palette, Numbering::from_iter([BitSet::new()]));
        let mut new = vec![None; old.len()];
        for edge in &mut self.edges {
            edge.marks = *new[edge.marks as usize].get_or_insert_with(|| {
                self.palette.insert_full(paint(&old[edge.marks as usize])).0 as Marks
            });
        }
    }

    /// Sets the palette of a product, whose marks number `pairs`. The colours of
    /// the second factor, which `right` gives, come after the `shift` colours of the first.
    pub fn paint_pairs(
        &mut self,
        pairs: &Numbering<(Marks, Marks)>,
        left: &Numbering<BitSet>,
        shift: u32,
        right: impl Fn(Marks) -> BitSet,
    ) {
        let paint = |&(first, second): &(Marks, Marks)| {
            let mut colours = left[first as usize].clone();
            colours.extend(right(second).iter().map(|colour| shift + colour));
            colours
        };
        self.palette = pairs.iter().map(paint).collect();
    }

    /// The distinct labels, ascending.
    pub fn distinct_labels(&self) -> Vec<Label> {
        let labels: Numbering<Label> = self.edges.iter().map(|edge| edge.label).collect();
        let mut labels: Vec<Label> = labels.into_iter().collect();
        labels.sort_unstable();
        labels
    }

    /// The edges into each state.
    pub fn incoming(&self, budget: &Budget) -> Bounded<Incoming> {
        budget.spend(self.size())?;
        let mut starts = vec![0; self.len() + 1];
        self.edges.iter().for_each(|edge| starts[edge.target as usize] += 1);
        (0..self.len()).for_each(|state| starts[state + 1] += starts[state]);
        let mut edges = vec![0; self.edges.len()];
        for (id, edge) in self.edges.iter().enumerate().rev() {
            starts[edge.target as usize] -= 1;
            edges[starts[edge.target as usize] as usize] = id as EdgeId;
        }
        Ok(Incoming { starts, edges })
    }

    /// Whether no two of `edges`, which are grouped by source, leave one state on one letter.
    pub fn is_deterministic_on<'e>(
        edges: impl IntoIterator<Item = &'e Edge>,
        labels: &mut Labels,
    ) -> Bounded<bool> {
        let (mut source, mut taken) = (State::MAX, Label::FALSE);
        for edge in edges {
            if edge.source != source {
                (source, taken) = (edge.source, Label::FALSE);
            }
            labels.budget.spend(1)?;
            if labels.intersects(taken, edge.label)? {
                return Ok(false);
            }
            taken = labels.or(taken, edge.label)?;
        }
        Ok(true)
    }

    pub fn is_deterministic(&self, labels: &mut Labels) -> Bounded<bool> {
        Ok(self.initial.len() <= 1 && Self::is_deterministic_on(&self.edges, labels)?)
    }

    /// The letters on which `state` has an edge.
    pub fn enabled(&self, state: State, labels: &mut Labels) -> Bounded<Label> {
        match self.edges_from(state) {
            few if few.len() <= 16 => {
                few.iter().try_fold(Label::FALSE, |all, edge| labels.or(all, edge.label))
            }
            many => labels.any(many.iter().map(|edge| edge.label)),
        }
    }

    /// Whether there is an initial state, and every state has an edge on every letter.
    pub fn is_complete(&self, labels: &mut Labels) -> Bounded<bool> {
        for state in self.states() {
            if self.enabled(state, labels)? != Label::TRUE {
                return Ok(false);
            }
        }
        Ok(!self.initial.is_empty())
    }
}

/// See [`Graph::incoming`].
pub struct Incoming {
    starts: Vec<u32>,
    edges: Vec<EdgeId>,
}

impl Incoming {
    pub fn edges_into(&self, state: State) -> &[EdgeId] {
        &self.edges[self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize]
    }
}
