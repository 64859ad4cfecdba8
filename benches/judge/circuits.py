"""Small random circuits with random LTL assumptions and guarantees, in the form of `designs`."""

import random
from typing import Any

import spot

SIGNALS = ["x0", "x1", "y0", "y1"]


def circuit(rng: random.Random) -> str:
    """Two inputs and two outputs, with the gates in any order."""
    latches, gates = rng.randint(1, 6), rng.randint(2, 16)
    first, last = 3 + latches, 2 + latches + gates

    def literal(below: int) -> int:
        return rng.randrange(2, 2 * below)

    rows = [f"aag {last} 2 {latches} 2 {gates}", "2", "4"]
    rows += [f"{2 * v} {literal(last + 1)}" for v in range(3, first)]
    rows += [str(rng.randrange(6, 2 * last + 2)) for _ in range(2)]
    ands = [f"{2 * v} {literal(v)} {literal(v)}" for v in range(first, last + 1)]
    rng.shuffle(ands)
    return "\n".join([*rows, *ands, "i0 x0", "i1 x1", "o0 y0", "o1 y1", ""])


def stream(formulas: list[str], rng: random.Random) -> str:
    kinds = [["buchi"], ["generic", "deterministic"], ["parity"], ["tgba", "low"]]
    automata = (spot.translate(formula, *rng.choice(kinds)) for formula in formulas)
    return "".join(automaton.to_str("hoa") + "\n" for automaton in automata)


def entries(count: int, seed: int) -> list[dict[str, Any]]:
    """The answers are left for the caller to fill in."""
    rng = random.Random(seed)
    formulas = map(str, spot.randltl(SIGNALS, seed=seed, tree_size=(3, 12)))

    def entry(number: int) -> dict[str, Any]:
        assumptions = [next(formulas) for _ in range(rng.choice([0, 0, 1, 2]))]
        guarantees = [next(formulas) for _ in range(rng.randint(1, 4))]
        return {
            "name": f"random-{seed}-{number}",
            "circuit": circuit(rng),
            "assumptions": assumptions,
            "guarantees": guarantees,
            "assume": stream(assumptions, rng),
            "properties": stream(guarantees, rng),
        }

    return [entry(number) for number in range(count)]
