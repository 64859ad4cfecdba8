//! The line that a terminal shows during a long run.

use indicatif::{ProgressBar, ProgressStyle};
use std::time::Duration;

/// Figures of a report, and what the line calls them. Of each group it shows the first that there is.
const FIGURES: [&[(&str, &str)]; 5] = [
    &[("members in the core", "core")],
    &[("steps without a counterexample", "depth"), ("lasso length", "depth")],
    &[("frames", "frames")],
    &[
        ("rounds of the game", "round"),
        ("rounds of the fixpoint", "round"),
        ("reachability iterations", "round"),
    ],
    &[("macrostates", "macrostates")],
];
const NAMED_PROPERTIES: usize = 4;

/// It is cut at the width of the terminal.
pub fn start() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is well formed");
    ProgressBar::new_spinner().with_style(style)
}

/// With properties `open`, several engines are at work, so the phase of one would mislead.
pub fn text(elapsed: Duration, phase: &str, figures: &[(&str, String)], open: &[String]) -> String {
    let shown = |&(name, short): &(&str, &str)| {
        figures.iter().find(|figure| figure.0 == name).map(|(_, value)| format!("{short} {value}"))
    };
    let mut parts = vec![format!("{} s", elapsed.as_secs())];
    parts.extend(FIGURES.iter().filter_map(|group| group.iter().find_map(shown)));
    if open.is_empty() || parts.len() == 1 {
        parts.insert(1, phase.to_owned());
    }
    if !open.is_empty() {
        let more = if open.len() > NAMED_PROPERTIES { ", ..." } else { "" };
        let names = open[..open.len().min(NAMED_PROPERTIES)].join(", ");
        parts.push(format!("{} open: {names}{more}", open.len()));
    }
    format!("elco: {}", parts.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_a_figure_for_each_engine_and_the_open_properties() {
        let figures = [("frames", "7"), ("lemmas", "9"), ("lasso length", "12")]
            .map(|own| (own.0, own.1.into()));
        let line = |figures, open| text(Duration::from_secs(3), "reading", figures, open);
        let open = ["a_data".to_owned(), "b3".to_owned()];
        assert_eq!(line(&figures, &open), "elco: 3 s, depth 12, frames 7, 2 open: a_data, b3");
        assert_eq!(line(&[], &[]), "elco: 3 s, reading");
    }
}
