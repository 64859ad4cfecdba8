//! Draws an automaton for Graphviz.

use super::label_text::Aliases;
use super::syntax::Syntax;
use super::word::write_name;
use crate::automaton::{Automaton, Marks, NO_MARKS};
use crate::support::Id;
use std::io::{self, BufWriter, Write};

/// Colours that stay apart for readers with colour blindness (Okabe and Ito).
const INKS: [&str; 6] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

impl Automaton {
    /// Writes the automaton in Graphviz's DOT language, with its condition as the title.
    pub fn write_dot(&self, out: impl Write) -> io::Result<()> {
        let (graph, mut out) = (&self.graph, BufWriter::new(out));
        let labels = self.with_labels(|labels| {
            let proposition = &|variable: u32, text: &mut String| {
                write_name(
                    &self.propositions()[self.alphabet.order[variable.index()].index()],
                    text,
                )
            };
            let syntax = Syntax { proposition, and: " & ", truth: "true", falsity: "false" };
            let mut rendered = syntax.render(&graph.distinct_labels(), Aliases::IfHuge, labels)?;
            for (&label, text) in rendered.texts.iter_mut().filter(|_| !self.letters().is_empty()) {
                let letters = self.alphabet.letters_in(labels, label).into_iter();
                *text =
                    letters.map(|letter| &*self.letters()[letter]).collect::<Vec<_>>().join(", ");
            }
            rendered.aliases.retain(|_| self.letters().is_empty());
            Ok(rendered)
        })?;
        let mut title: Vec<String> = self.name().iter().map(|&name| name.into()).collect();
        title.push(self.condition().replace('&', " & ").replace('|', " | "));
        title.extend(self.acceptance_name().map(|name| format!("[{name}]")));
        title.extend(labels.aliases.iter().map(|(name, text)| format!("{name} = {text}")));
        writeln!(
            out,
            "digraph automaton {{\n  rankdir=LR\n  labelloc=t\n  label={}",
            string(&title.join("\n"))
        )?;
        let shape =
            if !graph.has_names() && !self.state_based { "circle" } else { "box, style=rounded" };
        writeln!(
            out,
            "  fontname=Helvetica\n  edge [fontname=Helvetica]\n  node [fontname=Helvetica, shape={shape}]"
        )?;
        for state in graph.initial() {
            writeln!(out, "  start{state} [shape=point, style=invis]\n  start{state} -> {state}")?;
        }
        for state in graph.states() {
            if let Some(branching) =
                self.branching.as_ref().filter(|branching| state.index() >= branching.first)
            {
                writeln!(out, "  {state} [shape=point]")?;
                branching
                    .states(&state)
                    .iter()
                    .try_for_each(|target| writeln!(out, "  {state} -> {target}"))?;
                continue;
            }
            let edges = graph.edges_from(state);
            let own =
                edges.first().filter(|_| self.state_based).map_or(NO_MARKS, |edge| edge.marks);
            writeln!(
                out,
                "  {state} [{}]",
                self.attributes(&graph.name(state).replace(" ; ", "\n"), own)
            )?;
            for edge in edges {
                let marks = if self.state_based { NO_MARKS } else { edge.marks };
                writeln!(
                    out,
                    "  {state} -> {} [{}]",
                    edge.target,
                    self.attributes(&labels.texts[&edge.label], marks)
                )?;
            }
        }
        writeln!(out, "}}")?;
        out.flush()
    }

    /// A label with its colours on a second line, in the ink of the first.
    fn attributes(&self, text: &str, marks: Marks) -> String {
        let (text, colours) = (text, self.colours_text(&self.graph.palette()[marks]));
        match self.graph.palette()[marks].iter().next().filter(|_| !colours.is_empty()) {
            None => format!("label={}", string(text)),
            Some(first) => {
                let ink = INKS[first.index() % INKS.len()];
                let label = string(&format!("{text}\n{}", colours.trim_start()));
                format!("label={label}, color=\"{ink}\", fontcolor=\"{ink}\"")
            }
        }
    }
}

/// `text` in quotes. Graphviz refuses a string of 16 KiB, and a drawing as wide as a long line.
/// So long lines are wrapped to about a square, and long strings are written as a sum of pieces.
fn string(text: &str) -> String {
    const WIDTH: usize = 200;
    // A character takes five bytes at most, when escaped.
    const PIECE: usize = 3000;
    let (width, mut column, mut wrapped) = (WIDTH.max(2 * text.len().isqrt()), 0, Vec::new());
    for character in text.chars() {
        if column >= width && character == ' ' || column >= 2 * width {
            wrapped.push('\n');
            column = 0;
        }
        column = if character == '\n' { 0 } else { column + 1 };
        wrapped.push(character);
    }
    let pieces = wrapped.chunks(PIECE).map(|piece| escaped(&String::from_iter(piece)));
    format!("\"{}\"", pieces.collect::<Vec<_>>().join("\" + \""))
}

/// Keeps text from being read as markup: Graphviz expands escapes and entities even in quotes.
fn escaped(text: &str) -> String {
    let plain = text.replace('&', "&amp;").replace("&amp; ", "& ");
    plain
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace(char::is_control, " ")
}
