//! Writes an automaton as HOA.

use crate::automaton::{Automaton, Labels, Latin1Names, State};
use crate::format::label_text::{Aliases, LabelTexts};
use crate::format::lexer::quoted;
use crate::format::syntax::Syntax;
use crate::support::{Bounded, Id};
use std::fmt;
use std::io::{self, Write};

impl Automaton {
    /// Writes the automaton as HOA v1. `out` needs no buffering of its own.
    ///
    /// A proposition that was read as Latin-1 gets its own bytes back.
    pub fn write_hoa(&self, out: impl Write) -> io::Result<()> {
        self.write_hoa_with(Aliases::IfHuge, &self.alphabet.latin1, out)
    }

    /// Like [`write_hoa`](Self::write_hoa), for readers that know no `Alias:`.
    /// A label is written out however long it is, which can be exponential in the propositions.
    pub fn write_hoa_without_aliases(&self, out: impl Write) -> io::Result<()> {
        self.write_hoa_with(Aliases::Never, &self.alphabet.latin1, out)
    }

    fn write_hoa_with(
        &self,
        aliases: Aliases,
        latin1: &Latin1Names,
        mut out: impl Write,
    ) -> io::Result<()> {
        let (mut header, labels) = self.with_labels(|labels| {
            let proposition = &|variable: u32, text: &mut String| {
                text.push_str(itoa::Buffer::new().format(self.alphabet.order[variable.index()]))
            };
            let syntax = Syntax { proposition, and: "&", truth: "t", falsity: "f" };
            let texts = syntax.render(&self.graph.distinct_labels(), aliases, labels)?;
            Ok((self.hoa_header(&texts, latin1, labels)?, texts.texts))
        })?;
        let (graph, mut text, mut digits) = (&self.graph, String::new(), itoa::Buffer::new());
        // A small automaton goes out in one call.
        let mut flush = |text: &mut String| {
            header.extend_from_slice(text.as_bytes());
            out.write_all(&header)?;
            header.clear();
            text.clear();
            io::Result::Ok(())
        };
        let marks = graph.palette().map(|colours| self.colours_text(colours));
        let is_coloured = self.acceptance.parity().is_some();
        let without_edges = if is_coloured && self.state_based { " {0}" } else { "" };
        for state in State::range(self.state_count()) {
            text.extend(["State: ", digits.format(state.word())]);
            if let Some(name) = graph.own_name(state) {
                text.extend([" ", &quoted(name)]);
            }
            let edges = graph.edges_from(state);
            let own = edges.first().filter(|_| self.state_based);
            text.extend([own.map_or(without_edges, |edge| &marks[edge.marks]), "\n"]);
            for edge in edges {
                text.push('[');
                text.push_str(&labels[&edge.label]);
                text.push_str("] ");
                self.push_target(edge.target, &mut text);
                text.push_str(if self.state_based { "" } else { &marks[edge.marks] });
                text.push('\n');
                if text.len() > 1 << 16 {
                    flush(&mut text)?;
                }
            }
        }
        text.push_str("--END--\n");
        flush(&mut text)
    }

    fn hoa_header(
        &self,
        texts: &LabelTexts,
        latin1: &Latin1Names,
        labels: &mut Labels,
    ) -> Bounded<Vec<u8>> {
        let list = |head: String, names: &[String]| {
            let names = names.iter().map(|name| latin1.encode(name, &quoted(name)));
            [head.into_bytes()].into_iter().chain(names).collect::<Vec<_>>().join(&b' ')
        };
        let mut lines: Vec<Vec<u8>> = vec!["HOA: v1".into()];
        lines.extend(self.name().map(|name| format!("name: {}", quoted(name)).into()));
        lines.push(format!("States: {}", self.state_count()).into());
        lines.extend(self.graph.initial().iter().map(|&state| {
            let mut line = "Start: ".to_owned();
            self.push_target(state, &mut line);
            line.into()
        }));
        lines.push(list(format!("AP: {}", self.propositions().len()), self.propositions()));
        if !self.letters().is_empty() {
            lines.push(list("elco-letters:".into(), self.letters()));
        }
        lines.extend(
            texts.aliases.iter().map(|(name, text)| format!("Alias: {name} {text}").into()),
        );
        lines.extend(self.acceptance_name().map(|name| format!("acc-name: {name}").into()));
        lines.push(format!("Acceptance: {} {}", self.colour_count(), self.condition()).into());
        // Several readers take `deterministic` to promise exactly one initial state.
        let deterministic = self.branching.is_none()
            && !self.graph.initial().is_empty()
            && self.graph.is_deterministic(labels)?;
        let claims = [
            (" state-acc", self.state_based),
            (" trans-acc", !self.state_based),
            (" deterministic", deterministic),
            (" complete", self.graph.is_complete(labels)?),
            (" colored", self.acceptance.parity().is_some()),
            (" univ-branch", self.branching.is_some()),
        ];
        let claims: String = claims.iter().filter(|claim| claim.1).map(|claim| claim.0).collect();
        lines.push(format!("properties: trans-labels explicit-labels{claims}\n--BODY--\n").into());
        Ok(lines.join(&b'\n'))
    }
}

/// The automaton as HOA, with every name in UTF-8.
impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = Vec::new();
        self.write_hoa_with(Aliases::IfHuge, &Latin1Names::default(), &mut bytes)
            .map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&bytes))
    }
}
