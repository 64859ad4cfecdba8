//! Maps, picking and bounding properties, AIGER's answers, tables and waveforms.

use crate::common::path;
use crate::shell::{Run, shell};

const FIFO: &str = "fifo-corrupts.aig --map fifo-corrupts.aim --map fifo-corrupts.ywa";
/// `b0` is `seen`, which follows `press`, and `b1` is never true.
const ECHO: &str =
    r"<(printf 'aag 3 2 1 0 0 2\n2\n4\n6 2\n6\n0\ni0 press\ni1 idle\nl0 seen\nb1 quiet\n')";

fn run(line: &str) -> Run {
    shell(&format!("cp {:?}/* .; {line}", path("tests/inputs/hardware")), "")
}

fn verdicts(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| line.split(':').next()).filter(|own| own.len() < 8).collect()
}

#[test]
fn a_map_names_the_signals() {
    let mapped = run("elco check map-only.aig zinit.hoa --map map-only.map");
    assert_eq!(verdicts(&mapped.out), ["fails", "holds"]);
    let bare = run("elco check map-only.aig zinit.hoa");
    assert!(bare.err.contains("--map") && bare.err.contains("-symbols"), "{bare:?}");
    let fifo = run(&format!("elco check {FIFO} -f 'G(count < 2)' -f 'G(rst -> X wp == 0)'"));
    assert_eq!(verdicts(&fifo.out), ["fails", "holds"]);
}

#[test]
fn a_map_names_wires_inverted_latches_and_assertions() {
    let circuit = r"<(printf 'aag 3 1 1 0 1 1\n2\n4 2\n6\n6 2 4\n')";
    let lines = r"<(printf 'input 0 0 a\ninvlatch 0 0 low\nwire 7 0 apart\n')";
    let claims = "-f 'G(a -> X !low)' -f 'G(apart <-> !a | low)' -f 'G apart'";
    let wires = run(&format!("elco check {circuit} --map {lines} {claims}"));
    assert_eq!(verdicts(&wires.out), ["holds", "holds", "fails"]);
    let json = r#"<(echo '{"input_count": 1, "latch_count": 1, "inputs": [], "seqs": [], "inits": [],
        "asserts": [["\\top", "\\twice"]]}')"#;
    let named = run(&format!("elco check {circuit} --map {json} --only top.twice"));
    assert!(named.out.starts_with("fails: top.twice\n"), "{named:?}");
}

#[test]
fn a_wrong_map_is_refused() {
    for (map, cause) in [
        ("fifo-corrupts.ywa", "that has 143 inputs and 107 latches"),
        ("<(echo input 9 0 x)", "it names i9"),
        (r"<(printf 'input 0 0 x\nlatch x\n')", ":2:1: expected a line of Yosys's -map"),
        ("<(head -c 300 fifo-corrupts.ywa)", ":11:12: expected a map of Yosys's -ywmap"),
        ("<(echo '{}')", "input_count"),
        ("<(echo wire 99 0 x)", "99"),
    ] {
        let Run { code, out, err } = run(&format!("elco check map-only.aig -f 1 --map {map}"));
        assert!(code == 2 && out.is_empty() && err.contains(cause), "{map}: {err}");
    }
}

#[test]
fn only_picks_by_name_port_or_number_and_keeps_the_number() {
    for name in ["quiet", "b1", "2"] {
        let line = format!("elco check {ECHO} --only {name} --certificate . && ls *.model.aig");
        assert_eq!(run(&line).out, "holds: quiet\n2.model.aig\n");
    }
    let both = run(&format!("elco check {ECHO} --only 2 --only b0"));
    assert_eq!(verdicts(&both.out), ["fails", "holds"]);
    let slip = run(&format!("elco check {ECHO} --only quite"));
    assert!(slip.code == 2 && slip.err.contains("\"quiet\""), "{slip:?}");
    let beyond = run(&format!("elco check {ECHO} -f 1 --only 2"));
    assert!(beyond.code == 2 && beyond.err.contains("there is the number 1"), "{beyond:?}");
}

