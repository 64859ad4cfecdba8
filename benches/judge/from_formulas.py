#!/usr/bin/env python3
"""Time questions from their formulas beside the same from automata, whose translation is not timed.

A SET is `controllers`, `designs`, `requirements`, `requirements-large` or `spec-pairs`.
Exits 1 on a crash, or on a verdict that is not the stored one. Arguments after `--` go to elco.
"""

import re
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import compare
import report
import systems
from process import run_tool
from report import Row


def question(entry: systems.Entry, folder: Path) -> tuple[list[str], list[str]]:
    """The arguments, and the right verdicts. A circuit's file is already there."""

    def file(key: str) -> str:
        (folder / f"{key}.ltl").write_text("".join(f"{f}\n" for f in entry[key]))
        return str(folder / f"{key}.ltl")

    if "circuit" not in entry:
        return [file("formulas")], ["contradictory" if entry["holds"] else "consistent"]
    args = [str(folder / systems.FILES["circuit"]), file("guarantees")]
    args += ["--assume", file("assumptions")] if entry["assumptions"] else []
    return args, ["holds" if holds else "fails" for holds in entry["holds"]]


def measure(name: str, opts: Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        listed = compare.cases(name, opts.every, Path(folder))
        for (_, automata), entry in zip(listed, systems.load(name)[:: opts.every]):
            if not re.search(opts.only, entry["name"]):
                continue
            args, right = question(entry, Path(folder))
            args = ["check", *args, "--syntax", "spot", *opts.extra]
            run = run_tool(opts.tool, args, opts.timeout)
            said = re.findall(
                r"(?m)^(holds|fails|con(?:sistent|tradictory))", run.stdout
            )
            row = {"case": entry["name"], "status": run.status, "time": run.seconds}
            if run.code in (0, 1) and len(said) < len(right):
                row["status"] = "unsolved"
            elif run.code in (0, 1):
                row["status"] = "exact" if said == right else "wrong"
            for peer in opts.peers:
                other = run_tool(opts.tool, automata + opts.extra, opts.timeout)
                row[peer] = other.seconds if compare.is_solved(other) else None
            yield row | {"note": run.stderr[-200:]}


if __name__ == "__main__":
    sys.exit(report.main(__doc__, measure, ["automata"]))
