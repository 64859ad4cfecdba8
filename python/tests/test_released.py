"""A program written against release d38199d, and its pickles. Add to it, and never edit it."""

import io
import pickle
from pathlib import Path

import elco
import pytest

FOLDER = Path("tests/released")


def test_automata_are_read_built_and_written(tmp_path):
    often = elco.read(FOLDER / "often-a.hoa", timeout=60)
    builder = elco.Builder(["a"], "Inf(0)")
    state = builder.add_state()
    builder.add_initial(state)
    builder.add_edge(state, "a", state, [0])
    builder.add_edge(state, "!a", state)
    built = builder.build()
    assert (built.state_count, built.edge_count, built.condition) == (1, 2, "Inf(0)")
    assert [edge.label for edge in built.edges() if edge.colours] == ["a"]
    built.write(tmp_path / "built.hoa")
    assert elco.equivalent(elco.read(tmp_path / "built.hoa"), often)
    assert elco.parse(often.to_hoa()).name == often.name
    assert often.to_dot().startswith("digraph")
    assert len(list(elco.read_stream(io.StringIO(2 * often.to_hoa())))) == 2
    assert elco.equivalent(elco.from_spot(often.to_spot()), often)


def test_operations_and_questions():
    often = elco.read(FOLDER / "often-a.hoa")
    rarely = elco.complement(often, acceptance="buchi", state_based=True)
    assert elco.empty(often & rarely) and elco.empty(elco.intersect(often, ~often))
    assert elco.universal(often | rarely) and elco.universal(elco.union(often, rarely))
    assert often - rarely <= elco.difference(often, rarely)
    assert elco.universal(elco.project(often, ["a"]))
    assert elco.info(elco.reduce(rarely, deterministic=True)).deterministic
    assert elco.info(elco.elevatorize(rarely)).elevator
    verdict = elco.included(often, rarely, engine="explicit", reduce=False)
    assert not verdict and verdict.accepted_by == "left"
    assert verdict.counterexample.value(0, "a") is not None
    assert elco.accepts(often, verdict.counterexample)
    assert not elco.accepts(often, "a; cycle{!a}")
    assert elco.export(often, "aig", safety=True, within=rarely).startswith(b"aig ")
    circuit = elco.SymbolicComplement(often)
    assert circuit.latch_count > 0 and circuit.accepts("cycle{!a}")
    assert not circuit.empty()


def test_errors():
    often = elco.read(FOLDER / "often-a.hoa")
    with pytest.raises(elco.ParseError) as parsing:
        elco.parse('HOA: v1\nAP: 2 "a"')
    assert (parsing.value.line, parsing.value.column) == (2, 5)
    with pytest.raises(elco.LimitError) as waiting:
        elco.complement(often, timeout=0)
    assert waiting.value.limit == "time"
    with pytest.raises(elco.UsageError):
        elco.complement(often, engine="symbolic", algorithm="age")
    assert issubclass(elco.InternalError, elco.Error)


def test_pickles_open_whole():
    stored = pickle.loads((FOLDER / "d38199d.pickle").read_bytes())
    for name in ("rabin-pair.hoa", "keeps-working.ba"):
        original = elco.read(FOLDER / name)
        assert stored[name].to_hoa() == original.to_hoa()
    assert str(stored["word"]) == "a; cycle{!a}"
    assert stored["yes"] and not stored["no"] and stored["no"].accepted_by == "right"
    assert str(stored["no"].counterexample) == "cycle{!a}"
    assert stored["info"] == elco.info(elco.read(FOLDER / "often-a.hoa"))
    assert stored["edge"] == elco.Edge(0, "a", 0, (0,))
    assert stored["circuit"].accepts("cycle{!a}")
    assert not stored["circuit"].accepts("cycle{a}")
    assert stored["within"].empty()
    assert (stored["parse error"].line, stored["parse error"].column) == (2, 5)
    assert stored["limit error"].limit == "time"
