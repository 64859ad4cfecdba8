//! Answers stay right on awkward inputs, and when work caps and thresholds are lowered at random.
//!
//! These tests are inside the crate because `Stress` is not public.
//! `ELCO_TEST_ROUNDS=20 cargo test --lib soundness` runs twenty times the cases of CI.

use crate::oracle::design::Design;
use crate::oracle::operations::{self, Operation};
use crate::oracle::witness::assert_proves;
use crate::oracle::{Lasso, Listed, SET_ALGORITHMS, assert_language, load, options, random};
use crate::support::Stress;
use crate::{
    Acceptance, Algorithm, Claim, Engine, Error, Given, Limit, Options, check, complement,
    equivalent, included, intersect,
};
use fastrand::Rng;

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Explicit, Engine::Symbolic, Engine::Sat];

/// A generator for each of `count` cases.
fn cases(seed: u64, count: u64) -> impl Iterator<Item = Rng> {
    (0..crate::oracle::cases(count as usize) as u64)
        .map(move |case| Rng::with_seed(seed << 32 | case))
}

fn stressed(mut options: Options, rng: &mut Rng) -> Options {
    options.limits.stress = Stress::seeded(rng.u64(..));
    options
}

/// For the runs that give the expected answers.
fn patient(mut options: Options) -> Options {
    options.limits.stress = Stress::patient();
    options
}

/// `None` if the run took too much work.
fn in_time<T>(result: crate::Result<T>) -> Option<T> {
    let is_late = matches!(&result, Err(Error::Limit(error)) if error.limit == Limit::Time);
    (!is_late).then(|| result.unwrap())
}

/// The runs of one test, and how many of them the stress made too long.
#[derive(Default)]
struct Tally {
    runs: usize,
    abandoned: usize,
}

impl Tally {
    fn finished<T>(&mut self, result: crate::Result<T>) -> Option<T> {
        let result = in_time(result);
        self.runs += 1;
        self.abandoned += usize::from(result.is_none());
        result
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        println!("{} runs, {} abandoned", self.runs, self.abandoned);
        assert!(std::thread::panicking() || 2 * self.abandoned <= self.runs);
    }
}

/// How many propositions stand for each of the oracle's. With ten, no sample letter is likely
/// to make all of them true.
fn spread(rng: &mut Rng) -> usize {
    [1, 10][rng.usize(..2)]
}

/// Complements under stress. Sample words tie that to the oracle, and an exact comparison to a run without.
fn check_complement(input: &Listed, options: Options, tally: &mut Tally, rng: &mut Rng) {
    let (width, options) = (spread(rng), stressed(options, rng));
    let automaton = input.spread(width);
    let Some(result) = tally.finished(complement(&automaton, &options)) else { return };
    assert_language(input, &Listed::of_spread(&result, width), false, rng, &format!("{options:?}"));
    let plain = &patient(Options { max_colours: 0, ..Options::default() });
    let same = complement(&automaton, plain).and_then(|other| equivalent(&result, &other, plain));
    assert!(tally.finished(same).is_none_or(|same| same.holds()), "{options:?}\n{automaton}");
}

/// Asks every engine under stress, with and without reductions. All must agree with each other,
/// with the oracle on each counterexample, and with sample words on a yes. It gives the verdict, if there is one in time.
fn check_inclusion(
    left: &Listed,
    right: &Listed,
    tally: &mut Tally,
    rng: &mut Rng,
) -> Option<bool> {
    let width = if left.names.len() > 2 { 1 } else { spread(rng) };
    let (a, b) = (left.spread(width), right.spread(width));
    let refutes = |word: &Lasso| left.accepts(word) && !right.accepts(word);
    let expected = tally.finished(included(
        &a,
        &b,
        &patient(options(Engine::Explicit, Algorithm::Auto, false)),
    ))?;
    for (engine, reduce) in ENGINES.into_iter().flat_map(|engine| [(engine, false), (engine, true)])
    {
        let options = stressed(options(engine, Algorithm::Auto, reduce), rng);
        let verdict = included(&a, &b, &options);
        let Some(verdict) = tally.finished(verdict) else { continue };
        assert_eq!(verdict.holds(), expected.holds(), "{options:?}\n{a}\n{b}");
        assert!(verdict.counterexample().is_none_or(|word| refutes(&Lasso::of(word, &left.names))));
    }
    assert!(!expected.holds() || !(0..10).any(|_| refutes(&random::lasso(left, rng))), "{a}\n{b}");
    Some(expected.holds())
}

