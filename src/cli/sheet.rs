//! The answers so far. Giving memory back after a limit can take long, so the watchdog may have to print them.

use super::answers::Answer;
use super::output::Output;
use super::watchdog::Watchdog;
use anyhow::Result;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone)]
pub struct Sheet {
    answers: Arc<Mutex<Vec<Answer>>>,
    as_json: bool,
}

impl Sheet {
    pub fn new(answers: Vec<Answer>, as_json: bool) -> Self {
        Self { answers: Arc::new(Mutex::new(answers)), as_json }
    }

    pub fn answers(&self) -> MutexGuard<'_, Vec<Answer>> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_a_no(&self) -> bool {
        self.answers().iter().any(|answer| answer.holds == Some(false))
    }

    pub fn print(&self) -> Result<bool> {
        let answers = self.answers();
        Output::open(None)?
            .emit(|out| answers.iter().try_for_each(|answer| answer.write(self.as_json, out)))
    }

    /// Runs `job`. If the process has to be cut short meanwhile, the sheet is printed first.
    pub fn kept_safe<T>(&self, watchdog: &Watchdog, job: impl FnOnce() -> T) -> T {
        let (sheet, shown) = (self.clone(), self.clone());
        let open = move || shown.answers().iter().filter_map(Answer::open_name).collect();
        let last_words = move || sheet.print().is_ok() && sheet.has_a_no();
        watchdog.showing(open, || watchdog.guarding(last_words, job))
    }
}
