//! Why work ends early.

/// The result of anything that a limit can cut short.
pub type Bounded<T> = Result<T, Stop>;

/// Why work stopped. `Budget::explain` makes it a public error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Cancelled,
    /// More states, edges or nodes than 32-bit numbers hold.
    Size,
    /// A method that cannot decide every question has tried all that it can.
    Inconclusive,
    /// No counterexample is as short as was asked for, so no solver need go on.
    Depth,
    /// A proof failed its check, which is a fault in elco.
    Invalid,
    /// The cap of an enclosing `Budget::attempt`, which catches it.
    Work,
}

impl Stop {
    /// Whether another solver may still succeed.
    pub fn concerns_one_solver(self) -> bool {
        matches!(self, Self::Memory | Self::Size | Self::Inconclusive)
    }
}

/// As in "the solver ...".
impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Time => "runs out of time",
            Self::Memory | Self::Size => "runs out of memory",
            Self::Cancelled => "is called off",
            Self::Inconclusive => "gives up",
            Self::Depth => "finishes the depth",
            Self::Invalid => "finds its own proof wrong",
            Self::Work => "uses up its try",
        })
    }
}
