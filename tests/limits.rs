//! Limits and cancellation in the library. One test, since it counts the process's threads.

mod common;

use common::{families, options};
use elco::{Algorithm, Automaton, Cancel, Engine, Error, Limit, Options, Report};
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
fn bytes(key: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status.split_once(key).unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
        << 10
}

/// OxiDD's threads end a moment after the call, and one that was joined can stay in /proc too.
fn assert_threads_return_to(count: usize) {
    for _ in (0..500).take_while(|_| threads() > count) {
        std::thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(threads(), count);
}

#[cfg(target_os = "linux")]
fn assert_calls_in_oxidd_leave_nothing() {
    let (stuck, before): (Automaton, _) = (families::stuck(9).parse().unwrap(), threads());
    let mapped_after = |calls| {
        for _ in 0..calls {
            let (mut options, report) =
                (options(Engine::Symbolic, Algorithm::Auto, false), Report::new());
            options.report = Some(report.clone());
            assert!(elco::universal(&stuck, &options).unwrap().holds());
            assert!(report.figures().contains(&("BDD package", "oxidd".into())));
        }
        assert_threads_return_to(before);
        // A thread cannot unmap its own stack, so glibc leaves the last one to the next thread that ends.
        std::thread::spawn(|| ()).join().unwrap();
        (bytes("VmData:"), bytes("VmRSS:"))
    };
    let (early, late) = (mapped_after(5), mapped_after(25));
    assert!(late.0 < early.0 + (200 << 20) && late.1 < early.1 + (20 << 20), "{early:?} {late:?}");
}

#[cfg(target_os = "linux")]
fn assert_memory_grows_up_to_its_limit(hard: &Automaton) {
    const ROOM: u64 = 60 << 20;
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
    assert_threads_return_to(before);
    #[cfg(target_os = "linux")]
    assert_calls_in_oxidd_leave_nothing();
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
    assert_threads_return_to(before);
}
