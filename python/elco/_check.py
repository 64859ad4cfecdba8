"""Properties of a circuit, or of automata and formulas that all hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, Unpack

from . import _native
from ._automaton import Automaton
from ._circuit import Circuit
from ._errors import LimitError, UsageError
from ._ltl import Ltl, property_of
from ._options import Method
from ._word import Word

Member: TypeAlias = Automaton | Ltl | Circuit | str
Automata: TypeAlias = Member | Iterable[Member]


@dataclass(frozen=True, eq=False, kw_only=True)
class Checked:
    """The answer for one property. One that fails has a `counterexample`, and one that is unknown a `limit`.

    Its truth value is `holds`. If that is unknown, asking for it raises the limit.
    A finite counterexample fails at `step`, from 0. A yes is `vacuous` if nothing was found to be allowed.
    For one that is unknown, `progress` says how far each engine came.
    """

    name: str | None
    counterexample: Word | None
    limit: LimitError | None
    step: int | None = None
    vacuous: bool = False
    progress: tuple[str, ...] = ()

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
    given: Automata,
    properties: Automata | None = None,
    *,
    assume: Automata = (),
    reset: str | None = None,
    only: Iterable[str | int] | str | int | None = None,
    depth: int | None = None,
    **options: Unpack[Method],
) -> list[Checked]:
    """Whether each property accepts every word that `given` and `assume` allow.

    A string is a formula. `reset` names an input that is active in one first step alone, with `!` if it is active low.
    Without `properties`, a circuit is checked against its own, or against those that `only` gives by name or position.
    A limit in the search raises nothing: it leaves the properties unknown that are still open.
    With `depth`, counterexamples have at most so many steps, and finding none is unknown unless a proof turns up.
    """
    if depth is not None and depth < 0:
        raise UsageError(f"depth is a number of steps, not {depth}")
    circuit, positions = circuit_in(given), None
    if only is not None:
        if circuit is None or properties is not None:
            raise UsageError("only picks among the properties of a circuit itself")
        each = [only] if isinstance(only, str | int) else only
        positions = [position for own in each for position in picked(circuit, own)]
    claims = None if properties is None else handles(properties, circuit)
    left = left_side(given, assume, reset)
    answers = _native.check(left, claims, positions, depth, options)
    return [
        Checked(
            name=answer["name"],
            counterexample=word_of(answer["counterexample"]),
            limit=answer["limit"],
            step=answer["step"],
            vacuous=answer["vacuous"],
            progress=tuple(answer["progress"]),
        )
        for answer in answers
    ]


def consistent(
    given: Automata,
    *,
    assume: Automata = (),
    reset: str | None = None,
    **options: Unpack[Method],
) -> Consistency:
    """Whether `given` and `assume` allow any word."""
    example = _native.consistent(left_side(given, assume, reset), options)
    return Consistency(example=word_of(example))


def picked(circuit: Circuit, wanted: str | int) -> list[int]:
    """Several properties can have one name."""
    names = circuit.bad_properties + circuit.justice_properties
    positions = [own for own, name in enumerate(names) if wanted in (own, name)]
    if not positions:
        raise UsageError(f"the circuit has no property {wanted!r}, but {names[:10]}")
    return positions


def word_of(handle: _native.Word | None) -> Word | None:
    return handle and Word(handle)


def handles(
    automata: Automata, circuit: Circuit | None = None
) -> list["_native._Property"]:
    """A string is one formula, over the signals of `circuit`."""
    each = [automata] if isinstance(automata, Member) else automata
    return [
        property_of(Ltl(own, circuit) if isinstance(own, str) else own) for own in each
    ]


def circuit_in(given: Automata) -> Circuit | None:
    return given if isinstance(given, Circuit) else None


def left_side(
    given: Automata, assume: Automata = (), reset: str | None = None
) -> "_native._Given":
    if isinstance(given, Circuit):
        return given._handle, handles(assume, given), reset
    return None, handles(given) + handles(assume), reset
