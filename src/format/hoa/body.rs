//! Reads the aliases, states and edges of an automaton.

use super::header::{Header, NO_ALTERNATION};
use crate::automaton::{
    Alphabet, Automaton, Condition, Graph, Label, Labels, Marks, NO_MARKS, State,
};
use crate::format::bytes::One;
use crate::format::expression::{Term, parse_label};
use crate::format::fault::{Fault, Parsed, excerpt, invalid, too_large};
use crate::format::lexer::{Lexer, is_name_byte};
use crate::support::{Budget, Cap, Distinct, Id, IdVec, Stop};
use rustc_hash::FxHashMap;

/// A state that is not listed has no edges. Past this many, and past one for
/// each byte of the text, a state number is taken for a mistake.
const UNLISTED_STATES: usize = 1 << 20;

/// By bytes. Labels that need more are out of all proportion to their text.
const LABELS: Cap = Cap { fixed: 20_000_000, per_item: 50 };

pub fn parse<'t>(mut header: Header<'t>, lexer: Lexer<'t>, budget: &Budget) -> Parsed<Automaton> {
    let colours = header.acceptance.colours + header.acceptance.negated.len();
    let graph = Graph::new(std::mem::replace(&mut header.condition, Condition::FALSE), colours);
    let cap = LABELS.of(lexer.text.len());
    let mut body = Body {
        most_states: UNLISTED_STATES.max(lexer.text.len()),
        header,
        lexer,
        graph,
        labels: Labels::new(budget),
        aliases: FxHashMap::default(),
        known_labels: FxHashMap::default(),
        defined: IdVec::new(),
    };
    let read = budget.attempt(cap, || match body.read() {
        Err(fault) if let Fault::Stopped(stop) = *fault => Err::<_, Stop>(stop),
        other => Ok(other),
    });
    let cause = "the labels need too many BDD nodes in this order of propositions; \
                 declare the propositions that are tested together next to each other";
    read?.unwrap_or_else(|| too_large(body.lexer.position, cause))?;
    body.finish()
}

struct Body<'t, 'b> {
    header: Header<'t>,
    lexer: Lexer<'t>,
    graph: Graph,
    labels: Labels<'b>,
    aliases: FxHashMap<&'t [u8], Label>,
    /// By their text, since most files repeat a few labels.
    known_labels: FxHashMap<&'t [u8], Label>,
    defined: IdVec<State, bool>,
    most_states: usize,
}

impl Body<'_, '_> {
    fn read(&mut self) -> Parsed<()> {
        let body = self.lexer.position;
        for (name, place) in std::mem::take(&mut self.header.aliases) {
            self.lexer.position = place.start;
            let label = self.expression()?;
            if self.lexer.start()? != place.end {
                return self.lexer.unexpected("`&`, `|` or the next header");
            }
            if self.aliases.insert(name, label).is_some() {
                return invalid(
                    place.start,
                    format!("the alias @{} is defined twice", excerpt(name)),
                );
            }
        }
        self.lexer.position = body;
        if let Some((count, offset)) = self.header.states {
            if count.index() > self.most_states {
                return invalid(
                    offset,
                    format!("`States:` declares {count} states, far more than the body can list"),
                );
            }
            self.graph.grow_to(count.index());
        }
        let mut initial = Distinct::default();
        for (state, offset) in std::mem::take(&mut self.header.initial) {
            initial.insert(self.admit(state, offset)?);
        }
        self.graph.set_initial(initial);
        while self.lexer.accept_word(b"State:")? {
            self.read_state()?;
        }
        match self.lexer.accept_word(b"--END--")? {
            true => Ok(()),
            false => self.lexer.unexpected("`State:` or `--END--`"),
        }
    }

    fn finish(mut self) -> Parsed<Automaton> {
        let (declared, negated) = (self.header.acceptance.colours, self.header.acceptance.negated);
        if negated.len() > 0 {
            self.labels.budget.spend(self.graph.palette().len() * negated.len())?;
            self.graph.repaint(|colours| {
                let absent = negated.entries().filter(|(_, colour)| !colours.contains(**colour));
                colours.iter().chain(absent.map(|(position, _)| position + declared)).collect()
            });
        }
        let mut alphabet = Alphabet::of_letters(self.header.letters);
        if !alphabet.fits(&self.header.propositions, &self.graph, &mut self.labels)? {
            alphabet = Alphabet::of_propositions(self.header.propositions);
        }
        alphabet.latin1 = self.header.latin1.into_iter().collect();
        let automaton = Automaton::new(alphabet, self.labels.into_table(), self.graph);
        Ok(Automaton {
            name: self.header.name,
            negated: negated.into_values().collect(),
            ..automaton
        })
    }

    #[inline]
    fn admit(&mut self, state: u32, offset: usize) -> Parsed<State> {
        if state.index() >= self.graph.len() {
            if let Some((count, _)) = self.header.states {
                return invalid(
                    offset,
                    format!("state {state} is out of range: `States:` declares {count}"),
                );
            }
            if state.index() >= self.most_states {
                return invalid(
                    offset,
                    format!("state {state} is far beyond the states that the body can list"),
                );
            }
            self.graph.grow_to(state.index() + 1);
        }
        Ok(State::from_word(state))
    }

