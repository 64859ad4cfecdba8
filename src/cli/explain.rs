//! Prints answers with what `--core`, `--table`, `--trace` and `--certificate` ask for.

use super::answers::{CoreNote, Members};
use super::args::Files;
use super::failure::say;
use super::input::Item;
use super::output::Output;
use super::sheet::Sheet;
use super::watchdog::Watchdog;
use anyhow::{Context, Result};
use elco::{Circuit, Claim, Core, Error, LimitError, Options, Report};
use std::collections::VecDeque;
use std::path::Path;
use std::time::Duration;

/// What the witness of a counterexample gets when the time is up. It mostly needs far less.
const LATE_WITNESS: Duration = Duration::from_millis(50);

/// The members that a core is made of.
#[derive(Clone, Copy)]
pub enum Pool<'a> {
    Given(&'a [Item]),
    InitialStates,
}

/// What an answer is about.
pub struct Topic<'a> {
    /// In the names of its files.
    pub number: usize,
    /// Its position among the circuit's own properties.
    pub own: Option<usize>,
    /// The propositions of any other property.
    pub read: &'a [String],
}

/// What explains the answers of one sheet.
pub struct Explainer<'a> {
    /// One for each answer.
    pub topics: Vec<Topic<'a>>,
    /// The same, if explanations are asked for. All have the same left side.
    pub claims: Vec<Claim<'a>>,
    /// The circuit whose runs the words are.
    pub circuit: Option<&'a Circuit>,
    /// `None` unless cores are asked for.
    pub pool: Option<Pool<'a>>,
    pub files: &'a Files,
    pub watchdog: &'a Watchdog,
}

impl Files {
    /// Fails now, and not after the work, if the options do not fit or a folder cannot be made.
    pub fn prepare(&self, as_json: bool) -> Result<()> {
        anyhow::ensure!(!(self.table && as_json), "--table is for people, and --json for programs");
        self.trace.iter().chain(&self.certificate).try_for_each(|folder| {
            std::fs::create_dir_all(folder)
                .with_context(|| format!("{}: cannot write", folder.display()))
        })
    }
}

