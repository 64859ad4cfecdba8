//! Tells what a text that elco cannot read seems to be.

use super::aiger;
use super::fault::excerpt;

const CONVERT: &str = "convert it to HOA, for example with Spot's autfilt";
const UNPACK: &str = "unpack it first; only gzip is read directly";
const EXPECTED: &str = "elco reads automata in HOA or .ba format, LTL formulas and AIGER circuits";
const AIGER_HEADER: &str = "its first line must be `aag` or `aig`, and five to nine numbers";
const NO_AUTOMATON: &str = "an automaton is expected here, which `elco reduce` makes of it";
const VERILOG: &str = "make an AIGER circuit of it with Yosys, as the README shows";

/// How a format begins, what it is, and what to do.
const KNOWN: &[(&[u8], &str, &str)] = &[
    (b"never", "a Spin never claim", CONVERT),
    (b"DRA v2", "an ltl2dstar automaton", CONVERT),
    (b"DSA v2", "an ltl2dstar automaton", CONVERT),
    (b"<?xml", "XML, such as a GOAL (GFF) file", "export it from GOAL as HOA or .ba"),
    (b"<structure", "a GOAL (GFF) file", "export it from GOAL as HOA or .ba"),
    (b"<!doctype", "a web page", EXPECTED),
    (b"<html", "a web page", EXPECTED),
    (b"digraph", "a Graphviz (DOT) graph", EXPECTED),
    (b"aag ", "AIGER with a damaged header", AIGER_HEADER),
    (b"aig ", "AIGER with a damaged header", AIGER_HEADER),
    (
        b"UNREALIZABLE",
        "the answer of a synthesis tool",
        "it found no controller, so there is none to read",
    ),
    (
        b"REALIZABLE",
        "the answer of a synthesis tool",
        "ask it for its controller too, as AIGER or HOA",
    ),
    (b"MODULE ", "an SMV model", EXPECTED),
    (b"-- elco smv", "an SMV model", EXPECTED),
    (b".ver DDDMP", "a DDDMP dump", EXPECTED),
    (b"Ops ", "a Timbuk automaton", EXPECTED),
    (b"@NFA", "a Mata automaton", EXPECTED),
    (b"{", "JSON", EXPECTED),
    (b"%PDF", "a PDF document", EXPECTED),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (b"\xfd7zXZ", "xz-compressed data", UNPACK),
    (b"BZh", "bzip2-compressed data", UNPACK),
    (b"\x28\xb5\x2f\xfd", "zstd-compressed data", UNPACK),
    (b"PK\x03\x04", "a zip archive", UNPACK),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

/// The length of the line that synthesis tools such as `ltlsynt` print before a controller, or 0.
pub fn realizable_line(text: &[u8]) -> usize {
    let Some(rest @ [b'\r' | b'\n', ..]) = text.strip_prefix(b"REALIZABLE") else { return 0 };
    text.len() - rest.trim_ascii_start().len()
}

/// A message for `text` if it begins like a known format.
pub fn recognize(text: &[u8]) -> Option<String> {
    if aiger::header(text).is_some() {
        return Some(format!("this seems to be an AIGER circuit; {NO_AUTOMATON}"));
    } else if is_verilog(text) {
        return Some(format!("this seems to be Verilog; {VERILOG}"));
    }
    let begins =
        |start: &[u8]| text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    let (_, what, advice) = KNOWN.iter().find(|known| begins(known.0))?;
    Some(format!("this seems to be {what}; {advice}"))
}

/// Comments and directives may come first.
fn is_verilog(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let first = lines.find(|line| !matches!(line, [] | [b'/', b'/', ..] | [b'`', ..]));
    first.is_some_and(|line| line.starts_with(b"module "))
}

/// A message for any other `text` that stands where an automaton should begin.
pub fn describe(text: &[u8]) -> String {
    let line = text.split(|&byte| byte == b'\n' || byte == b'\r').next().unwrap_or_default();
    let numbers = line.iter().all(|byte| byte.is_ascii_digit() || b" st".contains(byte));
    if text.iter().take(1024).any(|&byte| byte == 0) {
        format!("this seems to be binary data; {EXPECTED}")
    } else if numbers && line.contains(&b' ') && line[0].is_ascii_digit() {
        format!("this seems to be an LBTT automaton; {CONVERT}")
    } else {
        format!("expected `HOA:`, found `{}`; {EXPECTED}", excerpt(line))
    }
}
