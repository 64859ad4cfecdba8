//! What happens to each automaton, in autfilt's order.

use super::request::{Kind, Removal, Request, Shape};
use elco::{Acceptance, Automaton, Builder, Error, Formula, Label, Options, Result, Word};
use std::path::{Path, PathBuf};

/// A request, with the automata that its options name.
pub struct Pipeline {
    request: Request,
    included_in: Vec<Automaton>,
    equivalent_to: Vec<Automaton>,
    intersect: Vec<Automaton>,
    product_and: Vec<Automaton>,
    product_or: Vec<Automaton>,
}

type Step<'a> = Box<dyn Fn(&Automaton, &Options) -> Result<Automaton> + 'a>;

impl Pipeline {
    pub fn new(
        request: Request,
        read: impl Fn(&Path) -> anyhow::Result<Automaton>,
    ) -> anyhow::Result<Self> {
        let all =
            |files: &[PathBuf]| files.iter().map(|file| read(file)).collect::<anyhow::Result<_>>();
        Ok(Self {
            included_in: all(&request.included_in)?,
            equivalent_to: all(request.equivalent_to.as_slice())?,
            intersect: all(request.intersect.as_slice())?,
            product_and: all(&request.product_and)?,
            product_or: all(&request.product_or)?,
            request,
        })
    }

    /// `None` if the filters drop it.
    pub fn process(&self, input: &Automaton, options: &Options) -> Result<Option<Automaton>> {
        // What is not written needs no bound on its colours.
        let mut inner = options.clone();
        inner.max_colours = 0;
        if self.matches(input, &inner)? == self.request.invert {
            return Ok(None);
        }
        let (mut steps, mut current) = (self.steps(), input.clone());
        if !self.request.print.shows_results() {
            return Ok(Some(current));
        }
        let result = if steps.is_empty() && self.request.shape.is_none() {
            with_one_start(current, inner)?
        } else {
            let last = steps.pop().unwrap_or(Box::new(elco::reduce));
            for step in steps {
                current = step(&current, &inner)?;
            }
            shaped(&current, &last, self.request.shape.unwrap_or_default(), options)?
        };
        if self.request.marks_on_edges {
            let mut on_edges = rebuilt(&result, Some(result.formula()))?;
            on_edges.set_name(result.name().map(str::to_owned));
            return Ok(Some(on_edges));
        }
        Ok(Some(result))
    }

    fn matches(&self, input: &Automaton, options: &Options) -> Result<bool> {
        let Request { traits, words, is_alternating, is_empty, .. } = &self.request;
        let mut matches = !is_alternating || input.is_alternating();
        if !traits.is_empty() {
            let structure = elco::structure(input, options)?;
            matches = matches && traits.iter().all(|has| has(&structure));
        }
        for (word, is_wanted) in words {
            matches = matches && accepts_some(input, word, options)? == *is_wanted;
        }
        matches = matches && (!is_empty || elco::empty(input, options)?.holds());
        let mut unreduced = options.clone();
        unreduced.reduce = false;
        for other in &self.intersect {
            matches = matches
                && !elco::empty(&elco::intersect(&[input, other], &unreduced)?, options)?.holds();
        }
        for other in &self.included_in {
            matches = matches && elco::included(input, other, options)?.holds();
        }
        for other in &self.equivalent_to {
            matches = matches && elco::equivalent(input, other, options)?.holds();
        }
        Ok(matches)
    }

    fn steps(&self) -> Vec<Step<'_>> {
        let mut steps: Vec<Step> = Vec::new();
        if !self.request.removed.is_empty() {
            steps.push(Box::new(|input, options| remove(input, &self.request.removed, options)));
        }
        type Join = fn(&[&Automaton], &Options) -> Result<Automaton>;
        let joins = [(&self.product_and, elco::intersect as Join), (&self.product_or, elco::union)];
        for (others, join) in joins.into_iter().filter(|(others, _)| !others.is_empty()) {
            steps.push(Box::new(move |input, options| {
                join(&Vec::from_iter([input].into_iter().chain(others)), options)
            }));
        }
        if self.request.complement {
            steps.push(Box::new(elco::complement));
        }
        steps
    }
}

