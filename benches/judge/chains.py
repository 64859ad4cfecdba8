#!/usr/bin/env python3
"""Pipe random expressions through `--format aig`, and check the result and its verdicts against Spot.

A SET is `random:COUNT:SEED`, or `clients:N` for the chain of docs/chains.md with N clients, which is timed.
Exits 1 on any wrong answer or crash. Arguments after `--` go to elco.
"""

import itertools
import random
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import report
import spot
from process import Run, isolated, run_tool
from report import Row

NAMES = ["a", "b", "c"]
# Spot's own complement of a larger operand can take minutes.
MOST_STATES = 12


class Unfinished(Exception):
    def __init__(self, run: Run | None) -> None:
        self.run = run


class Chain:
    """Each step gives the file of elco's result, and Spot's automaton for it."""

    def __init__(self, folder: Path, seed: str, opts: Namespace) -> None:
        self.paths = (str(folder / str(number)) for number in itertools.count())
        self.rng, self.opts = random.Random(seed), opts
        self.steps: list[str] = []
        self.seconds = 0.0

    def run(self, *args: str) -> Run:
        self.steps.append(" ".join(args))
        run = run_tool(self.opts.tool, [*args, *self.opts.extra], self.opts.timeout)
        self.seconds += run.seconds
        if run.code not in (0, 1):
            raise Unfinished(run)
        return run

    def circuit(self, *args: str) -> str:
        path = next(self.paths)
        self.run(*args, "--format", "aig", "-o", path)
        return path

    def written(self, text: str) -> str:
        path = next(self.paths)
        Path(path).write_text(text + "\n")
        return path

    def expression(self, depth: int) -> tuple[str, Any, set[str]]:
        """Also the propositions of the file."""
        if depth == 0:
            drawn = spot.randltl(NAMES, seed=self.rng.randrange(1 << 30), tree_size=8)
            formula = next(drawn)
            automaton = spot.translate(formula, self.rng.choice(["generic", "buchi"]))
            if self.rng.random() < 0.5:
                names = {str(name) for name in automaton.ap()}
                return self.written(automaton.to_str()), automaton, names
            names = {str(name) for name in spot.atomic_prop_collect(formula)}
            return self.written(f"({formula:p}) & true"), automaton, names
        path, automaton, names = self.expression(depth - 1)
        if automaton.num_states() > MOST_STATES:
            raise Unfinished(None)
        operation = self.rng.choice(["complement", "project", "intersect", "union"])
        if operation == "project" and names:
            hidden, remover = self.rng.choice(sorted(names)), spot.remove_ap()
            remover.add_ap(hidden)
            path, names = (
                self.circuit(operation, path, "--hide", hidden),
                names - {hidden},
            )
            automaton = remover.strip(automaton)
        elif operation in ("intersect", "union"):
            other_path, other, more = self.expression(self.rng.randrange(depth))
            join = spot.product if operation == "intersect" else spot.product_or
            path, names = self.circuit(operation, path, other_path), names | more
            automaton = join(automaton, other)
        else:
            path, automaton = (
                self.circuit("complement", path),
                spot.complement(automaton),
            )
        return path, spot.postprocess(automaton, "generic", "small"), names


def random_case(folder: Path, seed: str, opts: Namespace) -> Row:
    chain = Chain(folder, seed, opts)
    try:
        path, expected, _ = chain.expression(chain.rng.randint(3, 4))
        listed = spot.automaton(chain.run("reduce", path, "--single-start").stdout)
        agree = [
            spot.are_equivalent(listed, expected),
            (chain.run("empty", path).code == 0) == expected.is_empty(),
            (chain.run("universal", path).code == 0)
            == spot.complement(expected).is_empty(),
            chain.run("equivalent", path, chain.written(expected.to_str())).code == 0,
        ]
        status, note = "exact" if all(agree) else "wrong", str(agree)
    except Unfinished as ended:
        run = ended.run
        status, note = (run.status, run.stderr[-200:]) if run else ("unchecked", "")
    note += "; ".join(["", *chain.steps]) * (status != "exact")
    return {"status": status, "time": chain.seconds, "note": note}


def hoa(names: list[str], condition: str, states: list[list[str]]) -> str:
    quoted = " ".join(f'"{name}"' for name in names)
    body = (f"State: {n}\n" + "\n".join(edges) for n, edges in enumerate(states))
    head = f"HOA: v1 Start: 0 AP: {len(names)} {quoted} Acceptance: 1 {condition}"
    return "\n".join([head, "--BODY--", *body, "--END--"])


def clients(count: int, folder: Path, opts: Namespace) -> Iterator[Row]:
    each = range(count)
    served = [f"y{i}" for i in each]
    asks = [f"[{count + i}&!{i}] {i + 1}" for i in each]
    waits = [[f"[!{i}] {i + 1} {{0}}"] for i in each]
    starved = hoa(
        served + [f"x{i}" for i in each], "Inf(0)", [["[t] 0", *asks], *waits]
    )
    only = ["&".join("!" * (j != i) + str(j) for j in each) for i in [*each, None]]
    turns = [f"[{label}] 0" + " {0}" * (i == 0) for i, label in enumerate(only)]
    for name, condition, code in (("exclusive", "t", 0), ("unfair", "Fin(0)", 1)):
        chain = Chain(folder, name, opts)
        files = [chain.circuit("complement", chain.written(starved))]
        rule = chain.written(hoa(served, condition, [turns]))
        files.append(chain.circuit("intersect", files[0], rule))
        files.append(chain.circuit("project", files[1], "--hide", ",".join(served)))
        size = sum(Path(file).stat().st_size for file in files)
        note = f"three steps: {chain.seconds:.3f} s, {size} bytes"
        run = run_tool(opts.tool, ["universal", files[2], *opts.extra], opts.timeout)
        status = {code: "exact", 1 - code: "wrong"}.get(run.code or 0, run.status)
        status = run.status if run.code is None else status
        print(f"{name}: {note}; universal: {status}, {run.seconds:.2f} s")
        yield {"case": name, "status": status, "time": run.seconds, "note": note}


def measure(name: str, opts: Namespace) -> Iterator[Row]:
    kind, count, *seed = name.split(":")
    with tempfile.TemporaryDirectory() as folder:
        if kind == "clients":
            yield from clients(int(count), Path(folder), opts)
            return
        for number in range(0, int(count), opts.every):
            case = f"{seed[0]}#{number}"
            row, _ = isolated(6 * opts.timeout, random_case, Path(folder), case, opts)
            yield {
                "case": case,
                **(row or {"status": "unchecked", "time": 0, "note": ""}),
            }


if __name__ == "__main__":
    sys.exit(report.main(__doc__, measure, []))
