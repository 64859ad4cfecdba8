import pickle

import elco
import pytest

FOLDER = "tests/inputs/formulas"


@pytest.fixture
def fifo():
    return elco.read_circuit(f"{FOLDER}/fifo.aag")


def test_a_design_is_checked_after_its_reset(fifo):
    properties = elco.read_formulas(f"{FOLDER}/fifo.ltl", fifo)
    answers = elco.check(fifo, properties[:2] + properties[4:], reset="rst")
    assert [answer.name for answer in answers if not answer] == ["never_full"]
    assert elco.check(fifo, "G(count == 0)", assume="G !wr", reset="rst")[0]
    claim = elco.Claim.holds(fifo, "G empty", assume=["F rd", "G !wr"], reset="rst")
    assert claim.core().members == [1]


def test_formulas_stand_on_both_sides_of_a_question(often):
    again = elco.Ltl("G F a")
    assert elco.equivalent(again, often) and elco.included(elco.Ltl("G a"), again)
    assert elco.equivalent(elco.Ltl("F a"), again).accepted_by == "left"
    assert not elco.empty(again) and not elco.universal(~again)
    assert elco.accepts(again, "!a; cycle{a}") and not elco.accepts(again, "cycle{!a}")
    assert elco.equivalent(elco.complement(again), ~often)
    assert elco.reduce(again, acceptance="buchi", state_based=True).state_count == 2
    assert elco.SymbolicComplement(again, within=elco.Ltl("G a")).empty()


def test_an_audit_and_a_core_explain_requirements():
    pump = elco.read_formulas("models/requirements/pump.ltl")
    found = [(f.kind, f.requirement, f.core.members) for f in elco.audit(pump).findings]
    assert found == [
        ("never triggered", 2, [2, 4, 5]),
        ("redundant", 3, [0]),
        ("never triggered", 5, [2, 4, 5]),
    ]
    core = elco.Claim.empty(["G(a & b)", "c", "F !b"]).core()
    assert (core.members, core.conjuncts) == ([0, 2], {0: [1], 2: [0]})


def test_a_formula_pickles_with_its_name_and_its_buses(fifo):
    formula = pickle.loads(pickle.dumps(elco.Ltl("small: G(count < 2 & wr)", fifo)))
    assert (formula.name, len(formula.propositions)) == ("small", 5)
    assert [*map(str, formula.conjuncts())] == ["G(count < 2)", "G wr"]


def test_errors_have_their_place(fifo):
    with pytest.raises(elco.ParseError, match="1:3: the circuit has no signal"):
        elco.check(fifo, "G fulll")
    with pytest.raises(elco.ParseError, match="can mean"):
        elco.Ltl("Full")
    assert elco.Ltl("Full", syntax="names").propositions == ["Full"]
    with pytest.raises(elco.UsageError, match="2 formulas"):
        elco.Ltl("a; b")
