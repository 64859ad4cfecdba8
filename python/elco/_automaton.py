"""Automata."""

import os
import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, Unpack

from . import _native
from ._drawing import draw_graph
from ._options import Limits
from ._word import Verdict, Word

# What a stock Spot holds.
SPOT_COLOURS = 32
# Graphviz takes seconds for more, and nobody can read the drawing.
MOST_DRAWN_EDGES = 300
# A name that was read as Latin-1 is written with its own bytes.
LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


class Edge(NamedTuple):
    """`label` is a formula over the names of propositions. A state's colours are on the edges that leave it."""

    source: int
    label: str
    target: int
    colours: tuple[int, ...]


class Automaton:
    """An Emerson-Lei automaton, from `parse`, `read`, a `Builder` or an operation. It never changes.

    `~a`, `a & b`, `a | b` and `a - b` are `complement`, `intersect`, `union` and `difference`.
    `a <= b` is `included`. `==` is identity: for the same words, use `equivalent`.
    """

    __slots__ = ("_handle",)

    def __init__(self, handle: _native.Automaton) -> None:
        if not isinstance(handle, _native.Automaton):
            raise TypeError("an automaton comes from parse, read or a Builder")
        self._handle = handle

    @property
    def name(self) -> str | None:
        """The `name:` header."""
        return self._handle.name()

    @property
    def propositions(self) -> list[str]:
        """The atomic propositions, in order."""
        return self._handle.propositions()

    @property
    def letters(self) -> list[str]:
        """The letters of a `.ba` automaton, which the propositions encode. Empty for any other."""
        return self._handle.letters()

    @property
    def state_count(self) -> int:
        """The number of states. They are numbered from 0."""
        return self._handle.state_count()

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return self._handle.edge_count()

    @property
    def colour_count(self) -> int:
        """The number of colours, which HOA calls acceptance sets."""
        return self._handle.colour_count()

    @property
    def condition(self) -> str:
        """The acceptance condition, in HOA's syntax."""
        return self._handle.condition()

    @property
    def is_alternating(self) -> bool:
        """If so, its edges and initial states cannot be read, but those of any result can."""
        return self._handle.is_alternating()

    @property
    def initial_states(self) -> list[int]:
        """The initial states."""
        return self._handle.initial_states()

    def state_name(self, state: int) -> str | None:
        """The name of `state`, if it has one."""
        return self._handle.state_name(state)

    def edges(self, source: int | None = None) -> Iterator[Edge]:
        """The edges that leave `source`, or all edges."""
        for state in range(self.state_count) if source is None else [source]:
            for _, label, target, colours in self._handle.edges_from(state):
                yield Edge(state, label, target, tuple(colours))

    def to_hoa(self, *, aliases: bool = True) -> str:
        """HOA text. With `aliases=False`, even a huge label is written out."""
        data = self._handle.write("hoa", aliases)
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data.decode(errors="surrogateescape").translate(LATIN_1)

    def to_dot(self) -> str:
        """Text for Graphviz."""
        return self._handle.write("dot", True).decode()

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        format: Literal["hoa", "dot"] = "hoa",
        aliases: bool = True,
    ) -> None:
        """Write a file, which is replaced only on success."""
        data, target = self._handle.write(format, aliases), Path(path)
        if target.exists() and not target.is_file():
            target.write_bytes(data)
            return
        target = target.resolve()
        partial = target.with_name(f".elco-{secrets.token_hex(8)}")
        try:
            partial.write_bytes(data)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        finally:
            partial.unlink(missing_ok=True)

    def to_spot(self) -> Any:
        """A `spot.twa_graph` for the same words. It needs Spot's Python module."""
        import spot

        # Spot can lose edges when it joins several initial states itself.
        fits = not self.is_alternating and len(self.initial_states) == 1
        if fits and self.colour_count <= SPOT_COLOURS:
            return spot.automaton(self.to_hoa())
        return transform(
            "reduce", [self], {"reduce": False, "single_start": True}
        ).to_spot()

    def __invert__(self) -> "Automaton":
        return transform("complement", [self], {})

    def __and__(self, other: "Automaton") -> "Automaton":
        return self._combine("intersect", other)

    def __or__(self, other: "Automaton") -> "Automaton":
        return self._combine("union", other)

    def __sub__(self, other: "Automaton") -> "Automaton":
        return self._combine("difference", other)

    def _combine(self, name: str, other: object) -> Any:
        if not isinstance(other, Automaton):
            return NotImplemented
        return transform(name, [self, other], {})

    def __le__(self, other: "Automaton") -> Verdict:
        if not isinstance(other, Automaton):
            return NotImplemented
        return ask("included", [self._handle, other._handle], {})

    def __reduce__(self) -> tuple[Any, ...]:
        return parse, (self._handle.write("hoa", True),)

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        sizes = f"states={self.state_count} edges={self.edge_count}"
        return f"<elco.Automaton{name} {sizes}>"

    def _repr_svg_(self) -> str | None:
        if max(self.edge_count, self.state_count) > MOST_DRAWN_EDGES:
            return None
        return draw_graph(self.to_dot())


def parse(text: str | bytes, **limits: Unpack[Limits]) -> Automaton:
    """The one automaton of a HOA or `.ba` text."""
    if not isinstance(text, str | bytes):
        raise TypeError(
            f"expected str or bytes, not {type(text).__name__}; for a file, use read"
        )
    return Automaton(_native.parse(encoded(text), limits))


def encoded(text: str | bytes) -> bytes:
    return text.encode(errors="surrogateescape") if isinstance(text, str) else text


def handle_of(automaton: Automaton) -> _native.Automaton:
    if not isinstance(automaton, Automaton):
        raise TypeError(f"expected an elco.Automaton, not {type(automaton).__name__}")
    return automaton._handle


def transform(
    name: str,
    automata: Iterable[Automaton],
    options: Mapping[str, object],
    hidden: Sequence[str] = (),
) -> Automaton:
    return Automaton(
        _native.transform(name, [*map(handle_of, automata)], hidden, options)
    )


def ask(
    name: str,
    sides: Sequence["_native._Property"],
    options: Mapping[str, object],
) -> Verdict:
    word, side = _native.ask(name, sides, options)
    return Verdict(word and Word(word), side)
