"""What a verdict of consistency hides."""

from dataclasses import dataclass
from typing import Literal, Unpack

from . import _native
from ._check import Automata, handles
from ._claim import Core, core_of
from ._errors import LimitError
from ._options import Method


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Members of `core` that contradict each other, or a `requirement` that follows from them, or one whose `trigger` they never let fire.

    Requirements are known by their positions, from 0.
    """

    kind: Literal["clash", "redundant", "never triggered"]
    requirement: int | None
    trigger: str | None
    core: Core


@dataclass(frozen=True, kw_only=True)
class Audit:
    """Clashes come first, and no two share a member. After a `limit` there may be more."""

    findings: list[Finding]
    limit: LimitError | None


def audit(requirements: Automata, **options: Unpack[Method]) -> Audit:
    """Looks for separate clashes, and among the other requirements for redundant ones and for triggers that never fire."""
    found, limit = _native.audit(handles(requirements), options)
    findings = [
        Finding(kind=kind, requirement=position, trigger=trigger, core=core_of(core))
        for kind, position, trigger, core in found
    ]
    return Audit(findings=findings, limit=limit)
