#!/usr/bin/env python3
"""Check elco's answers against Spot and measure the two side by side.

Needs `pip install spottl==2.13.0.1`, and berkeley-abc for lists of requirements.
Exits 1 on any wrong answer or crash.
A SET is a corpus name (ltl-lit), a HOA stream or folder, or a generator
(random:500:1, delay:64:1); see sets.py. Arguments after `--` go to elco.
"""

import argparse
import json
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import arguments
import operations
import oracle
import sets
import tableau
from process import isolated, run_tool

Row = dict[str, Any]
FAULTS = ("wrong", "crash")
SHIFT = 0.005  # seconds added to both sides of a time ratio, to damp timer noise


def complement(case: sets.Case, files: list[str], opts: argparse.Namespace) -> Row:
    text = case.automata[0]
    args = ["complement", files[0], *opts.extra]
    if opts.acceptance != "generic":
        args += ["--acceptance", opts.acceptance]
    run = run_tool(opts.tool, args, opts.timeout)
    row: Row = {"status": run.status, "time": run.seconds, "note": run.stderr[-200:]}
    if run.code == 0:
        row["states"] = oracle.count_states(run.stdout)
        row["colours"] = oracle.count_colours(run.stdout)
        row["status"], row["note"] = oracle.check_complement(
            text, run.stdout, opts.acceptance, opts.timeout
        )
    elif run.code == 1:
        row["status"] = "crash"
    if opts.peer:
        for peer, high in (("spot", False), ("spot-high", True)):
            job = (oracle.spot_complement, text, opts.acceptance, high)
            row[f"{peer} states"], row[f"{peer} time"] = isolated(opts.timeout, *job)
    return row


def decide(case: sets.Case, files: list[str], opts: argparse.Namespace) -> Row:
    run = run_tool(opts.tool, [case.question, *files, *opts.extra], opts.timeout)
    row: Row = {"status": run.status, "time": run.seconds, "note": run.stderr[-200:]}
    expected = case.expected
    peers = {"spot": False, "spot-forq": True} if opts.peer else {}
    if not peers and expected is None and run.code == 0:
        peers = {"spot": False}
    if peers and case.formulas:
        # Spot answers few of these; a model checker on the formulas is the stronger peer.
        peers = {}
        refuted, seconds = tableau.ask_abc(tableau.circuit(case.formulas), opts.timeout)
        if opts.peer:
            row["abc time"] = seconds
        if expected is None and refuted is not None:
            expected = not refuted
    for peer, forq in peers.items():
        job = (oracle.spot_decide, case.question, case.automata, forq)
        answer, seconds = isolated(opts.timeout, *job)
        if opts.peer:
            row[f"{peer} time"] = seconds
        expected = answer if expected is None else expected
    if run.code in (0, 1):
        row["status"], row["note"] = oracle.check_verdict(
            case, run.code == 0, run.stdout, expected, opts.timeout
        )
    return row


def export(case: sets.Case, files: list[str], opts: argparse.Namespace) -> Row:
    args = ["export", files[0], "--format", "aag", *opts.extra]
    run = run_tool(opts.tool, args, opts.timeout)
    row: Row = {"status": run.status, "time": run.seconds, "note": run.stderr[-200:]}
    if run.code == 0:
        row["status"], row["note"] = oracle.check_circuit(
            case.automata[0], run.stdout, opts.timeout
        )
    elif run.code == 1:
        row["status"] = "crash"
    return row


JOBS = {
    "complement": (complement, sets.automata),
    "decide": (decide, sets.questions),
    "export": (export, sets.automata),
    "operate": (operations.operate, operations.cases),
}


def measure(name: str, opts: argparse.Namespace) -> Iterator[Row]:
    job, load = JOBS[opts.job]
    with tempfile.TemporaryDirectory() as folder:
        for case in load(name, opts.every):
            files = [f"{folder}/{i}.hoa" for i in range(len(case.automata))]
            for file, text in zip(files, case.automata, strict=True):
                Path(file).write_bytes(text.encode())
            row = {"case": case.name, **job(case, files, opts)}
            if row["status"] in FAULTS:
                print(f"{row['status']}: {case.name}: {row['note']}", file=sys.stderr)
                if opts.keep:
                    opts.keep.mkdir(parents=True, exist_ok=True)
                    (opts.keep / f"{case.name}.hoa").write_text("".join(case.automata))
            yield row


def summarize(rows: list[Row]) -> Row:
    """Counts by status; ratios are elco over the peer, on the cases both solved."""
    out: Row = {"cases": len(rows), **Counter(row["status"] for row in rows)}
    solved = [r for r in rows if r["status"] in ("exact", "sampled", "unchecked")]
    if sizes := [row["states"] for row in solved if "states" in row]:
        out |= {"median states": statistics.median(sizes), "total states": sum(sizes)}
    if colours := [row["colours"] for row in solved if "colours" in row]:
        out["median colours"] = statistics.median(colours)
        out["most colours"] = max(colours)
    out["total time"] = round(sum(row["time"] for row in solved), 2)
    for peer in ("spot", "spot-high", "spot-forq", "abc"):
        time, states = f"{peer} time", f"{peer} states"
        if not all(time in row for row in rows):
            continue
        both = [row for row in solved if row[time] is not None]
        out[peer] = {"unsolved": sum(row[time] is None for row in rows)}
        if both:
            out[peer]["total time ratio"] = round(
                sum(r["time"] for r in both) / sum(r[time] for r in both), 3
            )
            out[peer]["time ratio"] = mean_ratio(both, "time", time, SHIFT)
        if both and states in both[0]:
            out[peer]["size ratio"] = mean_ratio(both, "states", states, 1)
            out[peer]["smaller than elco"] = sum(r[states] < r["states"] for r in both)
    return out


def mean_ratio(rows: list[Row], ours: str, theirs: str, shift: float) -> float:
    ratios = ((row[ours] + shift) / (row[theirs] + shift) for row in rows)
    return round(statistics.geometric_mean(ratios), 3)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=[*JOBS, "print"])
    parser.add_argument("--peer", action="store_true", help="measure Spot too")
    parser.add_argument(
        "--acceptance", default="generic", choices=operations.ACCEPTANCES
    )
    parser.add_argument(
        "--operation",
        default="random",
        choices=["random", *operations.NAMES],
        help="for operate; random draws the output options too",
    )
    parser.add_argument("--csv", type=Path, help="write a row a case")
    parser.add_argument("--keep", type=Path, help="save failing inputs here")
    return arguments.parse(parser)


def main() -> int:
    opts = parse_options()
    if opts.job == "print":
        for name in opts.sets:
            for case in sets.automata(name, opts.every):
                sys.stdout.write(case.automata[0])
        return 0
    everything: list[Row] = []
    for name in opts.sets:
        rows = list(measure(name, opts))
        print(json.dumps({"set": name, **summarize(rows)}), flush=True)
        everything += [{"set": name, **row} for row in rows]
    if opts.csv:
        arguments.write_csv(opts.csv, everything)
    return int(not everything or any(row["status"] in FAULTS for row in everything))


if __name__ == "__main__":
    sys.exit(main())
