"""Automata from their parts."""

from collections.abc import Iterable

from . import _native
from ._automaton import Automaton, Edge
from ._errors import UsageError


class Builder:
    """Makes an automaton state by state and edge by edge. `build` checks it all.

    `condition` is in HOA's syntax, such as `Fin(0) & Inf(1)`.
    """

    def __init__(self, propositions: Iterable[str], condition: str) -> None:
        if isinstance(propositions, str):
            raise TypeError("propositions is a list of names, not one string")
        self._propositions, self._condition = list(propositions), condition
        self._states = 0
        self._initial: list[int] = []
        self._edges: list[Edge] = []

    def add_state(self) -> int:
        """The number of a new state, from 0."""
        self._states += 1
        return self._states - 1

    def add_initial(self, state: int) -> None:
        """Make `state` one of the initial states."""
        check_numbers(state)
        self._initial.append(state)

    def add_edge(
        self, source: int, label: str, target: int, colours: Iterable[int] = ()
    ) -> None:
        """Add an edge. `label` is a formula like a letter of a word: `a & !"x > 1"`, or `1`."""
        edge = Edge(source, label, target, tuple(colours))
        check_numbers(source, target, *edge.colours)
        self._edges.append(edge)

    def build(self) -> Automaton:
        """The automaton."""
        parts = self._states, self._initial, self._edges
        return Automaton(_native.build(self._propositions, self._condition, *parts))


def check_numbers(*numbers: int) -> None:
    if min(numbers) < 0:
        raise UsageError(
            f"states and colours are numbered from 0, so there is no {min(numbers)}"
        )
