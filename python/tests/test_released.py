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


# What release 41c8efd added.


def test_circuits_are_read_and_checked():
    own = elco.read_circuit(FOLDER / "41c8efd/own.aag", timeout=60)
    lit = elco.read(FOLDER / "41c8efd/often-lit.hoa")
    pressed = elco.read(FOLDER / "41c8efd/presses.hoa")
    assert own.inputs + own.latches + own.outputs == ["press", "l0", "stuck", "light"]
    assert own.bad_properties == ["ever_lit", "ever_stuck"]
    assert own.justice_properties == ["pressed_again", "stuck_again"]
    assert (own.gate_count, own.port("stuck")) == (0, "l1")
    assert [answer.holds for answer in elco.check(own)] == [False, True, False, True]
    (answer,) = elco.check(own, lit, threads=1)
    assert isinstance(answer, elco.Checked) and not answer
    assert (answer.name, answer.limit) == ("GF light", None)
    assert elco.accepts(own, answer.counterexample)
    assert all(elco.check(own, [lit], assume=pressed))
    assert not elco.empty(own) and not elco.included(own, lit)
    assert not elco.SymbolicComplement(lit, within=own).empty()
    both = elco.consistent([lit, pressed])
    assert isinstance(both, elco.Consistency) and both.holds
    assert elco.accepts(lit, both.example)
    assert not elco.consistent(own, assume=[pressed, ~lit])
    data = (FOLDER / "41c8efd/toggle.aag").read_bytes()
    assert elco.Circuit(data, outputs_are_bad=True).bad_properties == ["light"]


def test_answers_are_explained():
    own = elco.read_circuit(FOLDER / "41c8efd/own.aag")
    often = elco.read(FOLDER / "often-a.hoa")
    clash = elco.Claim.empty([often, often | ~often], assume=~often)
    assert clash.core() == elco.Core(members=[0, 2], minimal=True)
    assert clash.is_vacuous() and clash.certificate([0, 1]) is None
    for claim in [
        elco.Claim.holds(often, often),
        elco.Claim.holds(own, 1),
        elco.Claim.universal(often | ~often),
        elco.Claim.included(often, often),
        elco.Claim.equivalent(often, often),
        elco.Claim.accepts(often, "cycle{a}"),
    ]:
        certificate = claim.certificate()
        assert isinstance(certificate, elco.Certificate)
        assert certificate.model[:4] == certificate.witness[:4] == b"aig "
    stored = (FOLDER / "41c8efd/pressed-again.aiw").read_text()
    assert own.witness("cycle{press}", own_property=2) == stored
    stored = (FOLDER / "41c8efd/never-a.vcd").read_text()
    assert elco.Word("cycle{!a}").to_vcd() == stored


def test_automata_are_renamed():
    often = elco.read(FOLDER / "often-a.hoa")
    assert elco.accepts(elco.rename(often, {"a": "!b"}), "cycle{!b}")
    assert elco.empty(elco.rename(often, {"a": 0}))
    assert "parity min odd" in elco.reduce(often, acceptance="parity-min-odd").to_hoa()


def test_pickled_circuits_and_answers_open_whole():
    stored = pickle.loads((FOLDER / "41c8efd.pickle").read_bytes())
    assert [answer.holds for answer in elco.check(stored["own"])] == [False, True] * 2
    assert stored["lit outputs"].bad_properties == ["light"]
    assert elco.empty(stored["model"])
    no, yes = stored["answers"]
    assert (no.name, no.holds, yes.holds) == ("GF light", False, True)
    assert elco.accepts(stored["own"], no.counterexample)
    assert str(stored["consistent"].example) == "cycle{a}"
    assert stored["core"] == elco.Core(members=[0, 1], minimal=True)
    assert elco.empty(elco.Circuit(stored["certificate"].model))
    assert elco.Circuit(stored["certificate"].witness).justice_properties
