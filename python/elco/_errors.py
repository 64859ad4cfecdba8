"""Exceptions."""

from typing import Literal


class Error(Exception):
    """The base of elco's exceptions."""


class ParseError(Error, ValueError):
    """A fault in a text, and its place.

    `line` and `column` count from 1, and so does `automaton`, the position in a stream.
    `file` is the path, if the text came from one.
    """

    def __init__(
        self, message: str, line: int, column: int, automaton: int | None
    ) -> None:
        super().__init__(message, line, column, automaton)
        self.message, self.line, self.column = message, line, column
        self.automaton = automaton
        self.file: str | None = None

    def __str__(self) -> str:
        file = f"{self.file}:" if self.file else ""
        which = f"automaton {self.automaton}: " if (self.automaton or 0) > 1 else ""
        return f"{file}{self.line}:{self.column}: {which}{self.message}"


class UsageError(Error, ValueError):
    """The arguments do not fit together."""


class LimitError(Error):
    """A limit was reached, so there is no answer. `limit` says which."""

    def __init__(
        self, message: str, limit: Literal["time", "memory", "size", "depth"]
    ) -> None:
        super().__init__(message, limit)
        self.limit = limit

    def __str__(self) -> str:
        return str(self.args[0])


class InternalError(Error):
    """elco found a fault in itself, and gives no answer. Please report it."""
