//! A waveform as a table for people, with a row for each step.

use super::waveform::{Waveform, Wire};
use crate::automaton::Word;
use std::fmt::Write;
use std::ops::Range;

/// Columns beyond this many characters go into a further table.
const LINE: usize = 100;
/// So many steps without change share a row.
const SHORTEST_FOLD: usize = 4;
/// Of more wires, those that are 0 throughout are only counted.
const FEW_WIRES: usize = 16;
/// A wider bus is in hexadecimal.
const WIDEST_DECIMAL: usize = 16;

impl Word {
    /// A table for people, with a row for each step and buses as numbers. Its layout may change.
    /// [`Circuit::table`](crate::Circuit::table) picks the signals that matter.
    ///
    /// ```
    /// let word: elco::Word = r#"go & !"n[0]" & "n[1]"; cycle{!go & "n[0]" & "n[1]"}"#.parse()?;
    /// assert_eq!(word.table(), "step  go  n\n   0   1  2\n   1   0  3  <- repeats for ever\n");
    /// # Ok::<(), elco::Error>(())
    /// ```
    pub fn table(&self) -> String {
        Waveform::of_word(self).table()
    }
}

/// A heading, and a cell for each row.
struct Column(Vec<String>);

impl Column {
    fn width(&self) -> usize {
        self.0.iter().map(|cell| cell.chars().count()).max().unwrap_or(0)
    }
}

impl Waveform<'_> {
    pub fn table(&self) -> String {
        let (rows, wires) = (self.rows(), self.wires());
        let mut columns =
            Vec::from_iter(wires.iter().map(|wire| Column(vec![heading(wire, &wires)])));
        for row in &rows {
            let values = (self.values)(row.start);
            for (column, wire) in columns.iter_mut().zip(&wires) {
                column.0.push(number(&Vec::from_iter(wire.bits.iter().map(|&bit| values[bit]))));
            }
        }
        if wires.len() > FEW_WIRES {
            columns.retain(|column| column.0[1..].iter().any(|cell| cell != "0"));
        }
        let label = |row: &Range<usize>| match row.len() {
            1 => row.start.to_string(),
            _ => format!("{}-{}", row.start, row.end - 1),
        };
        let steps = Column(["step".into()].into_iter().chain(rows.iter().map(label)).collect());
        let (mut text, mut rest) = (String::new(), &columns[..]);
        while text.is_empty() || !rest.is_empty() {
            let mut used = steps.width();
            let fits = |column: &&Column| {
                used += 2 + column.width();
                used <= LINE
            };
            let count = rest.iter().take_while(fits).count().max(1).min(rest.len());
            text.extend((!text.is_empty()).then_some('\n'));
            self.write_rows(&rows, &steps, &rest[..count], &mut text);
            rest = &rest[count..];
        }
        if let zero @ 1.. = wires.len() - columns.len() {
            _ = writeln!(text, "{zero} other signals are 0 throughout");
        }
        text
    }

    /// The failing step has a row of its own, and no row spans the start of the cycle.
    fn rows(&self) -> Vec<Range<usize>> {
        let (mut stretches, mut last) = (Vec::<Range<usize>>::new(), None);
        for step in 0..self.steps {
            let values = Some((self.values)(step));
            match stretches.last_mut() {
                Some(own) if values == last && step != self.marked() => own.end += 1,
                _ => stretches.push(step..step + 1),
            }
            last = values;
        }
        let unfolded = |own: Range<usize>| {
            let length = if own.len() < SHORTEST_FOLD { 1 } else { own.len() };
            own.step_by(length).map(move |step| step..step + length)
        };
        stretches.into_iter().flat_map(unfolded).collect()
    }

    fn marked(&self) -> usize {
        self.loop_start.unwrap_or(self.steps - 1)
    }

    fn write_rows(
        &self,
        rows: &[Range<usize>],
        steps: &Column,
        columns: &[Column],
        text: &mut String,
    ) {
        let (step_width, widths) =
            (steps.width(), Vec::from_iter(columns.iter().map(Column::width)));
        for (line, step) in steps.0.iter().enumerate() {
            _ = write!(text, "{step:>step_width$}");
            for (column, width) in columns.iter().zip(&widths) {
                let cell = &column.0[line];
                *text += &" ".repeat(2 + width - cell.chars().count());
                *text += cell;
            }
            let is_marked = line > 0 && rows[line - 1].start == self.marked();
            *text += match (is_marked, self.loop_start, line == rows.len()) {
                (true, None, _) => "  <- fails\n",
                (true, Some(_), true) => "  <- repeats for ever\n",
                (true, Some(_), false) => "  <- from here on, all repeats for ever\n",
                (false, ..) => "\n",
            };
        }
    }
}

/// A whole bus has no indices.
fn heading(wire: &Wire, all: &[Wire]) -> String {
    let name = wire.name.replace(char::is_control, " ");
    let is_alone = || all.iter().filter(|other| other.name == wire.name).count() == 1;
    match wire.range {
        Some((high, low)) if high == low => format!("{name}[{high}]"),
        Some((high, low)) if low > 0 || !is_alone() => format!("{name}[{high}:{low}]"),
        _ => name,
    }
}

/// The highest bit is first. A bus with open bits is in binary.
fn number(bits: &[Option<bool>]) -> String {
    let value = |bits: &[bool]| bits.iter().fold(0, |all, &bit| 2 * all + u32::from(bit));
    match bits.iter().copied().collect::<Option<Vec<bool>>>() {
        Some(bits) if bits.len() <= WIDEST_DECIMAL || !bits.contains(&true) => {
            value(&bits).to_string()
        }
        Some(bits) => {
            let digits = bits.rchunks(4).rev().map(|own| format!("{:x}", value(own)));
            format!("0x{}", String::from_iter(digits))
        }
        None if bits.iter().all(Option::is_none) => "x".into(),
        None => {
            let digits = bits.iter().map(|bit| bit.map_or('x', |own| if own { '1' } else { '0' }));
            format!("0b{}", String::from_iter(digits))
        }
    }
}
