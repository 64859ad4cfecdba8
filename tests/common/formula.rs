//! Boolean formulas over named atoms, for labels, conditions and SMV alike.

pub enum Formula {
    Atom(String),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Formula {
    pub fn parse(text: &str) -> Self {
        let text = text.replace(' ', "");
        let rest = &mut text.as_str();
        let formula = Self::joined(rest, '|');
        assert_eq!(*rest, "", "in {text}");
        formula
    }

    fn joined(rest: &mut &str, operator: char) -> Self {
        let mut operands = Vec::new();
        loop {
            operands.push(if operator == '|' {
                Self::joined(rest, '&')
            } else {
                Self::factor(rest)
            });
            match rest.strip_prefix(operator) {
                Some(after) => *rest = after,
                None => {
                    return if operator == '|' { Self::Any(operands) } else { Self::All(operands) };
                }
            }
        }
    }

    fn factor(rest: &mut &str) -> Self {
        if let Some(after) = rest.strip_prefix('!') {
            *rest = after;
            return Self::Not(Box::new(Self::factor(rest)));
        }
        if let Some(after) = rest.strip_prefix('(') {
            *rest = after;
            let inner = Self::joined(rest, '|');
            *rest = rest.strip_prefix(')').unwrap();
            return inner;
        }
        let end = match rest.starts_with("Fin(") || rest.starts_with("Inf(") {
            true => rest.find(')').unwrap() + 1,
            false => {
                rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len())
            }
        };
        let (atom, after) = rest.split_at(end);
        *rest = after;
        match atom {
            "" => panic!("expected an atom before {after}"),
            "t" | "TRUE" => Self::All(Vec::new()),
            "f" | "FALSE" => Self::Any(Vec::new()),
            _ => Self::Atom(atom.into()),
        }
    }

    pub fn holds(&self, value: &impl Fn(&str) -> bool) -> bool {
        match self {
            Self::Atom(name) => value(name),
            Self::Not(inner) => !inner.holds(value),
            Self::All(operands) => operands.iter().all(|operand| operand.holds(value)),
            Self::Any(operands) => operands.iter().any(|operand| operand.holds(value)),
        }
    }
}
