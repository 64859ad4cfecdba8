//! Lowers work caps and thresholds at random in tests, so that small inputs reach every fallback.

/// Outside tests it holds nothing and changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Stress {
    #[cfg(test)]
    rng: Option<std::sync::Arc<std::sync::Mutex<fastrand::Rng>>>,
    #[cfg(test)]
    most_work: Option<u64>,
}

#[cfg(not(test))]
impl Stress {
    #[inline]
    pub fn apply(&self, cap: u64) -> u64 {
        cap
    }

    #[inline]
    pub fn skips(&self) -> bool {
        false
    }

    #[inline]
    pub fn ends_at(&self, _work: u64) -> bool {
        false
    }
}

#[cfg(test)]
impl Stress {
    /// Without its caps a case can be hopeless, so it ends early.
    pub fn seeded(seed: u64) -> Self {
        let rng = Some(std::sync::Mutex::new(fastrand::Rng::with_seed(seed)).into());
        Self { rng, most_work: Some(5_000_000) }
    }

    /// For cases that all end soon.
    pub fn endless(self) -> Self {
        Self { most_work: None, ..self }
    }

    /// No stress, for a run that others are compared with. Only a hopeless case ends early.
    pub fn patient() -> Self {
        Self::ending_at(30_000_000)
    }

    pub fn ending_at(work: u64) -> Self {
        Self { rng: None, most_work: Some(work) }
    }

    /// It ends a run as a timeout would, but reproducibly.
    pub fn ends_at(&self, work: u64) -> bool {
        self.most_work.is_some_and(|most| work > most)
    }

    /// Whether to leave out a first stage, in which most small runs would end.
    pub fn skips(&self) -> bool {
        self.rng.as_ref().is_some_and(|rng| rng.lock().unwrap().u8(..3) == 0)
    }

    /// Half of the caps stay, so that work under growing caps still ends.
    /// The others get a random number of bits, since work of any size should be interrupted.
    pub fn apply(&self, cap: u64) -> u64 {
        let Some(rng) = &self.rng else { return cap };
        let mut rng = rng.lock().unwrap();
        if rng.bool() {
            return cap;
        }
        let bits = rng.u32(..16);
        cap.min(rng.u64(..1 << bits))
    }
}
