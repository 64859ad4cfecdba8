//! States, edges and acceptance: an automaton without its alphabet.

use super::{
    Arcs, Colours, Components, Condition, Edge, EdgeId, Exit, Label, Labels, Marks, NO_MARKS,
    Palette, State,
};
use crate::support::{BitSet, Bounded, Budget, Distinct, Groups, Id, IdVec, Ids, Stop};
use std::sync::{Arc, OnceLock};

/// Ids are 32 bits, and HOA's numbers have 31.
const MOST_STATES_AND_EDGES: usize = 1 << 31;
/// Up to this many labels are joined one by one. More are joined in a balanced tree.
const FEW_LABELS: usize = 16;

/// [`check`](Self::check) states the invariants.
#[derive(Clone, Debug)]
pub struct Graph {
    /// The edges of one state are contiguous, but states may get theirs in any order.
    spans: IdVec<State, (EdgeId, EdgeId)>,
    edges: IdVec<EdgeId, Edge>,
    initial: Vec<State>,
    palette: Palette,
    condition: Condition,
    colour_count: usize,
    /// An unnamed state has the empty name, or lies past the end.
    names: IdVec<State, String>,
    /// Known from their first use until a state or an edge is added, or an edge is turned.
    components: OnceLock<Arc<Components>>,
}

impl Graph {
    pub fn new(condition: Condition, colour_count: usize) -> Self {
        Self {
            spans: IdVec::new(),
            edges: IdVec::new(),
            initial: Vec::new(),
            palette: Palette::default(),
            condition,
            colour_count,
            names: IdVec::new(),
            components: OnceLock::new(),
        }
    }

    /// No states, with the acceptance and palette of `self`.
    pub fn blank(&self) -> Self {
        Self {
            palette: self.palette.clone(),
            ..Self::new(self.condition.clone(), self.colour_count)
        }
    }

    pub fn without_names(&self) -> Self {
        let (spans, edges, initial) =
            (self.spans.clone(), self.edges.clone(), self.initial.clone());
        Self { spans, edges, initial, components: self.components.clone(), ..self.blank() }
    }

    /// No state, and so no word.
    pub fn empty() -> Self {
        Self::new(Condition::FALSE, 0)
    }

    /// One state that accepts every word.
    pub fn universal() -> Self {
        let mut graph = Self::new(Condition::TRUE, 0);
        graph.add_edge(State::FIRST, Label::TRUE, State::FIRST, NO_MARKS);
        graph.set_initial([State::FIRST]);
        graph
    }

    /// In a debug build, panics unless the graph is whole. One that is being built need not be.
    pub fn check(&self) {
        if !cfg!(debug_assertions) {
            return;
        }
        let is_colour = |colour: super::Colour| colour.index() < self.colour_count;
        self.condition.for_each_atom(&mut |colour, _| assert!(is_colour(colour)));
        assert!(self.names.len() <= self.len());
        assert!(self.initial.iter().all(|state| state.index() < self.len()));
        assert_eq!(self.initial.iter().collect::<Distinct<_>>().len(), self.initial.len());
        assert_eq!(
            self.states().map(|state| self.edge_ids(state).len()).sum::<usize>(),
            self.edges.len()
        );
        assert!(self.components.get().is_none_or(|known| known.fit(self.len(), self.edges())));
        let fits = self.palette.map(|colours| colours.iter().all(is_colour));
        for (id, edge) in self.edges.iter_enumerated() {
            let (start, end) = self.spans[edge.source];
            assert!(start <= id && id < end && edge.target.index() < self.len());
            assert!(edge.label != Label::FALSE && fits[edge.marks]);
        }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// States plus edges, the unit of linear work.
    pub fn size(&self) -> usize {
        self.len() + self.edges.len()
    }

    pub fn states(&self) -> Ids<State> {
        State::range(self.len())
    }

    pub fn initial(&self) -> &[State] {
        &self.initial
    }

    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.edges.raw
    }

    pub fn numbered_edges(&self) -> impl DoubleEndedIterator<Item = (EdgeId, &Edge)> + Clone {
        EdgeId::range(self.edges.len()).zip(self.edges())
    }

    #[inline]
    pub fn edge_ids(&self, state: State) -> Ids<EdgeId> {
        let (start, end) = self.spans[state];
        Ids::between(start, end)
    }

