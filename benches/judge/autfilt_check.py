#!/usr/bin/env python3
"""Make the calls that provers make to autfilt, and check each against Spot's library.

Results must also pass a reader that is as strict as the callers' own.
Exits 1 on any wrong answer.
"""

import argparse
import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import operations
import sets
import spot
from operations import Request
from oracle import Outcome, parse
from process import isolated, run_tool

TIMEOUT = 30
STRING = r'"(?:[^"\\]|\\.)*"'
HEADER = re.compile(
    rf"HOA: v1|(name|tool):( {STRING})+|AP: \d+( {STRING})*|(States|Start): \d+"
    r"|(properties|acc-name):[ \w-]+|Acceptance: \d+ [\w()&| ]+"
)
BODY = re.compile(r"State: \d+( \{[\d ]*\})?|\[[\dtf!&|() ]+\] \d+|--END--")
SHAPES = {
    "buchi": ["-S", "-B"],
    "gen-buchi": ["-S", "--gba"],
    "parity": ["-S", "-pmax even"],
}
CHANGES = {
    "reduce": [],
    "complement": ["--complement"],
    "intersect": ["--product={}"],
    "union": ["--product-or", "{}"],
    "project": ["--remove-ap=a"],
}
QUESTIONS = {
    "--is-empty": lambda a, b: a.is_empty(),
    "--included-in={}": lambda a, b: spot.contains(b, a),
    "--equivalent-to={}": spot.are_equivalent,
    "--intersect={}": lambda a, b: a.intersects(b),
}


# Spot has one initial state, so these are compared only on automata that have one.
SHAPE_QUESTIONS = {
    "--is-det": spot.is_deterministic,
    "--is-complete": spot.is_complete,
    "--is-semi": spot.is_semi_deterministic,
    "--is-weak": spot.is_weak_automaton,
    "--is-inherently-weak": spot.is_inherently_weak_automaton,
    "--is-very-weak": spot.is_very_weak_automaton,
    "--accept-word=a; cycle{!a; b}": lambda a: meets(a, "a; cycle{!a; b}"),
    "--reject-word=cycle{a & !b}": lambda a: not meets(a, "cycle{a & !b}"),
}
CODES = {
    "%S": lambda a: spot.stats_reachable(a).states,
    "%E": lambda a: spot.stats_reachable(a).edges,
    "%T": lambda a: spot.sub_stats_reachable(a).transitions,
    "%C": lambda a: spot.scc_info(a).scc_count(),
    "%N": spot.count_nondet_states,
    "%X": lambda a: len(a.ap()),
}
PARITY_STYLES = ["min odd", "even min", "max odd", "even max"]


def meets(automaton: Any, word: str) -> bool:
    return bool(automaton.intersects(spot.parse_word(word).as_automaton()))


def describe(case: sets.Case, folder: Path, rng: random.Random) -> Outcome:
    def autfilt(*args: str) -> str:
        return run_tool(
            str(folder / "autfilt"), [*args, str(folder / "0.hoa")], TIMEOUT
        ).stdout

    if case.automata[0].count("Start:") != 1:
        return "unchecked", ""
    automaton, question = parse(case.automata[0]), rng.choice([*SHAPE_QUESTIONS])
    if autfilt("-c", question) != f"{SHAPE_QUESTIONS[question](automaton):d}\n":
        return "wrong", question
    expected = " ".join(str(count(automaton)) for count in CODES.values())
    if autfilt("--stats", " ".join(CODES)).strip() != expected:
        return "wrong", f"the statistics should be {expected}"
    style = rng.choice(PARITY_STYLES)
    text = autfilt(f"-p{style}")
    result, name = (
        parse(text),
        " ".join(sorted(style.split(), key=lambda word: word[0] != "m")),
    )
    name = f"parity {name} {result.num_sets()}"
    if (
        result.get_acceptance() != spot.acc_code(name)
        or f"acc-name: {name}" not in text
    ):
        return "wrong", f"not {name}"
    request = Request("reduce", case.automata, "generic", [])
    return isolated(5, check_result, request, text)[0] or ("unchecked", "")


