"""Questions. Propositions are matched by name."""

from dataclasses import dataclass
from typing import Unpack

from . import _native
from ._automaton import Automaton, ask, handle_of
from ._check import check, consistent
from ._circuit import Circuit
from ._language import Language
from ._ltl import property_of
from ._operations import Words, lazy
from ._options import Method
from ._word import Verdict, Word, word_handle


def empty(automaton: Words, **options: Unpack[Method]) -> Verdict:
    """Whether `automaton` accepts no word."""
    if isinstance(automaton, Language):
        return automaton.empty(**options)
    if isinstance(automaton, Circuit):
        return Verdict(consistent(automaton, **options).example)
    return ask("empty", [property_of(automaton)], options)


def universal(automaton: Words, **options: Unpack[Method]) -> Verdict:
    """Whether `automaton` accepts every word."""
    if isinstance(automaton, Language):
        return automaton.universal(**options)
    return ask("universal", [property_of(automaton)], options)


def included(left: Words, right: Words, **options: Unpack[Method]) -> Verdict:
    """Whether `right` accepts every word that `left` accepts."""
    if isinstance(left, Language) or isinstance(right, Language):
        return lazy(left).included_in(lazy(right), **options)
    if isinstance(left, Circuit):
        (answer,) = check(left, [right], **options)
        return Verdict(answer.counterexample, None if answer else "left")
    return ask("included", [property_of(left), property_of(right)], options)


def equivalent(left: Words, right: Words, **options: Unpack[Method]) -> Verdict:
    """Whether `left` and `right` accept the same words."""
    if isinstance(left, Language) or isinstance(right, Language):
        return lazy(left).equivalent(lazy(right), **options)
    return ask("equivalent", [property_of(left), property_of(right)], options)


def accepts(automaton: Words, word: Word | str, **options: Unpack[Method]) -> bool:
    """Whether `automaton` accepts `word`.

    If that depends on propositions that the word leaves open, it raises `UsageError`.
    A circuit accepts it if any run fits.
    """
    if isinstance(automaton, Language):
        return automaton.accepts(word, **options)
    if isinstance(automaton, Circuit):
        return automaton._handle.accepts(word_handle(word), options)
    return _native.accepts(property_of(automaton), word_handle(word), options)


@dataclass(frozen=True, kw_only=True)
class Info:
    """The lines of `elco info` that are no attribute of the automaton."""

    initial_states: int
    rejecting_sccs: int
    weak_sccs: int
    deterministic_sccs: int
    co_buchi_sccs: int
    nondeterministic_sccs: int
    deterministic: bool
    complete: bool
    elevator: bool
    semi_deterministic: bool
    complement_latches: int | None


def info(automaton: Automaton, **options: Unpack[Method]) -> Info:
    """The structure of `automaton`, useless states included."""
    return Info(**_native.info(handle_of(automaton), options))
