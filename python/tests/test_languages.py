import pickle

import elco
import pytest
from elco import Language

ECHO = elco.Circuit("aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n")
DELAY = elco.Ltl("!light & G(press <-> X light)")


def test_operators_take_all_three_kinds_on_either_side():
    often = elco.reduce(elco.Ltl("G F press"))
    assert (often & Language(ECHO)) <= "G F light"
    assert (DELAY - Language(ECHO)).empty()
    assert (ECHO | ~Language(DELAY)).universal()
    verdict = often <= Language(ECHO)
    assert verdict.accepted_by == "left"
    assert not Language(ECHO).accepts(verdict.counterexample)


def test_quantifiers_and_renaming():
    echo = Language(ECHO)
    assert echo.exists("light").universal()
    assert echo.forall(["press"]).empty()
    assert echo.exists("press").equivalent("!light")
    assert echo.with_suffix("_2").propositions == ["press_2", "light_2"]
    assert echo.rename({"press": 0}).equivalent("G !light")


def test_a_wrong_name_is_an_error_only_when_the_work_is_done():
    wrong = Language(ECHO).exists("lamp")
    with pytest.raises(elco.UsageError, match="lamp"):
        wrong.empty()
    with pytest.raises(TypeError):
        Language(3)
    with pytest.raises(TypeError):
        bool(wrong)


def test_the_functions_take_circuits_and_languages():
    assert elco.equivalent(ECHO, DELAY) and elco.included(DELAY, ECHO)
    assert not elco.universal(ECHO) and elco.empty(Language(ECHO) - DELAY)
    assert elco.reduce(ECHO).state_count == 2
    assert elco.universal(elco.union(elco.complement(ECHO), DELAY))
    assert elco.universal(elco.project(ECHO, "light"))
    assert elco.empty(
        elco.difference(elco.rename(ECHO, {"press": 0}), ~elco.Ltl("F light"))
    )
    assert elco.empty(elco.Circuit(elco.export(ECHO, "aig", within=DELAY)))
    assert elco.check(DELAY, [ECHO])[0]


def test_a_result_is_checked_as_a_circuit_and_pickles():
    copy = Language(ECHO).with_suffix("_2").rename({"press_2": "press"})
    both = pickle.loads(pickle.dumps((copy & ECHO).exists("press") | "false"))
    assert elco.check(both.to_circuit(), "G(light <-> light_2)")[0]
    assert b"MODULE main" in both.export("smv")
