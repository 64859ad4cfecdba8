//! The properties that `check` is asked about, and what it says of their answers on standard error.

use super::answers::one_line;
use super::failure::say;
use super::watchdog::Watchdog;
use anyhow::{Result, bail, ensure};
use elco::{Checked, Circuit, Claim, Given, Limit, LimitError, Options, Property};

/// An error lists so many names.
const LISTED_NAMES: usize = 10;

pub enum Properties<'a> {
    Own(&'a Circuit),
    Others(Vec<Property<'a>>),
}

pub struct Question<'a> {
    given: Given<'a>,
    properties: Properties<'a>,
    /// For each that is checked, its position among all and its name.
    pub chosen: Vec<(usize, Option<String>)>,
}

impl<'a> Question<'a> {
    /// With no names in `only`, all are checked.
    pub fn new(given: Given<'a>, properties: Properties<'a>, only: &[String]) -> Result<Self> {
        let (names, ports): (Vec<Option<String>>, Vec<String>) = match &properties {
            Properties::Others(all) => {
                ensure!(
                    !all.is_empty(),
                    "there is no property: all were cancelled with `--ABORT--`"
                );
                (all.iter().map(|own| own.name().map(str::to_owned)).collect(), Vec::new())
            }
            Properties::Own(circuit) => {
                let kinds = [('b', circuit.bad_properties()), ('j', circuit.justice_properties())];
                let each = |(letter, names): (char, Vec<String>)| {
                    (0..).zip(names).map(move |(own, name)| (Some(name), format!("{letter}{own}")))
                };
                kinds.into_iter().flat_map(each).unzip()
            }
        };
        let mut is_chosen = vec![only.is_empty(); names.len()];
        for wanted in only {
            positions_of(wanted, &names, &ports)?.into_iter().for_each(|own| is_chosen[own] = true);
        }
        let chosen = names.into_iter().enumerate().filter(|own| is_chosen[own.0]).collect();
        Ok(Self { given, properties, chosen })
    }

    /// `observer` gets positions among the chosen.
    pub fn check(
        &self,
        options: &Options,
        observer: impl Fn(usize, Checked) + Sync,
    ) -> elco::Result<Vec<Checked>> {
        let positions = self.chosen.iter().map(|own| own.0);
        match &self.properties {
            Properties::Own(_) => self.given.check_own_observed(positions, options, observer),
            Properties::Others(all) => {
                self.given.check_observed(positions.map(|own| all[own]), options, observer)
            }
        }
    }

    /// For one of the chosen, its position among the circuit's own properties.
    pub fn own(&self, position: usize) -> Option<usize> {
        matches!(self.properties, Properties::Own(_)).then(|| self.chosen[position].0)
    }

    /// The propositions of one of the chosen.
    pub fn read_by(&self, position: usize) -> &'a [String] {
        match &self.properties {
            Properties::Own(_) => &[],
            Properties::Others(all) => all[self.chosen[position].0].propositions(),
        }
    }

    pub fn claim(&self, position: usize) -> Claim<'a> {
        let (given, position) = (self.given.clone(), self.chosen[position].0);
        match &self.properties {
            Properties::Own(_) => Claim::holds_own(given, position),
            Properties::Others(all) => Claim::satisfies(given, all[position]),
        }
    }

    /// How far the engines came on each that is unknown, and whether a yes is vacuous, unless a core says that.
    pub fn comment_on(&self, answers: &[Checked], has_cores: bool, watchdog: &Watchdog) {
        let mut text = String::new();
        for ((position, name), answer) in self.chosen.iter().zip(answers) {
            let name = name.as_deref().map_or((position + 1).to_string(), one_line);
            text.extend(answer.progress().iter().map(|line| format!("elco: {name}: {line}\n")));
        }
        if let Some(first) = answers.iter().position(Checked::is_vacuous).filter(|_| !has_cores) {
            let is_bad_state = matches!(self.properties, Properties::Own(circuit)
                if self.chosen[first].0 < circuit.bad_properties().len());
            let nothing = if is_bad_state { "no step" } else { "no infinite run" };
            text += &format!(
                "elco: warning: a yes is vacuous: the constraints and assumptions allow {nothing}\n"
            );
        }
        watchdog.sheltering(true, || watchdog.writing(None, || say(&text)));
    }
}

/// The limit that stands for all unknown answers. A finished depth does only if no other was met, since it passes for a bounded proof.
pub fn decisive_limit(answers: &[Checked]) -> Option<&LimitError> {
    answers.iter().filter_map(Checked::limit).min_by_key(|own| own.limit == Limit::Depth)
}

/// `b1` and `j0` go before a name, and a name before a number.
fn positions_of(wanted: &str, names: &[Option<String>], ports: &[String]) -> Result<Vec<usize>> {
    let named =
        Vec::from_iter((0..names.len()).filter(|&own| names[own].as_deref() == Some(wanted)));
    match (ports.iter().position(|port| port == wanted), wanted.parse::<usize>()) {
        (Some(position), _) => Ok(vec![position]),
        _ if !named.is_empty() => Ok(named),
        (_, Ok(number)) if (1..=names.len()).contains(&number) => Ok(vec![number - 1]),
        _ => {
            let mut known = Vec::from_iter(names.iter().flatten());
            known.sort_by_cached_key(|name| strsim::osa_distance(wanted, name));
            let known = known.iter().take(LISTED_NAMES).map(|name| format!(", {name:?}"));
            let numbers = match names.len() {
                0 => "there is none".to_owned(),
                1 => "there is the number 1".to_owned(),
                count => format!("there are the numbers 1 to {count}"),
            };
            bail!(
                "--only {wanted}: no property is called so; {numbers}{}",
                String::from_iter(known)
            )
        }
    }
}
