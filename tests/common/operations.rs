//! What each operation and output option promises.

use super::{Listed, random};
use elco::{Acceptance, Automaton, Error, Options};
use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Complement,
    Reduce,
    Intersect,
    Union,
    Difference,
}

pub fn shape(rng: &mut Rng) -> Options {
    use Acceptance::*;
    let (mut options, acceptance) =
        (Options::default(), [Generic, GeneralizedBuchi, Buchi, Parity][rng.usize(..4)]);
    options.acceptance = acceptance;
    let [a, b, c, d, e] = [(); 5].map(|()| rng.u8(..3) == 0);
    (options.state_based, options.deterministic, options.complete) = (a, b, c);
    (options.single_start, options.reduce) = (d, !e);
    options
}

/// Whether it says that the language is not deterministic Büchi, where the options ask for that.
pub fn is_refusal(result: &elco::Result<Automaton>, options: &Options) -> bool {
    matches!(result, Err(Error::Usage(text)) if text.contains("no deterministic Büchi"))
        && options.deterministic
        && matches!(options.acceptance, Acceptance::Buchi | Acceptance::GeneralizedBuchi)
}

impl Operation {
    pub fn random(rng: &mut Rng) -> Self {
        [Self::Complement, Self::Reduce, Self::Intersect, Self::Union, Self::Difference]
            [rng.usize(..5)]
    }

    pub fn apply(
        self,
        left: &Listed,
        right: &Listed,
        options: &Options,
    ) -> elco::Result<Automaton> {
        let (a, b) = (&left.automaton(), &right.automaton());
        match self {
            Self::Complement => elco::complement(a, options),
            Self::Reduce => elco::reduce(a, options),
            Self::Intersect => elco::intersect(&[a, b], options),
            Self::Union => elco::union(&[a, b], options),
            Self::Difference => elco::difference(a, b, options),
        }
    }

    pub fn assert_result(
        self,
        left: &Listed,
        right: &Listed,
        result: &Automaton,
        options: &Options,
        rng: &mut Rng,
    ) {
        let listed = Listed::of(result);
        for guide in [left, right, &listed].repeat(6) {
            let word = random::lasso(guide, rng);
            let (a, b) = (left.accepts(&word), right.accepts(&word));
            let expected = match self {
                Self::Complement => !a,
                Self::Reduce => a,
                Self::Intersect => a && b,
                Self::Union => a || b,
                Self::Difference => a && !b,
            };
            assert_eq!(
                listed.accepts(&word),
                expected,
                "{self:?} {options:?}\n{}",
                left.automaton()
            );
        }
        assert_shape(result, &listed, options);
    }
}

/// [`Listed::of`] has checked the header's claims against the edges.
fn assert_shape(result: &Automaton, listed: &Listed, options: &Options) {
    let text = result.to_string();
    let header = |name| text.lines().find_map(|line| line.strip_prefix(name)).unwrap_or("");
    let claims = |property| header("properties: ").split(' ').any(|word| word == property);
    let goals: Vec<_> = (0..listed.colours).map(|colour| format!("Inf({colour})")).collect();
    let has_acceptance = match options.acceptance {
        Acceptance::Buchi => listed.colours == 1 && listed.condition == "Inf(0)",
        Acceptance::GeneralizedBuchi => {
            listed.condition == goals.join("&") || listed.condition == "t"
        }
        Acceptance::Parity => {
            header("acc-name: ") == format!("parity max even {}", listed.colours)
                && listed.edges.iter().all(|edge| edge.colours.len() == 1)
        }
        _ => true,
    };
    let kept = [
        has_acceptance,
        !options.state_based || claims("state-acc"),
        !options.deterministic || claims("deterministic"),
        !options.complete || claims("complete"),
        !options.single_start || listed.initial.len() == 1,
    ];
    assert_eq!(kept, [true; 5], "{options:?}\n{text}");
}
