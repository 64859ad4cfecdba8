//! Lowers work caps and thresholds at random in tests, so that small inputs reach every fallback.

/// Outside tests it holds nothing and changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Cuts {
    #[cfg(test)]
    rng: Option<std::sync::Arc<std::sync::Mutex<fastrand::Rng>>>,
}

#[cfg(not(test))]
impl Cuts {
    #[inline]
    pub fn apply(&self, cap: u64) -> u64 {
        cap
    }

    #[inline]
    pub fn ends_at(&self, _work: u64) -> bool {
        false
    }
}

#[cfg(test)]
impl Cuts {
    pub fn seeded(seed: u64) -> Self {
        Self { rng: Some(std::sync::Mutex::new(fastrand::Rng::with_seed(seed)).into()) }
    }

    /// Without its caps a case can be hopeless. This ends it as a timeout would, but reproducibly.
    pub fn ends_at(&self, work: u64) -> bool {
        self.rng.is_some() && work > 5_000_000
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
