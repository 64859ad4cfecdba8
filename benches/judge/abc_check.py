#!/usr/bin/env python3
"""Check that ABC's `pdr` on the safety export agrees with `elco universal`."""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import sets


def verdicts(tool: str, abc: str, text: str, circuit: Path) -> tuple[bool, bool | None]:
    """Whether elco finds the automaton universal, and whether ABC does."""
    export = [tool, "export", "--format", "aig", "--safety", "-o", str(circuit)]
    subprocess.run(export, input=text, text=True, check=True)
    asked = subprocess.run(
        [tool, "universal"], input=text, text=True, capture_output=True, check=False
    )
    if asked.returncode not in (0, 1):
        raise SystemExit(asked.stderr)
    script = f"read {circuit}; pdr -T 20"
    said = subprocess.check_output([abc, "-q", script], text=True)
    proved, refuted = "Property proved" in said, "was asserted in frame" in said
    if not (proved or refuted or "UNDECIDED" in said):
        raise SystemExit(f"ABC gave no verdict:\n{said}")
    return asked.returncode == 0, proved if proved or refuted else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET", help="as for judge.py")
    parser.add_argument("--tool", default="target/release/elco")
    parser.add_argument("--abc", default="berkeley-abc")
    opts = parser.parse_args()
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        circuit = Path(folder) / "safety.aig"
        for case in (case for name in opts.sets for case in sets.automata(name, 1)):
            ours, theirs = verdicts(opts.tool, opts.abc, case.automata[0], circuit)
            if theirs is None:
                counts["undecided"] += 1
            elif ours == theirs:
                counts["universal" if ours else "not universal"] += 1
            else:
                counts["wrong"] += 1
                print(f"wrong: {case.name}", file=sys.stderr)
    print(dict(counts))
    return int(counts["wrong"] > 0 or counts["undecided"] * 20 >= counts.total())


if __name__ == "__main__":
    sys.exit(main())
