//! Looks for a better problem while the solvers work on the one that there is.

use crate::automaton::Labels;
use crate::support::{Bounded, Budget, Cancel, Fork, Phase, has_room_for_a_thread};

/// Above that of any solver, so that it has a core to itself if there are two.
const WEIGHT: u32 = 32;

/// Runs `solve`, unless `improve` gives something first. Without a thread for it, `improve` goes first.
pub fn unless_improved<T: Send>(
    improve: impl Fn(&Budget) -> Bounded<Option<T>> + Sync,
    solve: impl FnOnce(&mut Labels) -> Bounded<()>,
    wants_a_thread: bool,
    labels: &mut Labels,
) -> Bounded<Option<T>> {
    let (budget, over, improve) = (labels.budget, &Cancel::new(), &improve);
    let threads = budget.watch().threads();
    std::thread::scope(|scope| {
        let start = || {
            let (fork, seat) = (Fork::of(budget, over), threads.claim(WEIGHT));
            let work = move || {
                let budget = fork.budget();
                let better = budget.watch().take(seat).and_then(|()| improve(&budget));
                // The solvers meet any limit that has ended this.
                better.ok().flatten().inspect(|_| over.cancel())
            };
            std::thread::Builder::new().name("passes".into()).spawn_scoped(scope, work).ok()
        };
        let may_start = wants_a_thread && !threads.is_single() && has_room_for_a_thread();
        let Some(thread) = may_start.then(start).flatten() else {
            return match improve(budget)? {
                None => solve(labels).map(|()| None),
                better => Ok(better),
            };
        };
        budget.enter(Phase::Racing);
        budget.watch().stand();
        let solved = {
            let budget = Fork::of(budget, over).budget();
            budget
                .watch()
                .take(threads.claim(1))
                .and_then(|()| solve(&mut Labels::resume(labels, &budget)?))
        };
        if solved.is_ok() {
            over.cancel();
        }
        let better = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let seated = budget.watch().take(threads.claim(1));
        match (solved, better) {
            (Err(_), Some(better)) => seated.map(|()| Some(better)),
            (solved, _) => solved.map(|()| None),
        }
    })
}
