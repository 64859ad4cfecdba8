//! What the reader makes of buses, lines and damage.

use super::{Syntax, resembles};
use crate::error::{Error, Result};
use crate::format::Reader;
use crate::ltl::{Ltl, Trace};
use crate::netlist::Netlist;
use crate::support::{Budget, Phase};
use fastrand::Rng;

/// One with these inputs and nothing else.
fn circuit(names: &str) -> Netlist {
    let names = Vec::from_iter(names.split(' ').enumerate());
    let inputs = String::from_iter(names.iter().map(|own| format!("{}\n", 2 * own.0 + 2)));
    let symbols = String::from_iter(names.iter().map(|(at, name)| format!("i{at} {name}\n")));
    format!("aag {0} {0} 0 0 0\n{inputs}{symbols}", names.len()).parse().unwrap()
}

fn read(text: &str, circuit: Option<&Netlist>, syntax: Syntax) -> Result<Vec<Ltl>> {
    Ok(Reader::new(text.as_bytes()).expecting_formulas().formulas(circuit, syntax)?.unwrap())
}

#[test]
fn buses_compute_as_in_verilog() {
    let design = circuit("x[0] x[1] x[2] y[0] y[1]");
    // From x and y in the second step, and then in the first.
    type Meaning = fn(u32, u32, u32, u32) -> bool;
    let cases: [(&str, Meaning); 18] = [
        ("X x == y", |x, y, _, _| x == y),
        ("X !x != 0x5", |x, _, _, _| x == 5),
        ("X (x < y)", |x, y, _, _| x < y),
        ("X (x <= 2'b1_0 & y > 1)", |x, y, _, _| x <= 2 && y > 1),
        ("X (x >= 8 | y >= x[2:1])", |x, y, _, _| y >= x >> 1),
        ("X (x + y == 8)", |x, y, _, _| x + y == 8),
        ("X (x + y == 3'd1)", |x, y, _, _| (x + y) % 8 == 1),
        ("X (y - x < 3)", |x, y, _, _| y.wrapping_sub(x) < 3),
        ("X (x - (y - 1) - 2 == y)", |x, y, _, _| x == 2 * y + 1),
        ("X (x == $past(x) + 1'b1)", |x, _, old, _| x == (old + 1) % 8),
        ("X ($past(x + y) == 0)", |_, _, x, y| (x + y) % 8 == 0),
        ("X ($past(x, 2) == y)", |_, y, old, _| old == y),
        ("$past(x) == x & $stable(y) & !$rose(x[0]) & !$fell(x[0])", |_, _, _, _| true),
        ("X $stable(x)", |x, _, old, _| x == old),
        ("X $rose(x[1] & y[0])", |x, y, a, b| x >> 1 & y & 1 > a >> 1 & b & 1),
        ("X $fell(x == 3)", |x, _, old, _| old == 3 && x != 3),
        ("X $onehot(x)", |x, _, _, _| x.count_ones() == 1),
        ("X (x[0] + x[1] + x[2] == 2)", |x, _, _, _| x.count_ones() == 2),
    ];
    for (text, meaning) in cases {
        let formula = design.formula(text).unwrap();
        for bits in 0..1 << 10 {
            let value = |step: usize, own: usize| {
                let name = &formula.propositions()[own];
                let input = design.inputs().iter().position(|input| input == name).unwrap();
                Some(bits >> (5 * step + input) & 1 == 1)
            };
            let trace = Trace { prefix: 1, period: 1, value };
            let found = formula.value_on(trace, &Budget::unlimited(Phase::Checking)).unwrap();
            let right = meaning(bits >> 5 & 7, bits >> 8, bits & 7, bits >> 3 & 3);
            assert_eq!(found, Some(right), "{text} on {bits:b}");
        }
    }
}

#[test]
fn a_formula_goes_on_while_it_must() {
    let text = "# title\nR-1: a &\n  b // why\n  -> c;\n\"x: y\":\n G(a /* z */\n U b)\r\nc; d\n!e\rno stall: F a";
    let formulas = read(text, None, Syntax::Auto).unwrap();
    let shown = Vec::from_iter(formulas.iter().map(|own| format!("{} = {own}", own.name())));
    let right =
        ["R-1 = a & b -> c", "x: y = G(a U b)", "c = c", "d = d", "!e = !e", "no stall = F a"];
    assert_eq!(shown, right);
}

#[test]
fn a_word_that_begins_like_an_operator_is_never_guessed() {
    let design = circuit("Full grant Fa a FULL");
    let names = |text, circuit, syntax| match read(text, circuit, syntax) {
        Ok(formulas) => formulas[0].propositions().join(" "),
        Err(error) => error.to_string(),
    };
    assert_eq!(names("GFa -> Xp1 U Ftrue", None, Syntax::Auto), "a p1");
    assert_eq!(names("X1 & G0 & \"Fa\" & Yes", None, Syntax::Auto), "X1 G0 Fa Yes");
    assert_eq!(names("Full -> GFgrant", None, Syntax::Spot), "ull grant");
    assert_eq!(names("Full -> GFgrant", None, Syntax::Names), "Full GFgrant");
    assert_eq!(names("Full -> GFgrant | XFULL", Some(&design), Syntax::Auto), "Full grant FULL");
    assert!(names("Fa", Some(&design), Syntax::Auto).contains("`\"Fa\"` or `F \"a\"`"));
    assert!(names("Fa\nready", None, Syntax::Auto).starts_with("1:1: `Fa` can mean"));
}