/// Inclusions both ways between each input and a copy that differs in one edge.
fn check_near_pairs(seed: u64, count: u64, generate: impl Fn(&mut Rng) -> Listed) {
    let mut verdicts = Vec::new();
    let tally = &mut Tally::default();
    for mut rng in cases(seed, count) {
        let one = generate(&mut rng);
        let other = random::with_one_edge_changed(&one, &mut rng);
        verdicts.extend(check_inclusion(&one, &other, tally, &mut rng));
        verdicts.extend(check_inclusion(&other, &one, tally, &mut rng));
    }
    let is_quick_run = cases(seed, count).count() < count as usize;
    assert!(
        verdicts.contains(&true) && verdicts.contains(&false)
            || is_quick_run && !verdicts.is_empty(),
        "{verdicts:?}"
    );
}

/// Checks `properties` under every engine under stress, against the product of the listed left side.
/// `given` are all over the names of the properties. It gives the verdicts.
fn check_properties(
    design: Option<&Design>,
    [given, properties]: [&[Listed]; 2],
    tally: &mut Tally,
    rng: &mut Rng,
) -> Vec<bool> {
    let (names, plain) =
        (&properties[0].names, patient(options(Engine::Explicit, Algorithm::Auto, false)));
    let automata = |all: &[Listed]| Vec::from_iter(all.iter().map(Listed::automaton));
    let (assumed, claims) = (automata(given), automata(properties));
    let listing = design.map(|design| design.listed(names, false).automaton());
    let reference =
        intersect(&Vec::from_iter(listing.iter().chain(&assumed)), &plain).and_then(|left| {
            let holds = |claim| Ok(included(&left, claim, &plain)?.holds());
            Ok((claims.iter().map(holds).collect::<crate::Result<Vec<_>>>()?, left))
        });
    let Some((expected, left)) = tally.finished(reference) else { return Vec::new() };
    let circuit = design.map(|design| design.circuit(rng));
    let whole = circuit.as_ref().map(Given::circuit).unwrap_or_default().assuming(&assumed);
    for engine in ENGINES {
        let options = stressed(options(engine, Algorithm::Auto, rng.u8(..4) > 0), rng);
        let answers = check(&whole, &Vec::from_iter(&claims), &options);
        for (number, answer) in tally.finished(answers).into_iter().flatten().enumerate() {
            let context = format!("{options:?}\n{design:?}\n{left}\n{}", claims[number]);
            match answer.limit() {
                Some(limit) => _ = tally.finished::<()>(Err(Error::Limit(limit.clone()))),
                None => assert_eq!(answer.holds(), Some(expected[number]), "{context}"),
            }
            let Some(word) = answer.counterexample() else { continue };
            let accepts = |listed: &Listed| listed.accepts(&Lasso::of(word, &listed.names));
            assert!(given.iter().all(accepts) && !accepts(&properties[number]), "{context}");
            assert!(design.is_none_or(|design| accepts(&design.listed(names, true))), "{context}");
        }
    }
    expected
}

/// Explains `claim` under stress. `suffice` decides it for some members alone, or for all.
fn check_explanations(
    claim: &Claim,
    suffice: impl Fn(&[usize]) -> Option<bool>,
    tally: &mut Tally,
    rng: &mut Rng,
) -> Option<bool> {
    let engine = ENGINES[rng.usize(..ENGINES.len())];
    let options = stressed(options(engine, Algorithm::Auto, rng.u8(..4) > 0), rng);
    let (members, context) = (claim.members().ok(), format!("{options:?}\n{claim:?}"));
    let holds = suffice(members.as_deref().unwrap_or_default())?;
    if let Some(certificate) = tally.finished(claim.certificate(&options)) {
        assert_eq!(certificate.is_some(), holds, "{context}");
        certificate.inspect(|certificate| assert_proves(certificate, &context));
    }
    let Some(core) = members.and_then(|_| tally.finished(claim.core(&options))) else {
        return Some(holds);
    };
    assert_eq!(core.is_some(), holds, "{context}");
    assert!(core.iter().all(|core| suffice(core.members()) != Some(false)), "{context}");
    for members in core.iter().filter(|core| core.is_minimal()).map(|core| core.members()) {
        let without = |gone| [&members[..gone], &members[gone + 1..]].concat();
        assert!(!(0..members.len()).any(|gone| suffice(&without(gone)) == Some(true)), "{context}");
    }
    Some(holds)
}

#[test]
fn explanations_of_inclusions_in_unions() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(14, 40) {
        let [left, right] = [1, rng.usize(2..=14)].map(|count| random::violations(&mut rng, count));
        let (a, b) = (left.spread(2), right.spread(2));
        let suffice = |initial: &[usize]| {
            let part = Listed { initial: initial.to_vec(), ..right.clone() };
            Some(in_time(included(&a, &part.spread(2), &patient(Options::default())))?.holds())
        };
        verdicts.extend(check_explanations(&Claim::included(&a, &b), suffice, tally, &mut rng));
    }
    assert_mixed(&verdicts);
}

