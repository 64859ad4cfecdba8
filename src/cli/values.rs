//! The values that options take.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use elco::{Acceptance, Algorithm, Engine, ExportFormat, Syntax};
use std::num::NonZeroUsize;
use std::time::Duration;

type Choices<T> = &'static [(&'static str, T)];

pub const ENGINES: Choices<Engine> = &[
    ("auto", Engine::Auto),
    ("symbolic", Engine::Symbolic),
    ("explicit", Engine::Explicit),
    ("sat", Engine::Sat),
];

pub const SYNTAXES: Choices<Syntax> =
    &[("auto", Syntax::Auto), ("spot", Syntax::Spot), ("names", Syntax::Names)];

pub const ALGORITHMS: Choices<Algorithm> = &[
    ("auto", Algorithm::Auto),
    ("inductive", Algorithm::Inductive),
    ("shared-root", Algorithm::SharedRoot),
    ("shared-subtree", Algorithm::SharedSubtree),
    ("or-fin", Algorithm::OrFin),
    ("rabin", Algorithm::Rabin),
    ("rabin-safe", Algorithm::RabinSafe),
    ("streett", Algorithm::Streett),
    ("fall-through", Algorithm::FallThrough),
    ("age", Algorithm::Age),
    ("ranks", Algorithm::Ranks),
];

pub const ACCEPTANCES: Choices<Acceptance> = &[
    ("generic", Acceptance::Generic),
    ("gen-buchi", Acceptance::GeneralizedBuchi),
    ("buchi", Acceptance::Buchi),
    ("parity", Acceptance::Parity),
    ("parity-max-odd", Acceptance::ParityMaxOdd),
    ("parity-min-even", Acceptance::ParityMinEven),
    ("parity-min-odd", Acceptance::ParityMinOdd),
];

pub const EXPORT_FORMATS: Choices<ExportFormat> = &[
    ("aig", ExportFormat::Aig),
    ("aag", ExportFormat::Aag),
    ("smv", ExportFormat::Smv),
    ("dddmp", ExportFormat::Dddmp),
    ("lib-bdd", ExportFormat::LibBdd),
];

pub fn choice<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names =
        PossibleValuesParser::new(choices.iter().map(|choice| PossibleValue::new(choice.0)));
    names.try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

pub fn threads(text: &str) -> Result<NonZeroUsize, String> {
    text.parse().map_err(|_| "expected a whole number, 1 or more".into())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|seconds| !seconds.is_zero())
        .ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

/// Each unit is 1024 of the one before.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    size.filter(|size| *size >= 1.0)
        .map(|size| size as u64)
        .ok_or("expected a positive size, such as 500M or 4G")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_binary_units() {
        let sizes = ["512", "2k", "1.5M", "4GiB", "3 MB"].map(|text| bytes(text).unwrap());
        assert_eq!(sizes, [512, 2048, 3 << 19, 4 << 30, 3 << 20]);
        assert!(["", "0", "-1G", "G", "5X", "nan"].iter().all(|text| bytes(text).is_err()));
    }
}
