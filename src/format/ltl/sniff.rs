//! Tells formulas from `.ba` automata, and from what elco does not read.

use super::lexer::{Infix, Kind, Lexer};
use crate::format::fault::decode;
use crate::format::{ba, foreign};
use memchr::memmem;

/// Whether `start`, which is not HOA, begins like formulas.
pub fn resembles(start: &[u8]) -> bool {
    let (text, mut tokens) = (decode(start), Vec::new());
    let mut lexer = Lexer::new(&text);
    let is_clean = loop {
        match lexer.token() {
            Ok(Some(token)) => tokens.push(token),
            end => break end.is_ok(),
        }
    };
    let has = |fits: fn(&Kind) -> bool| tokens.iter().any(|token| fits(&token.kind));
    let has_call = has(|kind| matches!(kind, Kind::Call(_)));
    let has_operator =
        has_call || has(|kind| matches!(kind, Kind::Prefix(..) | Kind::Infix(Infix::Logic(_))));
    let is_foreign = foreign::recognize(start).is_some();
    if ba::resembles(start, is_foreign) {
        // An edge has a comma of its own. Without one, `G[0,1] a -> b` would pass for an edge.
        let has_edge = !has_call && has(|kind| *kind == Kind::Comma);
        return is_clean && has_operator && !has_edge || first_comma_is_in_bounds(&text);
    }
    let is_named = tokens.first().is_some_and(|token| matches!(token.kind, Kind::Label(_)));
    // As in `never_full -> a`, but not in `aag M I L O A`.
    let second =
        tokens.get(1).filter(|token| !text[token.span.clone()].starts_with(char::is_alphabetic));
    let second = second.map(|token| &token.kind);
    if start.contains(&0) || memmem::find(start, b"--BODY--").is_some() {
        return false;
    } else if is_foreign {
        return is_named || matches!(second, Some(Kind::Infix(Infix::Logic(_))));
    }
    let is_a_name_a_line = is_clean && tokens.iter().skip(1).all(|token| token.begins_line);
    let has_signs = ["(", "->", "=", ";"].iter().any(|sign| text.contains(sign));
    is_named || has_operator || is_a_name_a_line || has_signs || text.starts_with(['#', '/'])
}

/// As in `F[1,5]`.
fn first_comma_is_in_bounds(text: &str) -> bool {
    let is_inside = |c: char| c.is_ascii_digit() || c == ' ';
    text.split_once(',').is_some_and(|(before, after)| {
        let operator = before.trim_end_matches(is_inside).strip_suffix('[');
        operator.is_some_and(|own| own.ends_with(['F', 'G', 'O', 'H']))
            && after.trim_start_matches(is_inside).starts_with("] ")
    })
}
