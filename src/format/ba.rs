//! The `.ba` format of RABIT, BAIT and FORKLIFT.
//!
//! Any initial states, lines `letter,source->target`, then the accepting states.

use super::fault::{Parsed, decode, excerpt, invalid};
use crate::automaton::{
    Alphabet, Automaton, Colour, Colours, Condition, Graph, Labels, NO_MARKS, State,
};
use crate::support::{BitSet, Budget, Distinct, Id, Numbering};
use memchr::memmem;
use std::borrow::Cow;

/// The lines that are neither blank nor comments, each with its offset.
/// As in RABIT, a `%` in the first column makes a comment, even of what reads as an edge.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut offset = 0;
    text.split(|byte| matches!(byte, b'\n' | b'\r' | 0x1a)).filter_map(move |line| {
        let start = offset + line.len() - line.trim_ascii_start().len();
        offset += line.len() + 1;
        Some((start, line.trim_ascii())).filter(|own| !own.1.is_empty() && line[0] != b'%')
    })
}

fn has_arrow(line: &[u8]) -> bool {
    memchr::memchr_iter(b'>', line).any(|at| line[..at].ends_with(b"-"))
}

/// The letter, source and target. A state's name may hold commas, but a letter's not.
fn edge(line: &[u8]) -> Option<[&[u8]; 3]> {
    let comma = memchr::memchr(b',', line)?;
    let (letter, states) = (&line[..comma], &line[comma + 1..]);
    let arrow = memmem::find(states, b"->")?;
    let parts = [letter, &states[..arrow], &states[arrow + 2..]].map(<[u8]>::trim_ascii);
    parts.iter().all(|part| !part.is_empty() && !has_arrow(part)).then_some(parts)
}

fn is_bracketed(line: &[u8]) -> bool {
    line.starts_with(b"[") && line.ends_with(b"]")
}

/// Whether `text` begins like this format. If it also begins like another, every line must fit.
pub fn resembles(text: &[u8], has_rival: bool) -> bool {
    let is_foreign = |line: &[u8]| line.starts_with(b"HOA:") || has_rival && line.contains(&b' ');
    let lines = || lines(text).map(|(_, line)| line);
    if lines().take(3).any(is_foreign) {
        return false;
    }
    // Any text is a list of states, so without an edge only their usual spellings count.
    let is_number = |line: &[u8]| line.iter().all(u8::is_ascii_digit);
    let is_word = |line: &[u8]| line.iter().all(|&b| b.is_ascii_alphanumeric() || b == b'_');
    let is_numbered = |line: &[u8]| is_word(line) && line[line.len() - 1].is_ascii_digit();
    let several = lines().nth(1).is_some();
    let is_state = |line| is_bracketed(line) || is_number(line) || several && is_numbered(line);
    let after_states = lines().find(|line| !is_bracketed(line) && !is_word(line));
    lines().take(3).chain(after_states).any(|line| edge(line).is_some())
        || lines().next().is_some() && lines().all(is_state)
}

pub fn parse(text: &[u8], budget: &Budget) -> Parsed<Automaton> {
    let (mut letters, mut states) =
        (Distinct::<Cow<str>>::default(), Numbering::<State, Cow<str>>::default());
    let (mut edges, mut accepting, mut first_accepting) = (Vec::new(), BitSet::new(), None);
    // The initial states, named or not, are the first to get numbers.
    let mut initial = 1;
    for (offset, line) in lines(text) {
        budget.spend(20)?;
        let parts = edge(line);
        if seems_a_comment(line, parts.is_some()) {
            let rule = "in a .ba file only a line that begins with `%` is one";
            return invalid(
                offset,
                format!("`{}` seems to hold a comment, but {rule}", excerpt(line)),
            );
        }
        if let Some([letter, source, target]) = parts {
            if let Some((offset, name)) = first_accepting {
                let order =
                    "a .ba file has the initial states, then the edges, then the accepting states";
                return invalid(
                    offset,
                    format!("`{}` stands between edges, but {order}", excerpt(name)),
                );
            }
            let [source, target] = [source, target].map(|name| states.number(decode(name)));
            edges.push((source, target, letters.insert_full(decode(letter)).0));
        } else if has_arrow(line) || is_cut_edge(line, &states) {
            return invalid(
                offset,
                format!("expected `letter,source->target`, found `{}`", excerpt(line)),
            );
        } else if edges.is_empty() {
            states.number(decode(line));
            initial = states.len();
        } else {
            accepting.insert(states.number(decode(line)));
            first_accepting.get_or_insert((offset, line));
        }
    }
    let is_latin1 = |letter: &&Cow<str>| matches!(letter, Cow::Owned(_));
    let latin1 = letters.iter().filter(is_latin1).map(Cow::to_string).collect();
    let letters = letters.into_iter().map(Cow::into_owned).collect();
    let alphabet = Alphabet { latin1, ..Alphabet::of_letters(letters) };
    let (mut labels, mut graph) =
        (Labels::new(budget), Graph::new(Condition::Inf(Colour::FIRST), 1));
    let (codes, marked) =
        (alphabet.letter_labels(&mut labels)?, graph.intern(Colours::from_iter([Colour::FIRST])));
    graph.grow_to(states.len());
    graph.set_initial(State::range(initial));
    edges.sort_unstable();
    edges.dedup();
    for (source, target, letter) in edges {
        let marks =
            if accepting.is_empty() || accepting.contains(source) { marked } else { NO_MARKS };
        graph.add_edge(source, codes[letter], target, marks);
    }
    graph.set_names(states.into_values().map(Cow::into_owned));
    Ok(Automaton::new(alphabet, labels.into_table(), graph))
}

/// RABIT would take such a comment for a state, or for part of a name, and change the language.
fn seems_a_comment(line: &[u8], is_edge: bool) -> bool {
    let tail = line.rsplit(|&byte| byte == b']').next().unwrap_or_default();
    let tail =
        if is_edge { tail.rsplit(|&byte| byte == b'>').next().unwrap_or(tail) } else { tail };
    let is_marked =
        |word: &[u8]| [&b"%"[..], b"#", b"//", b"/*"].iter().any(|m| word.starts_with(m));
    let mut words = tail.split(u8::is_ascii_whitespace);
    // A single word such as `#1` is a fair name, and an edge may begin with any letter.
    let is_remark = !is_edge && is_marked(line) && line.iter().any(u8::is_ascii_whitespace);
    is_remark || words.next().is_some() && words.any(is_marked)
}

/// An edge without its arrow would otherwise pass for a state, and change the language.
fn is_cut_edge(line: &[u8], states: &Numbering<State, Cow<str>>) -> bool {
    states.len() > 0
        && line.contains(&b',')
        && !line.starts_with(b"[")
        && states.find(&decode(line)).is_none()
}
