//! Verdicts, as lines or as JSON.

use elco::{Certificate, Checked, Word};
use serde_json::{Value, json};
use std::fmt;
use std::io::{self, IsTerminal, Write};

/// On a terminal, a longer word gives way to a table.
const LONGEST_WORD: usize = 160;

/// What is printed for one question or property.
#[derive(Clone)]
pub struct Answer {
    heading: Heading,
    /// `None` while it is unknown.
    pub holds: Option<bool>,
    /// A counterexample, or the example of a consistent stream.
    pub word: Option<Word>,
    /// What is printed in its place.
    pub table: Option<String>,
    /// Where a finite counterexample fails.
    step: Option<usize>,
    pub core: Option<CoreNote>,
    /// The proof that gave the yes, if it was kept.
    pub certificate: Option<Certificate>,
    /// The members that it used, unless that is all.
    pub used: Option<Vec<usize>>,
}

#[derive(Clone)]
enum Heading {
    /// `claim` is the word for a yes.
    Question {
        claim: &'static str,
        accepted_by: Option<String>,
    },
    /// `number` counts from 1.
    Property {
        number: usize,
        name: Option<String>,
    },
    Consistency,
    Finding(Finding),
}

/// What an audit has found. Its reason is the core.
#[derive(Clone)]
pub struct Finding {
    pub kind: &'static str,
    pub requirement: Option<Source>,
    pub trigger: Option<String>,
}

#[derive(Clone)]
pub struct CoreNote {
    pub members: Members,
    pub is_minimal: bool,
    pub is_vacuous: Option<bool>,
}

#[derive(Clone)]
pub enum Members {
    Given(Vec<Source>),
    InitialStates(Vec<usize>),
}

/// Where an automaton or a formula was read.
#[derive(Clone)]
pub struct Source {
    pub file: String,
    pub number: usize,
    pub name: Option<String>,
    /// Its text, if it is a formula.
    pub formula: Option<String>,
    /// Those that are meant, unless all are.
    pub conjuncts: Vec<String>,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.formula.is_some() { "formula" } else { "automaton" };
        let name = self.name.as_ref().map(|name| format!(": {name}")).unwrap_or_default();
        f.write_str(&one_line(&format!("{}, {kind} {}{name}", self.file, self.number)))
    }
}

impl Source {
    fn object(&self) -> Value {
        let mut fields = json!({"file": self.file, "automaton": self.number, "name": self.name});
        if let Some(text) = &self.formula {
            (fields["formula"], fields["conjuncts"]) = (json!(text), json!(self.conjuncts));
        }
        fields
    }
}

impl Answer {
    pub fn question(claim: &'static str, word: Option<Word>, accepted_by: Option<String>) -> Self {
        Self {
            holds: Some(word.is_none()),
            word,
            ..Self::open(Heading::Question { claim, accepted_by })
        }
    }

    fn open(heading: Heading) -> Self {
        Self {
            heading,
            holds: None,
            word: None,
            table: None,
            step: None,
            core: None,
            certificate: None,
            used: None,
        }
    }

    pub fn open_property(number: usize, name: Option<String>) -> Self {
        Self::open(Heading::Property { number, name })
    }

    pub fn decide(&mut self, checked: &Checked) {
        (self.holds, self.word) = (checked.holds(), checked.counterexample().cloned());
        (self.step, self.certificate) = (checked.step(), checked.certificate().cloned());
        self.used = checked.used().map(<[_]>::to_vec);
    }

    pub fn consistency(word: Option<Word>) -> Self {
        Self { holds: Some(word.is_some()), word, ..Self::open(Heading::Consistency) }
    }

    pub fn finding(finding: Finding, core: CoreNote) -> Self {
        Self { core: Some(core), ..Self::open(Heading::Finding(finding)) }
    }

    /// Its word, if a table `is_asked_for` or would serve a terminal better.
    pub fn word_to_tabulate(&self, is_asked_for: bool) -> Option<&Word> {
        let is_long =
            |word: &Word| io::stdout().is_terminal() && word.to_string().len() > LONGEST_WORD;
        self.word.as_ref().filter(|word| is_asked_for || is_long(word))
    }

    /// The name or number of a property that is still unknown.
    pub fn open_name(&self) -> Option<String> {
        let Heading::Property { number, name } = &self.heading else { return None };
        self.holds.is_none().then(|| name.as_deref().map_or(number.to_string(), one_line))
    }

    /// Whether it is known that there is no word.
    pub fn is_proved(&self) -> bool {
        self.holds.is_some() && self.word.is_none()
    }

