//! Holds back the signals that end the process, for a step that would leave a file behind.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

const ENDING: &[i32] = &[
    SIGINT,
    SIGTERM,
    #[cfg(unix)]
    signal_hook::consts::SIGHUP,
];

struct Handlers {
    ends_at_once: Arc<AtomicBool>,
    /// The last signal, or 0.
    received: Arc<AtomicUsize>,
}

impl Handlers {
    fn install() -> Self {
        let (ends_at_once, received) = (Arc::new(AtomicBool::new(true)), Arc::default());
        let ignored = ignored();
        for &signal in ENDING.iter().filter(|&signal| ignored >> (signal - 1) & 1 == 0) {
            // One that cannot be caught acts as it did.
            if flag::register_conditional_default(signal, Arc::clone(&ends_at_once)).is_ok() {
                _ = flag::register_usize(signal, Arc::clone(&received), signal as usize);
            }
        }
        Self { ends_at_once, received }
    }
}

/// A bit for each signal that the caller has switched off, as `nohup` does. Only Linux tells, so elsewhere all are left alone.
fn ignored() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(u64::MAX)
}

/// Runs `job` to its end. A signal that came meanwhile then ends the process.
pub fn deferred<T>(job: impl FnOnce() -> T) -> T {
    static HANDLERS: LazyLock<Mutex<Handlers>> = LazyLock::new(|| Handlers::install().into());
    let handlers = HANDLERS.lock().unwrap_or_else(PoisonError::into_inner);
    handlers.ends_at_once.store(false, SeqCst);
    let result = job();
    handlers.ends_at_once.store(true, SeqCst);
    if let signal @ 1.. = handlers.received.load(SeqCst) {
        _ = low_level::emulate_default_handler(signal as i32);
    }
    result
}