impl Explainer<'_> {
    /// False if there is a no. Otherwise the limit that left an answer unknown, or without its certificate, is the error.
    pub fn deliver(
        &self,
        sheet: &Sheet,
        limit: Option<LimitError>,
        report: Option<&Report>,
    ) -> Result<bool> {
        let proved =
            Vec::from_iter((0..self.claims.len()).filter(|&own| sheet.answers()[own].is_proved()));
        let watchdog = self.watchdog;
        let (traced, cores) = sheet.kept_safe(watchdog, || {
            let traced = watchdog.sheltering(limit.is_some(), || {
                self.write_traces(sheet).and_then(|()| self.make_tables(sheet))
            });
            (traced, self.find_cores(&proved, sheet))
        });
        let may_be_late = limit.is_some() || self.pool.is_some();
        watchdog.sheltering(may_be_late, || watchdog.writing(report, || sheet.print()))?;
        traced?;
        let (cores, has_a_no) = (cores?, sheet.has_a_no());
        let last_words = move || {
            say("elco: a yes is left with no certificate\n");
            has_a_no
        };
        let missing = match &self.files.certificate {
            Some(folder) => watchdog
                .guarding(last_words, || self.write_certificates(folder, &proved, &cores, sheet))?,
            None => None,
        };
        match limit.or(missing) {
            Some(limit) if !has_a_no => Err(Error::Limit(limit).into()),
            _ => Ok(!has_a_no),
        }
    }

    /// What a run of the circuit is made with.
    fn late_options(&self) -> Options {
        let mut options = self.watchdog.options();
        options.limits.timeout = options.limits.timeout.map(|left| left.max(LATE_WITNESS));
        options
    }

    fn write_traces(&self, sheet: &Sheet) -> Result<()> {
        let Some(folder) = &self.files.trace else { return Ok(()) };
        let words = Vec::from_iter(sheet.answers().iter().map(|answer| answer.word.clone()));
        for (position, (word, &Topic { own, .. })) in words.iter().zip(&self.topics).enumerate() {
            let Some(word) = word else { continue };
            let mut waveform = Vec::new();
            if let Some(circuit) = self.circuit {
                match circuit.witness(word, own, &self.late_options()) {
                    Err(Error::Limit(limit)) => self.regret(position, "AIGER witness", &limit),
                    witness => self.store(folder, position, &[("aiw", witness?.as_bytes())])?,
                }
                match circuit.write_vcd(word, own, &mut waveform, &self.late_options()) {
                    Err(Error::Limit(limit)) => self.regret(position, "simulated waveform", &limit),
                    written => written?,
                }
            }
            if waveform.is_empty() {
                word.write_vcd(&mut waveform)?;
            }
            self.store(folder, position, &[("vcd", &waveform)])?;
        }
        Ok(())
    }

    fn make_tables(&self, sheet: &Sheet) -> Result<()> {
        for (position, &Topic { own, read, .. }) in self.topics.iter().enumerate() {
            let word = sheet.answers()[position].word_to_tabulate(self.files.table).cloned();
            let Some(word) = word else { continue };
            // With no property to read anything, every signal of the word is of interest.
            let circuit = self.circuit.filter(|_| own.is_some() || !read.is_empty());
            let table = match circuit.map(|all| all.table(&word, own, read, &self.late_options())) {
                None | Some(Err(Error::Limit(_))) => word.table(),
                Some(table) => table?,
            };
            sheet.answers()[position].table = Some(table);
        }
        Ok(())
    }

    /// By position, the members of each core that was found.
    fn find_cores(&self, proved: &[usize], sheet: &Sheet) -> Result<Vec<Option<Vec<usize>>>> {
        let mut cores = vec![None; self.claims.len()];
        let Some(pool) = self.pool.filter(|_| !proved.is_empty()) else { return Ok(cores) };
        let all = self.claims[0].members()?;
        let whole =
            CoreNote { members: pool.named(&all, None), is_minimal: false, is_vacuous: None };
        proved.iter().for_each(|&own| sheet.answers()[own].core = Some(whole.clone()));
        let note = |own: usize, change: &dyn Fn(&mut CoreNote)| {
            sheet.answers()[own].core.iter_mut().for_each(change);
        };
        // Vacuity is the same for all bad states, and for all others. Those two jobs come after the last position.
        let bad_states = self.circuit.map_or(0, |circuit| circuit.bad_properties().len());
        let is_bad_state = |&at: &usize| self.topics[at].own.is_some_and(|own| own < bad_states);
        let kinds = <[_; 2]>::from(proved.split_at(proved.partition_point(is_bad_state)));
        let vacuities =
            (self.claims.len()..).zip(kinds).filter(|kind| !kind.1.is_empty()).map(|kind| kind.0);
        self.by_turns(proved.iter().copied().chain(vacuities).collect(), |job, options| {
            if let Some(alike) = job.checked_sub(self.claims.len()).map(|kind| kinds[kind]) {
                let is_vacuous = self.claims[alike[0]].is_vacuous(options)?;
                alike.iter().for_each(|&own| note(own, &|core| core.is_vacuous = Some(is_vacuous)));
                return Ok(());
            }
            // The proof of the verdict has shown that these suffice.
            let used = sheet.answers()[job].used.clone().unwrap_or_else(|| all.clone());
            if used.is_empty() {
                note(job, &|own| (own.members, own.is_minimal) = (pool.named(&[], None), true));
                cores[job] = Some(used);
                return Ok(());
            }
            let core = self.claims[job].core_from(&used, options)?.ok_or_else(overturned)?;
            note(job, &|own| {
                (own.members, own.is_minimal) =
                    (pool.named(core.members(), Some(&core)), core.is_minimal())
            });
            cores[job] = Some(core.members().to_vec());
            core.limit().map_or(Ok(()), |limit| Err(Error::Limit(limit.clone()).into()))
        })?;
        Ok(cores)
    }

    /// Gives the limit that kept one from being made.
    fn write_certificates(
        &self,
        folder: &Path,
        proved: &[usize],
        cores: &[Option<Vec<usize>>],
        sheet: &Sheet,
    ) -> Result<Option<LimitError>> {
        let missing = self.by_turns(proved.to_vec(), |position, options| {
            let kept = sheet.answers()[position].certificate.take();
            let certificate = match &cores[position] {
                _ if kept.is_some() => Ok(kept),
                Some(members) => self.claims[position].certificate_from(members, options),
                None => self.claims[position].certificate(options),
            };
            let certificate = certificate?.ok_or_else(overturned)?;
            let files =
                [("model.aig", certificate.model()), ("witness.aig", certificate.witness())];
            self.watchdog.writing(options.report.as_ref(), || self.store(folder, position, &files))
        })?;
        missing.iter().for_each(|(position, limit)| self.regret(*position, "certificate", limit));
        Ok(missing.into_iter().next().map(|entry| entry.1))
    }

    fn regret(&self, position: usize, missing: &str, limit: &LimitError) {
        let text =
            format!("elco: answer {} has no {missing}: {limit}\n", self.topics[position].number);
        self.watchdog.writing(None, || say(&text));
    }

    /// Gives each of `jobs` an even share of the time, so that a hard one keeps no other from its end,
    /// and then shares what is left among those that ran out of it. Gives the jobs that a limit ended.
    fn by_turns(
        &self,
        jobs: Vec<usize>,
        mut work: impl FnMut(usize, &Options) -> Result<()>,
    ) -> Result<Vec<(usize, LimitError)>> {
        let mut ended = Vec::new();
        let mut pending = VecDeque::from_iter(jobs.into_iter().map(|job| (job, None)));
        while let Some((job, earlier)) = pending.pop_front() {
            let mut options = self.watchdog.options();
            options.limits.timeout =
                options.limits.timeout.map(|left| left / (pending.len() as u32 + 1));
            let share = options.limits.timeout;
            let limit = match earlier {
                Some((had, limit)) if share <= had => {
                    ended.push((job, limit));
                    continue;
                }
                _ => match work(job, &options).map_err(anyhow::Error::downcast) {
                    Ok(()) => continue,
                    Err(Ok(Error::Limit(limit))) => limit,
                    Err(Ok(other)) => return Err(other.into()),
                    Err(Err(other)) => return Err(other),
                },
            };
            pending.push_back((job, Some((share, limit))));
        }
        Ok(ended)
    }

    /// Writes each file whole, and none until all are ready.
    fn store(&self, folder: &Path, position: usize, files: &[(&str, &[u8])]) -> Result<()> {
        let stage = |(suffix, bytes): &(&str, &[u8])| {
            let path = folder.join(format!("{}.{suffix}", self.topics[position].number));
            let mut output = Output::open(Some(&path))?;
            output.emit(|out| out.write_all(bytes))?;
            Ok(output)
        };
        let staged = files.iter().map(stage).collect::<Result<Vec<_>>>()?;
        self.watchdog.sheltering(true, || staged.into_iter().try_for_each(Output::commit))
    }
}

fn overturned() -> Error {
    Error::Internal("a yes was refuted when it was to be explained".into())
}

impl Pool<'_> {
    /// A `core` also tells which conjuncts of them are needed.
    pub fn named(self, members: &[usize], core: Option<&Core>) -> Members {
        match self {
            Self::Given(items) => {
                let conjuncts =
                    |member| core.map(|core| core.conjuncts(member)).unwrap_or_default();
                Members::Given(
                    members.iter().map(|&own| items[own].source(&conjuncts(own))).collect(),
                )
            }
            Self::InitialStates => Members::InitialStates(members.to_vec()),
        }
    }
}
