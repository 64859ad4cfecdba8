//! hoars as a second reader of elco's output, and as a source of automata.

use crate::common::{Listed, random};
use hoars::HoaRepresentation;

#[test]
fn hoars_reads_what_elco_writes() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let result =
            elco::complement(&random::automaton(rng).automaton(), &elco::Options::default())
                .unwrap();
        let tree = HoaRepresentation::try_from(result.to_string().as_str())
            .unwrap_or_else(|error| panic!("{error}\n{result}"));
        assert_eq!(tree.body().len(), Listed::of(&result).states);
        assert_eq!(
            tree.body().iter().map(|state| state.edges().len()).sum::<usize>(),
            result.edge_count()
        );
        #[cfg(feature = "hoars")]
        assert_eq!(elco::Automaton::try_from(&tree).unwrap().to_string(), result.to_string());
    }
}

#[cfg(feature = "hoars")]
#[test]
fn conversion_keeps_contradictions_and_checks_ranges() {
    let convert = |label: &str| {
        let text =
            crate::common::families::hoa(1, "1 Inf(0)", &format!("State: 0\n[{label}] 0 {{0}}\n"));
        elco::Automaton::try_from(&HoaRepresentation::try_from(text.as_str()).unwrap())
    };
    assert_eq!(convert("0&!0").unwrap().edge_count(), 0);
    assert_eq!(convert("0|!0").unwrap().edge_count(), 1);
    assert!(convert("3").unwrap_err().to_string().contains("out of range"));
}
