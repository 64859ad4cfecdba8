//! Scalable automata whose languages follow from their definitions.

use std::fmt::Write;

pub fn hoa(propositions: usize, acceptance: &str, body: &str) -> String {
    let names: String = (0..propositions).map(|index| format!(" \"p{index}\"")).collect();
    format!(
        "HOA: v1\nStart: 0\nAP: {propositions}{names}\nAcceptance: {acceptance}\n--BODY--\n{body}--END--\n"
    )
}

/// FG !p0, or some p0 is followed `steps` later by a letter of `last`. Universal if that is `t`.
pub fn delay(steps: usize, last: &str) -> String {
    let (quiet, done) = (steps + 1, steps + 2);
    let mut body = format!("State: 0\n[t] 0\n[0] 1\n[!0] {quiet}\n");
    (1..steps).for_each(|state| write!(body, "State: {state}\n[t] {}\n", state + 1).unwrap());
    write!(body, "State: {steps}\n[{last}] {done}\nState: {quiet}\n[!0] {quiet} {{0}}\nState: {done}\n[t] {done} {{0}}\n").unwrap();
    hoa(2, "1 Inf(0)", &body)
}

/// Some client is never granted from some point on, and requests again and again or else at that point.
/// All requests are declared before all grants, which is the worst order for a BDD.
pub fn starved(clients: usize, again_and_again: bool) -> String {
    let (mut hub, mut rest) = ("State: 0\n[t] 0\n".to_owned(), String::new());
    for client in 1..=clients {
        let (request, grant) = (client - 1, clients + client - 1);
        writeln!(hub, "[{request}&!{grant}] {client}").unwrap();
        let idle = if again_and_again { "" } else { " {0}" };
        write!(rest, "State: {client}\n[{request}&!{grant}] {client} {{0}}\n[!{request}&!{grant}] {client}{idle}\n").unwrap();
    }
    hoa(2 * clients, "1 Inf(0)", &(hub + &rest))
}

/// Some proposition holds from some point on, or a ring sees each fail again and again. Universal.
pub fn stuck(size: usize) -> String {
    let (mut hub, mut rest) = (format!("State: 0\n[t] 0\n[t] {}\n", size + 1), String::new());
    for index in 0..size {
        let (stay, ring, next) = (1 + index, 1 + size + index, 1 + size + (index + 1) % size);
        writeln!(hub, "[{index}] {stay}").unwrap();
        let marks = if index == 0 { " {0}" } else { "" };
        write!(rest, "State: {stay}\n[{index}] {stay} {{0}}\nState: {ring}\n[{index}] {ring}\n[!{index}] {next}{marks}\n").unwrap();
    }
    hoa(size, "1 Inf(0)", &(hub + &rest))
}

/// A dense random Büchi automaton. With some hundred states, no engine complements it.
pub fn dense(states: usize, seed: u64) -> String {
    let (mut rng, mut body) = (fastrand::Rng::with_seed(seed), String::new());
    for state in 0..states {
        writeln!(body, "State: {state}{}", if rng.u8(..10) == 0 { " {0}" } else { "" }).unwrap();
        for label in ["0", "0", "!0", "!0"] {
            writeln!(body, "[{label}] {}", rng.usize(..states)).unwrap();
        }
    }
    hoa(1, "1 Inf(0)", &body)
}

/// The same beside a letter that no state reads. None is then universal, and the complement is vast.
pub fn hard(states: usize, seed: u64) -> String {
    let text = dense(states, seed).replace("0]", "0&!1]");
    hoa(
        2,
        "1 Inf(0)",
        text.split_once("--BODY--").unwrap().1.trim_end().trim_end_matches("--END--"),
    )
}

/// One state that loops on `relation` (`=`, `<` or `!`) between two words, whose bits are declared in a seeded order.
pub fn comparison(relation: char, bits: usize, seed: u64) -> String {
    let mut names: Vec<String> = ["a", "b"]
        .iter()
        .flat_map(|word| (0..bits).map(move |bit| format!("{word}{bit}")))
        .collect();
    if seed > 0 {
        fastrand::Rng::with_seed(seed).shuffle(&mut names);
    }
    let label = (0..bits).fold(if relation == '=' { "t" } else { "f" }.to_owned(), |lower, bit| {
        let [a, b] = ["a", "b"]
            .map(|word| names.iter().position(|name| *name == format!("{word}{bit}")).unwrap());
        let equal = format!("({a}&{b}|!{a}&!{b})");
        match relation {
            '=' => format!("{lower}&{equal}"),
            '<' => format!("!{a}&{b}|{equal}&({lower})"),
            _ => format!("{lower}|!{equal}"),
        }
    });
    let quoted: String = names.iter().map(|name| format!(" {name:?}")).collect();
    format!(
        "HOA: v1\nStart: 0\nAP: {}{quoted}\nAcceptance: 0 t\n--BODY--\nState: 0\n[{label}] 0\n--END--\n",
        2 * bits
    )
}
