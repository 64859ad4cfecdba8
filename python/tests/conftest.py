from pathlib import Path

import elco
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch):
    assert ROOT not in Path(elco.__file__).parents, "install the wheel, and test that"
    monkeypatch.chdir(ROOT)


@pytest.fixture
def often():
    return elco.read("models/often-a.hoa")


@pytest.fixture
def hard():
    """The 40th letter from the end was `a`, again and again. Its deterministic automaton has 2^40 states."""
    builder = elco.Builder(["a", "end"], "Inf(0)")
    states = [builder.add_state() for _ in range(41)]
    builder.add_initial(0)
    builder.add_edge(0, "1", 0)
    builder.add_edge(0, "a", 1)
    for state in states[1:-1]:
        builder.add_edge(state, "1", state + 1)
    builder.add_edge(40, "end", 0, [0])
    return builder.build()
