import pickle

import elco
import pytest

FOLDER = "tests/inputs/circuits"


@pytest.fixture
def toggle():
    return elco.read_circuit(f"{FOLDER}/toggle.aag")


@pytest.fixture
def light():
    return list(elco.read_stream(f"{FOLDER}/light.hoa"))


def test_each_property_gets_its_answer(toggle, light):
    presses = elco.read(f"{FOLDER}/presses.hoa")
    answers = elco.check(toggle, light, assume=presses)
    assert [answer.holds for answer in answers] == [True, False, False, True]
    assert repr(answers[1]) == "<elco.Checked fails: G !light>"
    word = answers[1].counterexample
    assert elco.accepts(toggle, word) and not elco.accepts(light[1], word)


def test_a_circuit_has_properties_of_its_own(toggle):
    (answer,) = elco.check(elco.read_circuit(f"{FOLDER}/fair.aag"))
    assert (answer.name, answer.holds) == ("ever_lit", False)
    with pytest.raises(elco.UsageError, match="no bad state"):
        elco.check(toggle)
    lit = elco.read_circuit(f"{FOLDER}/toggle.aag", outputs_are_bad=True)
    assert pickle.loads(pickle.dumps(lit)).bad_properties == ["light"]


def test_automata_hold_together_or_not(light):
    assert not elco.consistent(light)
    example = elco.consistent(light[0], assume=light[2:]).example
    assert elco.accepts(light[0], example) and elco.accepts(light[2], example)
    assert all(elco.check(iter(light[:1]), light[3]))


def test_a_circuit_is_the_left_side_of_other_calls(toggle, light):
    constrained = elco.read_circuit(f"{FOLDER}/constrained.aag")
    assert elco.included(constrained, light[0]) and not elco.empty(toggle)
    assert elco.included(toggle, light[0]).accepted_by == "left"
    assert elco.empty(elco.Circuit(elco.export(light[0], "aig", within=constrained)))
    assert elco.empty(elco.intersect(elco.complement(toggle), toggle))


def test_an_unknown_answer_is_neither_true_nor_false(often):
    builder = elco.Builder([f"p{i}" for i in range(60)], "Inf(0)")
    for i in range(120):
        builder.add_initial(builder.add_state())
        builder.add_edge(i, "1", i)
    for i in range(120):
        builder.add_edge(i, "1", stuck := builder.add_state())
        builder.add_edge(stuck, f"{'!' * (i % 2)}p{i // 2}", stuck, [0])
    builder.add_initial(all_words := builder.add_state())
    builder.add_edge(all_words, "1", all_words, [0])
    unknown, known = elco.check(
        often, [builder.build(), often], timeout=1, engine="explicit", reduce=False
    )
    assert (unknown.holds, unknown.limit.limit, known.holds) == (None, "time", True)
    with pytest.raises(elco.LimitError):
        bool(pickle.loads(pickle.dumps(unknown)))


def test_faults_have_their_place(toggle, often, tmp_path):
    (tmp_path / "cut.aag").write_text("aag 1 1 0 0 0\n")
    with pytest.raises(elco.ParseError, match="cut.aag:2:1: the file is cut short"):
        elco.read_circuit(tmp_path / "cut.aag")
    with pytest.raises(elco.UsageError, match='no signal "a"'):
        elco.check(toggle, often)


def test_a_bad_state_has_a_step_and_a_vacuous_yes_says_so():
    (failing,) = elco.check(elco.read_circuit("tests/inputs/hardware/count32-is-3.aag"))
    assert (failing.holds, failing.step, failing.vacuous) == (False, 3, False)
    (empty,) = elco.check(elco.read_circuit("tests/inputs/hardware/vacuous.aag"))
    assert (empty.holds, empty.step, empty.vacuous) == (True, None, True)


HARDWARE = "tests/inputs/hardware"


def test_maps_name_a_circuit_and_pickle_with_it(tmp_path):
    named = elco.read_circuit(
        f"{HARDWARE}/map-only.aig", maps=f"{HARDWARE}/map-only.map"
    )
    assert pickle.loads(pickle.dumps(named)).latches == ["mode"]
    (tmp_path / "bad.map").write_text("input 0 0 clk\nlatch\n")
    with pytest.raises(elco.ParseError, match="bad.map:2:1"):
        elco.read_circuit(f"{HARDWARE}/map-only.aig", maps=[tmp_path / "bad.map"])


def test_a_depth_and_a_choice_of_properties():
    counter = elco.read_circuit(f"{HARDWARE}/count32-is-3.aag")
    (short,) = elco.check(counter, depth=3)
    assert short.limit.limit == "depth" and "bounded search" in " ".join(short.progress)
    assert elco.check(counter, depth=4)[0].step == 3
    skid = elco.read_circuit(f"{HARDWARE}/skid.aig")
    assert [own.name for own in elco.check(skid, only=["b1", 0])] == ["b1", "b0"]
    with pytest.raises(elco.UsageError, match="no property 2"):
        elco.check(skid, only=2)


def test_a_failure_as_a_table_and_a_waveform():
    echo = elco.Circuit("aag 2 1 1 0 0 1\n2\n4 2\n4\ni0 press\nl0 lamp.light\n")
    word = elco.Word("press; !press; cycle{1}")
    assert echo.table(word, 0).split("\n")[2].split() == ["1", "0", "1", "<-", "fails"]
    assert "$scope module lamp $end" in echo.to_vcd(word, 0)
    assert word.table().split()[:4] == ["step", "press", "0", "1"]
