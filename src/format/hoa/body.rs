//! Reads the aliases, states and edges of an automaton.

use super::affinity::guess_order;
use super::header::Header;
use crate::automaton::{Alphabet, Automaton, Graph, Label, Labels, Marks, NO_MARKS, State};
use crate::automaton::{Branching, EdgeId};
use crate::automaton::{Order, Ordered, TOO_LARGE, in_a_good_order, inverse};
use crate::format::bytes::One;
use crate::format::expression::{Term, parse_label};
use crate::format::fault::{Fault, Parsed, excerpt, invalid, too_large};
use crate::format::lexer::{Lexer, is_name_byte};
use crate::support::{Budget, Distinct, Id, IdVec, Numbering};
use rustc_hash::FxHashMap;

/// A state that is not listed has no edges. Past this many, and past one for
/// each byte of the text, a state number is taken for a mistake.
const UNLISTED_STATES: usize = 1 << 20;

pub fn parse<'t>(header: Header<'t>, lexer: Lexer<'t>, budget: &Budget) -> Parsed<Automaton> {
    let (text, start, count) = (lexer.text, lexer.position, header.propositions.len());
    let mut furthest = start;
    let read = |order: &Order, labels: &mut Labels| {
        let colours = header.acceptance.colours + header.acceptance.negated.len();
        let mut body = Body {
            header: &header,
            lexer: Lexer { position: start, ..Lexer::new(text) },
            graph: Graph::new(header.condition.clone(), colours),
            labels,
            forks: Forks::default(),
            variables: inverse(order),
            aliases: FxHashMap::default(),
            known_labels: FxHashMap::default(),
            defined: IdVec::new(),
            most_states: UNLISTED_STATES.max(text.len()),
        };
        let outcome = body.read();
        furthest = furthest.max(body.lexer.position);
        match outcome {
            Err(fault) if let Fault::Stopped(stop) = *fault => Err(stop),
            other => Ok(other.map(|()| (body.graph, body.forks))),
        }
    };
    let aliases = header.aliases.iter().map(|(_, place)| place.start);
    let guessed =
        || budget.spend(text.len()).map(|()| vec![guess_order(text, aliases, start, count)]);
    match in_a_good_order(u32::range(count).collect(), guessed, text.len(), budget, read)? {
        Some(Ordered { order, labels, built }) => finish(header, built?, order, labels),
        None => too_large(furthest, TOO_LARGE),
    }
}

fn finish(
    header: Header,
    (graph, forks): (Graph, Forks),
    order: Order,
    mut labels: Labels,
) -> Parsed<Automaton> {
    let mut alphabet = Alphabet::of_letters(header.letters);
    if alphabet.order != order || !alphabet.fits(&header.propositions, &graph, &mut labels)? {
        alphabet = Alphabet { order, ..Alphabet::of_propositions(header.propositions) };
    }
    alphabet.latin1 = header.latin1.into_iter().collect();
    let budget = labels.budget;
    let automaton = Automaton::new(alphabet, labels.into_table(), graph);
    let automaton =
        automaton.with_negated(header.acceptance.negated.into_values().collect(), budget)?;
    if forks.conjunctions.len() == 0 {
        return Ok(Automaton { name: header.name, ..automaton });
    }
    let (graph, branching) = forks.apply(automaton.graph);
    Ok(Automaton { name: header.name, graph, branching: Some(branching), ..automaton })
}

/// Conjunctions of states. They get their numbers once those of the states are known.
#[derive(Default)]
struct Forks {
    conjunctions: Numbering<State, Vec<State>>,
    edges: Vec<(EdgeId, State)>,
    initial: Distinct<State>,
}

impl Forks {
    /// `None` if `states` are all one.
    fn number(&mut self, mut states: Vec<State>) -> Option<State> {
        states.sort_unstable();
        states.dedup();
        states.get(1)?;
        Some(self.conjunctions.number(states))
    }

    fn apply(self, mut graph: Graph) -> (Graph, Branching) {
        let first = graph.len();
        self.edges
            .into_iter()
            .for_each(|(id, conjunction)| graph.set_target(id, conjunction + first));
        let initial = self.initial.into_iter().map(|conjunction| conjunction + first);
        graph.set_initial(Vec::from_iter(graph.initial().iter().copied().chain(initial)));
        (graph, Branching { first, conjunctions: self.conjunctions })
    }
}

struct Body<'a, 't, 'b> {
    header: &'a Header<'t>,
    lexer: Lexer<'t>,
    graph: Graph,
    forks: Forks,
    labels: &'a mut Labels<'b>,
    /// Of each proposition.
    variables: Vec<u32>,
    aliases: FxHashMap<&'t [u8], Label>,
    /// By their text, since most files repeat a few labels.
    known_labels: FxHashMap<&'t [u8], Label>,
    defined: IdVec<State, bool>,
    most_states: usize,
}

impl Body<'_, '_, '_> {
    fn read(&mut self) -> Parsed<()> {
        let body = self.lexer.position;
        for (name, place) in self.header.aliases.iter().cloned() {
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
        for start in &self.header.initial {
            let states: Vec<State> = start
                .iter()
                .map(|&(state, offset)| self.admit(state, offset))
                .collect::<Parsed<_>>()?;
            match (states[0], self.forks.number(states)) {
                (_, Some(conjunction)) => self.forks.initial.insert(conjunction),
                (only, None) => initial.insert(only),
            };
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
                self.read_conjunction(target, label)?;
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

    /// The further targets of the edge that is about to be added.
    #[cold]
    fn read_conjunction(&mut self, first: State, label: Label) -> Parsed<()> {
        let mut states = vec![first];
        while self.lexer.accept(b'&')? {
            states.push(self.state_number("a further target state")?);
        }
        if label != Label::FALSE
            && let Some(conjunction) = self.forks.number(states)
        {
            self.forks.edges.push((EdgeId::new(self.graph.edges().len()), conjunction));
        }
        Ok(())
    }

    /// Proposition 0 is the lowest bit of the edge's position.
    fn implicit_label(&mut self, position: u64) -> Parsed<Label> {
        let bits = 0..self.header.propositions.len().min(64) as u32;
        let mut literals: Vec<_> =
            bits.map(|bit| (self.variables[bit.index()], position >> bit & 1 == 1)).collect();
        literals.sort_unstable();
        Ok(self.labels.cube(literals.into_iter())?)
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
        parse_label(&mut self.lexer, self.labels, |lexer| {
            let start = lexer.start()?;
            if lexer.peek()?.is_ascii_digit() {
                let index = lexer.integer("a proposition")?;
                return match (index as usize) < declared {
                    true => Ok(Term::Literal(self.variables[index.index()], true)),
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