#[test]
fn errors_give_the_place_and_the_cause() {
    let design = circuit("a b count[0] count[1] gap[0] gap[2] both both[0] both[1]");
    let cases = [
        ("a U b R a", "1:3: this can mean `(a U b) R a` or `a U (b R a)`"),
        ("a <-> b -> a", "1:3: this can mean `(a <-> b) -> a` or `a <-> (b -> a)`"),
        ("1 < count < 3", "1:3: this can mean"),
        ("a\nG(a -> (b)\nR2: a", "2:2: this `(` is not closed"),
        ("a)", "1:2: this `)` closes nothing"),
        ("a ->\nR2: b", "1:3: no formula follows `->`"),
        ("R1:\nR2: b", "1:1: no formula follows this name"),
        ("G(S -> a)", "1:3: expected a formula, found `S`; `S` is an operator"),
        ("a b", "1:3: expected a binary operator, found `b`"),
        ("count = 1", "1:7: unexpected `=`; buses are compared with `==`"),
        ("F cuont == 1", "1:3: the circuit has no signal \"cuont\"; closest to it: \"count[0]\""),
        ("F cuont == 1", ", and the bus \"count\""),
        ("G count", "1:3: `count` is a bus or a number"),
        ("a & 2", "1:5: `2` is a bus or a number"),
        ("$rose(count)", "1:7: `count` is a bus or a number"),
        ("gap == 1", "1:1: the circuit has no signal \"gap[1]\""),
        ("both == 1", "1:1: `both` is both a signal and a bus"),
        ("count[0:1] == 1", "1:6: a slice has its highest bit first"),
        ("count[70000:0] == 1", "1:6: a bus has more than 65536 bits"),
        ("count == 2'd4", "1:10: `2'd4` does not fit its 2 bits"),
        ("count == 99999999999999999999'd4", "has more than 65536 bits"),
        ("count == 4'bxx", "1:10: `4'bxx` is no number"),
        ("$sampled(a)", "1:1: there is no `$sampled`"),
        ("$past(a, 4294967297)", "1:1: `$past` looks back 1 to 100000 steps"),
        ("(a, b)", "1:3: unexpected `,`"),
        ("X[1:2] a", "1:1: `X` takes one number"),
        ("F[3:1] a", "1:2: the lower bound 3 is above the upper bound 1"),
        ("F[0:4294967297] a", "1:5: a bound can be at most 100000"),
        ("a /* b", "1:3: this comment is never closed"),
        ("\"a", "1:1: this quote is not closed"),
        ("# nothing", "there is no formula"),
    ];
    for (text, message) in cases {
        let error = read(text, Some(&design), Syntax::Auto).unwrap_err();
        assert!(matches!(error, Error::Parse(_)) && error.to_string().contains(message), "{error}");
    }
    for text in ["a < b", "$onehot(a)", "a[0]\n$stable(a)", "$past(a) == 1"] {
        let error = read(text, None, Syntax::Auto).unwrap_err().to_string();
        assert!(error.contains("the width of `a` is not known"), "{error}");
    }
    for text in ["X[100000] ".repeat(100) + "a", "$past(x[9999:0], 9999) == 0".into()] {
        assert!(matches!(read(&text, None, Syntax::Auto), Err(Error::Limit(_))));
    }
}

#[test]
fn formulas_are_told_from_other_texts() {
    let formulas = [
        "a",
        "true",
        "G[0,1] a -> b",
        "F[3,1] a -> b",
        "[] x[0]",
        "never_full: G a",
        "a @ (b)",
        "# if a, then b -> c\nG a",
        "$past(a,2) -> b",
    ];
    let others = [
        "a,[0]->[1]",
        "0\n!a,0->1\n1",
        "q0\n#,q0->q1\nq1",
        "[0]",
        "1",
        "p1\np2",
        "never { (a) }",
        "aag 0 0 0 0 0\nc\nG a",
        "States: 1\n--BODY--",
        "some prose",
    ];
    formulas.iter().for_each(|text| assert!(resembles(text.as_bytes()), "{text}"));
    others.iter().for_each(|text| assert!(!resembles(text.as_bytes()), "{text}"));
}

#[test]
fn damage_gives_an_error_with_a_place_or_a_formula_that_reads_back() {
    let design = circuit("a b c x[0] x[1]");
    let pieces = Vec::from_iter(
        "( ) [ ] : , ; \" \n \r # /* */ $past( $ ' 0 9 0x F GF U - == x x[1:0] é → \\ . .. R1:"
            .split(' '),
    );
    let (mut refused, rng) = (0, &mut Rng::with_seed(1));
    for round in 0..20_000 {
        let whole =
            format!("n: {} | $past(x) + 2'd1 <= x[1:0];", crate::oracle::ltl::random(rng, 4));
        let mut text = Vec::from_iter(whole.chars());
        for _ in 0..rng.usize(1..4) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + rng.usize(..3));
            text.splice(start..end, pieces[rng.usize(..pieces.len())].chars().take(rng.usize(..9)));
        }
        let (text, circuit) = (String::from_iter(text), (round % 4 > 0).then_some(&design));
        resembles(text.as_bytes());
        match read(&text, circuit, Syntax::Names) {
            Ok(formulas) => formulas.iter().for_each(|formula| {
                let again = read(&formula.to_string(), circuit, Syntax::Names).unwrap();
                assert_eq!((again.len(), again[0].size()), (1, formula.size()), "{text}");
            }),
            Err(Error::Parse(error)) => {
                let line = text
                    .replace("\r\n", "\n")
                    .split(['\n', '\r'])
                    .nth(error.line - 1)
                    .map(str::to_owned);
                assert!(error.column <= line.unwrap().chars().count(), "{text}: {error}");
                refused += 1;
            }
            Err(other) => panic!("{text}: {other}"),
        }
    }
    assert!((10_000..19_500).contains(&refused));
}
