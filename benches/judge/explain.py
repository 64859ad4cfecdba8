#!/usr/bin/env python3
"""Check elco's cores, certificates and traces, and time them.

A SET is one of judge.py's for `decide`, or with `--circuits` one of systems.py's.
With `--own` it is one of competition.py's, and Certifaiger checks each witness against the file as it was given.
Cores are checked by ABC on the formulas, so a set without formulas has none.
Exits 1 on any wrong explanation or crash. Arguments after `--` go to elco.
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import arguments
import competition
import sets
import systems
import tableau
import traces
import witnesses
import words
from process import Run, run_tool

import netlist

Row = dict[str, Any]
# Whether these members suffice for the answer with this number, if ABC can tell in time.
Suffices = Callable[[int, list[Any]], bool | None]


@dataclass
class Question:
    name: str
    arguments: list[str]
    holds: list[bool | None]
    suffices: Suffices | None
    system: netlist.Netlist | None = None
    # What a witness is checked against, in place of the model that elco writes.
    model: Path | None = None


def of_automata(case: sets.Case, folder: Path, seconds: float) -> Question:
    files = [folder / f"{i}.hoa" for i in range(len(case.automata))]
    for file, text in zip(files, case.automata, strict=True):
        file.write_bytes(text.encode())

    def suffices(_: int, states: list[int]) -> bool | None:
        starts = [
            *map(int, re.findall(r"^Start: (\d+)", case.automata[-1], re.MULTILINE))
        ]
        claim, given = case.formulas[: -len(starts)], case.formulas[-len(starts) :]
        kept = [given[starts.index(state)] for state in states]
        refuted, _seconds = tableau.ask_abc(tableau.circuit(claim + kept), seconds)
        return None if refuted is None else not refuted

    arguments = [case.question, *map(str, files)]
    return Question(
        case.name, arguments, [case.expected], suffices if case.formulas else None
    )


def of_circuit(entry: systems.Entry, folder: Path, seconds: float) -> Question:
    def suffices(number: int, members: list[Row]) -> bool | None:
        kept = [entry["assumptions"][member["automaton"] - 1] for member in members]
        part = {"assumptions": kept, "guarantees": [entry["guarantees"][number - 1]]}
        return systems.ask_abc(entry | part, seconds)[0]

    arguments, system = systems.write(entry, folder), netlist.parse(entry["circuit"])
    return Question(entry["name"], arguments, entry["holds"], suffices, system)


def of_own(case: tuple[str, bytes, bool | None], folder: Path, _: float) -> Question:
    name, data, holds = case
    (file := folder / "circuit.aig").write_bytes(data)
    return Question(name, competition.command(file), [holds], None, model=file)


def ask(
    question: Question, opts: argparse.Namespace, *more: str
) -> tuple[Run, list[Row]]:
    limit = ["--json", "--timeout", str(opts.timeout)]
    run = run_tool(
        opts.tool, [*question.arguments, *limit, *more, *opts.extra], opts.timeout + 1
    )
    answers = [json.loads(line) for line in run.stdout.splitlines()]
    assert run.code in (0, 1, 3), (question.name, run.stderr)
    for answer, holds in zip(answers, question.holds):
        assert None in (holds, answer["holds"]) or holds == answer["holds"], (
            question.name
        )
    return run, answers


def cores(question: Question, _: Path, opts: argparse.Namespace) -> Iterator[Row]:
    if not question.suffices or question.holds == [False]:
        return
    (plain, _answers), (run, answers) = (
        ask(question, opts),
        ask(question, opts, "--core"),
    )
    yield from [{"status": "unsolved"}] * (
        0 if answers else sum(map(bool, question.holds))
    )
    for number, answer in enumerate(answers, 1):
        if not answer["holds"]:
            continue
        core, row = answer["core"], {"time to plain": run.seconds / plain.seconds}
        if not answer["minimal"]:
            yield row | {"status": "not minimal"}
            continue
        smaller = [core[:i] + core[i + 1 :] for i in range(len(core))]
        said = [question.suffices(number, part) for part in [core, *smaller]]
        is_wrong = said[0] is False or True in said[1:]
        status = "wrong" if is_wrong else "unchecked" if None in said else "exact"
        yield row | {"status": status, "members": len(core), "seconds": run.seconds}


def certificates(
    question: Question, folder: Path, opts: argparse.Namespace
) -> Iterator[Row]:
    if question.holds == [False]:
        return
    run, answers = ask(question, opts, "--certificate", str(folder))
    verdicts = [answer["holds"] for answer in answers] or question.holds
    for number, (holds, expected) in enumerate(zip(verdicts, question.holds), 1):
        files = [folder / f"{number}.{part}.aig" for part in ("model", "witness")]
        if not files[1].exists():
            status = "no certificate" if answers and holds else "unsolved"
            yield from [{"status": status}] * bool(holds or expected)
            continue
        row: Row = {"seconds": run.seconds}
        start, seconds = time.perf_counter(), opts.check_timeout
        if opts.certifaiger:
            given = question.model or files[0]
            is_proof = witnesses.proves_to(opts.certifaiger, given, files[1], seconds)
        else:
            model, witness = (witnesses.parse(file.read_bytes()) for file in files)
            is_proof = witnesses.proves(model, witness, seconds)
            for part, copy in witnesses.damaged(witness).items() if opts.damage else ():
                accepts = witnesses.proves(model, copy, seconds)
                row[f"rejected with damaged {part}"] = not accepts
        row["seconds to check"] = time.perf_counter() - start
        for part, file in zip(("model", "witness"), files):
            row[f"{part} gates"] = int(file.read_bytes().split(maxsplit=6)[5])
        status = {True: "exact", False: "wrong", None: "unchecked"}[holds and is_proof]
        yield row | {"status": status}


def waveforms(
    question: Question, folder: Path, opts: argparse.Namespace
) -> Iterator[Row]:
    for number, answer in enumerate(ask(question, opts, "--trace", str(folder))[1], 1):
        if answer["holds"] is False:
            word = words.parse_word(answer["counterexample"])
            shown = traces.lasso(folder / f"{number}.vcd")
            is_right = shown == word
            if question.system:
                # The waveform has more signals, and the cycle as often as the witness has it.
                witness = folder / f"{number}.aiw"
                is_right = all(
                    traces.replays(witness, question.system, *own)
                    for own in (word, shown)
                ) and all(
                    question.system.signals.keys() <= own.keys() for own in shown[0]
                )
            yield {"status": "exact" if is_right else "wrong", "letters": len(word[0])}


JOBS = {"core": cores, "certificate": certificates, "trace": waveforms}


def measure(name: str, opts: argparse.Namespace) -> Iterator[Row]:
    cases: list[Any]
    prepare: Any
    if opts.own:
        with tempfile.TemporaryDirectory() as folder:
            cases = [*competition.cases(name, Path(folder, "case.aig"))][:: opts.every]
        prepare = of_own
    elif opts.circuits:
        cases, prepare = systems.load(name)[:: opts.every], of_circuit
    else:
        cases, prepare = sets.questions(name, opts.every), of_automata
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            question = prepare(case, Path(folder), opts.check_timeout)
            for row in JOBS[opts.job](question, Path(folder), opts):
                if row["status"] != "exact":
                    print(f"{row['status']}: {question.name}", file=sys.stderr)
                yield row


def summarize(rows: list[Row]) -> Row:
    """Counts of what is true or false, and the median and the most of each number."""
    out: Row = {"answers": len(rows), **Counter(row["status"] for row in rows)}
    for key in dict.fromkeys(key for row in rows for key in row if key != "status"):
        values = [row[key] for row in rows if key in row]
        spread = [round(statistics.median(values), 3), round(max(values), 3)]
        out[key] = sum(values) if isinstance(values[0], bool) else spread
    return out


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=[*JOBS])
    parser.add_argument("--circuits", action="store_true")
    parser.add_argument(
        "--check-timeout", type=float, default=60, help="seconds for ABC"
    )
    parser.add_argument("--own", action="store_true", help="it needs --certifaiger")
    parser.add_argument("--certifaiger", help="let this program write the obligations")
    parser.add_argument(
        "--damage", action="store_true", help="each kind of damage must be caught"
    )
    opts, has_failed = arguments.parse(parser), False
    for name in opts.sets:
        summary = summarize([*measure(name, opts)])
        print(json.dumps({"set": name, **summary}), flush=True)
        rejected = [
            count for key, count in summary.items() if key.startswith("rejected")
        ]
        has_failed |= "wrong" in summary or "exact" not in summary or 0 in rejected
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
