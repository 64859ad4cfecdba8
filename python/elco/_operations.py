"""Automata in, an automaton out. Propositions are matched by name."""

from collections.abc import Iterable
from typing import Unpack

from ._automaton import Automaton, transform
from ._options import Limits, Shape


def complement(automaton: Automaton, **options: Unpack[Shape]) -> Automaton:
    """The words that `automaton` rejects."""
    return transform("complement", [automaton], options)


def reduce(automaton: Automaton, **options: Unpack[Shape]) -> Automaton:
    """The same words, in as few states as elco finds."""
    return transform("reduce", [automaton], options)


def intersect(*automata: Automaton, **options: Unpack[Shape]) -> Automaton:
    """The words that all of `automata` accept."""
    return transform("intersect", automata, options)


def union(*automata: Automaton, **options: Unpack[Shape]) -> Automaton:
    """The words that one of `automata` accepts."""
    return transform("union", automata, options)


def difference(
    left: Automaton, right: Automaton, **options: Unpack[Shape]
) -> Automaton:
    """The words that `left` accepts and `right` rejects."""
    return transform("difference", [left, right], options)


def project(
    automaton: Automaton, hide: str | Iterable[str], **options: Unpack[Shape]
) -> Automaton:
    """The words that some values of the hidden propositions make accepted. `hide` is a name, or several."""
    return transform(
        "project", [automaton], options, [hide] if isinstance(hide, str) else [*hide]
    )


def elevatorize(
    automaton: Automaton, *, names: bool = False, **limits: Unpack[Limits]
) -> Automaton:
    """An equivalent automaton whose SCCs are weak, deterministic or co-Büchi."""
    if unknown := limits.keys() - Limits.__optional_keys__:
        raise TypeError(f"{min(unknown)}: this call has no such option")
    return transform("elevatorize", [automaton], {"names": names, **limits})
