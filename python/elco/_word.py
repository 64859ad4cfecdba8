"""Words and verdicts."""

from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._drawing import draw_word


class Word:
    """An infinite word: a prefix, then a cycle for ever. Its text is in Spot's syntax: `a; cycle{!a & b}`."""

    __slots__ = ("_handle",)

    def __init__(self, text: "str | _native.Word") -> None:
        self._handle = text if isinstance(text, _native.Word) else _native.Word(text)

    @property
    def prefix_len(self) -> int:
        """The number of letters before the cycle."""
        return self._handle.prefix_len()

    @property
    def cycle_len(self) -> int:
        """The number of letters in the cycle, at least 1."""
        return self._handle.cycle_len()

    @property
    def propositions(self) -> list[str]:
        """The propositions, or named letters, that the word is over."""
        return self._handle.propositions()

    def value(self, position: int, proposition: str) -> bool | None:
        """The value of a proposition at any position from 0, or None if it is left open."""
        return self._handle.value(position, proposition)

    def to_vcd(self) -> str:
        """A waveform for a viewer such as GTKWave."""
        return self._handle.vcd()

    def table(self) -> str:
        """A table for people, with a row for each step and buses as numbers."""
        return self._handle.table()

    def __str__(self) -> str:
        return self._handle.text()

    def __repr__(self) -> str:
        return f"elco.Word({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Word, (str(self),)

    def _repr_svg_(self) -> str:
        return draw_word(self._handle)


@dataclass(frozen=True, eq=False)
class Verdict:
    """True for a yes. A no has a `counterexample`, which was checked against the inputs.

    For `included` and `equivalent`, `accepted_by` is the argument that accepts it.
    """

    counterexample: Word | None
    accepted_by: Literal["left", "right"] | None = None

    @property
    def holds(self) -> bool:
        """Whether the answer is yes."""
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.holds

    def __eq__(self, other: object) -> bool:
        """Verdicts compare as their truth values, so `verdict == False` does not mislead."""
        return self.holds == (other.holds if isinstance(other, Verdict) else other)

    def __hash__(self) -> int:
        return hash(self.holds)

    def __repr__(self) -> str:
        return (
            "<elco.Verdict yes>"
            if self
            else f"<elco.Verdict no: {self.counterexample}>"
        )

    def _repr_svg_(self) -> str | None:
        if self.counterexample is None:
            return None
        side = f", accepted by the {self.accepted_by} side" if self.accepted_by else ""
        return draw_word(self.counterexample._handle, f"No. A counterexample{side}:")


def word_handle(word: Word | str) -> _native.Word:
    return word._handle if isinstance(word, Word) else _native.Word(word)
