//! Limits and cancellation in the library. One test, since it counts the process's threads.

mod common;

use common::{families, options};
use elco::{Algorithm, Automaton, Cancel, Engine, Error, Limit, Options};
use std::time::Duration;

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").map_or(0, Iterator::count)
}

fn limit<T>(result: elco::Result<T>) -> Limit {
    match result {
        Err(Error::Limit(error)) => error.limit,
        other => panic!("{:?}", other.err()),
    }
}

#[cfg(target_os = "linux")]
fn assert_memory_grows_up_to_its_limit(hard: &Automaton) {
    const ROOM: u64 = 60 << 20;
    let bytes = |key: &str| {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        status.split_once(key).unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
            << 10
    };
    // The peak never falls, so each engine gets a limit above it.
    for engine in [Engine::Explicit, Engine::Symbolic] {
        let (mut bounded, most) = (options(engine, Algorithm::Auto, true), bytes("VmHWM:") + ROOM);
        bounded.limits.max_memory = Some(most);
        assert_eq!(limit(elco::complement(hard, &bounded)), Limit::Memory);
        let peak = bytes("VmHWM:");
        assert!(most - ROOM / 2 < peak && peak < most + most / 4, "{peak} bytes of {most}");
    }
}

#[test]
fn limits_are_errors_and_leave_no_thread() {
    let (hard, before): (Automaton, _) = (families::hard(300, 1).parse().unwrap(), threads());
    let other: Automaton = families::hard(300, 1).replacen("{0}", "", 1).parse().unwrap();
    #[cfg(target_os = "linux")]
    assert_memory_grows_up_to_its_limit(&hard);
    for engine in [Engine::Auto, Engine::Symbolic, Engine::Explicit, Engine::Sat] {
        let mut timed = options(engine, Algorithm::Auto, true);
        timed.limits.timeout = Some(Duration::from_millis(150));
        assert!(engine == Engine::Sat || limit(elco::complement(&hard, &timed)) == Limit::Time);
        assert_eq!(limit(elco::included(&hard, &other, &timed)), Limit::Time);

        let (mut cancelled, cancel) = (options(engine, Algorithm::Auto, true), Cancel::new());
        cancelled.limits.cancel = Some(cancel.clone());
        let canceller = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(100));
            cancel.cancel();
        });
        assert_eq!(limit(elco::included(&hard, &other, &cancelled)), Limit::Cancelled);
        canceller.join().unwrap();
    }

    // Only the symbolic engine can answer this, so the call returns only if the loser stops.
    let (starved, ignored) = (
        families::starved(40, true).parse().unwrap(),
        families::starved(40, false).parse().unwrap(),
    );
    assert!(elco::included(&starved, &ignored, &Options::default()).unwrap().holds());

    // A thread that was joined can stay in /proc for a moment.
    let settled = (0..500).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        threads() <= before
    });
    assert!(settled, "{} threads, {before} before", threads());
}
