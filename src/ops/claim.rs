//! Why an answer is yes: a core, and a certificate.

use super::certificate::Certificate;
use super::check::{allows_no_step, consistent};
use super::given::{Given, Property};
use super::subject::{Asked, with_subject};
use crate::automaton::{Alphabet, Automaton, Labels, Word};
use crate::circuit::{Goal, Proof};
use crate::error::{Error, LimitError, Result};
use crate::options::Options;
use crate::strategy::evidence::certify::prove;
use crate::strategy::evidence::core::{Members, Shrunk};
use crate::strategy::question::left::Left;
use crate::strategy::question::problem::Problem;
use crate::support::{Distinct, Id, Outcome};
use std::collections::BTreeSet;

/// A question whose yes can be explained. Each method decides it anew.
///
/// ```
/// use elco::{Automaton, Claim, Given, Options};
///
/// let always = |label: &str| format!(r#"HOA: v1 Start: 0 AP: 2 "a" "b" Acceptance: 0 t
///     --BODY-- State: 0 [{label}] 0 --END--"#).parse::<Automaton>();
/// let (requirements, options) = ([always("0")?, always("1")?, always("!0")?], Options::default());
///
/// let contradictory = Claim::empty(Given::automata(&requirements));
/// assert_eq!(contradictory.core(&options)?.unwrap().members(), [0, 2]);
/// assert!(contradictory.certificate(&options)?.unwrap().witness().starts_with(b"aig "));
/// # Ok::<(), elco::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Claim<'a> {
    given: Given<'a>,
    kind: Kind<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Kind<'a> {
    Empty,
    Holds(Property<'a>),
    HoldsOwn(usize),
    IncludedIn(&'a Automaton),
    EquivalentTo(Property<'a>),
    Accepts(Property<'a>, &'a Word),
}

/// Members that suffice for a yes.
#[derive(Clone, Debug)]
pub struct Core {
    members: Vec<usize>,
    conjuncts: Vec<(usize, usize)>,
    limit: Option<LimitError>,
}

impl Core {
    /// Ascending positions among the given automata and formulas, from 0, or numbers of initial states.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// For a member that is a formula, ascending positions among its [conjuncts](crate::Ltl::conjuncts).
    /// Those of all members suffice too, and none of them can go.
    pub fn conjuncts(&self, member: usize) -> Vec<usize> {
        let start = self.conjuncts.partition_point(|own| own.0 < member);
        self.conjuncts[start..].iter().take_while(|own| own.0 == member).map(|own| own.1).collect()
    }

    /// For members that were at these ascending `positions` in a longer list.
    pub(super) fn renumbered(mut self, positions: &[usize]) -> Self {
        let conjuncts = self.conjuncts.iter_mut().map(|own| &mut own.0);
        self.members.iter_mut().chain(conjuncts).for_each(|own| *own = positions[*own]);
        self
    }

    /// Whether it is known that none of them can go.
    pub fn is_minimal(&self) -> bool {
        self.limit.is_none()
    }

    /// If not, the limit that ended the shrinking.
    pub fn limit(&self) -> Option<&LimitError> {
        self.limit.as_ref()
    }
}

/// A claim with no more members is proved whole, since a core would save little.
const FEW_MEMBERS: usize = 2;

impl<'a> Claim<'a> {
    /// No word is given: an automaton or circuit is empty, or automata contradict each other. A core is given automata.
    pub fn empty(given: impl Into<Given<'a>>) -> Self {
        Self { given: given.into(), kind: Kind::Empty }
    }

    /// `property` holds, as in [`check`](crate::check). A core is given automata.
    pub fn holds(given: impl Into<Given<'a>>, property: &'a Automaton) -> Self {
        Self::satisfies(given, property)
    }

    /// The same for a formula, or an automaton.
    pub fn satisfies(given: impl Into<Given<'a>>, property: impl Into<Property<'a>>) -> Self {
        Self { given: given.into(), kind: Kind::Holds(property.into()) }
    }

    /// The same for a position among the results of [`check_own`](crate::check_own).
    pub fn holds_own(given: impl Into<Given<'a>>, position: usize) -> Self {
        Self { given: given.into(), kind: Kind::HoldsOwn(position) }
    }

    /// `automaton` accepts every word. A core is initial states.
    pub fn universal(automaton: &'a Automaton) -> Self {
        Self::included(Given::default(), automaton)
    }

    /// `right` accepts every word of `left`. A core is initial states of `right`.
    pub fn included(left: impl Into<Given<'a>>, right: &'a Automaton) -> Self {
        Self { given: left.into(), kind: Kind::IncludedIn(right) }
    }

    /// Both accept the same words. It has no core.
    pub fn equivalent(left: &'a Automaton, right: &'a Automaton) -> Self {
        Self::same_words(left, right)
    }

    /// The same for formulas too. With one it has no certificate, though each inclusion has.
    pub fn same_words(left: impl Into<Property<'a>>, right: impl Into<Property<'a>>) -> Self {
        Self { given: left.into().into(), kind: Kind::EquivalentTo(right.into()) }
    }

    /// `automaton` [`accepts`](crate::accepts) `word`. It has no core.
    pub fn accepts(automaton: &'a Automaton, word: &'a Word) -> Self {
        Self::has_word(automaton, word)
    }

    /// The same for a formula too.
    pub fn has_word(property: impl Into<Property<'a>>, word: &'a Word) -> Self {
        Self { given: Given::default(), kind: Kind::Accepts(property.into(), word) }
    }

    /// Whether it is true for the reason that no word is given at all, or for a bad state not even a first step.
    pub fn is_vacuous(&self, options: &Options) -> Result<bool> {
        let given = &Given { depth: None, ..self.given.clone() };
        if let Kind::HoldsOwn(position) = self.kind
            && let Goal::Bad(_) = self.given.own_circuit()?.own_goal(position)?
        {
            return allows_no_step(given, options);
        }
        let can_be = !matches!(self.kind, Kind::EquivalentTo(_) | Kind::Accepts(..));
        Ok(can_be && !consistent(given, options)?.holds())
    }

    /// All that a core is chosen from, as it numbers them.
    pub fn members(&self) -> Result<Vec<usize>> {
        Ok(self.numbers(0..self.count()?))
    }

    fn count(&self) -> Result<usize> {
        Ok(match (self.pool()?, self.kind) {
            (_, Kind::IncludedIn(right)) => right.graph.initial().len(),
            _ => self.given.members.len(),
        })
    }

    /// Where the `members` are in the problem, ascending.
    fn positions_of(&self, members: &[usize]) -> Result<Vec<usize>> {
        let (kind, known) = (self.pool()?, self.members()?);
        if let Some(stranger) = members.iter().find(|member| known.binary_search(member).is_err()) {
            return Err(Error::Usage(format!("the claim has no member {stranger}")));
        }
        let chosen: Distinct<usize> = members.iter().copied().collect();
        let given = self.given.positions();
        let is_chosen = |&own: &usize| match kind {
            Members::Graphs => chosen.contains(&given[own]),
            Members::Starts => self.numbers([own]).iter().all(|n| chosen.contains(n)),
        };
        Ok((0..self.count()?).filter(is_chosen).collect())
    }

    /// Members that suffice, none of which can go. `None` if the claim is false.
    ///
    /// A limit that is reached after the claim was proved is no error: the core is then not known to be minimal.
    pub fn core(&self, options: &Options) -> Result<Option<Core>> {
        self.core_from(&self.members()?, options)
    }

    /// The same among some `members` alone, as a [`Core`] numbers them. `None` if they do not suffice.
    pub fn core_from(&self, members: &[usize], options: &Options) -> Result<Option<Core>> {
        let (start, members) = (self.positions_of(members)?, self.pool()?);
        self.with_problem(options, |problem, _, labels| {
            let Some(whole) = members.core_from(&start, problem, labels)? else { return Ok(None) };
            let (Shrunk { kept, stop }, conjuncts) = members.narrow(whole, problem, labels)?;
            let positions = self.given.positions();
            let mut conjuncts =
                Vec::from_iter(conjuncts.into_iter().map(|(member, own)| (positions[member], own)));
            conjuncts.sort_unstable();
            let limit = match stop.map(|stop| labels.budget.explain(stop)) {
                None => None,
                Some(Error::Limit(limit)) => Some(limit),
                Some(other) => return Err(other.into()),
            };
            Ok(Some(Core { members: self.numbers(kept), conjuncts, limit }))
        })
    }

    /// A proof that another tool can check. `None` if the claim is false.
    ///
    /// If the options allow reductions, it is made from a core.
    pub fn certificate(&self, options: &Options) -> Result<Option<Certificate>> {
        if let (Kind::HoldsOwn(position), []) = (self.kind, &self.given.members[..]) {
            return with_subject(
                &self.given,
                Asked::Own(&[position]),
                options,
                |subject, labels| {
                    subject
                        .prove_own(labels)?
                        .map(|proof| {
                            Certificate::of_own(
                                proof,
                                subject.wiring.expect("it is its own").netlist,
                                labels.budget,
                            )
                        })
                        .transpose()
                },
            );
        }
        let right = match self.kind {
            Kind::Empty => Some(Automaton::nothing().into()),
            Kind::Holds(right) => Some(right),
            Kind::IncludedIn(right) => Some(right.into()),
            _ => None,
        };
        if let Some(exceptions) = right.and_then(|right| self.given.exceptions(right)) {
            return exceptions.certificate(options);
        }
        self.certify(options, |problem, labels| {
            let has_many =
                |members: &Members| members.count(problem) > labels.budget.threshold(FEW_MEMBERS);
            let Some(members) = self.pool().ok().filter(has_many).filter(|_| options.reduce) else {
                return self.prove(problem, labels);
            };
            let Some(core) = members.core(problem, labels)? else { return Ok(None) };
            members
                .keeping(&core.kept, problem, labels, |problem, labels| self.prove(problem, labels))
        })
    }

    /// The same from some `members` alone, as a [`Core`] numbers them. `None` if they do not suffice.
    pub fn certificate_from(
        &self,
        members: &[usize],
        options: &Options,
    ) -> Result<Option<Certificate>> {
        let (kind, kept) = (self.pool()?, self.positions_of(members)?);
        if let (Kind::HoldsOwn(_), []) = (self.kind, members) {
            return Self {
                given: Given { members: Vec::new(), ..self.given.clone() },
                kind: self.kind,
            }
            .certificate(options);
        }
        self.certify(options, |problem, labels| {
            kind.keeping(&kept, problem, labels, |problem, labels| self.prove(problem, labels))
        })
    }

    fn certify(
        &self,
        options: &Options,
        prove: impl FnOnce(Problem, &mut Labels) -> Outcome<Option<Proof>>,
    ) -> Result<Option<Certificate>> {
        if let Kind::EquivalentTo(right) = self.kind
            && right.formula().or(self.given.members[0].formula()).is_some()
        {
            let advice = "ask for each inclusion instead";
            return Err(Error::Usage(format!(
                "an equivalence with a formula has no certificate; {advice}"
            )));
        }
        if let Kind::Accepts(property, word) = self.kind
            && !property.accepts(word, options)?
        {
            return Ok(None);
        }
        self.with_problem(options, |problem, alphabet, labels| {
            let proof = prove(problem, labels)?;
            proof.map(|proof| Certificate::of(proof, alphabet, labels.budget)).transpose()
        })
    }

    fn prove(&self, problem: Problem, labels: &mut Labels) -> Outcome<Option<Proof>> {
        let Some(forth) = prove(problem, labels)? else { return Ok(None) };
        let Kind::EquivalentTo(_) = self.kind else { return Ok(Some(forth)) };
        let (left, right) = (Left::of(&problem.right), problem.left.graphs[0]);
        let back = prove(Problem { left, right, ..problem }, labels)?;
        Ok(back.map(|back| Proof::either([forth, back], labels.budget)).transpose()?)
    }

    fn pool(&self) -> Result<Members> {
        match self.kind {
            Kind::Empty | Kind::Holds(_) | Kind::HoldsOwn(_) => Ok(Members::Graphs),
            Kind::IncludedIn(_) => Ok(Members::Starts),
            Kind::EquivalentTo(_) | Kind::Accepts(..) => {
                Err(Error::Usage("equivalence and acceptance have no core".into()))
            }
        }
    }

    /// What a core calls the members at `positions`. A conjunction of initial states has several numbers.
    fn numbers(&self, positions: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let Kind::IncludedIn(right) = self.kind else {
            let given = self.given.positions();
            return BTreeSet::from_iter(positions.into_iter().map(|own| given[own]))
                .into_iter()
                .collect();
        };
        let states =
            positions.into_iter().flat_map(|own| right.conjuncts(&right.graph.initial()[own]));
        BTreeSet::from_iter(states.map(|state| state.index())).into_iter().collect()
    }

    fn with_problem<T>(
        &self,
        options: &Options,
        job: impl FnOnce(Problem, &Alphabet, &mut Labels) -> Outcome<T>,
    ) -> Result<T> {
        let (mut given, mut own, words) = (self.given.clone(), None, &mut None);
        let right: Property = match self.kind {
            Kind::Empty => Automaton::nothing().into(),
            Kind::Holds(right) | Kind::EquivalentTo(right) => right,
            Kind::IncludedIn(right) => right.into(),
            Kind::HoldsOwn(position) => {
                given.own_circuit()?;
                own = Some([position]);
                Automaton::nothing().into()
            }
            Kind::Accepts(right, word) => {
                given.members.push((&*words.insert(right.restrict(word, options)?)).into());
                right
            }
        };
        let claims = [right];
        let asked = own.as_ref().map_or(Asked::Properties(&claims, &[None]), |own| Asked::Own(own));
        with_subject(&given, asked, options, |mut subject, labels| {
            // A certificate for a formula is about infinite words, as one for an automaton is.
            subject.is_endless = false;
            subject.with_problem(labels, |problem, labels| job(problem, subject.alphabet, labels))
        })
    }
}
