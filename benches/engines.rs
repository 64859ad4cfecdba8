//! Criterion benchmarks of the engines, the reader and the labels, through the public interface.

#[path = "../tests/common/families.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod families;

use biodivine_lib_bdd::BddVariableSet;
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use elco::{Automaton, Engine, Options, Reader, Report, SymbolicComplement, Threads};
use std::hint::black_box;
use std::time::Duration;

fn parse(text: String) -> Automaton {
    text.parse().expect("the families are valid")
}

fn unreduced(engine: Engine) -> Options {
    let mut options = Options::default();
    (options.engine, options.reduce) = (engine, false);
    options
}

/// Times only the phases of `job` whose names contain `phase`, as its report gives them.
fn bench_phase(criterion: &mut Criterion, name: &str, phase: &str, job: impl Fn(&Options)) {
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|runs| {
            let (mut options, report) = (unreduced(Engine::Symbolic), Report::new());
            options.report = Some(report.clone());
            (0..runs).for_each(|_| job(&options));
            let time: Duration = report
                .times()
                .iter()
                .filter(|time| time.0.contains(phase))
                .map(|time| time.1)
                .sum();
            assert!(!time.is_zero(), "no phase is called {phase}");
            time
        });
    });
}

fn symbolic(criterion: &mut Criterion) {
    let (starved, ignored) =
        (parse(families::starved(24, true)), parse(families::starved(24, false)));
    let (delay, stuck) = (parse(families::delay(128, "t")), parse(families::stuck(6)));
    let starve = |options: &Options| _ = black_box(elco::included(&starved, &ignored, options));
    let ring = |options: &Options| _ = black_box(elco::universal(&stuck, options));
    let count = |options: &Options| {
        _ = black_box(
            SymbolicComplement::new(&delay, options).and_then(|c| c.reachable_macrostates()),
        )
    };
    bench_phase(criterion, "relation/starve 24", "successor relation", starve);
    bench_phase(criterion, "relation/stuck 6", "successor relation", ring);
    bench_phase(criterion, "images/delay 128", "reachable macrostates", count);
    bench_phase(criterion, "fixpoints/starve 24", "accepting cycle", starve);
    bench_phase(criterion, "fixpoints/stuck 6", "accepting cycle", ring);
}

/// Jobs with operations that are long enough for OxiDD's workers to share.
fn workers(criterion: &mut Criterion) {
    let stuck = parse(families::stuck(12));
    for count in [1, 2] {
        let ring = |options: &Options| {
            let mut options = options.clone();
            options.limits.threads = Some(Threads::new(count.try_into().expect("it is not 0")));
            _ = black_box(elco::universal(&stuck, &options))
        };
        bench_phase(criterion, &format!("workers/images, {count}"), "reachable macrostates", ring);
        bench_phase(criterion, &format!("workers/fixpoint, {count}"), "accepting cycle", ring);
    }
}

fn explicit(criterion: &mut Criterion) {
    let dense = parse(families::dense(14, 1));
    for (name, options) in
        [("listing/raw", unreduced(Engine::Explicit)), ("listing/reduced", Options::default())]
    {
        criterion
            .bench_function(name, |bencher| bencher.iter(|| elco::complement(&dense, &options)));
    }
}

/// `ELCO_BENCH_INPUT` names a HOA stream to read instead of a generated one.
fn reader(criterion: &mut Criterion) {
    let file = std::env::var_os("ELCO_BENCH_INPUT")
        .map(|path| std::fs::read(path).expect("a readable file"));
    let text = file.unwrap_or_else(|| families::dense(100_000, 1).into_bytes());
    let mut group = criterion.benchmark_group("reader");
    for (name, bytes) in [("once", text.clone()), ("ten times", text.repeat(10))] {
        group.throughput(Throughput::BytesDecimal(bytes.len() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| Reader::new(&bytes[..]).flatten().count())
        });
    }
}

/// Why elco has its own BDDs for labels: the same 500 sums of products, in both.
fn labels(criterion: &mut Criterion) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut cube = || {
        (0..8)
            .filter_map(|v| (rng.u8(..3) > 0).then_some((v, rng.bool())))
            .collect::<Vec<(usize, bool)>>()
    };
    let sums: Vec<Vec<_>> = (0..500).map(|_| (0..6).map(|_| cube()).collect()).collect();
    let product = |cube: &Vec<_>| {
        cube.iter().fold("|t".into(), |text, &(v, value)| {
            format!("{text}&{}{v}", if value { "" } else { "!" })
        })
    };
    let edges: String = sums
        .iter()
        .map(|sum| format!("[f{}] 0\n", sum.iter().map(product).collect::<String>()))
        .collect();
    let text = families::hoa(8, "0 t", &format!("State: 0\n{edges}"));
    criterion.bench_function("labels/elco, with parsing and printing", |bencher| {
        bencher.iter(|| parse(text.clone()).to_string())
    });
    let set = BddVariableSet::new_anonymous(8);
    let valuation = |cube: &Vec<(usize, bool)>| {
        let literals: Vec<_> = cube
            .iter()
            .map(|&(v, value)| (biodivine_lib_bdd::BddVariable::from_index(v), value))
            .collect();
        biodivine_lib_bdd::BddPartialValuation::from_values(&literals)
    };
    let clauses: Vec<Vec<_>> = sums.iter().map(|sum| sum.iter().map(valuation).collect()).collect();
    criterion.bench_function("labels/lib-bdd, without", |bencher| {
        bencher.iter(|| {
            clauses.iter().map(|sum| set.mk_dnf(sum).to_optimized_dnf().len()).sum::<usize>()
        });
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = symbolic, workers, explicit, reader, labels
}
criterion_main!(benches);
