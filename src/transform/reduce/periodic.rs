//! What a periodic word does from each state of a deterministic graph, in linear time.

use crate::automaton::State;
use crate::support::IdVec;

/// For each of `starts`, what `judge` makes of the steps of the cycle that repeating `step` ends in.
/// Where a run dies, and for the other of the `states`, it is the default.
pub fn by_final_cycle<S, T: Copy + Default>(
    states: usize,
    starts: impl Iterator<Item = State>,
    step: impl Fn(State) -> Option<(State, S)>,
    judge: impl Fn(&mut dyn Iterator<Item = S>) -> T,
) -> IdVec<State, T> {
    let mut values: IdVec<State, T> = vec![T::default(); states].into();
    let mut visited: IdVec<State, bool> = vec![false; states].into();
    let (mut path, mut steps) = (Vec::new(), Vec::new());
    for start in starts {
        let mut here = Some(start);
        while let Some(state) = here.filter(|&state| !std::mem::replace(&mut visited[state], true))
        {
            path.push(state);
            here = step(state).map(|(next, taken)| {
                steps.push(taken);
                next
            });
        }
        let value =
            here.map_or_else(T::default, |state| match path.iter().position(|&on| on == state) {
                Some(position) => judge(&mut steps.drain(position..)),
                None => values[state],
            });
        path.drain(..).for_each(|state| values[state] = value);
        steps.clear();
    }
    values
}