    pub fn write(&self, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&if as_json { self.object().into_bytes() } else { self.lines()? })
    }

    fn verdict(&self) -> String {
        match (&self.heading, self.holds) {
            (Heading::Finding(finding), _) => finding.kind.into(),
            (_, None) => "unknown".into(),
            (Heading::Question { claim, .. }, Some(true)) => (*claim).into(),
            (Heading::Question { claim, .. }, Some(false)) => format!("not {claim}"),
            (Heading::Property { .. }, Some(true)) => "holds".into(),
            (Heading::Property { .. }, Some(false)) => "fails".into(),
            (Heading::Consistency, Some(true)) => "consistent".into(),
            (Heading::Consistency, Some(false)) => "contradictory".into(),
        }
    }

    fn word_key(&self) -> &'static str {
        if let Heading::Consistency = self.heading { "example" } else { "counterexample" }
    }

    fn lines(&self) -> io::Result<Vec<u8>> {
        let mut text = self.verdict().into_bytes();
        match &self.heading {
            Heading::Property { name: Some(name), .. } => writeln!(text, ": {}", one_line(name)),
            Heading::Property { number, .. } => writeln!(text, ": {number}"),
            Heading::Finding(Finding { requirement: Some(source), trigger, .. }) => {
                let trigger = trigger.as_ref().map(|text| format!("\ntrigger: {text}"));
                writeln!(text, ": {source}{}", trigger.unwrap_or_default())
            }
            _ => writeln!(text),
        }?;
        if let Some(table) = &self.table {
            write!(text, "{}:\n{table}", self.word_key())?;
        } else if let Some(word) = &self.word {
            write!(text, "{}: ", self.word_key())?;
            word.write(&mut text)?;
            writeln!(text)?;
        }
        if let Heading::Question { accepted_by: Some(file), .. } = &self.heading {
            writeln!(text, "accepted by: {file}")?;
        }
        text.extend(
            self.core.iter().flat_map(CoreNote::lines).flat_map(|line| (line + "\n").into_bytes()),
        );
        Ok(text)
    }

    fn object(&self) -> String {
        let mut fields = match &self.heading {
            Heading::Property { number, name } => {
                vec![("property", json!(number)), ("name", json!(name))]
            }
            Heading::Finding(Finding { kind, requirement, trigger }) => {
                let requirement = json!(requirement.as_ref().map(Source::object));
                let own = [
                    ("finding", json!(kind)),
                    ("requirement", requirement),
                    ("trigger", json!(trigger)),
                ];
                return object(
                    own.into_iter().chain(self.core.iter().flat_map(CoreNote::fields).take(2)),
                );
            }
            _ => vec![("verdict", json!(self.verdict()))],
        };
        fields.push(("holds", json!(self.holds)));
        fields.push((self.word_key(), json!(self.word.as_ref().map(Word::to_string))));
        fields.extend(self.step.map(|step| ("step", json!(step))));
        if let Heading::Question { accepted_by, .. } = &self.heading {
            fields.push(("accepted by", json!(accepted_by)));
        }
        object(fields.into_iter().chain(self.core.iter().flat_map(CoreNote::fields)))
    }
}

impl CoreNote {
    fn lines(&self) -> Vec<String> {
        let named = |source: &Source| {
            let conjuncts = source.conjuncts.iter().map(|text| format!("  conjunct: {text}"));
            Vec::from_iter([format!("core: {source}")].into_iter().chain(conjuncts))
        };
        let mut lines = match &self.members {
            Members::Given(sources) => sources.iter().flat_map(named).collect(),
            Members::InitialStates(states) => states
                .iter()
                .map(|state| format!("core: initial state {state}"))
                .collect::<Vec<_>>(),
        };
        lines.extend(lines.is_empty().then(|| "core: none".into()));
        lines.extend(
            (!self.is_minimal).then(|| "the core may not be minimal: a limit was reached".into()),
        );
        lines.extend(match self.is_vacuous {
            Some(true) => Some("vacuous: no word is allowed at all".into()),
            None => Some("it may be vacuous: a limit was reached".into()),
            Some(false) => None,
        });
        lines
    }

    fn fields(&self) -> [(&'static str, Value); 3] {
        let members = match &self.members {
            Members::Given(sources) => sources.iter().map(Source::object).collect(),
            Members::InitialStates(states) => json!(states),
        };
        [
            ("core", members),
            ("minimal", json!(self.is_minimal)),
            ("vacuous", json!(self.is_vacuous)),
        ]
    }
}

pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// One line of JSON, with the fields in order and their names in snake case.
pub fn object(fields: impl IntoIterator<Item = (&'static str, Value)>) -> String {
    let entry = |(name, value): (&str, Value)| {
        format!("\"{}\":{value}", name.to_lowercase().replace([' ', '-'], "_"))
    };
    format!("{{{}}}\n", fields.into_iter().map(entry).collect::<Vec<_>>().join(","))
}