/// For autfilt, a word that leaves propositions open is accepted if any way to fill them in is.
fn accepts_some(automaton: &Automaton, word: &Word, options: &Options) -> Result<bool> {
    match elco::accepts(automaton, word, options) {
        Err(Error::Usage(_)) if automaton.letters().is_empty() => Ok(true),
        answer => answer,
    }
}

/// The result of `step` on `input`, in this shape.
fn shaped(input: &Automaton, step: &Step, shape: Shape, options: &Options) -> Result<Automaton> {
    if shape.kind == Kind::Monitor {
        return monitor(&step(input, options)?, shape, options);
    }
    let mut options = options.clone();
    options.acceptance = match shape.kind {
        Kind::GeneralizedBuchi => Acceptance::GeneralizedBuchi,
        Kind::Buchi => Acceptance::Buchi,
        Kind::Parity(style) => style,
        Kind::Generic | Kind::Monitor => Acceptance::Generic,
    };
    (options.complete, options.state_based) = (shape.complete, shape.state_based);
    (options.deterministic, options.single_start) = (shape.prefers_deterministic, true);
    let is_a_wish =
        options.deterministic && matches!(shape.kind, Kind::Buchi | Kind::GeneralizedBuchi);
    match step(input, &options) {
        Err(Error::Usage(_)) if is_a_wish => {
            options.deterministic = false;
            step(input, &options)
        }
        result => result,
    }
}

/// The safety closure of a result, which has no useless state: every run accepts.
fn monitor(trimmed: &Automaton, shape: Shape, options: &Options) -> Result<Automaton> {
    let mut options = options.clone();
    (options.deterministic, options.single_start) = (shape.prefers_deterministic, true);
    let closure = rebuilt(&elco::reduce(&rebuilt(trimmed, None)?, &options)?, None)?;
    if !shape.complete {
        return Ok(closure);
    }
    // The sink must reject, which takes a colour.
    (options.reduce, options.complete, options.state_based) = (false, true, true);
    options.acceptance = Acceptance::Buchi;
    elco::reduce(&closure, &options)
}

/// The input as it is, if it has the one initial state that callers count on.
fn with_one_start(input: Automaton, mut options: Options) -> Result<Automaton> {
    if input.initial_states().is_ok_and(|initial| initial.len() == 1) {
        return Ok(input);
    }
    (options.reduce, options.single_start) = (false, true);
    elco::reduce(&input, &options)
}

/// A copy with its colours on edges, or with none and the condition true.
fn rebuilt(automaton: &Automaton, condition: Option<Formula>) -> Result<Automaton> {
    let has_colours = condition.is_some();
    let mut builder =
        Builder::new(automaton.propositions(), condition.unwrap_or(Formula::All(Vec::new())));
    for _ in 0..automaton.state_count() {
        builder.add_state();
    }
    automaton.initial_states()?.into_iter().for_each(|state| builder.add_initial(state));
    for edge in automaton.edges()? {
        let colours = edge.colours.into_iter().filter(|_| has_colours);
        builder.add_edge(edge.source, edge.label, edge.target, colours);
    }
    builder.build()
}

/// Fixes the propositions that are given a value, and hides all that `input` has.
fn remove(input: &Automaton, removals: &[Removal], options: &Options) -> Result<Automaton> {
    let (mut hidden, mut fixed) = (Vec::new(), None);
    for Removal { name, value } in removals {
        let Some(index) = input.propositions().iter().position(|own| own == name) else { continue };
        hidden.push(name.as_str());
        if let Some(value) = *value {
            let literal =
                if value { Label::proposition(index) } else { !Label::proposition(index) };
            fixed = Some(fixed.unwrap_or(Label::constant(true)) & literal);
        }
    }
    let Some(fixed) = fixed else { return elco::project(input, &hidden, options) };
    let mut always = Builder::new(input.propositions(), Formula::All(Vec::new()));
    let state = always.add_state();
    always.add_initial(state);
    always.add_edge(state, fixed, state, []);
    elco::project(&elco::intersect(&[input, &always.build()?], options)?, &hidden, options)
}
