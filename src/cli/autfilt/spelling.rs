//! Long options and their values may be cut short, as long as that leaves one meaning.

use anyhow::{Result, bail};

/// The long options of Spot 2.13's autfilt. Those with one meaning are joined by `/`, the usual one first.
/// All count for what is ambiguous, so a short form keeps its meaning when elco learns another.
const LONG_OPTIONS: &str = "file count max-count aliases ap used-ap unused-ap acceptance-is are-isomorphic/isomorphic
    unique has-exist-branching has-univ-branching/is-alternating is-colored is-complete is-deterministic is-semi-deterministic
    is-empty is-stutter-invariant is-terminal is-unambiguous is-weak is-inherently-weak is-very-weak intersect included-in
    equivalent-to invert-match states edges nondet-states acc-sets sccs acc-sccs/accepting-sccs rej-sccs/rejecting-sccs
    triv-sccs/trivial-sccs inherently-weak-sccs weak-sccs terminal-sccs accept-word reject-word nth enlarge-acceptance-set
    reduce-acceptance-set mcs-order merge-transitions product/product-and product-or randomize instut destut mask-acc
    strip-acceptance keep-states kill-states dnf-acceptance streett-like cnf-acceptance remove-fin generalized-rabin/gra
    generalized-streett/gsa cleanup-acceptance complement complement-acceptance decompose-scc/decompose-strength dualize
    exclusive-ap simplify-exclusive-ap remove-ap remove-unused-ap remove-unreachable-states remove-dead-states
    restrict-dead-end-edges simplify-acceptance split-edges separate-edges sum/sum-or sum-and partial-degeneralize
    separate-sets sat-minimize to-finite highlight-accepting-run highlight-nondet-states highlight-nondet-edges highlight-nondet
    highlight-word highlight-languages track-formula extra-options seed trust-hoa generic gba/tgba ba/sba buchi/Buchi monitor
    complete sbacc/state-based-acceptance parity colored-parity cobuchi/coBuchi small deterministic any low medium high
    dot hoaf lbtt name output quiet spin utf8 stats/format check version help/usage";

/// The usual name of a long option, both without their dashes.
pub fn long_option(given: &str) -> Result<&'static str> {
    let names = LONG_OPTIONS.split_whitespace().flat_map(|group| {
        let usual = group.split('/').next().unwrap_or(group);
        group.split('/').map(move |name| (name, usual))
    });
    completed(given, &Vec::from_iter(names), &format!("--{given}"))
}

/// The meaning of the name that `given` is, or else of all that begin with it. An error calls it `shown`.
pub fn completed<T: Copy + PartialEq>(given: &str, names: &[(&str, T)], shown: &str) -> Result<T> {
    if let Some(exact) = names.iter().find(|entry| entry.0 == given) {
        return Ok(exact.1);
    }
    match &Vec::from_iter(names.iter().filter(|entry| entry.0.starts_with(given)))[..] {
        [] => bail!("{shown} is not supported; `elco autfilt --help` lists what is"),
        [first, others @ ..] if others.iter().all(|other| other.1 == first.1) => Ok(first.1),
        several => {
            let names = Vec::from_iter(several.iter().map(|entry| entry.0));
            bail!("{shown} is ambiguous: it begins {}", names.join(", "))
        }
    }
}
