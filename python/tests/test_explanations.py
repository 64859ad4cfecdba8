import io

import elco
import pytest
from vcd.reader import TokenKind, tokenize


def test_a_core_of_requirements_that_contradict(often):
    rarely, other = ~often, elco.read("models/response.hoa")
    claim = elco.Claim.empty([other, often], assume=[other, rarely])
    assert claim.core() == elco.Core(members=[1, 3], minimal=True)
    assert claim.is_vacuous() and claim.certificate([1, 3]).witness.startswith(b"aig ")
    assert claim.certificate([0, 1]) is None
    assert elco.Claim.empty(often).core() is None


def test_every_kind_of_claim_has_a_certificate(often):
    never_bad = elco.Circuit("aag 1 0 1 0 0 1\n2 2\n2\n")
    for claim in [
        elco.Claim.holds(often, often),
        elco.Claim.holds(never_bad, 0),
        elco.Claim.universal(often | ~often),
        elco.Claim.included(often, often),
        elco.Claim.equivalent(often, often),
        elco.Claim.accepts(often, "cycle{a}"),
    ]:
        assert all(elco.check(elco.Circuit(claim.certificate().model)))
        assert not claim.is_vacuous()
    with pytest.raises(elco.UsageError, match="no core"):
        claim.core()


def test_an_independent_reader_gets_each_name_of_a_waveform():
    names = ["x[0]", "x[1]", "a b", "$end", "é", "", "cycle", "y[-1]"]
    word = elco.Word("cycle{" + " & ".join(f'"{name}"' for name in names) + "}")
    tokens = tokenize(io.BytesIO(word.to_vcd().encode()))
    declared = [token.var for token in tokens if token.kind is TokenKind.VAR][1:]
    assert [var.size for var in declared] == [2, 1, 1, 1, 1, 1, 1]
    assert len({var.reference for var in declared}) == 7


def test_a_witness_needs_a_run():
    echo = elco.Circuit("aag 2 1 1 1 0\n2\n4 2\n4\ni0 press\no0 light\n")
    assert echo.witness("!light; cycle{light}").startswith("1\nj\n0\n1\n1\n")
    with pytest.raises(elco.UsageError, match="no run"):
        echo.witness("cycle{light}")
