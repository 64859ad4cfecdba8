"""Circuits."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._automaton import encoded
from ._options import Limits, Method
from ._reading import faults_in
from ._word import Word, word_handle


class Circuit:
    """A sequential circuit, from the content of an AIGER 1.9 file. It never changes.

    With `outputs_are_bad`, each output is a bad state property too. `maps` are the contents
    of files from Yosys's `-map`, `-vmap` or `-ywmap`, which name the signals.
    """

    __slots__ = ("_handle", "_rebuild")

    def __init__(
        self,
        data: str | bytes,
        *,
        outputs_are_bad: bool = False,
        maps: Iterable[str | bytes] = (),
        **limits: Unpack[Limits],
    ) -> None:
        if not isinstance(data, str | bytes):
            raise TypeError(
                f"expected str or bytes, not {type(data).__name__}; for a file, use read_circuit"
            )
        maps = [maps] if isinstance(maps, str | bytes) else [*maps]
        names = [_native.Map(encoded(own)) for own in maps]
        self._handle = _native.Circuit(encoded(data), outputs_are_bad, names, limits)
        self._rebuild = partial(Circuit, data, outputs_are_bad=outputs_are_bad)
        if maps:
            self._rebuild = partial(self._rebuild, maps=maps)

    @property
    def inputs(self) -> list[str]:
        """A name for each input."""
        return self._handle.inputs()

    @property
    def latches(self) -> list[str]:
        """A name for each latch."""
        return self._handle.latches()

    @property
    def outputs(self) -> list[str]:
        """A name for each output."""
        return self._handle.outputs()

    @property
    def bad_properties(self) -> list[str]:
        """The names of its bad state properties."""
        return self._handle.bad_properties()

    @property
    def justice_properties(self) -> list[str]:
        """The names of its justice properties."""
        return self._handle.justice_properties()

    @property
    def gate_count(self) -> int:
        """The number of gates in the file."""
        return self._handle.gate_count()

    def port(self, proposition: str) -> str:
        """The signal that a proposition means, such as `i3`. No match, or two, raises `UsageError`."""
        return self._handle.port(proposition)

    def witness(
        self,
        word: Word | str,
        own_property: int | None = None,
        **options: Unpack[Method],
    ) -> str:
        """An AIGER witness of a run that fits `word`.

        `own_property` is a position in `check(circuit)`, if `word` is the counterexample there.
        """
        return self._handle.witness(word_handle(word), own_property, options)

    def to_vcd(
        self,
        word: Word | str,
        own_property: int | None = None,
        **options: Unpack[Method],
    ) -> str:
        """A waveform of every named signal, from a simulation of that `witness`."""
        return self._handle.vcd(word_handle(word), own_property, options)

    def table(
        self,
        word: Word | str,
        own_property: int | None = None,
        *,
        signals: Iterable[str] = (),
        **options: Unpack[Method],
    ) -> str:
        """A table of that run, with what the own property reads, `signals`, and the inputs that matter to them."""
        read = [signals] if isinstance(signals, str) else [*signals]
        return self._handle.table(word_handle(word), own_property, read, options)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._rebuild, ()

    def __repr__(self) -> str:
        sizes = f"inputs={len(self.inputs)} latches={len(self.latches)}"
        return f"<elco.Circuit {sizes} gates={self.gate_count}>"


def read_circuit(
    path: str | os.PathLike[str],
    *,
    outputs_are_bad: bool = False,
    maps: Iterable[str | os.PathLike[str]] = (),
    **limits: Unpack[Limits],
) -> Circuit:
    """The circuit of an AIGER file, which may be gzipped, with the names in the files `maps`."""
    contents = []
    for own in [maps] if isinstance(maps, str | os.PathLike) else maps:
        with faults_in(own):
            contents.append(Path(own).read_bytes())
            # Read here too, so that a fault names this file.
            _native.Map(contents[-1])
    with faults_in(path):
        data = Path(path).read_bytes()
        return Circuit(data, outputs_are_bad=outputs_are_bad, maps=contents, **limits)
