"""Expressions over automata, formulas and circuits."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, Unpack

from . import _native
from ._automaton import Automaton
from ._circuit import Circuit
from ._ltl import Ltl, property_of
from ._options import Method, Shape
from ._word import Verdict, Word, word_handle

Format = Literal["aig", "aag", "smv", "dddmp", "lib-bdd"]
Operand: TypeAlias = "Language | Automaton | Ltl | Circuit | str"


class Language:
    """The words of an automaton, a formula or a circuit, or of an expression over such. A string is a formula.

    `~`, `&`, `|`, `-`, `exists`, `forall` and `rename` do no work. A question or an export makes one
    circuit of the expression, and lists states only for a complement over hidden guesses. `<=` is `included`.
    """

    __slots__ = ("_handle", "_recipe")

    def __init__(self, operand: Operand) -> None:
        own = Ltl(operand) if isinstance(operand, str) else operand
        self._handle: _native.Language = (
            own._handle
            if isinstance(own, Language)
            else _native.Language(property_of(own))
        )
        self._recipe: tuple[Callable[..., Language], tuple[Any, ...]] = Language, (own,)

    @staticmethod
    def all(operands: Iterable[Operand]) -> "Language":
        """The words of all `operands`."""
        each = [*map(Language, operands)]
        handle = _native.Language.all([own._handle for own in each])
        return made(handle, Language.all, each)

    @staticmethod
    def any(operands: Iterable[Operand]) -> "Language":
        """The words of any of `operands`."""
        return ~Language.all(~Language(own) for own in operands)

    @property
    def propositions(self) -> list[str]:
        """In the order of their first appearance, less the hidden ones."""
        return self._handle.propositions()

    def exists(self, hide: str | Iterable[str]) -> "Language":
        """The words that some values of the hidden propositions make its own. `hide` is a name or a bus, or several."""
        names = names_in(hide)
        return made(self._handle.exists(names), Language.exists, self, names)

    def forall(self, hide: str | Iterable[str]) -> "Language":
        """The words that all values of those make its own."""
        return ~(~self).exists(hide)

    def rename(self, mapping: Mapping[str, str | int]) -> "Language":
        """With propositions replaced, as in `elco.rename`."""
        handle = self._handle.rename(replacements(mapping))
        return made(handle, Language.rename, self, {**mapping})

    def with_suffix(self, suffix: str) -> "Language":
        """A second copy, with `suffix` on each name before any index."""
        handle = self._handle.with_suffix(suffix)
        return made(handle, Language.with_suffix, self, suffix)

    def empty(self, **options: Unpack[Method]) -> Verdict:
        """Whether it has no word."""
        return verdict(*self._handle.empty(options))

    def universal(self, **options: Unpack[Method]) -> Verdict:
        """Whether it has every word."""
        return (~self).empty(**options)

    def included_in(self, right: Operand, **options: Unpack[Method]) -> Verdict:
        """Whether `right` has each of its words."""
        return verdict(*self._handle.included_in(Language(right)._handle, options))

    def equivalent(self, right: Operand, **options: Unpack[Method]) -> Verdict:
        """Whether `right` has the same words."""
        return verdict(*self._handle.equivalent(Language(right)._handle, options))

    def accepts(self, word: Word | str, **options: Unpack[Method]) -> bool:
        """Whether it has `word`. If that depends on what the word leaves open, it raises `UsageError`."""
        return self._handle.accepts(word_handle(word), options)

    def to_automaton(self, **options: Unpack[Shape]) -> Automaton:
        """An automaton for its words. That lists the states of its circuit."""
        return Automaton(self._handle.to_automaton(options))

    def to_circuit(self, **options: Unpack[Method]) -> Circuit:
        """A circuit for its words, which `check` takes."""
        return Circuit(self.export("aig", **options))

    def export(
        self, format: Format, *, safety: bool = False, **options: Unpack[Method]
    ) -> bytes:
        """A file that accepts its words. `safety` gives the liveness-to-safety form, for AIGER and SMV."""
        return self._handle.export(format, safety, options)

    def __invert__(self) -> "Language":
        return made(self._handle.complement(), Language.__invert__, self)

    def __and__(self, other: Operand) -> "Language":
        return Language.all([self, other])

    def __rand__(self, other: Operand) -> "Language":
        return Language.all([other, self])

    def __or__(self, other: Operand) -> "Language":
        return Language.any([self, other])

    def __ror__(self, other: Operand) -> "Language":
        return Language.any([other, self])

    def __sub__(self, other: Operand) -> "Language":
        return self & ~Language(other)

    def __rsub__(self, other: Operand) -> "Language":
        return Language(other) - self

    def __le__(self, other: Operand) -> Verdict:
        return self.included_in(other)

    def __ge__(self, other: Operand) -> Verdict:
        return Language(other).included_in(self)

    def __bool__(self) -> bool:
        raise TypeError("a language has no truth value; use &, | and ~, or ask empty()")

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe

    def __repr__(self) -> str:
        return "<elco.Language>"


def made(
    handle: _native.Language, step: Callable[..., Language], *arguments: object
) -> Language:
    """`step` makes it again from the `arguments`, as a pickle does."""
    language = object.__new__(Language)
    language._handle, language._recipe = handle, (step, arguments)
    return language


def verdict(
    word: _native.Word | None, side: Literal["left", "right"] | None
) -> Verdict:
    return Verdict(word and Word(word), side)


def names_in(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else [*names]


def replacements(
    mapping: Mapping[str, str | int],
) -> list[tuple[str, bool | tuple[str, bool]]]:
    return [(old, replacement(new)) for old, new in mapping.items()]


def replacement(new: str | int) -> bool | tuple[str, bool]:
    if new in (0, 1, "0", "1", "!0", "!1"):
        return new in (1, "1", "!0")
    if not isinstance(new, str):
        raise TypeError(f"a proposition becomes a name, 0 or 1, and not {new!r}")
    name = new.removeprefix("!")
    is_quoted = len(name) > 1 and name[0] == name[-1] == '"'
    return name[1:-1] if is_quoted else name, new.startswith("!")
