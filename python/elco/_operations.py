"""Automata, formulas or circuits in, an automaton out. Propositions are matched by name."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias, Unpack

from . import _native
from ._automaton import Automaton, transform
from ._circuit import Circuit
from ._language import Language, names_in, replacements
from ._ltl import Ltl
from ._options import Limits, Shape

Words: TypeAlias = Automaton | Ltl | Circuit | Language


def lazy(operand: Words) -> Language:
    """Here a string is no formula, since it may well be HOA."""
    if not isinstance(operand, Words):
        raise TypeError(f"expected an elco.Automaton, not {type(operand).__name__}")
    return Language(operand)


def only_automata(operands: Iterable[Words]) -> list[Automaton] | None:
    each = [*operands]
    automata = [own for own in each if isinstance(own, Automaton)]
    return automata if len(automata) == len(each) else None


def complement(automaton: Words, **options: Unpack[Shape]) -> Automaton:
    """The words that `automaton` rejects."""
    if isinstance(automaton, Automaton):
        return transform("complement", [automaton], options)
    others = ~automaton if isinstance(automaton, Ltl) else ~lazy(automaton)
    return others.to_automaton(**options)


def reduce(automaton: Words, **options: Unpack[Shape]) -> Automaton:
    """The same words, in as few states as elco finds."""
    if isinstance(automaton, Automaton):
        return transform("reduce", [automaton], options)
    return lazy(automaton).to_automaton(**options)


def intersect(*automata: Words, **options: Unpack[Shape]) -> Automaton:
    """The words that all of `automata` accept."""
    if (listed := only_automata(automata)) is not None:
        return transform("intersect", listed, options)
    return Language.all(map(lazy, automata)).to_automaton(**options)


def union(*automata: Words, **options: Unpack[Shape]) -> Automaton:
    """The words that one of `automata` accepts."""
    if (listed := only_automata(automata)) is not None:
        return transform("union", listed, options)
    return Language.any(map(lazy, automata)).to_automaton(**options)


def difference(left: Words, right: Words, **options: Unpack[Shape]) -> Automaton:
    """The words that `left` accepts and `right` rejects."""
    if listed := only_automata([left, right]):
        return transform("difference", listed, options)
    return (lazy(left) - lazy(right)).to_automaton(**options)


def project(
    automaton: Words, hide: str | Iterable[str], **options: Unpack[Shape]
) -> Automaton:
    """The words that some values of the hidden propositions make accepted. `hide` is a name or a bus, or several."""
    if isinstance(automaton, Automaton):
        return transform("project", [automaton], options, names_in(hide))
    return lazy(automaton).exists(hide).to_automaton(**options)


def rename(
    automaton: Words, mapping: Mapping[str, str | int], **options: Unpack[Shape]
) -> Automaton:
    """`automaton` with propositions or buses replaced, all at once.

    A replacement is `"name"`, `"!name"`, or a constant: 0 or 1, as a number, a truth value or a string.
    A name inside double quotes, such as `'"0"'`, is taken as it stands between them.
    """
    if isinstance(automaton, Automaton):
        pairs = replacements(mapping)
        return Automaton(_native.rename(automaton._handle, pairs, options))
    return lazy(automaton).rename(mapping).to_automaton(**options)


def elevatorize(
    automaton: Automaton, *, names: bool = False, **limits: Unpack[Limits]
) -> Automaton:
    """An equivalent automaton whose SCCs are weak, deterministic or co-Büchi."""
    if unknown := limits.keys() - Limits.__optional_keys__:
        raise TypeError(f"{min(unknown)}: this call has no such option")
    return transform("elevatorize", [automaton], {"names": names, **limits})
