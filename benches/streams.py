#!/usr/bin/env python3
"""The time to complement each HOA stream on one core: elco's process beside Spot's library.

Both read, complement and write. They take turns, and the best round of each counts.
"""

import argparse
import os
import subprocess
import time
from collections.abc import Callable
from functools import partial

import spot


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def with_spot(path: str) -> None:
    for automaton in spot.automata(path):
        spot.complement(automaton).to_str("hoa")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("streams", nargs="+")
    parser.add_argument("--tool", default="target/release/elco")
    parser.add_argument("--rounds", type=int, default=5)
    opts = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for path in opts.streams:
        command = [opts.tool, "complement", path]
        with_elco = partial(
            subprocess.run, command, stdout=subprocess.DEVNULL, check=True
        )
        rounds = [
            (seconds(with_elco), seconds(partial(with_spot, path)))
            for _ in range(opts.rounds)
        ]
        ours, theirs = map(min, zip(*rounds, strict=True))
        print(
            f"{path}: elco {ours:.3f} s, Spot {theirs:.3f} s, ratio {ours / theirs:.2f}"
        )


if __name__ == "__main__":
    main()
