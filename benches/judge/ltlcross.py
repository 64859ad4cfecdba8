#!/usr/bin/env python3
"""Have Spot's ltlcross check `elco reduce -f`, and compare its sizes with those of ltl2tgba.

A SET is `random:COUNT:SEED`, `literature`, or a file with a formula a line. Spot's commands must be on the path.
Exits 1 if ltlcross finds a fault, or elco crashes. Arguments after `--` go to elco, and `--spot=ARGS` to ltl2tgba.
"""

import argparse
import csv
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import arguments

LITERATURE = ["--dac-patterns", "--eh-patterns", "--sb-patterns", "--p-patterns"]


def formulas(name: str) -> list[str]:
    if name == "literature":
        command = ["genltl", *LITERATURE]
    elif name.startswith("random:"):
        count, seed = name.split(":")[1:]
        command = ["randltl", "-n", count, "--seed", seed, "--tree-size=8..20", "3"]
    else:
        command = ["ltlfilt", "-F", name]
    return subprocess.check_output(command, text=True).splitlines()


def cross(name: str, opts: argparse.Namespace, table: Path) -> bool:
    """Each formula is translated with its negation."""
    ours = shlex.join([opts.tool, "reduce", "--syntax", "spot", *opts.extra])
    tools = [f"{{elco}} {ours} -f %f >%O", f"{{spot}} ltl2tgba {opts.spot} -f %f >%O"]
    options = ["--quiet", f"--timeout={opts.timeout:.0f}", f"--csv={table}"]
    text = "\n".join(formulas(name)[:: opts.every])
    run = subprocess.run(
        ["ltlcross", *options, *tools], input=text, text=True, check=False
    )
    with table.open() as file:
        rows = list(csv.DictReader(file))
    pairs = [
        (a, b) for a, b in zip(rows[::2], rows[1::2]) if a["states"] and b["states"]
    ]
    sizes = [(int(a["states"]), int(b["states"])) for a, b in pairs]
    summary = {
        "set": name,
        "cases": len(rows) // 2,
        "unsolved": [sum(not row["states"] for row in rows[i::2]) for i in (0, 1)],
        "states": [sum(side) for side in zip(*sizes)],
        "size ratio": round(geometric_mean((a + 1) / (b + 1) for a, b in sizes), 2),
        "smaller": sum(a < b for a, b in sizes),
        "larger": sum(a > b for a, b in sizes),
    }
    print(json.dumps(summary), flush=True)
    ended = all(row["exit_status"] in ("ok", "timeout") for row in rows[::2])
    return run.returncode == 0 and ended


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spot", default="", help="options of ltl2tgba")
    opts = arguments.parse(parser)
    with tempfile.TemporaryDirectory() as folder:
        passed = [cross(name, opts, Path(folder) / "rows.csv") for name in opts.sets]
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
