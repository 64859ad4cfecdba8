//! Conversion from the syntax tree of the hoars crate.
//!
//! The tree is printed and read again, so that it gets every check that a file gets.
//! hoars' own label conversion is avoided, since it turns `0&!0` into a literal.

use super::lexer::quoted;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use hoars::{
    AbstractLabelExpression, AcceptanceAtom, AcceptanceCondition, HeaderItem, HoaExpression,
    HoaRepresentation, LabelExpression, StateConjunction,
};

impl TryFrom<&HoaRepresentation> for Automaton {
    type Error = Error;

    fn try_from(tree: &HoaRepresentation) -> Result<Self> {
        let mut lines = vec!["HOA: v1".to_owned()];
        for item in tree.header().iter() {
            lines.push(match item {
                HeaderItem::States(count) => format!("States: {count}"),
                HeaderItem::Start(states) => format!("Start: {}", single(states)?),
                HeaderItem::AP(names) => {
                    let list: Vec<String> = names.iter().map(|name| quoted(name)).collect();
                    format!("AP: {} {}", names.len(), list.join(" "))
                }
                HeaderItem::Acceptance(count, tree) => {
                    format!("Acceptance: {count} {}", condition(tree))
                }
                HeaderItem::Name(name) => format!("name: {}", quoted(name)),
                _ => continue,
            });
        }
        lines.push("--BODY--".into());
        for state in tree.body() {
            lines.push(format!(
                "State: {} {}",
                state.id(),
                state.comment().map(quoted).unwrap_or_default()
            ));
            for edge in state.edges() {
                let label = match &edge.label().0 {
                    LabelExpression::Abstract(tree) => formula(tree),
                    LabelExpression::Expression(bdd) => sum_of_products(bdd),
                };
                let colours: Vec<String> =
                    edge.acceptance_signature().iter().map(u32::to_string).collect();
                lines.push(format!(
                    "[{label}] {} {{{}}}",
                    single(edge.state_conjunction())?,
                    colours.join(" ")
                ));
            }
        }
        lines.push("--END--".into());
        lines.join("\n").parse().map_err(|error| match error {
            Error::Parse(error) => {
                Error::Usage(format!("the hoars automaton is not valid: {}", error.message))
            }
            other => other,
        })
    }
}

/// hoars does not hand out the states of a conjunction.
fn single(states: &StateConjunction) -> Result<u32> {
    let refusal =
        "universal branching cannot be converted from hoars; give elco the HOA text instead";
    states.get_singleton().ok_or_else(|| Error::Usage(refusal.into()))
}

fn condition(tree: &AcceptanceCondition) -> String {
    let atom = |atom: &AcceptanceAtom| match atom {
        AcceptanceAtom::Positive(colour) => colour.to_string(),
        AcceptanceAtom::Negative(colour) => format!("!{colour}"),
    };
    match tree {
        AcceptanceCondition::Fin(set) => format!("Fin({})", atom(set)),
        AcceptanceCondition::Inf(set) => format!("Inf({})", atom(set)),
        AcceptanceCondition::And(a, b) => format!("({}&{})", condition(a), condition(b)),
        AcceptanceCondition::Or(a, b) => format!("({}|{})", condition(a), condition(b)),
        AcceptanceCondition::Boolean(value) => if value.0 { "t" } else { "f" }.into(),
    }
}

fn formula(tree: &AbstractLabelExpression) -> String {
    let join = |neutral: &str, operator: &str, operands: &[AbstractLabelExpression]| {
        let rest: String =
            operands.iter().flat_map(|operand| [operator.into(), formula(operand)]).collect();
        format!("({neutral}{rest})")
    };
    match tree {
        AbstractLabelExpression::Boolean(value) => if *value { "t" } else { "f" }.into(),
        AbstractLabelExpression::Integer(index) => index.to_string(),
        AbstractLabelExpression::Negated(inner) => format!("!{}", formula(inner)),
        AbstractLabelExpression::Conjunction(operands) => join("t", "&", operands),
        AbstractLabelExpression::Disjunction(operands) => join("f", "|", operands),
    }
}

fn sum_of_products(bdd: &HoaExpression) -> String {
    let mut text = "f".to_owned();
    for clause in bdd.sat_clauses() {
        text.push_str("|t");
        for (variable, value) in clause.to_values() {
            text.push_str(&format!("&{}{}", if value { "" } else { "!" }, variable.to_index()));
        }
    }
    text
}
