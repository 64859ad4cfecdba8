"""Complementation, universality, inclusion and equivalence for Emerson-Lei ω-automata.

Each operation and question has the name of its command, and takes options as keywords.
A call releases the interpreter's lock, and Ctrl-C stops it.
"""

from ._audit import Audit, Finding, audit
from ._automaton import Automaton, Edge, parse
from ._builder import Builder
from ._check import Checked, Consistency, check, consistent
from ._circuit import Circuit, read_circuit
from ._claim import Certificate, Claim, Core
from ._errors import Error, InternalError, LimitError, ParseError, UsageError
from ._language import Language
from ._ltl import Ltl, parse_formulas, read_formulas
from ._operations import (
    complement,
    difference,
    elevatorize,
    intersect,
    project,
    reduce,
    rename,
    union,
)
from ._options import Limits, Method, Shape
from ._questions import Info, accepts, empty, equivalent, included, info, universal
from ._reading import from_spot, read, read_stream
from ._symbolic import SymbolicComplement, export
from ._word import Verdict, Word

__all__ = [
    "Audit",
    "Automaton",
    "Builder",
    "Certificate",
    "Checked",
    "Circuit",
    "Claim",
    "Consistency",
    "Core",
    "Edge",
    "Error",
    "Finding",
    "Info",
    "InternalError",
    "Language",
    "LimitError",
    "Limits",
    "Ltl",
    "Method",
    "ParseError",
    "Shape",
    "SymbolicComplement",
    "UsageError",
    "Verdict",
    "Word",
    "accepts",
    "audit",
    "check",
    "complement",
    "consistent",
    "difference",
    "elevatorize",
    "empty",
    "equivalent",
    "export",
    "from_spot",
    "included",
    "info",
    "intersect",
    "parse",
    "parse_formulas",
    "project",
    "read",
    "read_circuit",
    "read_formulas",
    "read_stream",
    "reduce",
    "rename",
    "union",
    "universal",
]

# Tracebacks and pickles then name the public place, which stays when a file moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