def unreadable(text: str) -> str:
    """What a caller's reader would stumble on."""
    head, _, body = text.partition("--BODY--\n")
    for name in ("AP", "acc-name", "Acceptance", "Start"):
        if len(re.findall(rf"^{name}:", head, re.MULTILINE)) != 1:
            return f"not exactly one {name}"
    lines = [line for line in head.splitlines() if not HEADER.fullmatch(line)]
    lines += [line for line in body.splitlines() if not BODY.fullmatch(line)]
    return lines[0] if lines else ""


def check_monitor(source: str, text: str) -> Outcome:
    closure = spot.postprocess(spot.to_generalized_buchi(parse(source)), "monitor")
    right = "Acceptance: 0 t\n" in text and spot.are_equivalent(closure, parse(text))
    return ("exact", "") if right else ("wrong", "not the safety closure")


def check_result(request: Request, text: str) -> Outcome:
    outcome = operations.sample(request, text)
    return outcome if outcome[0] == "wrong" else operations.prove(request, text)


def transform(case: sets.Case, folder: Path, rng: random.Random) -> Outcome:
    operation, acceptance = rng.choice([*CHANGES]), rng.choice([*SHAPES, "monitor"])
    args = ["--small", rng.choice(["--low", "--medium", "--high"])]
    switches = ["--state-based"]
    if acceptance == "parity" and rng.random() < 0.5:
        args += ["-D", "-C"]
        switches += ["--deterministic", "--complete"]
    args += SHAPES[acceptance] + CHANGES[operation] if acceptance in SHAPES else ["-M"]
    args = [arg.format(folder / "1.hoa") for arg in args]
    args += [str(folder / "0.hoa"), "-o", str(folder / "out.hoa")]
    run = run_tool(str(folder / "autfilt"), args, TIMEOUT)
    if (run.code, run.stdout, run.stderr) != (0, "", ""):
        return "wrong", f"{args}: {run}"
    text = (folder / "out.hoa").read_text()
    if fault := unreadable(text):
        return "wrong", f"{args}: {fault}"
    if acceptance == "monitor":
        outcome, _ = isolated(TIMEOUT, check_monitor, case.automata[0], text)
    else:
        request = Request(operation, case.automata, acceptance, switches)
        outcome, _ = isolated(5, check_result, request, text)
    return outcome or ("unchecked", "")


def ask(case: sets.Case, folder: Path, rng: random.Random) -> Outcome:
    question = rng.choice([*QUESTIONS])
    args = [question.format(folder / "1.hoa"), str(folder / "0.hoa")]
    run = run_tool(str(folder / "autfilt"), args, TIMEOUT)
    left, right = map(parse, case.automata)
    holds, _ = isolated(TIMEOUT, QUESTIONS[question], left, right)
    if holds is None:
        return "unchecked", ""
    seen = run.code, run.stdout.count("Start:"), bool(run.stdout), run.stderr
    if seen != (int(not holds), int(holds), holds, ""):
        return "wrong", f"{question} should be {holds}: {run}"
    if not holds:
        return "exact", ""
    request = Request("reduce", case.automata, "generic", [])
    outcome, _ = isolated(5, check_result, request, run.stdout)
    return outcome or ("unchecked", "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", metavar="SET", help="automata with a proposition a")
    parser.add_argument("--tool", type=Path, default="target/release/elco")
    opts = parser.parse_args()
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "autfilt").symlink_to(opts.tool.resolve())
        for case in operations.cases(opts.set, 1):
            for number, text in enumerate(case.automata):
                (folder / f"{number}.hoa").write_text(text)
            for call in (transform, ask, describe):
                status, note = call(case, folder, random.Random(case.name))
                counts[status] += 1
                if status == "wrong":
                    print(f"wrong: {case.name}: {note}", file=sys.stderr)
    print(dict(counts))
    return int("wrong" in counts or "exact" not in counts)


if __name__ == "__main__":
    sys.exit(main())
