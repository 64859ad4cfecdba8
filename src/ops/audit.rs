//! What a verdict of consistency hides.

use super::claim::{Claim, Core};
use super::given::{Given, Property};
use crate::error::{Error, Limit, LimitError, Result};
use crate::ltl::Ltl;
use crate::options::Options;
use std::time::Instant;

/// What is amiss in a list of requirements. Each is known by its position, from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The members of the core contradict each other.
    Clash,
    /// This one follows from the core.
    Redundant(usize),
    /// This one is `G(trigger -> ...)` or `trigger -> ...`, or has such a conjunct, and the core never lets that fire.
    NeverTriggered(usize, String),
}

/// The result of [`Given::audit`].
#[derive(Clone, Debug)]
pub struct Audit {
    findings: Vec<(Flaw, Core)>,
    limit: Option<LimitError>,
}

impl Audit {
    /// Each with its reason. Clashes come first, and no two share a member.
    pub fn findings(&self) -> &[(Flaw, Core)] {
        &self.findings
    }

    /// If there may be more, the limit that was reached.
    pub fn limit(&self) -> Option<&LimitError> {
        self.limit.as_ref()
    }
}

/// A flaw that there is if the requirements at these positions imply this, or without it contradict each other.
type Suspicion<'a> = (&'a [usize], Option<Property<'a>>);

impl Given<'_> {
    /// Looks for separate clashes among its automata and formulas. Among those that take part in none,
    /// it looks for any that follow from the others, and for triggers that can never fire.
    ///
    /// A limit is no error, and leaves what was found until then.
    ///
    /// ```
    /// use elco::{Flaw, Given, Ltl, Options};
    ///
    /// let requirements: [Ltl; 2] = ["G(low -> X pump)".parse()?, "G !pump".parse()?];
    /// let audit = Given::default().and(&requirements).audit(&Options::default())?;
    /// let (flaw, core) = &audit.findings()[0];
    /// assert_eq!((flaw, core.members()), (&Flaw::NeverTriggered(0, "low".into()), &[0, 1][..]));
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn audit(&self, options: &Options) -> Result<Audit> {
        let (start, mut findings) = (Instant::now(), Vec::new());
        let mut rest = Vec::from_iter(0..self.members.len());
        loop {
            match self.reason((&rest, None), &options.since(start)) {
                Err(Error::Limit(limit)) => return Ok(Audit { findings, limit: Some(limit) }),
                Err(other) => return Err(other),
                Ok(None) => break,
                Ok(Some(core)) => {
                    // A circuit can be at fault alone.
                    let is_last = core.members().is_empty();
                    rest.retain(|own| core.members().binary_search(own).is_err());
                    findings.push((Flaw::Clash, core));
                    if is_last {
                        return Ok(Audit { findings, limit: None });
                    }
                }
            }
        }
        let mut suspects: Vec<(Flaw, Option<Ltl>)> = Vec::new();
        for &own in &rest {
            suspects.push((Flaw::Redundant(own), None));
            let triggers = self.members[own].formula().into_iter().flat_map(Ltl::triggers);
            let suspect =
                |(text, never): (&str, _)| (Flaw::NeverTriggered(own, text.into()), Some(never));
            suspects.extend(triggers.map(suspect));
        }
        // Each gets an even share of the time, and then those that ran out of it share what is left.
        let (mut cores, mut limit) = (vec![None; suspects.len()], None);
        let mut open = Vec::from_iter(0..suspects.len());
        for _ in 0..2 {
            let (count, round) = (open.len() as u32, std::mem::take(&mut open));
            for (done, number) in (0..).zip(round) {
                let (mut share, mut members) = (options.since(start), rest.clone());
                share.limits.timeout = share.limits.timeout.map(|left| left / (count - done));
                let claim = match &suspects[number] {
                    &(Flaw::Redundant(own), _) => {
                        members.retain(|&other| other != own);
                        Some(self.members[own])
                    }
                    (_, never) => never.as_ref().map(Into::into),
                };
                match self.reason((&members, claim), &share) {
                    Err(Error::Limit(reached)) => {
                        open.push(number);
                        if limit.insert(reached).limit == Limit::Cancelled
                            || share.limits.timeout.is_some_and(|left| left.is_zero())
                        {
                            break;
                        }
                    }
                    core => cores[number] = core?,
                }
            }
            if open.is_empty() {
                limit = None;
            }
        }
        let found = suspects.into_iter().zip(cores).filter_map(|(own, core)| Some((own.0, core?)));
        findings.extend(found);
        Ok(Audit { findings, limit })
    }

    /// A core, if `suspicion` is true.
    fn reason(&self, (members, claim): Suspicion, options: &Options) -> Result<Option<Core>> {
        let some =
            Given { members: members.iter().map(|&own| self.members[own]).collect(), ..*self };
        let claim = match claim {
            Some(property) => Claim::satisfies(some, property),
            None => Claim::empty(some),
        };
        Ok(claim.core(options)?.map(|core| core.renumbered(members)))
    }
}
