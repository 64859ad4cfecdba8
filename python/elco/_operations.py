"""Automata in, an automaton out. Propositions are matched by name."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from . import _native
from ._automaton import Automaton, handle_of, transform
from ._ltl import Ltl
from ._options import Limits, Shape


def complement(automaton: Automaton | Ltl, **options: Unpack[Shape]) -> Automaton:
    """The words that `automaton` rejects."""
    if isinstance(automaton, Ltl):
        return (~automaton).to_automaton(**options)
    return transform("complement", [automaton], options)


def reduce(automaton: Automaton | Ltl, **options: Unpack[Shape]) -> Automaton:
    """The same words, in as few states as elco finds."""
    if isinstance(automaton, Ltl):
        return automaton.to_automaton(**options)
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


def rename(
    automaton: Automaton, mapping: Mapping[str, str | int], **options: Unpack[Shape]
) -> Automaton:
    """`automaton` with propositions replaced, all at once.

    A replacement is `"name"`, `"!name"`, or a constant: 0 or 1, as a number, a truth value or a string.
    A name inside double quotes, such as `'"0"'`, is taken as it stands between them.
    """
    pairs = [(old, replacement(new)) for old, new in mapping.items()]
    return Automaton(_native.rename(handle_of(automaton), pairs, options))


def replacement(new: str | int) -> bool | tuple[str, bool]:
    if new in (0, 1, "0", "1", "!0", "!1"):
        return new in (1, "1", "!0")
    if not isinstance(new, str):
        raise TypeError(f"a proposition becomes a name, 0 or 1, and not {new!r}")
    name = new.removeprefix("!")
    is_quoted = len(name) > 1 and name[0] == name[-1] == '"'
    return name[1:-1] if is_quoted else name, new.startswith("!")


def elevatorize(
    automaton: Automaton, *, names: bool = False, **limits: Unpack[Limits]
) -> Automaton:
    """An equivalent automaton whose SCCs are weak, deterministic or co-Büchi."""
    if unknown := limits.keys() - Limits.__optional_keys__:
        raise TypeError(f"{min(unknown)}: this call has no such option")
    return transform("elevatorize", [automaton], {"names": names, **limits})
