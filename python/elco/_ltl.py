"""Formulas."""

import os
from pathlib import Path
from typing import Any, Literal, TypeAlias, Unpack

from . import _native
from ._automaton import Automaton, encoded, handle_of
from ._circuit import Circuit
from ._errors import UsageError
from ._options import Limits, Shape
from ._reading import faults_in

Syntax: TypeAlias = Literal["auto", "spot", "names"]


class Ltl:
    """One formula of LTL, with past and bounded operators. It never changes, and `~f` is its negation.

    With a `circuit`, its names are signals and buses of that. `syntax` says how to read a word such as `Fgrant`.
    """

    __slots__ = ("_circuit", "_handle", "_syntax")

    def __init__(
        self, text: str, circuit: Circuit | None = None, *, syntax: Syntax = "auto"
    ) -> None:
        first, *more = parse_formulas(text, circuit, syntax=syntax)
        if more:
            count = 1 + len(more)
            raise UsageError(f"the text holds {count} formulas; use parse_formulas")
        self._handle: _native.Ltl = first._handle
        self._circuit, self._syntax = circuit, syntax

    @property
    def name(self) -> str:
        """The name before its colon, or else its text."""
        return self._handle.name()

    @property
    def propositions(self) -> list[str]:
        """The atomic propositions, in order. A bus has one for each bit."""
        return self._handle.propositions()

    def conjuncts(self) -> list["Ltl"]:
        """Formulas that together mean the same."""
        parts = self._handle.conjuncts()
        return [wrap(part, self._circuit, self._syntax) for part in parts]

    def to_automaton(self, **options: Unpack[Shape]) -> Automaton:
        """An automaton for its words, which can be exponentially larger. No question needs it."""
        return Automaton(self._handle.to_automaton(options))

    def __invert__(self) -> "Ltl":
        return wrap(self._handle.negation(), self._circuit, self._syntax)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (str(self), self.name, self._circuit, self._syntax)

    def __str__(self) -> str:
        return self._handle.text()

    def __repr__(self) -> str:
        return f"<elco.Ltl {self.name}>"


def wrap(handle: _native.Ltl, circuit: Circuit | None, syntax: Syntax) -> Ltl:
    formula = object.__new__(Ltl)
    formula._handle, formula._circuit, formula._syntax = handle, circuit, syntax
    return formula


def restore(text: str, name: str, circuit: Circuit | None, syntax: Syntax) -> Ltl:
    return wrap(Ltl(text, circuit, syntax=syntax)._handle.named(name), circuit, syntax)


def parse_formulas(
    text: str | bytes,
    circuit: Circuit | None = None,
    *,
    syntax: Syntax = "auto",
    **limits: Unpack[Limits],
) -> list[Ltl]:
    """The formulas of a text, with their names. The other arguments are as for `Ltl`."""
    signals = circuit._handle if circuit else None
    handles = _native.formulas(encoded(text), signals, syntax, limits)
    return [wrap(handle, circuit, syntax) for handle in handles]


def read_formulas(
    path: str | os.PathLike[str],
    circuit: Circuit | None = None,
    *,
    syntax: Syntax = "auto",
    **limits: Unpack[Limits],
) -> list[Ltl]:
    """The same for a file. In a `.pltl` file without a circuit, `auto` is `names`."""
    is_pltl = os.fspath(path).lower().endswith((".pltl", ".pltl.gz"))
    if syntax == "auto" and is_pltl and not circuit:
        syntax = "names"
    with faults_in(path):
        return parse_formulas(Path(path).read_bytes(), circuit, syntax=syntax, **limits)


def property_of(value: Automaton | Ltl | Circuit) -> "_native._Property":
    return value._handle if isinstance(value, Ltl | Circuit) else handle_of(value)
