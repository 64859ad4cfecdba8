#!/usr/bin/env python3
"""Time elco's BDD engine beside NuSMV on the same unreduced circuit, for questions of universality.

An unsolved run counts as the time limit. Exits 1 if the two disagree.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import sets
from process import run_tool

NUSMV = [str(Path(__file__).with_name("nusmv.py")), "-dcx", "-dynamic"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", metavar="SET")
    parser.add_argument("--tool", default="target/release/elco")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=10)
    opts = parser.parse_args()
    ratios, unsolved = [], [0, 0]
    with tempfile.TemporaryDirectory() as folder:
        hoa, smv = f"{folder}/case.hoa", f"{folder}/case.smv"
        # The first call fetches NuSMV, and the best of the others is the cost of starting it.
        Path(smv).write_text("MODULE main\n")
        start_up = min(
            run_tool(sys.executable, [*NUSMV, smv], 300).seconds for _ in range(4)
        )
        for case in sets.questions(opts.set, opts.every):
            Path(hoa).write_text(case.automata[0])
            export = ["export", hoa, "--no-reduce", "--format", "smv", "-o", smv]
            if run_tool(opts.tool, export, 300).code != 0:
                sys.exit(f"{case.name} was not exported")
            ours = run_tool(
                opts.tool,
                ["universal", hoa, "--engine", "symbolic", "--no-reduce"],
                opts.timeout,
            )
            theirs = run_tool(sys.executable, [*NUSMV, smv], opts.timeout)
            solved = [
                ours.code in (0, 1),
                " is true" in theirs.stdout or " is false" in theirs.stdout,
            ]
            if all(solved) and (ours.code == 0) != (" is true" in theirs.stdout):
                sys.exit(f"the verdicts on {case.name} differ")
            unsolved = [
                count + (not done) for count, done in zip(unsolved, solved, strict=True)
            ]
            if any(solved):
                own, peer = (
                    run.seconds if done else opts.timeout
                    for run, done in zip((ours, theirs), solved, strict=True)
                )
                ratios.append(own / max(peer - start_up, 0.005))
    print(
        f"either solves {len(ratios)}; unsolved, elco / NuSMV: {unsolved[0]} / {unsolved[1]}"
    )
    print(f"time ratio, geometric mean: {statistics.geometric_mean(ratios):.3f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
