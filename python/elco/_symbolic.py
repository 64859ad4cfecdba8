"""Complements that are never listed."""

from decimal import Decimal
from functools import partial
from typing import Any, Unpack

from . import _native
from ._automaton import Automaton
from ._check import left_side
from ._circuit import Circuit
from ._language import Format, Language
from ._ltl import Ltl, property_of
from ._options import Method
from ._word import Verdict, Word, word_handle


class SymbolicComplement:
    """The words that `automaton` rejects, or only those of `within`, as a circuit of polynomial size.

    The limits among the options hold for each later call.
    """

    def __init__(
        self,
        automaton: Automaton | Ltl,
        *,
        within: Automaton | Ltl | Circuit | None = None,
        **options: Unpack[Method],
    ) -> None:
        left = left_side(
            within if isinstance(within, Circuit) else [within] if within else ()
        )
        self._handle = _native.Complement(property_of(automaton), left, options)
        self._rebuild = partial(SymbolicComplement, automaton, within=within, **options)

    @property
    def latch_count(self) -> int:
        """The bits of a macrostate."""
        return self._handle.latch_count()

    def reachable_macrostates(self) -> int:
        """Their exact number, useless ones included."""
        # `int` refuses a text of over 4,300 digits.
        return int(Decimal(self._handle.reachable_macrostates()))

    def empty(self) -> Verdict:
        """Whether the circuit accepts no word."""
        word = self._handle.counterexample()
        return Verdict(word and Word(word))

    def accepts(self, word: Word | str) -> bool:
        """Whether the circuit accepts `word`."""
        return self._handle.accepts(word_handle(word))

    def export(self, format: Format, *, safety: bool = False) -> bytes:
        """The file's content. `safety` gives the liveness-to-safety form, for AIGER and SMV."""
        return self._handle.export(format, safety)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._rebuild, ()

    def __repr__(self) -> str:
        return f"<elco.SymbolicComplement latches={self.latch_count}>"


def export(
    automaton: Automaton | Ltl | Circuit,
    format: Format,
    *,
    safety: bool = False,
    within: Automaton | Ltl | Circuit | None = None,
    **options: Unpack[Method],
) -> bytes:
    """What `elco export` writes: see `SymbolicComplement`."""
    if isinstance(automaton, Circuit):
        words = Language.all([within] if within else []) - automaton
        return words.export(format, safety=safety, **options)
    return SymbolicComplement(automaton, within=within, **options).export(
        format, safety=safety
    )
