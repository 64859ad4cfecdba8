//! Files of LTL formulas, as docs/formulas.md defines them.

mod bus;
mod lexer;
mod names;
mod operands;
mod parser;
mod sniff;
#[cfg(test)]
mod tests;

pub use names::Syntax;
pub use sniff::resembles;

use super::MOST_PROPOSITIONS;
use super::fault::{Parsed, invalid, too_large};
use crate::ltl::{Ltl, Tree};
use crate::netlist::Netlist;
use crate::support::Budget;
use lexer::{Kind, Lexer, Token};
use names::Vocabulary;
use operands::Draft;
use parser::Parser;

/// The formulas of `text`, of which there is at least one. A `circuit` gives the signals and buses.
pub fn parse(
    text: &str,
    circuit: Option<&Netlist>,
    syntax: Syntax,
    budget: &Budget,
) -> Parsed<Vec<Ltl>> {
    let (mut lexer, mut tokens) = (Lexer::new(text), Vec::new());
    while let Some(token) = lexer.token()? {
        budget.spend(10)?;
        tokens.push(token);
    }
    let vocabulary = &Vocabulary::new(&tokens, circuit, syntax);
    let (mut rest, mut formulas) = (&tokens[..], Vec::new());
    while let [Token { kind, span, .. }, after @ ..] = rest {
        let name = match (kind, after.first().map(|token| &token.kind)) {
            (Kind::Semicolon, _) => {
                rest = after;
                continue;
            }
            (Kind::Label(_), None | Some(Kind::Label(_))) => {
                return invalid(span.start, "no formula follows this name");
            }
            (Kind::Label(name), _) => {
                rest = after;
                Some(name.to_string())
            }
            _ => None,
        };
        let draft =
            Draft { tree: Tree::default(), text: String::new(), vocabulary, budget, size: 0 };
        let mut formula;
        (formula, rest) = Parser::formula(text, rest, draft)?;
        if formula.propositions().len() > MOST_PROPOSITIONS {
            return too_large(span.start, format!("more than {MOST_PROPOSITIONS} propositions"));
        }
        formula.set_name(name);
        formulas.push(formula);
    }
    if formulas.is_empty() { invalid(0, "there is no formula") } else { Ok(formulas) }
}
