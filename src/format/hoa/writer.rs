//! Writes an automaton as HOA.

use crate::automaton::{Automaton, Condition, Labels, Marks};
use crate::format::label_text::{LabelTexts, Syntax};
use crate::support::{Bounded, Budget, with_stack_for};
use std::fmt::{self, Write as _};
use std::io::{self, Write};

/// `text` as a string of HOA.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

impl Automaton {
    /// Writes the automaton as HOA v1. `out` needs no buffering of its own.
    pub fn write_hoa(&self, mut out: impl Write) -> io::Result<()> {
        let (header, labels) = self.with_labels(|labels| {
            let proposition =
                &|index, text: &mut String| text.push_str(itoa::Buffer::new().format(index));
            let syntax = Syntax { proposition, and: "&", truth: "t", falsity: "f" };
            let texts = syntax.render(&self.graph.distinct_labels(), labels)?;
            Ok((self.hoa_header(&texts, labels)?, texts.texts))
        })?;
        let (graph, mut text, mut digits) = (&self.graph, header, itoa::Buffer::new());
        let marks: Vec<String> =
            (0..graph.palette.len()).map(|marks| self.marks_text(marks as Marks)).collect();
        for state in graph.states() {
            text.extend(["State: ", digits.format(state)]);
            if let Some(name) = graph.names.get(state as usize).filter(|name| !name.is_empty()) {
                text.extend([" ", &quoted(name)]);
            }
            let edges = graph.edges_from(state);
            let own = edges.first().filter(|_| self.state_based);
            text.extend([own.map_or("", |edge| &marks[edge.marks as usize]), "\n"]);
            for edge in edges {
                text.push('[');
                text.push_str(&labels[&edge.label]);
                text.push_str("] ");
                text.push_str(digits.format(edge.target));
                text.push_str(if self.state_based { "" } else { &marks[edge.marks as usize] });
                text.push('\n');
                if text.len() > 1 << 16 {
                    out.write_all(text.as_bytes())?;
                    text.clear();
                }
            }
        }
        text.push_str("--END--\n");
        out.write_all(text.as_bytes())
    }

    /// Lets a writer compute with the labels.
    pub(in crate::format) fn with_labels<T>(
        &self,
        job: impl FnOnce(&mut Labels) -> Bounded<T>,
    ) -> io::Result<T> {
        let budget = Budget::unlimited("writing");
        let result =
            with_stack_for(self.depth(), || job(&mut Labels::resume(&self.labels, &budget)?));
        result.map_err(|stop| io::Error::new(io::ErrorKind::OutOfMemory, budget.explain(stop)))
    }

    /// The colours in braces after a space, or nothing.
    pub(in crate::format) fn marks_text(&self, marks: Marks) -> String {
        let (mut text, mut digits) = (String::new(), itoa::Buffer::new());
        for colour in self.graph.palette[marks as usize]
            .iter()
            .filter(|&c| (c as usize) < self.colour_count())
        {
            text.extend([if text.is_empty() { " {" } else { " " }, digits.format(colour)]);
        }
        text.push_str(if text.is_empty() { "" } else { "}" });
        text
    }

    fn hoa_header(&self, texts: &LabelTexts, labels: &mut Labels) -> Bounded<String> {
        let mut lines = vec!["HOA: v1".to_owned()];
        let list = |names: &[String]| {
            names.iter().flat_map(|name| [" ".into(), quoted(name)]).collect::<String>()
        };
        lines.extend(self.name().map(|name| format!("name: {}", quoted(name))));
        lines.push(format!("States: {}", self.state_count()));
        lines.extend(self.graph.initial.iter().map(|state| format!("Start: {state}")));
        lines.push(format!("AP: {}{}", self.propositions().len(), list(self.propositions())));
        if !self.letters().is_empty() {
            lines.push(format!("elco-letters:{}", list(self.letters())));
        }
        lines.extend(texts.aliases.iter().map(|(name, text)| format!("Alias: {name} {text}")));
        lines.extend(self.acceptance_name().map(|name| format!("acc-name: {name}")));
        lines.push(format!("Acceptance: {} {}", self.colour_count(), self.condition()));
        let mut properties = "properties: trans-labels explicit-labels".to_owned();
        let deterministic = self.graph.is_deterministic(labels)?;
        let claims = [
            ("state-acc", self.state_based),
            ("trans-acc", !self.state_based),
            ("deterministic", deterministic),
            ("complete", self.graph.is_complete(labels)?),
        ];
        claims
            .iter()
            .filter(|claim| claim.1)
            .for_each(|claim| _ = write!(properties, " {}", claim.0));
        lines.extend([properties, "--BODY--\n".into()]);
        Ok(lines.join("\n"))
    }

    /// The name that HOA gives the condition, if it is written exactly in that form.
    pub(in crate::format) fn acceptance_name(&self) -> Option<String> {
        let (count, buchi) = (self.graph.colours, Condition::all_recur(self.graph.colours));
        let names = if !self.negated.is_empty() {
            return None;
        } else if self.graph.condition == buchi {
            ["all", "Buchi"]
        } else if self.graph.condition == buchi.negated() {
            ["none", "co-Buchi"]
        } else {
            return None;
        };
        let short = names.get(count as usize).filter(|_| !self.generalized);
        Some(
            short
                .map_or_else(|| format!("generalized-{} {count}", names[1]), |name| (*name).into()),
        )
    }
}

/// The automaton as HOA.
impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = Vec::new();
        self.write_hoa(&mut bytes).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&bytes))
    }
}