#[test]
fn a_depth_bounds_counterexamples_in_every_engine() {
    for engine in ["auto", "explicit", "symbolic", "sat"] {
        let check = |more| run(&format!("elco check count32-is-3.aag --engine {engine} {more}"));
        let short = check("--depth 3");
        assert_eq!((short.code, &*short.out), (3, "unknown: b0\n"), "{engine}");
        assert!(short.err.contains("steps without a counterexample: 3"), "{}", short.err);
        assert_eq!(check("--depth 0").code, 3);
        assert_eq!(check("--depth 4").code, 1);
    }
    assert_eq!(run(&format!("elco check {ECHO} --only quiet --depth 1")).code, 0);
    let formula = |depth| run(&format!("elco check {ECHO} -f 'G !seen' --depth {depth}")).code;
    assert_eq!([1, 2].map(formula), [3, 1]);
}

#[test]
fn a_limit_never_looks_like_a_finished_depth() {
    let answer = |line| {
        let Run { code, out, .. } = run(&format!("elco {line}"));
        (code, out.lines().take(2).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(answer("sby 2 count32-is-3.aag"), (0, "2".into()));
    assert_eq!(answer("sby 3 count32-is-3.aag"), (0, "1 b0".into()));
    assert_eq!(answer("sby skid.aig"), (0, "0".into()));
    assert_eq!(answer("sby 7000 uart-late.aig --timeout 0.2"), (3, String::new()));
    assert_eq!(answer("check uart-late.aig --engine sat --witness --timeout 0.2"), (3, "2".into()));
    assert_eq!(answer("check count32-is-3.aag --witness"), (1, "1 b0".into()));
}

#[test]
fn a_table_has_what_matters_and_folds_the_rest() {
    let table = run(&format!("elco check {ECHO} --only b0 --table")).out;
    let rows = Vec::from_iter(table.lines().skip(2));
    assert_eq!(rows[..2], ["step  press  seen", "   0      1     0"]);
    assert!(rows.len() == 3 && rows[2].ends_with("1  <- fails"), "{table}");
    let long = run("elco check uart-late.aig --engine explicit --only b1 --table").out;
    assert!(long.lines().count() < 10 && long.contains("-7814 "), "{long}");
    let lasso = run("elco universal models/often-a.hoa --table").out;
    assert!(lasso.ends_with("step  a\n   0  0  <- repeats for ever\n"), "{lasso}");
}

#[test]
fn a_waveform_has_every_named_signal_and_no_open_value() {
    let line = format!("elco check {FIFO} -f 'G(count < 2)' --trace . >/dev/null; cat 1.vcd");
    let text = run(&line).out;
    for part in [r" \mem[2] [7:0] ", " wp [2:0] ", "$scope module _witness_ ", " fails "] {
        assert!(text.contains(part), "{part}");
    }
    let (_, changes) = text.split_once("$enddefinitions").unwrap();
    let is_open = |line: &&str| {
        !line.starts_with('$')
            && line.split(' ').next().unwrap().trim_start_matches(['b', '0', '1']).starts_with('x')
    };
    assert_eq!(changes.lines().filter(|line| line.starts_with(['b', 'x'])).find(is_open), None);
}

#[test]
fn no_name_breaks_the_scopes() {
    let names = r"i0 a.$end\ni1 a..b\ni2 $upscope.c[1][2]\ni3 a.b\n";
    let circuit = format!(r"<(printf 'aag 4 4 0 0 0 1\n2\n4\n6\n8\n2\n{names}')");
    let text = run(&format!("elco check {circuit} --trace . >/dev/null; cat 1.vcd")).out;
    let count = |word| text.split_whitespace().filter(|&own| own == word).count();
    assert_eq!([count("$scope"), count("$upscope"), count("$var")], [4, 4, 6], "{text}");
    assert!(text.contains(r" \c[1] [2] $end"), "{text}");
}