#[test]
fn a_core_that_a_limit_cuts_short_is_not_called_minimal() {
    let (left, right) = (load("models/bus-claim.hoa"), load("models/bus-requirements.hoa"));
    let core = |work: u64| {
        let mut options = options(Engine::Symbolic, Algorithm::Auto, true);
        options.limits.stress = Stress::ending_at(work);
        in_time(Claim::included(&left, &right).core(&options)).map(Option::unwrap)
    };
    let (least, mut unfinished) = (core(u64::MAX).unwrap(), 0);
    for early in (1..20).filter_map(|step| core(4000 * step * step)) {
        assert_eq!(early.is_minimal(), early.limit().is_none());
        assert!(!early.is_minimal() || early.members() == least.members());
        unfinished += usize::from(!early.is_minimal());
    }
    assert!(unfinished > 0);
}

#[test]
fn explanations_of_properties() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(15, 200) {
        let count = rng.usize(..=4);
        let alike =
            Vec::from_iter(random::alike(&mut rng, 1 + count).iter().map(Listed::automaton));
        let circuit = rng.bool().then(|| Design::random(&mut rng).circuit(&mut rng));
        let (property, alone) =
            (&alike[count], circuit.as_ref().map(Given::circuit).unwrap_or_default());
        let suffice = |members: &[usize]| {
            let given = alone.clone().assuming(members.iter().map(|&member| &alike[member]));
            in_time(check(&given, &[property], &patient(Options::default())))?[0].holds()
        };
        let claim = Claim::holds(alone.clone().assuming(&alike[..count]), property);
        verdicts.extend(check_explanations(&claim, suffice, tally, &mut rng));
    }
    assert_mixed(&verdicts);
}

#[test]
fn certificates_of_equivalence() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(16, 150) {
        let one = random::automaton(&mut rng);
        let (a, b) = (one.automaton(), random::with_one_edge_changed(&one, &mut rng).automaton());
        let holds =
            in_time(equivalent(&a, &b, &patient(Options::default()))).map(|same| same.holds());
        verdicts.extend(check_explanations(&Claim::equivalent(&a, &b), |_| holds, tally, &mut rng));
    }
    assert_mixed(&verdicts);
}

fn assert_mixed(verdicts: &[bool]) {
    let yes = verdicts.iter().filter(|&&holds| holds).count();
    assert!(7 * yes.min(verdicts.len() - yes) > verdicts.len(), "{yes} of {}", verdicts.len());
}

#[test]
fn properties_of_circuits() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(12, 150) {
        let counts = [rng.usize(..=2).saturating_sub(rng.usize(..=1)), rng.usize(1..=3)];
        let alike = random::alike(&mut rng, counts[0] + counts[1]);
        let (design, sides) = (Design::random(&mut rng), alike.split_at(counts[0]));
        verdicts.extend(check_properties(Some(&design), sides.into(), tally, &mut rng));
    }
    assert_mixed(&verdicts);
}

#[test]
fn properties_of_automata_that_all_hold() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(13, 60) {
        let count = rng.usize(1..=4);
        let mut alike = random::alike(&mut rng, count + 1);
        alike.push(random::with_one_edge_changed(&alike[0], &mut rng));
        verdicts.extend(check_properties(None, alike.split_at(count).into(), tally, &mut rng));
    }
    assert_mixed(&verdicts);
}

#[test]
fn complements_of_small_automata() {
    let tally = &mut Tally::default();
    for mut rng in cases(1, 500) {
        let named = SET_ALGORITHMS[rng.usize(..SET_ALGORITHMS.len())];
        let algorithm = if rng.u8(..4) == 0 { named } else { Algorithm::Auto };
        let engine =
            [Engine::Auto, Engine::Auto, Engine::Explicit, Engine::Symbolic][rng.usize(..4)];
        let mut options = options(engine, algorithm, rng.u8(..4) > 0);
        if rng.u8(..4) == 0 {
            (options.acceptance, options.state_based) = (Acceptance::Buchi, rng.bool());
        }
        check_complement(&random::automaton(&mut rng), options, tally, &mut rng);
    }
}

#[test]
fn operations_with_every_shape() {
    let tally = &mut Tally::default();
    for mut rng in cases(9, 400) {
        let (left, right) = random::pair(&mut rng);
        let (operation, options) = (Operation::random(&mut rng), operations::shape(&mut rng));
        let result = operation.apply(&left, &right, &stressed(options.clone(), &mut rng));
        if !operations::is_refusal(&result, &options)
            && let Some(result) = tally.finished(result)
        {
            operation.assert_result(&left, &right, &result, &options, &mut rng);
        }
    }
}

