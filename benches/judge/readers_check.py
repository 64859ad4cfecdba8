#!/usr/bin/env python3
"""Check that each export means to its real reader what it means to elco.

ABC and NuSMV must reach elco's verdict. CUDD must reach it too, and count as many
macrostates as the explicit engine lists. Graphviz must draw the complement.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cudd
import sets
from process import isolated

SECONDS = 20
# An algorithm with a name has the same macrostates in both engines.
UNREDUCED = ["--no-reduce", "--algorithm", "fall-through"]


@dataclass
class Subject:
    tool: str
    file: Path
    folder: Path
    # With it, the question is whether it is included in `file`.
    within: Path | None = None
    # Whether the circuit is the result of an operation, and no export.
    is_result: bool = False

    def run(self, command: str, *options: str) -> subprocess.CompletedProcess[str]:
        words = [self.tool, command, str(self.file), *options]
        done = subprocess.run(
            words, capture_output=True, check=False, encoding="latin-1"
        )
        if done.returncode not in (0, 1):
            raise SystemExit(f"{self.file}: {done.stderr}")
        return done

    def export(self, form: str, *options: str) -> Path:
        path = self.folder / f"export.{form}"
        if self.is_result:
            self.run("complement", "--format", "aig", "-o", str(path))
            stored = Subject(self.tool, path, self.folder)
            stored.run("union", "--format", form, "-o", str(path), *options)
            return path
        options += ("--within", str(self.within)) if self.within else ()
        self.run("export", "--format", form, "-o", str(path), *options)
        return path

    def holds(self) -> bool:
        if self.within:
            other = Subject(self.tool, self.within, self.folder)
            return other.run("included", str(self.file)).returncode == 0
        return self.run("universal").returncode == 0


def said(command: list[str]) -> str | None:
    """All that a reader prints, or None if it takes too long."""
    try:
        done = subprocess.run(
            command, capture_output=True, check=False, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        return None
    return (done.stdout + done.stderr).decode("latin-1")


def abc_agrees(subject: Subject) -> bool | None:
    circuit = subject.export("aig", "--safety")
    text = said(["berkeley-abc", "-q", f"read {circuit}; pdr"])
    verdict = "Property proved" if subject.holds() else "was asserted in frame"
    return None if text is None else verdict in text


def nusmv_agrees(subject: Subject) -> bool | None:
    nusmv = [sys.executable, str(Path(__file__).with_name("nusmv.py")), "-dcx"]
    verdict = " is true" if subject.holds() else " is false"
    for options in ([], ["--safety"]):
        text = said([*nusmv, "-dynamic", str(subject.export("smv", *options))])
        if text is None or verdict not in text:
            return None if text is None else False
    return True


def cudd_agrees(subject: Subject) -> bool | None:
    listed = subject.run("complement", *UNREDUCED, "--engine", "explicit", "--stats")
    macrostates = re.search(r"^macrostates: (\d+)$", listed.stderr, re.MULTILINE)
    assert macrostates
    dump = subject.export("dddmp", *UNREDUCED)
    # In a child, so that a crash of CUDD counts as a disagreement.
    found, _ = isolated(3 * SECONDS, lambda: cudd.Dump(dump).explore())
    return bool(found == (int(macrostates[1]), not subject.holds()))


def graphviz_agrees(subject: Subject) -> bool | None:
    drawing = subject.folder / "complement.dot"
    subject.run("complement", "--format", "dot", "-o", str(drawing))
    states = subject.run("complement").stdout.count("\nState: ")
    text = said(["dot", "-Tsvg", str(drawing)])
    drawn = text and len(re.findall(r"<title>\d+</title>", text))
    return None if text is None else drawn == states and "Error" not in text


READERS: dict[str, Callable[[Subject], bool | None]] = {
    "abc": abc_agrees,
    "nusmv": nusmv_agrees,
    "cudd": cudd_agrees,
    "graphviz": graphviz_agrees,
}


def files(names: list[str], folder: Path) -> list[Path]:
    """A file with one automaton is taken as it is, whatever its encoding."""
    found = []
    for name in names:
        if Path(name).is_file():
            found.append(Path(name))
            continue
        for case in sets.automata(name, 1):
            found.append(folder / f"{case.name}.hoa")
            found[-1].write_bytes(case.automata[0].encode())
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET", help="as for judge.py")
    parser.add_argument("--tool", default="target/release/elco")
    parser.add_argument("--readers", default=",".join(READERS))
    parser.add_argument(
        "--within", action="store_true", help="pair the automata, for ABC and NuSMV"
    )
    parser.add_argument(
        "--results", action="store_true", help="chain operations, for ABC and NuSMV"
    )
    opts = parser.parse_args()
    failed = False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subjects = [
            Subject(opts.tool, f, folder, is_result=opts.results)
            for f in files(opts.sets, folder)
        ]
        if opts.within:
            pairs = zip(subjects[::2], subjects[1::2], strict=True)
            subjects = [Subject(opts.tool, b.file, folder, a.file) for a, b in pairs]
        for reader in opts.readers.split(","):
            counts: Counter[str] = Counter()
            for subject in subjects:
                agrees = READERS[reader](subject)
                counts[{True: "agreed", False: "wrong", None: "undecided"}[agrees]] += 1
                if agrees is False:
                    print(f"wrong: {reader}: {subject.file.name}", file=sys.stderr)
            print(reader, dict(counts), flush=True)
            failed |= counts["wrong"] > 0 or counts["undecided"] * 20 >= counts.total()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
