import copy
import doctest
import pickle
import subprocess
import sys
from pathlib import Path

import elco
import pytest

MODELS = sorted((Path(__file__).parents[2] / "models").glob("*.hoa"))
SMALL = [path for path in MODELS if "bus" not in path.name]


def command(*args):
    """The one in the wheel."""
    program = Path(sys.executable).with_name("elco")
    return subprocess.run([program, *args], capture_output=True, check=True).stdout


def test_the_manual_is_true():
    result = doctest.testfile("docs/python.md", module_relative=False)
    assert result.attempted > 10 and not result.failed


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        (
            {"acceptance": "buchi", "state_based": True},
            "--acceptance buchi --state-based",
        ),
        (
            {"acceptance": "parity", "deterministic": True},
            "--acceptance parity --deterministic",
        ),
        (
            {"acceptance": "gen-buchi", "complete": True},
            "--acceptance gen-buchi --complete",
        ),
        (
            {"algorithm": "or-fin", "reduce": False, "names": True},
            "--algorithm or-fin --no-reduce --names",
        ),
        (
            {"engine": "symbolic", "max_colours": 1, "single_start": True},
            "--engine symbolic --max-colours 1 --single-start",
        ),
    ],
)
def test_keywords_are_the_commands_options(keywords, flags):
    for path in SMALL:
        for name in ("complement", "reduce"):
            result = getattr(elco, name)(elco.read(path), **keywords)
            assert result.to_hoa().encode() == command(name, path, *flags.split())


def test_operators_are_the_commands():
    paths = "models/response.hoa", "models/arbiter.hoa"
    a, b = map(elco.read, paths)
    results = {"intersect": a & b, "union": a | b, "difference": a - b}
    for name, result in results.items():
        assert result.to_hoa().encode() == command(name, *paths)
        assert getattr(elco, name)(a, b).to_hoa() == result.to_hoa()
    assert (~a).to_hoa().encode() == command("complement", paths[0])
    assert elco.project(a, "grant").propositions == ["request"]
    assert elco.project(a, a.propositions).propositions == []
    assert b <= a and a >= b and not a <= b
    with pytest.raises(TypeError):
        a & 1


def test_a_no_carries_a_word(often):
    verdict = elco.equivalent(often & ~often, often)
    assert not verdict and not verdict.holds and verdict.accepted_by == "right"
    assert verdict in [False] and elco.empty(often - often) in [True]
    word = verdict.counterexample
    assert elco.accepts(often, word) and not elco.accepts(~often, str(word))
    assert any(word.value(word.prefix_len + i, "a") for i in range(word.cycle_len))
    assert elco.universal(often | ~often).counterexample is None


def test_info_and_elevatorize():
    automaton = elco.read("models/not-elevator.hoa")
    elevator = elco.elevatorize(automaton)
    assert elco.info(automaton).nondeterministic_sccs == 1
    assert elco.info(elevator).elevator and elco.equivalent(automaton, elevator)


@pytest.mark.parametrize("format", ["aig", "aag", "smv", "dddmp", "lib-bdd"])
def test_exports_are_the_commands(format):
    path, within = "models/arbiter.hoa", "models/response.hoa"
    assert elco.export(elco.read(path), format) == command(
        "export", path, "--format", format
    )
    safety = format in ("aig", "aag", "smv")
    flags = ["--format", format, "--within", within, *["--safety"] * safety]
    exported = elco.export(
        elco.read(path), format, within=elco.read(within), safety=safety
    )
    assert exported == command("export", path, *flags)


def test_a_symbolic_complement(often):
    rarely = pickle.loads(pickle.dumps(elco.SymbolicComplement(often)))
    assert rarely.reachable_macrostates() == 2 and rarely.latch_count > 0
    assert rarely.accepts("a; cycle{!a}") and not rarely.accepts("cycle{a}")
    assert not elco.accepts(often, rarely.empty().counterexample)
    assert elco.SymbolicComplement(often, within=often).empty()


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_edges_rebuild_the_automaton(path):
    automaton = elco.read(path)
    builder = elco.Builder(automaton.propositions, automaton.condition)
    for _ in range(automaton.state_count):
        builder.add_state()
    for state in automaton.initial_states:
        builder.add_initial(state)
    for edge in automaton.edges():
        builder.add_edge(*edge)
    rebuilt = builder.build()
    assert rebuilt.edge_count == automaton.edge_count
    assert elco.equivalent(rebuilt, automaton)


def test_pickles_keep_everything():
    reported = Path("tests/inputs/reported")
    names = ["latin1.hoa", "alternating.hoa", "hostile-names.hoa", "two-initial.ba"]
    for path in [*MODELS, *(reported / name for name in names)]:
        automaton = elco.read(path)
        again = pickle.loads(pickle.dumps(automaton))
        assert again.to_hoa() == automaton.to_hoa() == copy.deepcopy(automaton).to_hoa()
        assert again.letters == automaton.letters
        verdict = pickle.loads(pickle.dumps(elco.empty(automaton)))
        assert verdict or elco.accepts(automaton, verdict.counterexample)


def test_spot_both_ways():
    spot = pytest.importorskip("spot")
    for formula in ("GFa -> GFb", "a U (b & Xc)", "0", "1"):
        negation = ~elco.from_spot(spot.translate(formula))
        assert spot.are_equivalent(negation.to_spot(), spot.translate(f"!({formula})"))
    two_starts = elco.parse(
        'HOA: v1 States: 2 Start: 0 Start: 1 AP: 1 "a" Acceptance: 0 t --BODY-- State: 1 [0] 1 --END--'
    )
    assert spot.are_equivalent(two_starts.to_spot(), spot.translate("Ga"))
    assert (
        elco.read("tests/inputs/reported/needs-32-colours.hoa").to_spot().num_states()
    )


def test_spot_is_optional():
    script = "import sys, elco; elco.read('models/often-a.hoa'); assert 'spot' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_rename_swaps_merges_and_fixes():
    response = elco.read("models/response.hoa")
    swapped = elco.rename(response, {"request": "grant", "grant": "request"})
    assert elco.accepts(swapped, "cycle{request & !grant}")
    assert not elco.accepts(swapped, "cycle{grant & !request}")
    assert elco.universal(elco.rename(response, {"grant": "request"}))
    assert elco.empty(elco.rename(response, {"grant": False, "request": "1"}))
    negated = elco.rename(response, {"grant": '!"0"', "request": 1})
    assert negated.propositions == ["0"] and elco.accepts(negated, 'cycle{!"0"}')
    with pytest.raises(elco.UsageError, match="no proposition"):
        elco.rename(response, {"grnat": 0})