#[test]
fn differences_from_nondeterministic_automata() {
    let (tally, plain) = (&mut Tally::default(), Options::default());
    for mut rng in cases(17, 200) {
        let [left, right] = [1, 2].map(|count| random::monitors(&mut rng, count, 2));
        let result = Operation::Difference.apply(&left, &right, &stressed(plain.clone(), &mut rng));
        if let Some(result) = tally.finished(result) {
            Operation::Difference.assert_result(&left, &right, &result, &plain, &mut rng);
        }
    }
}

#[test]
fn complements_of_nondeterministic_automata() {
    let tally = &mut Tally::default();
    for mut rng in cases(2, 300) {
        check_complement(&random::tangled(&mut rng), Options::default(), tally, &mut rng);
    }
}

#[test]
fn complements_of_dense_automata() {
    let tally = &mut Tally::default();
    for mut rng in cases(10, 60) {
        check_complement(&random::dense(&mut rng), Options::default(), tally, &mut rng);
    }
}

#[test]
fn complements_of_unfolded_deterministic_automata() {
    let tally = &mut Tally::default();
    for mut rng in cases(11, 200) {
        let unfolded = random::unfolded(&random::deterministic(&mut rng, 4), 4, &mut rng);
        let input = random::with_one_edge_changed(&unfolded, &mut rng);
        check_complement(&input, Options::default(), tally, &mut rng);
    }
}

#[test]
fn complements_of_long_chains() {
    let tally = &mut Tally::default();
    for mut rng in cases(3, 20) {
        let options = options(Engine::Auto, Algorithm::Auto, rng.bool());
        check_complement(
            &random::chain(&mut rng, 50),
            Options { max_colours: 0, ..options },
            tally,
            &mut rng,
        );
    }
}

#[test]
fn complements_with_many_colours() {
    let tally = &mut Tally::default();
    for mut rng in cases(4, 10) {
        let options = options(Engine::Auto, Algorithm::Auto, rng.bool());
        check_complement(
            &random::colourful(&mut rng, 70),
            Options { max_colours: 0, ..options },
            tally,
            &mut rng,
        );
    }
}

#[test]
fn inclusions_between_unrelated_automata() {
    let tally = &mut Tally::default();
    for mut rng in cases(5, 200) {
        let left = random::automaton(&mut rng);
        let mut rights = std::iter::repeat_with(|| random::automaton(&mut rng));
        let right = rights.find(|right| right.names == left.names).unwrap();
        check_inclusion(&left, &right, tally, &mut rng);
    }
}

#[test]
fn inclusions_in_unions_of_requirements() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(9, 60) {
        let [claims, given] = [rng.usize(1..=2), rng.usize(2..=14)];
        let [left, right] = [claims, given].map(|count| random::violations(&mut rng, count));
        verdicts.extend(check_inclusion(&left, &right, tally, &mut rng));
    }
    assert_mixed(&verdicts);
}

#[test]
fn inclusions_between_small_automata_that_differ_in_one_edge() {
    check_near_pairs(6, 150, random::automaton);
}

#[test]
fn inclusions_between_long_chains_that_differ_in_one_edge() {
    check_near_pairs(7, 3, |rng| random::chain(rng, 50));
}

#[test]
fn inclusions_between_many_colours_that_differ_in_one_edge() {
    check_near_pairs(8, 3, |rng| random::colourful(rng, 70));
}

#[test]
fn own_properties_with_their_witnesses_and_certificates() {
    let (tally, mut verdicts) = (&mut Tally::default(), Vec::new());
    for mut rng in cases(17, 400) {
        let design = Design::random(&mut rng);
        let (circuit, context) = (design.circuit(&mut rng), format!("{design:?}"));
        let just =
            design.listing(Vec::new(), &[], &[&*design.fairness, &design.justice[0]].concat());
        let expected = [
            design.bad_step().is_none(),
            crate::empty(&just.automaton(), &Options::default()).unwrap().holds(),
        ];
        let mut options = stressed(
            options(ENGINES[rng.usize(..ENGINES.len())], Algorithm::Auto, rng.u8(..4) > 0),
            &mut rng,
        );
        options.certify = true;
        let answers = tally.finished(crate::check_own(&Given::circuit(&circuit), &options));
        for (position, answer) in
            answers.iter().flatten().enumerate().filter(|own| own.1.limit().is_none())
        {
            assert_eq!(answer.holds(), Some(expected[position]), "{options:?}\n{context}");
            verdicts.push(expected[position]);
            if let Some(word) = answer.counterexample() {
                circuit.witness(word, Some(position), &Options::default()).unwrap();
            }
            let made = tally.finished(Claim::holds_own(&circuit, position).certificate(&options));
            assert!(
                made.as_ref().is_none_or(|own| own.is_some() == expected[position]),
                "{context}"
            );
            made.iter()
                .flatten()
                .chain(answer.certificate())
                .for_each(|own| assert_proves(own, &context));
        }
    }
    assert_mixed(&verdicts);
}