    #[inline]
    pub fn edges_from(&self, state: State) -> &[Edge] {
        let (start, end) = self.spans[state];
        &self.edges[start..end].raw
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id]
    }

    #[inline]
    pub fn colours_of(&self, edge: &Edge) -> &Colours {
        &self.palette[edge.marks]
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    pub fn condition(&self) -> &Condition {
        &self.condition
    }

    /// Every colour in use is below this.
    pub fn colour_count(&self) -> usize {
        self.colour_count
    }

    pub fn per_state<T: Clone>(&self, value: T) -> IdVec<State, T> {
        vec![value; self.len()].into()
    }

    pub fn per_edge<T: Clone>(&self, value: T) -> IdVec<EdgeId, T> {
        vec![value; self.edges.len()].into()
    }

    /// Adds states until there are at least `count`.
    #[inline]
    pub fn grow_to(&mut self, count: usize) {
        if count > self.spans.len() {
            self.components.take();
            self.spans.resize(count, Default::default());
        }
    }

    pub fn add_state(&mut self) -> State {
        self.components.take();
        self.spans.push_and_get_key(Default::default())
    }

    /// `states` are distinct. Those that are new are added.
    pub fn set_initial(&mut self, states: impl IntoIterator<Item = State>) {
        self.initial = states.into_iter().collect();
        self.grow_to(self.initial.iter().max().map_or(0, |last| last.index() + 1));
    }

    pub fn set_acceptance(&mut self, condition: Condition, colour_count: usize) {
        (self.condition, self.colour_count) = (condition, colour_count);
    }

    #[inline]
    pub fn intern(&mut self, colours: Colours) -> Marks {
        self.palette.intern(colours)
    }

    /// For a graph whose edges were given the marks of `palette`.
    pub fn set_palette(&mut self, palette: Palette) {
        debug_assert!(self.edges.iter().all(|edge| edge.marks.index() < palette.len()));
        self.palette = palette;
    }

    /// Adds an edge, and its states if they are new. The last edge added has the
    /// same source, or `source` has no edge yet. A false label adds no edge.
    #[inline]
    pub fn add_edge(&mut self, source: State, label: Label, target: State, marks: Marks) {
        self.grow_to(source.max(target).index() + 1);
        if label == Label::FALSE {
            return;
        }
        self.components.take();
        let id = self.edges.push_and_get_key(Edge { source, target, marks, label });
        let (start, end) = self.spans[source];
        debug_assert!(start == end || end == id);
        self.spans[source] = (if start == end { id } else { start }, id + 1);
    }

    /// Moves all edges of `source` in from `exits`, one for each target and marks.
    /// On failure it adds none.
    pub fn add_merged(
        &mut self,
        source: State,
        exits: &mut Vec<Exit>,
        labels: &mut Labels,
    ) -> Bounded<()> {
        labels.budget.spend(1 + 2 * exits.len())?;
        if self.size() + exits.len() >= MOST_STATES_AND_EDGES {
            return Err(Stop::Size);
        }
        self.grow_to(source.index() + 1);
        let key = |exit: &Exit| u64::from(exit.target.word()) << 32 | u64::from(exit.marks.word());
        exits.sort_unstable_by_key(key);
        let (mut merged, mut next) = (0, 0);
        while let Some(&first) = exits.get(next) {
            let same = exits[next..].iter().take_while(|exit| key(exit) == key(&first));
            let group = &exits[next..next + same.count()];
            let label = union(group.iter().map(|exit| exit.label), labels)?;
            next += group.len();
            exits[merged] = Exit { label, ..first };
            merged += 1;
        }
        for Exit { target, marks, label } in exits.drain(..).take(merged) {
            self.add_edge(source, label, target, marks);
        }
        Ok(())
    }

    #[inline]
    pub fn set_marks(&mut self, id: EdgeId, marks: Marks) {
        self.edges[id].marks = marks;
    }

    pub fn set_target(&mut self, id: EdgeId, target: State) {
        self.grow_to(target.index() + 1);
        self.components.take();
        self.edges[id].target = target;
    }

    /// Drops the states that are not `kept`, with their edges, in place. The others keep their order.
    pub fn retain(&mut self, kept: &IdVec<State, bool>) {
        let mut fresh = self.states();
        let numbers: IdVec<State, Option<State>> =
            kept.iter().map(|&is_kept| is_kept.then(|| fresh.next()).flatten()).collect();
        self.edges.raw.retain_mut(|edge| {
            let ends = numbers[edge.source].zip(numbers[edge.target]);
            ends.inspect(|&ends| (edge.source, edge.target) = ends).is_some()
        });
        self.spans.clear();
        self.spans.resize(numbers.iter().flatten().count(), Default::default());
        for (id, edge) in self.edges.iter_enumerated() {
            let (start, end) = self.spans[edge.source];
            self.spans[edge.source] = (if start == end { id } else { start }, id + 1);
        }
        self.initial = self.initial.iter().filter_map(|&state| numbers[state]).collect();
        let mut is_kept = kept.iter();
        self.names.retain(|_| is_kept.next() == Some(&true));
        self.components.take();
        self.check();
    }

    /// Replaces every label by one that is not false.
    pub fn relabel(&mut self, change: impl Fn(Label) -> Label) {
        self.edges.iter_mut().for_each(|edge| edge.label = change(edge.label));
    }

    /// Replaces every set of colours.
    pub fn repaint(&mut self, mut paint: impl FnMut(&Colours) -> Colours) {
        let old = std::mem::take(&mut self.palette);
        let mut new = old.map(|_| None);
        for edge in &mut self.edges {
            let painted = || self.palette.intern(paint(&old[edge.marks]));
            edge.marks = *new[edge.marks].get_or_insert_with(painted);
        }
    }

    /// The same edges, all with `colours`, under another condition.
    pub fn painted_over(
        &self,
        condition: Condition,
        colour_count: usize,
        colours: Colours,
    ) -> Self {
        let mut result = Self::new(condition, colour_count);
        let marks = result.intern(colours);
        let edges = self.edges.iter().map(|&edge| Edge { marks, ..edge }).collect();
        let (spans, initial, names) =
            (self.spans.clone(), self.initial.clone(), self.names.clone());
        Self { spans, edges, initial, names, components: self.components.clone(), ..result }
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// Names the first states.
    pub fn set_names(&mut self, names: impl IntoIterator<Item = String>) {
        self.names = names.into_iter().collect();
    }

    pub fn set_name(&mut self, state: State, name: String) {
        self.names.resize(self.names.len().max(state.index() + 1), String::new());
        self.names[state] = name;
    }

    /// Gives each state the name of its origin in `parent`, if that has names.
    pub fn name_after(&mut self, parent: &Self, origins: impl IntoIterator<Item = State>) {
        if parent.has_names() {
            self.set_names(
                origins.into_iter().map(|q| parent.own_name(q).unwrap_or_default().into()),
            );
        }
    }

    pub fn own_name(&self, state: State) -> Option<&str> {
        self.names.get(state).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// The state's name, or its number if it has none.
    pub fn name(&self, state: State) -> String {
        self.own_name(state).map_or_else(|| state.to_string(), String::from)
    }

    /// The states' names in braces.
    pub fn name_of_set(&self, states: impl Iterator<Item = State>) -> String {
        format!("{{{}}}", states.map(|state| self.name(state)).collect::<Vec<_>>().join(","))
    }

    /// The distinct labels, ascending.
    pub fn distinct_labels(&self) -> Vec<Label> {
        let labels: Distinct<Label> = self.edges.iter().map(|edge| edge.label).collect();
        let mut labels: Vec<Label> = labels.into_iter().collect();
        labels.sort_unstable();
        labels
    }

    /// The SCCs. Known ones count as the same work, since another thread may have found them.
    pub fn components(&self, budget: &Budget) -> Bounded<&Components> {
        if let Some(known) = self.components.get() {
            budget.spend(known.work)?;
            return Ok(known);
        }
        let edges = |state| self.edges_from(state).iter().map(|edge| edge.target);
        let found = Components::of(Arcs::of(self.states().map(edges)), self.edges(), budget)?;
        Ok(self.components.get_or_init(|| Arc::new(found)))
    }

    /// The edges into each state.
    pub fn incoming(&self, budget: &Budget) -> Bounded<Groups<State, EdgeId>> {
        budget.spend(self.size())?;
        Ok(Groups::new(self.len(), self.numbered_edges().map(|(id, edge)| (edge.target, id))))
    }

    /// For each state, whether a path leads there from one of `pending`.
    pub fn reached_from(
        &self,
        mut pending: Vec<State>,
        budget: &Budget,
    ) -> Bounded<IdVec<State, bool>> {
        budget.spend(self.size())?;
        let mut is_reached = self.per_state(false);
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_reached[state], true) {
                pending.extend(self.edges_from(state).iter().map(|edge| edge.target));
            }
        }
        Ok(is_reached)
    }

    /// Whether no two of `edges`, which are grouped by source, leave one state on one letter.
    pub fn is_deterministic_on<'e>(
        edges: impl IntoIterator<Item = &'e Edge>,
        labels: &mut Labels,
    ) -> Bounded<bool> {
        let (mut source, mut taken) = (None, Label::FALSE);
        for edge in edges {
            if source.replace(edge.source) != Some(edge.source) {
                taken = Label::FALSE;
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

    /// The initial states with a loop on every letter, which have a run at every step of every word.
    pub fn always_present(&self) -> BitSet<State> {
        let waits = |&state: &State| {
            self.edges_from(state).iter().any(|e| e.target == state && e.label == Label::TRUE)
        };
        self.initial.iter().copied().filter(waits).collect()
    }

    /// The letters on which `state` has an edge.
    pub fn enabled(&self, state: State, labels: &mut Labels) -> Bounded<Label> {
        union(self.edges_from(state).iter().map(|edge| edge.label), labels)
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

#[inline]
fn union(mut parts: impl ExactSizeIterator<Item = Label>, labels: &mut Labels) -> Bounded<Label> {
    match parts.len() {
        ..=FEW_LABELS => parts.try_fold(Label::FALSE, |all, part| labels.or(all, part)),
        _ => labels.any(parts),
    }
}
