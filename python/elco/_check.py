"""Properties of a circuit, or of automata that all hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, Unpack

from . import _native
from ._automaton import Automaton, handle_of
from ._circuit import Circuit
from ._errors import LimitError
from ._options import Method
from ._word import Word

Automata: TypeAlias = Automaton | Iterable[Automaton]


@dataclass(frozen=True, eq=False, kw_only=True)
class Checked:
    """The answer for one property. One that fails has a `counterexample`, and one that is unknown a `limit`.

    Its truth value is `holds`. If that is unknown, asking for it raises the limit.
    A finite counterexample fails at `step`, from 0. A yes is `vacuous` if nothing was found to be allowed.
    """

    name: str | None
    counterexample: Word | None
    limit: LimitError | None
    step: int | None = None
    vacuous: bool = False

    @property
    def holds(self) -> bool | None:
        """None if it is unknown."""
        return None if self.limit else self.counterexample is None

    def __bool__(self) -> bool:
        if self.limit:
            raise self.limit
        return self.counterexample is None

    def __repr__(self) -> str:
        verdict = {True: "holds", False: "fails", None: "unknown"}[self.holds]
        return f"<elco.Checked {verdict}{f': {self.name}' if self.name else ''}>"

    def _repr_svg_(self) -> str | None:
        return self.counterexample._repr_svg_() if self.counterexample else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Consistency:
    """True if all that is given can hold together, as it does in `example`."""

    example: Word | None

    @property
    def holds(self) -> bool:
        """Whether it can."""
        return self.example is not None

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<elco.Consistency {f'yes: {self.example}' if self else 'no'}>"


def check(
    given: Circuit | Automata,
    properties: Automata | None = None,
    *,
    assume: Automata = (),
    **options: Unpack[Method],
) -> list[Checked]:
    """Whether each property accepts every word that `given` and `assume` allow.

    Without `properties`, a circuit is checked against its own. A limit in the search raises
    nothing: it leaves the properties unknown that are still open.
    """
    claims = None if properties is None else handles(properties)
    answers = _native.check(*left_side(given, assume), claims, options)
    return [
        Checked(
            name=answer["name"],
            counterexample=word_of(answer["counterexample"]),
            limit=answer["limit"],
            step=answer["step"],
            vacuous=answer["vacuous"],
        )
        for answer in answers
    ]


def consistent(
    given: Circuit | Automata, *, assume: Automata = (), **options: Unpack[Method]
) -> Consistency:
    """Whether `given` and `assume` allow any word."""
    example = _native.consistent(*left_side(given, assume), options)
    return Consistency(example=word_of(example))


def word_of(handle: _native.Word | None) -> Word | None:
    return handle and Word(handle)


def handles(automata: Automata) -> list[_native.Automaton]:
    return [
        *map(handle_of, [automata] if isinstance(automata, Automaton) else automata)
    ]


def left_side(
    given: Circuit | Automata, assume: Automata
) -> tuple[_native.Circuit | None, list[_native.Automaton]]:
    if isinstance(given, Circuit):
        return given._handle, handles(assume)
    return None, handles(given) + handles(assume)
