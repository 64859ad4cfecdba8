"""The command line that the scripts which measure sets have in common."""

import argparse
import csv
import sys
from pathlib import Path
from typing import Any


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Adds the common arguments to a script's own. Words after `--` are for elco."""
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--tool", default="target/release/elco")
    parser.add_argument("--every", type=int, default=1, help="take every N-th case")
    parser.add_argument("--timeout", type=float, default=10, help="seconds a run")
    words = sys.argv[1:]
    cut = words.index("--") if "--" in words else len(words)
    opts = parser.parse_args(words[:cut])
    opts.extra = words[cut + 1 :]
    return opts


def write_csv(path: Path, rows: list[dict[str, Any]]) -> None:
    with path.open("w", newline="") as file:
        columns = list(dict.fromkeys(key for row in rows for key in row))
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        writer.writerows(rows)
