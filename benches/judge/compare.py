#!/usr/bin/env python3
"""Time this build beside an older one, and fail if it is slower or solves less.

OLD is a program, or a commit, which is built once under target/compare. Without --tool, the
working tree is built too. The sets come from the folder in ELCO_CORPUS. The two take turns
on each case, and the best round of each counts. A set's ratio is that of the total times
on the cases that both solved. It also fails on a crash, or on verdicts that differ.
"""

import argparse
import lzma
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import sets
import systems
from process import Run, run_tool

ROOT = Path(__file__).resolve().parents[2]
QUESTIONS = ["requirements", "spec-pairs", "ltl-pairs"]
CIRCUITS = ["controllers", "designs"]
STREAMS = ["pecan", "ltl-lit", "buchi-ltl", "buchi-random"]
MOST_RATIO = 1.1
# A stream is a single case, so no other evens out its noise.
ROUNDS, STREAM_ROUNDS = 3, 9
VERDICT = re.compile(r"^(?:holds|fails|unknown)\b", re.MULTILINE)


def build(source: Path) -> str:
    target = source / "target"
    command = ["cargo", "build", "--locked", "--release", "--target-dir", str(target)]
    subprocess.run(command, cwd=source, check=True)
    return str(target / "release" / "elco")


def program(old: str) -> str:
    if Path(old).is_file():
        return str(Path(old).resolve())
    git = ["git", "-C", str(ROOT)]
    wanted = [*git, "rev-parse", "--verify", "--quiet", f"{old}^{{commit}}"]
    commit = subprocess.run(wanted, capture_output=True, text=True, check=False).stdout
    if not commit:
        raise SystemExit(f"{old}: neither a file nor a commit")
    source = ROOT / "target" / "compare" / commit.strip()
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output([*git, "archive", commit.strip()])
    subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
    return build(source)


def cases(name: str, every: int, folder: Path) -> Iterator[tuple[str, list[str]]]:
    """Each case's name and arguments. Its files last until the next."""
    if name in CIRCUITS:
        for entry in systems.load(name)[::every]:
            yield entry["name"], systems.write(entry, folder)
    elif name in STREAMS:
        stream = folder / "stream.hoa"
        stream.write_bytes(lzma.decompress(sets.stream_path(name).read_bytes()))
        yield name, ["complement", str(stream), "--threads", "1"]
    else:
        for case in sets.questions(name, every):
            files = [folder / f"{i}.hoa" for i in range(len(case.automata))]
            for file, text in zip(files, case.automata, strict=True):
                file.write_bytes(text.encode())
            yield case.name, [case.question, *map(str, files)]


def is_solved(run: Run) -> bool:
    return run.code in (0, 1) and "unknown" not in VERDICT.findall(run.stdout)


def rounds(tools: list[str], args: list[str], count: int, timeout: float) -> list[Run]:
    """Each tool's best run, or its crash."""
    runs: list[list[Run]] = [[], []]
    for number in range(count):
        for side in (number % 2, 1 - number % 2):
            runs[side].append(run_tool(tools[side], args, timeout))
        if not any(is_solved(own[-1]) for own in runs):
            break
    return [
        min(own, key=lambda r: (r.code in (None, 0, 1, 3), not is_solved(r), r.seconds))
        for own in runs
    ]


def compare(name: str, tools: list[str], opts: argparse.Namespace) -> bool:
    """Prints a line for the set, and says whether it passes."""
    totals, unsolved, faults = [0.0, 0.0], [0, 0], []
    losses: list[tuple[float, str]] = []
    count = STREAM_ROUNDS if name in STREAMS else ROUNDS
    with tempfile.TemporaryDirectory() as folder:
        for case, args in cases(name, opts.every, Path(folder)):
            old, new = runs = rounds(tools, args, count, opts.timeout)
            unsolved = [n + (not is_solved(run)) for n, run in zip(unsolved, runs)]
            if new.code not in (None, 0, 1, 3):
                faults.append(f"{case}: exit {new.code}: {new.stderr[-200:]}")
            elif is_solved(old) and is_solved(new):
                totals = [total + run.seconds for total, run in zip(totals, runs)]
                note = f"{case}: {old.seconds:.3f} s, now {new.seconds:.3f} s"
                losses.append((new.seconds - old.seconds, note))
                if len({(r.code, *VERDICT.findall(r.stdout)) for r in runs}) > 1:
                    faults.append(f"{case}: the verdicts differ")
            elif is_solved(old):
                losses.append(
                    (opts.timeout, f"{case}: {old.seconds:.3f} s, now unsolved")
                )
    if not totals[0]:
        faults.append("no case was solved by both")
    ratio = totals[1] / totals[0] if totals[0] else 0
    is_worse = ratio > MOST_RATIO or unsolved[1] > unsolved[0]
    print(
        f"{name:13} {totals[0]:6.2f} s, now {totals[1]:6.2f} s, ratio {ratio:.2f};"
        f" unsolved {unsolved[0]}, now {unsolved[1]}"
        + " FAILS"
        * (is_worse or bool(faults))
    )
    worst = [note for _, note in sorted(losses, reverse=True)[: 5 * is_worse]]
    print("".join(f"  {line}\n" for line in faults + worst), end="", flush=True)
    return not is_worse and not faults


def main() -> int:
    known = [*QUESTIONS, *CIRCUITS, *STREAMS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", metavar="OLD")
    parser.add_argument(
        "sets",
        nargs="*",
        metavar="SET",
        default=known,
        help=f"by default {', '.join(known)}; any other is a set of `judge.py decide`",
    )
    parser.add_argument("--tool", help="the new program")
    parser.add_argument("--every", type=int, default=1, help="take every N-th case")
    parser.add_argument("--timeout", type=float, default=10, help="seconds a run")
    opts = parser.parse_intermixed_args()
    if {*opts.sets} & {*known} and not sets.CORPUS.is_dir():
        parser.error(f"{sets.CORPUS} is no folder; set ELCO_CORPUS")
    tools = [program(opts.old), opts.tool or build(ROOT)]
    passes = [compare(name, tools, opts) for name in opts.sets]
    return int(not all(passes))


if __name__ == "__main__":
    sys.exit(main())
