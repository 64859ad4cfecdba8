//! The `.ba` format of RABIT, BAIT and FORKLIFT.
//!
//! An optional initial state, lines `letter,source->target`, then the accepting states.

use super::fault::{Parsed, decode, excerpt, invalid};
use crate::automaton::{Alphabet, Automaton, Condition, Graph, Labels, NO_MARKS, State};
use crate::support::{BitSet, Budget, Numbering};
use memchr::memmem;
use std::borrow::Cow;

/// The lines that are not blank, each with its offset.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut offset = 0;
    text.split(|byte| matches!(byte, b'\n' | b'\r' | 0x1a)).filter_map(move |line| {
        let start = offset + line.len() - line.trim_ascii_start().len();
        offset += line.len() + 1;
        Some((start, line.trim_ascii())).filter(|line| !line.1.is_empty())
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

/// Whether `text` begins like this format. If it also begins like another, every line must fit.
pub fn resembles(text: &[u8], has_rival: bool) -> bool {
    let starts_with_edge = lines(text).take(3).any(|(_, line)| edge(line).is_some());
    let is_bracketed = |(_, line): (usize, &[u8])| line.starts_with(b"[") && line.ends_with(b"]");
    let is_foreign =
        |(_, line): (usize, &[u8])| line.starts_with(b"HOA:") || has_rival && line.contains(&b' ');
    (starts_with_edge || lines(text).all(is_bracketed)) && !lines(text).take(3).any(is_foreign)
}

pub fn parse(text: &[u8], budget: &Budget) -> Parsed<Automaton> {
    let (mut letters, mut states) =
        (Numbering::<Cow<str>>::default(), Numbering::<Cow<str>>::default());
    let (mut edges, mut accepting, mut first_accepting) = (Vec::new(), BitSet::new(), None);
    // The initial state, named or not, is the first to get a number.
    for (offset, line) in lines(text) {
        budget.spend(20)?;
        if let Some([letter, source, target]) = edge(line) {
            if let Some((offset, name)) = first_accepting {
                let order =
                    "a .ba file has one initial state, then the edges, then the accepting states";
                return invalid(
                    offset,
                    format!("`{}` stands before an edge, but {order}", excerpt(name)),
                );
            }
            let [source, target] =
                [source, target].map(|name| states.insert_full(decode(name)).0 as State);
            edges.push((source, target, letters.insert_full(decode(letter)).0));
        } else if has_arrow(line) || is_cut_edge(line, &states) {
            return invalid(
                offset,
                format!("expected `letter,source->target`, found `{}`", excerpt(line)),
            );
        } else if states.is_empty() {
            states.insert(decode(line));
        } else {
            accepting.insert(states.insert_full(decode(line)).0 as State);
            first_accepting.get_or_insert((offset, line));
        }
    }
    let alphabet = Alphabet::of_letters(letters.into_iter().map(Cow::into_owned).collect());
    let (mut labels, mut graph) = (Labels::new(budget), Graph::new(Condition::Inf(0), 1));
    let (codes, marked) =
        (alphabet.letter_labels(&mut labels)?, graph.intern(BitSet::from_iter([0])));
    graph.grow_to(states.len());
    graph.initial.push(0);
    edges.sort_unstable();
    edges.dedup();
    for (source, target, letter) in edges {
        let marks =
            if accepting.is_empty() || accepting.contains(source) { marked } else { NO_MARKS };
        graph.add_edge(source, codes[letter], target, marks);
    }
    graph.names = states.into_iter().map(Cow::into_owned).collect();
    Ok(Automaton::new(alphabet, labels.into_table(), graph))
}

/// An edge without its arrow would otherwise pass for an accepting state, and change the language.
fn is_cut_edge(line: &[u8], states: &Numbering<Cow<str>>) -> bool {
    !states.is_empty()
        && line.contains(&b',')
        && !line.starts_with(b"[")
        && !states.contains(&*decode(line))
}
