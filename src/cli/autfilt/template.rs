//! The formats of `--stats` and `--name`. A capital code is about the input, and a small one about the result.

use anyhow::{Result, bail, ensure};
use elco::{Automaton, Formula, Options};
use std::time::Duration;

#[derive(Clone)]
pub struct Template(Vec<Piece>);

#[derive(Clone)]
enum Piece {
    Text(char),
    Code(char),
}

/// Those that describe an automaton, and those that describe the run.
const OF_AN_AUTOMATON: &str = "acdeghmnpstuwx";
const OF_THE_RUN: &str = "Flr";

/// One automaton on its way through autfilt.
pub struct Passage {
    pub input: Automaton,
    pub result: Automaton,
    pub file: String,
    pub time: Duration,
}

impl Template {
    pub fn parse(option: &str, format: &str) -> Result<Self> {
        let (mut pieces, mut characters) = (Vec::new(), format.chars());
        while let Some(character) = characters.next() {
            pieces.push(match (character, (character == '%').then(|| characters.next()).flatten()) {
                ('%', Some('%')) | (_, None) => Piece::Text(character),
                (_, Some(code)) => {
                    let is_known = OF_THE_RUN.contains(code) || OF_AN_AUTOMATON.contains(code.to_ascii_lowercase());
                    ensure!(is_known, "%{code} in {option} is not supported; `elco autfilt --help` lists what is");
                    Piece::Code(code)
                }
            });
        }
        Ok(Self(pieces))
    }

    /// `serial` is the number of results before this one.
    pub fn fill(&self, passage: &Passage, serial: usize, options: &Options) -> Result<String> {
        let piece = |piece: &Piece| match *piece {
            Piece::Text(character) => Ok(character.into()),
            Piece::Code('F') => Ok(passage.file.clone()),
            Piece::Code('l') => Ok(serial.to_string()),
            Piece::Code('r') => Ok(format!("{:.6}", passage.time.as_secs_f64())),
            Piece::Code(code) => {
                let automaton = if code.is_lowercase() { &passage.result } else { &passage.input };
                fact(code.to_ascii_lowercase(), automaton, options)
            }
        };
        self.0.iter().map(piece).collect()
    }
}

fn fact(code: char, automaton: &Automaton, options: &Options) -> Result<String> {
    let (structure, digit) =
        (|| elco::structure(automaton, options), |holds| u8::from(holds).to_string());
    Ok(match code {
        'a' => automaton.colour_count().to_string(),
        'c' => structure()?.reachable_sccs.to_string(),
        'd' => digit(structure()?.deterministic),
        'e' => structure()?.reachable_edges.to_string(),
        'g' => spaced(&automaton.formula()).0,
        'h' => {
            let mut text = Vec::new();
            automaton.write_hoa_without_aliases(&mut text)?;
            String::from_utf8_lossy(&text).trim_end().replace('\n', " ")
        }
        'm' => automaton.name().unwrap_or_default().into(),
        'n' => structure()?.nondeterministic_states.to_string(),
        'p' => digit(structure()?.complete),
        's' => structure()?.reachable_states.to_string(),
        't' => structure()?.reachable_transitions.to_string(),
        'u' => digit(automaton.is_alternating()),
        'w' => elco::empty(automaton, options)?
            .counterexample()
            .map(ToString::to_string)
            .unwrap_or_default(),
        'x' => automaton.propositions().len().to_string(),
        _ => bail!("%{code} describes no automaton"),
    })
}

/// A condition as autfilt prints it, and whether it needs parentheses as an operand.
///
/// Operators have blanks, except among the `Inf` of one conjunction and the `Fin` of one disjunction.
fn spaced(formula: &Formula) -> (String, bool) {
    let (operands, sign, neutral) = match formula {
        Formula::All(operands) => (operands, "&", "t"),
        Formula::Any(operands) => (operands, "|", "f"),
        Formula::InfNot(colour) => return (format!("Inf(!{colour})"), false),
        Formula::FinNot(colour) => return (format!("Fin(!{colour})"), false),
        Formula::Inf(colour) => return (format!("Inf({colour})"), false),
        Formula::Fin(colour) => return (format!("Fin({colour})"), false),
        other => unreachable!("{other:?} is from a later library"),
    };
    let tight = |operand: &Formula| match (sign, operand) {
        ("&", Formula::Inf(colour)) | ("|", Formula::Fin(colour)) => Some(*colour),
        _ => None,
    };
    let (mut group, others): (Vec<_>, Vec<_>) =
        operands.iter().partition(|operand| tight(operand).is_some());
    group.sort_unstable_by_key(|operand| tight(operand));
    let mut parts = Vec::from_iter(others.into_iter().map(spaced));
    if let Some(first) = operands.iter().position(|operand| tight(operand).is_some()) {
        let atoms = Vec::from_iter(group.into_iter().map(|atom| spaced(atom).0));
        parts.insert(first, (atoms.join(sign), atoms.len() > 1));
    }
    if parts.len() <= 1 {
        return parts.pop().unwrap_or((neutral.into(), false));
    }
    let enclosed = |(text, needs_them)| if needs_them { format!("({text})") } else { text };
    (Vec::from_iter(parts.into_iter().map(enclosed)).join(&format!(" {sign} ")), true)
}
