"""Why an answer is yes: a core, and a certificate."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Unpack

from . import _native
from ._automaton import Automaton
from ._check import Automata, Member, circuit_in, handles, left_side
from ._circuit import Circuit
from ._ltl import Ltl, property_of
from ._options import Method
from ._word import Word, word_handle


@dataclass(frozen=True, kw_only=True)
class Core:
    """Members that suffice. It is not known to be `minimal` if a limit ended the shrinking.

    For each member that is a formula, `conjuncts` has the positions of those of its conjuncts that are needed.
    """

    members: list[int]
    minimal: bool
    conjuncts: dict[int, list[int]] = field(
        default_factory=dict, repr=False, compare=False
    )


def core_of(found: "_native._Core") -> Core:
    members, minimal, conjuncts = found
    return Core(
        members=members, minimal=minimal, conjuncts=dict(zip(members, conjuncts))
    )


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """Two binary AIGER files, as the checker Certifaiger takes them."""

    model: bytes = field(repr=False)
    witness: bytes = field(repr=False)


class Claim:
    """A question whose yes can be explained. Make one with a static method. Each call decides it anew."""

    __slots__ = ("_handle",)

    def __init__(self, handle: _native.Claim) -> None:
        self._handle = handle

    @staticmethod
    def empty(
        given: Automata, *, assume: Automata = (), reset: str | None = None
    ) -> "Claim":
        """No word is allowed. A core is positions in `given` and then `assume`, which count no circuit."""
        return Claim(_native.Claim("empty", left_side(given, assume, reset), None))

    @staticmethod
    def holds(
        given: Automata,
        property: Member | int,
        *,
        assume: Automata = (),
        reset: str | None = None,
    ) -> "Claim":
        """`property` holds, as in `check`. A number is a circuit's own. A core is as for `empty`."""
        right = (
            property
            if isinstance(property, int)
            else handles([property], circuit_in(given))[0]
        )
        return Claim(_native.Claim("holds", left_side(given, assume, reset), right))

    @staticmethod
    def universal(automaton: Automaton | Ltl | Circuit) -> "Claim":
        """`automaton` accepts every word. A core is initial states."""
        return Claim(_native.Claim("included", left_side(()), property_of(automaton)))

    @staticmethod
    def included(
        left: Automaton | Ltl | Circuit, right: Automaton | Ltl | Circuit
    ) -> "Claim":
        """`right` accepts every word of `left`. A core is initial states of `right`, or for a formula as in `holds`."""
        return Claim(_native.Claim("included", left_side(left), property_of(right)))

    @staticmethod
    def equivalent(left: Automaton | Ltl, right: Automaton | Ltl) -> "Claim":
        """Both accept the same words. It has no core."""
        return Claim(_native.Claim("equivalent", left_side([left]), property_of(right)))

    @staticmethod
    def accepts(automaton: Automaton | Ltl, word: Word | str) -> "Claim":
        """`automaton` accepts `word`. It has no core."""
        return Claim(
            _native.Claim("accepts", left_side([automaton]), word_handle(word))
        )

    def is_vacuous(self, **options: Unpack[Method]) -> bool:
        """Whether it is true for the reason that no word is allowed at all."""
        return self._handle.is_vacuous(options)

    def core(self, **options: Unpack[Method]) -> Core | None:
        """Members that suffice, none of which can go. None if the claim is false."""
        found = self._handle.core(options)
        return core_of(found) if found else None

    def certificate(
        self, members: Iterable[int] | None = None, **options: Unpack[Method]
    ) -> Certificate | None:
        """A proof that another tool can check, from some `members` alone if they are given. None if there is none."""
        chosen = None if members is None else [*members]
        found = self._handle.certificate(chosen, options)
        return Certificate(model=found[0], witness=found[1]) if found else None
