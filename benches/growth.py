#!/usr/bin/env python3
"""How the time and memory of each command and phase grow from one size to ten times that.

The inputs are random deterministic Büchi automata with four edges a state.
"""

import argparse
import os
import random
import re
import subprocess
import tempfile
from pathlib import Path

COMMANDS = [
    "empty A",
    "complement A",
    "reduce A",
    "intersect A A",
    "union A B",
    "difference A A",
    "included A A",
    "export A --format aig",
    "info A",
]
LETTERS = ["0&1", "0&!1", "!0&1", "!0&!1"]
# A shorter phase is left out.
NOTICEABLE = 0.1


def write_automaton(file: Path, states: int, rng: random.Random) -> None:
    with file.open("w") as out:
        out.write('HOA: v1\nStart: 0\nAP: 2 "a" "b"\nAcceptance: 1 Inf(0)\n--BODY--\n')
        for state in range(states):
            out.write(f"State: {state}\n")
            for letter in LETTERS:
                colour = " {0}" * (rng.random() < 0.3)
                out.write(f"[{letter}] {rng.randrange(states)}{colour}\n")
        out.write("--END--\n")


def measure(arguments: list[str]) -> dict[str, float]:
    """The seconds of each phase and in all, and the megabytes at the peak."""
    with subprocess.Popen(
        arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as child:
        assert child.stderr
        times = re.findall(
            r"^time (.*): ([\d.]+) s$", child.stderr.read(), re.MULTILINE
        )
        _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        return {}
    return {phase: float(time) for phase, time in times} | {
        "MB": usage.ru_maxrss / 1024
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default="target/release/elco")
    parser.add_argument("--states", type=int, default=100_000, help="the smaller size")
    parser.add_argument("--timeout", default="60", help="seconds a run")
    opts = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sizes = opts.states, 10 * opts.states
        inputs = [
            {name: Path(folder, f"{name}{size}") for name in "AB"} for size in sizes
        ]
        for size, files in zip(sizes, inputs, strict=True):
            for name, file in files.items():
                write_automaton(file, size, random.Random(name))
        for command in COMMANDS:
            words = [opts.tool, *command.split(), "--stats", "--timeout", opts.timeout]
            small, large = (
                measure([str(files.get(word, word)) for word in words])
                for files in inputs
            )
            print(command if large else f"{command}: no result", flush=True)
            for name, value in large.items():
                if value >= NOTICEABLE and small.get(name):
                    print(
                        f"  {name:36} {small[name]:8.2f} {value:8.2f}  x{value / small[name]:.1f}"
                    )


if __name__ == "__main__":
    main()