    #[inline]
    fn state_number(&mut self, wanted: &str) -> Parsed<State> {
        let (offset, state) = (self.lexer.start()?, self.lexer.integer(wanted)?);
        self.admit(state, offset)
    }

    fn read_state(&mut self) -> Parsed<()> {
        let state_label = self.label()?;
        let (offset, state) = (self.lexer.start()?, self.state_number("a state number")?);
        self.defined.resize(self.graph.len(), false);
        if std::mem::replace(&mut self.defined[state], true) {
            return invalid(offset, format!("state {state} is defined twice"));
        }
        if let Some(name) = self.lexer.string()? {
            self.graph.set_name(state, name);
        }
        let state_marks = self.marks(NO_MARKS)?;
        let (mut explicit, mut implicit) = (0, 0);
        self.labels.budget.spend(4)?;
        while let b'[' | b'0'..=b'9' = self.lexer.peek()? {
            self.labels.budget.spend(4)?;
            let start = self.lexer.position;
            let label = match (self.label()?, state_label) {
                (Some(_), Some(_)) => {
                    return invalid(start, "an edge has a label although its state has one");
                }
                (None, Some(label)) => label,
                (Some(label), None) => {
                    explicit += 1;
                    label
                }
                (None, None) => {
                    implicit += 1;
                    self.implicit_label(implicit - 1)?
                }
            };
            if explicit > 0 && implicit > 0 {
                return invalid(
                    start,
                    format!("state {state} has edges with a label and edges without"),
                );
            }
            let target = self.state_number("the edge's target state")?;
            if self.lexer.peek()? == b'&' {
                return invalid(self.lexer.position, NO_ALTERNATION);
            }
            let marks = self.marks(state_marks)?;
            self.graph.add_edge(state, label, target, marks);
        }
        let propositions = self.header.propositions.len() as u32;
        if implicit > 0 && Some(implicit) != 1u64.checked_shl(propositions) {
            let need =
                format!("implicit labels need one edge for each of the 2^{propositions} letters");
            return invalid(
                offset,
                format!("state {state} has {implicit} edges without a label, but {need}"),
            );
        }
        Ok(())
    }

    /// Proposition 0 is the lowest bit of the edge's position.
    fn implicit_label(&mut self, position: u64) -> Parsed<Label> {
        let bits = 0..self.header.propositions.len().min(64) as u32;
        Ok(self.labels.cube(bits.map(|bit| (bit, position >> bit & 1 == 1)))?)
    }

    /// `inherited` with the colours in braces, if any are next.
    #[inline]
    fn marks(&mut self, inherited: Marks) -> Parsed<Marks> {
        if !self.lexer.accept(b'{')? {
            return Ok(inherited);
        }
        let mut colours = self.graph.palette()[inherited].clone();
        while !self.lexer.accept(b'}')? {
            colours.insert(
                self.header.acceptance.colour(&mut self.lexer, "an acceptance set or `}`")?,
            );
        }
        Ok(self.graph.intern(colours))
    }

    /// The label in brackets, if one is next.
    #[inline]
    fn label(&mut self) -> Parsed<Option<Label>> {
        if !self.lexer.accept(b'[')? {
            return Ok(None);
        }
        let (start, rest) = (self.lexer.position, self.lexer.rest());
        let text = &rest[..One::new(b']').find(rest).map_or(0, |end| end + 1)];
        if let Some(&label) = self.known_labels.get(text) {
            self.lexer.position += text.len();
            return Ok(Some(label));
        }
        let label = self.expression()?;
        self.lexer.expect(b']', "`&`, `|` or `]`")?;
        // The first bracket may have been inside a comment.
        if self.lexer.position == start + text.len() {
            self.known_labels.insert(text, label);
        }
        Ok(Some(label))
    }

    fn expression(&mut self) -> Parsed<Label> {
        let declared = self.header.propositions.len();
        parse_label(&mut self.lexer, &mut self.labels, |lexer| {
            let start = lexer.start()?;
            if lexer.peek()?.is_ascii_digit() {
                let index = lexer.integer("a proposition")?;
                return match (index as usize) < declared {
                    true => Ok(Term::Literal(index, true)),
                    false => invalid(
                        start,
                        format!("proposition {index} is out of range: `AP:` declares {declared}"),
                    ),
                };
            }
            if lexer.accept(b'@')? {
                let name = lexer.take_while(is_name_byte);
                let undefined = || {
                    invalid(
                        start,
                        format!("the alias @{} is undefined at this point", excerpt(name)),
                    )
                };
                return self
                    .aliases
                    .get(name)
                    .map_or_else(undefined, |&label| Ok(Term::Built(label)));
            }
            match lexer.identifier()? {
                Some(b"t") => Ok(Term::Built(Label::TRUE)),
                Some(b"f") => Ok(Term::Built(Label::FALSE)),
                _ => {
                    lexer.position = start;
                    lexer.unexpected("a proposition's number, an alias, `t`, `f`, `!` or `(`")
                }
            }
        })
    }
}
