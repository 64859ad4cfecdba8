#!/usr/bin/env python3
"""Spread independent questions over a Dask cluster, and print the answers in order.

With --circuit, each automaton of STREAM is a property of it. Otherwise the question is whether it is universal.
It needs `pip install distributed`, and elco on every worker. The exit code is that of `elco check`.
"""

import argparse
import sys
from collections.abc import Iterable
from contextlib import redirect_stdout
from typing import Unpack

import elco
from distributed import Client, progress

Answer = elco.Verdict | elco.LimitError


def ask(
    automaton: elco.Automaton,
    circuit: elco.Circuit | None,
    **limits: Unpack[elco.Limits],
) -> Answer:
    """One job. A limit is its answer, so that it stops no other."""
    try:
        if circuit is None:
            return elco.universal(automaton, **limits)
        return elco.included(circuit, automaton, **limits)
    except elco.LimitError as limit:
        return limit


def ask_all(
    client: Client,
    automata: Iterable[elco.Automaton],
    circuit: elco.Circuit | None = None,
    **limits: Unpack[elco.Limits],
) -> list[Answer]:
    # The circuit is sent once, as a task, so Dask can make it again for a worker that replaces a lost one.
    shared = client.submit(lambda: circuit)
    jobs = client.map(ask, [*automata], circuit=shared, pure=False, **limits)
    with redirect_stdout(sys.stderr):
        progress(jobs, notebook=False)
    return [*client.gather(jobs)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stream", metavar="STREAM")
    parser.add_argument("--circuit", help="an AIGER file")
    parser.add_argument("--scheduler", help="its address; without one, this machine")
    parser.add_argument("--timeout", type=float, default=60, help="seconds a job")
    parser.add_argument("--max-memory", type=int, help="bytes a worker")
    opts = parser.parse_args()
    circuit = elco.read_circuit(opts.circuit) if opts.circuit else None
    with (
        Client(opts.scheduler)
        if opts.scheduler
        else Client(threads_per_worker=1, dashboard_address=None) as client
    ):
        automata = elco.read_stream(opts.stream)
        answers = ask_all(
            client,
            automata,
            circuit,
            timeout=opts.timeout,
            max_memory=opts.max_memory,
            threads=1,
        )
    print(file=sys.stderr)
    for number, answer in enumerate(answers, 1):
        if isinstance(answer, elco.LimitError):
            print(f"unknown: {number}")
        elif answer:
            print(f"holds: {number}")
        else:
            print(f"fails: {number}\ncounterexample: {answer.counterexample}")
    verdicts = [answer for answer in answers if isinstance(answer, elco.Verdict)]
    return 1 if not all(verdicts) else 3 if len(verdicts) < len(answers) else 0


if __name__ == "__main__":
    sys.exit(main())
