"""The proof obligations of a witness circuit, discharged by ABC.

They are written from the README of Certifaiger (Froleyks/certifaiger), for what elco writes:
constant resets, one justice property, and inputs and latches that are shared by position.
"""

import io
import re
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path

from tableau import Aig

Values = Callable[[int], int]


@dataclass
class Circuit:
    inputs: int
    # Each latch's next value and reset value.
    latches: list[tuple[int, int]]
    bad: list[int]
    constraints: list[int]
    justice: list[int]
    gates: list[tuple[int, int]]
    # In a signal of two steps, the second literal has the value of the first in the other step.
    interventions: list[tuple[int, int]]

    def step(self, g: Aig, inputs: list[int], latches: list[int]) -> Values:
        nodes = [0, *inputs[: self.inputs], *latches]

        def value(literal: int) -> int:
            return nodes[literal >> 1] ^ (literal & 1)

        for a, b in self.gates:
            nodes.append(g.both(value(a), value(b)))
        return value


def parse(data: bytes) -> Circuit:
    file = io.BytesIO(data)

    def rows(count: int) -> list[list[int]]:
        return [[*map(int, file.readline().split()), 0] for _ in range(count)]

    def delta() -> int:
        byte = file.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * delta()

    magic, _, *counts = file.readline().split()
    inputs, size, outputs, ands, bads, held, justices, fair = map(int, counts)
    assert (magic, outputs, justices, fair) == (b"aig", 0, 1, 0)
    latches = [(row[0], row[1]) for row in rows(size)]
    assert all(reset < 2 for _, reset in latches)
    bad, constraints = ([row[0] for row in rows(count)] for count in (bads, held))
    justice, gates = [row[0] for row in rows(rows(1)[0][0])], []
    for node in range(1 + inputs + size, 1 + inputs + size + ands):
        gates.append((first := 2 * node - delta(), first - delta()))
    comment = file.read().partition(b"\nINTERVENTION ")[2]
    pairs = [(int(a), int(b)) for a, b in re.findall(rb"\n(\d+) (\d+)", comment)]
    return Circuit(inputs, latches, bad, constraints, justice, gates, pairs)


def violations(model: Circuit, witness: Circuit) -> bytes:
    """A combinational circuit whose output can be raised when some obligation fails."""
    g = Aig()

    def every(literals: Iterable[int]) -> int:
        return reduce(g.both, literals, 1)

    def implies(given: Iterable[int], claimed: Iterable[int]) -> int:
        return g.either(every(given) ^ 1, every(claimed))

    def same(left: Iterable[int], right: Iterable[int]) -> int:
        pairs = zip(left, right, strict=True)
        return every(g.both(implies([a], [b]), implies([b], [a])) for a, b in pairs)

    s, t, u = times = range(3)
    inputs = [[g.new("i") for _ in range(witness.inputs)] for _ in times]
    state = [[g.new("i") for _ in witness.latches] for _ in times]
    m, w = ([c.step(g, inputs[i], state[i]) for i in times] for c in (model, witness))
    c_m = [every(map(value, model.constraints)) for value in m]
    c_w = [every(map(value, witness.constraints)) for value in w]
    safe = [every(value(bad) ^ 1 for bad in witness.bad) for value in w]
    fine = [*map(g.both, c_w, safe)]

    def resets(circuit: Circuit) -> int:
        return same(state[s], (reset for _, reset in circuit.latches))

    def moves(circuit: Circuit, value: Values, to: int) -> int:
        return same(state[to], (value(new) for new, _ in circuit.latches))

    def unmet(here: int, there: int) -> list[int]:
        tied = [*inputs[here]]
        for own, other in witness.interventions:
            tied[other // 2 - 1] = w[there](own) ^ (other & 1)
        value = witness.step(g, tied, state[here])
        return [value(literal) ^ 1 for literal in witness.justice]

    def ranked(here: int, there: int) -> int:
        return reduce(g.either, unmet(here, there))

    def each(given: list[int], claimed: list[int]) -> list[int]:
        return [implies([a], [b]) for a, b in zip(given, claimed, strict=True)]

    st, tu = moves(witness, w[s], t), moves(witness, w[t], u)
    unfair = [m[s](literal) ^ 1 for literal in model.justice]
    obligations = {
        "reset": implies([resets(model), c_m[s]], [resets(witness), c_w[s]]),
        "transition": implies([moves(model, m[s], t), *c_m[:2], c_w[s]], [st, c_w[t]]),
        "safety": implies([c_m[s], fine[s]], (m[s](bad) ^ 1 for bad in model.bad)),
        "liveness": implies([*c_m[:2], *fine[:2], st], each(unmet(s, t), unfair)),
        "base": implies([resets(witness), c_w[s]], [safe[s]]),
        "inductive": implies([st, fine[s], c_w[t]], [safe[t]]),
        "decrease": implies([*fine[:2], st], [ranked(t, s)]),
        "closure": implies([*fine, st, ranked(s, u)], [ranked(t, u)]),
        "consistent": implies(
            [*fine, st, tu, ranked(s, t), ranked(t, u)], each(unmet(s, t), unmet(t, u))
        ),
    }
    return g.binary(every(obligations.values()) ^ 1)


def is_unsatisfiable(file: Path, seconds: float) -> bool | None:
    """Whether no output can be raised, or None if ABC crashes or runs out of time."""
    command = ["berkeley-abc", "-q", f"read {file}; orpos; dsat"]
    try:
        said = subprocess.run(
            command, capture_output=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        return None
    # It recurses over the gates, and a deep circuit overflows its stack.
    if said.returncode == -signal.SIGSEGV:
        return None
    said.check_returncode()
    assert b"SATISFIABLE" in said.stdout, said.stdout
    return b"UNSATISFIABLE" in said.stdout


def proves(model: Circuit, witness: Circuit, seconds: float) -> bool | None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "check.aig")
        file.write_bytes(violations(model, witness))
        return is_unsatisfiable(file, seconds)


def proves_to(program: str, model: Path, witness: Path, seconds: float) -> bool | None:
    """The same with the obligations that a build of Certifaiger writes."""
    file = model.with_name("check.aig")
    subprocess.run([program, model, witness, file], capture_output=True, check=True)
    return is_unsatisfiable(file, seconds)


def damaged(witness: Circuit) -> dict[str, Circuit]:
    """Copies that prove nothing, unless the model cannot take a first step."""
    return {
        "invariant": replace(witness, bad=[bad ^ 1 for bad in witness.bad]),
        "constraints": replace(witness, constraints=[0]),
        "ranking": replace(witness, justice=[1] * len(witness.justice)),
    }
