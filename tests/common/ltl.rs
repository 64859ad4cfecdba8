//! Random LTL formulas, and their value at a step of a word, straight from the definitions.

use super::Lasso;
use fastrand::Rng;
use std::collections::HashMap;
use std::fmt;

pub const NAMES: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Debug)]
pub enum Tree {
    Constant(bool),
    Name(usize),
    /// With bounds, if it has any.
    Unary(char, Option<(usize, usize)>, Box<Tree>),
    Binary(&'static str, Box<Tree>, Box<Tree>),
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Name(index) => f.write_str(NAMES[*index]),
            Self::Unary(letter, None, a) => write!(f, "{letter} {a}"),
            Self::Unary(letter, Some((from, to)), a) => write!(f, "{letter}[{from}:{to}] {a}"),
            Self::Binary(sign, a, b) => write!(f, "({a} {sign} {b})"),
        }
    }
}

/// Over the [`NAMES`], with about `size` operators.
pub fn random(rng: &mut Rng, size: usize) -> Tree {
    const SIGNS: [&str; 14] =
        ["&", "&", "&", "|", "|", "->", "<->", "xor", "U", "W", "R", "M", "S", "T"];
    if size == 0 {
        return if rng.u8(..10) == 0 {
            Tree::Constant(rng.bool())
        } else {
            Tree::Name(rng.usize(..3))
        };
    } else if rng.bool() {
        let (letter, from) =
            (rng.choice("!!XXFFFGGGYZOH".chars().collect::<Vec<_>>()).unwrap(), rng.usize(..3));
        let to = from + if "XYZ".contains(letter) { 0 } else { rng.usize(..5) };
        let bounds = (letter != '!' && rng.u8(..4) == 0).then_some((from, to));
        return Tree::Unary(letter, bounds, random(rng, size - 1).into());
    }
    let left = rng.usize(..size);
    Tree::Binary(
        rng.choice(SIGNS).unwrap(),
        random(rng, left).into(),
        random(rng, size - 1 - left).into(),
    )
}

pub fn random_word(rng: &mut Rng) -> Lasso {
    // Uneven odds make long stretches without change.
    let (length, odds) = (rng.usize(1..7), [(); 3].map(|()| rng.u8(1..8)));
    let mut letter = || (0..3).map(|bit| usize::from(rng.u8(..8) < odds[bit]) << bit).sum();
    let letters = (0..length).map(|_| letter()).collect();
    Lasso { letters, cycle_start: rng.usize(..length) }
}

type Known = HashMap<(*const Tree, usize), bool>;

impl Tree {
    pub fn holds_on(&self, word: &Lasso) -> bool {
        self.holds(word, 0, &mut Known::new())
    }

    /// From this step on, its values have the period of `word`.
    fn settles(&self, word: &Lasso) -> usize {
        let period = word.letters.len() - word.cycle_start;
        match self {
            Self::Constant(_) | Self::Name(_) => word.cycle_start,
            Self::Unary(letter, bounds, a) if "YZOH".contains(*letter) => {
                a.settles(word) + bounds.map_or(period, |bounds| bounds.1)
            }
            Self::Unary(.., a) => a.settles(word),
            Self::Binary(sign, a, b) => {
                a.settles(word).max(b.settles(word)) + if "ST".contains(sign) { period } else { 0 }
            }
        }
    }

    fn holds(&self, word: &Lasso, now: usize, known: &mut Known) -> bool {
        let (period, settles) = (word.letters.len() - word.cycle_start, self.settles(word));
        let now = if now < settles { now } else { settles + (now - settles) % period };
        if let Some(&value) = known.get(&(self, now)) {
            return value;
        }
        let (mut at, end) =
            (|tree: &Self, step| tree.holds(word, step, known), settles + 2 * period);
        let value = match self {
            Self::Constant(value) => *value,
            Self::Name(index) => word.letters[now] >> index & 1 == 1,
            Self::Unary('!', _, a) => !at(a, now),
            Self::Unary(letter, bounds, a) => {
                let (from, to) =
                    bounds.unwrap_or(if "XYZ".contains(*letter) { (1, 1) } else { (0, end) });
                let step = |distance| match "XFG".contains(*letter) {
                    true => Some(now + distance),
                    false => now.checked_sub(distance),
                };
                let mut values = (from..=to).filter_map(step).map(|step| at(a, step));
                if "XFYO".contains(*letter) { values.any(|own| own) } else { values.all(|own| own) }
            }
            Self::Binary(sign, a, b) => match *sign {
                "&" => at(a, now) && at(b, now),
                "|" => at(a, now) || at(b, now),
                "->" => !at(a, now) || at(b, now),
                "<->" => at(a, now) == at(b, now),
                "xor" => at(a, now) != at(b, now),
                "U" => (now..end).any(|then| at(b, then) && (now..then).all(|step| at(a, step))),
                "W" => (now..end).all(|then| at(a, then) || (now..=then).any(|step| at(b, step))),
                "R" => (now..end).all(|then| at(b, then) || (now..then).any(|step| at(a, step))),
                "M" => (now..end).any(|then| at(a, then) && (now..=then).all(|step| at(b, step))),
                "S" => {
                    (0..=now).any(|then| at(b, then) && (then + 1..=now).all(|step| at(a, step)))
                }
                _ => (0..=now).all(|then| at(b, then) || (then + 1..=now).any(|step| at(a, step))),
            },
        };
        known.insert((self, now), value);
        value
    }
}
