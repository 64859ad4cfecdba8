"""Automata from files, streams and Spot."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Unpack

from . import _native
from ._automaton import Automaton, encoded, parse
from ._errors import ParseError
from ._options import Limits

CHUNK = 1 << 16


def read(path: str | os.PathLike[str], **limits: Unpack[Limits]) -> Automaton:
    """The one automaton of a file, which may be gzipped."""
    with faults_in(path):
        return parse(Path(path).read_bytes(), **limits)


def read_stream(
    source: str | os.PathLike[str] | IO[bytes] | IO[str],
) -> Iterator[Automaton]:
    """The automata of a path or an open file, each as soon as it has arrived."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file, faults_in(source):
            yield from read_stream(file)
        return
    # Unlike `read`, these do not wait for a pipe to fill the chunk.
    more, stream = getattr(source, "read1", source.readline), _native.Stream()
    while (handle := stream.next(lambda: encoded(more(CHUNK)))) is not None:
        yield Automaton(handle)


def from_spot(automaton: Any) -> Automaton:
    """The automaton of a `spot.twa_graph`."""
    if not hasattr(automaton, "get_acceptance"):
        raise TypeError(
            f"expected an automaton of Spot, not {type(automaton).__name__}"
        )
    return parse(automaton.to_str("hoa"))


@contextmanager
def faults_in(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except ParseError as error:
        error.file = os.fspath(path)
        raise
