"""The keywords of calls. Each means what the command's option of that name means."""

from typing import Literal, TypedDict


class Limits(TypedDict, total=False):
    """`timeout` is in seconds, and `max_memory` in bytes of the whole process."""

    timeout: float | None
    max_memory: int | None
    threads: int | None


class Method(Limits, total=False):
    """How the work is done. `reduce=False` is the command's `--no-reduce`."""

    engine: Literal["auto", "symbolic", "explicit", "sat"]
    algorithm: Literal[
        "auto",
        "inductive",
        "shared-root",
        "shared-subtree",
        "or-fin",
        "rabin",
        "rabin-safe",
        "streett",
        "fall-through",
        "age",
        "ranks",
    ]
    reduce: bool


class Shape(Method, total=False):
    """What a result looks like."""

    acceptance: Literal[
        "generic",
        "gen-buchi",
        "buchi",
        "parity",
        "parity-max-odd",
        "parity-min-even",
        "parity-min-odd",
    ]
    state_based: bool
    deterministic: bool
    complete: bool
    single_start: bool
    max_colours: int
    names: bool
