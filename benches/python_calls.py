#!/usr/bin/env python3
"""The cost of a call from Python on the automata of a stream, beside Spot's."""

import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

import elco
import spot

ROUNDS = 5


def small(automaton: Any) -> Any:
    return spot.postprocess(automaton, "generic", "small")


CALLS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "complement": (elco.complement, spot.complement),
    "reduce": (elco.reduce, small),
    "intersect": (lambda a: a & a, lambda a: small(spot.product(a, a))),
    "unreduced": (
        lambda a: elco.intersect(a, a, reduce=False),
        lambda a: spot.product(a, a),
    ),
    "empty": (elco.empty, lambda a: a.accepting_word()),
    "universal": (elco.universal, lambda a: spot.complement(a).accepting_word()),
    "included": (lambda a: elco.included(a, a), lambda a: spot.contains(a, a)),
    "to_hoa": (lambda a: a.to_hoa(), lambda a: a.to_str("hoa")),
}


def microseconds(call: Callable[..., Any], inputs: Sequence[Any]) -> float:
    """The median over the inputs of the best of some rounds."""

    def once(value: Any) -> float:
        start = time.perf_counter()
        call(value)
        return time.perf_counter() - start

    best = sorted(min(once(value) for _ in range(ROUNDS)) for value in inputs)
    return best[len(best) // 2] * 1e6


def main() -> None:
    ours = list(elco.read_stream(sys.argv[1]))
    texts, theirs = [a.to_hoa() for a in ours], [a.to_spot() for a in ours]
    rows = {
        "parse": (microseconds(elco.parse, texts), microseconds(spot.automaton, texts))
    }
    for name, (own, peer) in CALLS.items():
        rows[name] = microseconds(own, ours), microseconds(peer, theirs)
    for name, (own_time, peer_time) in rows.items():
        print(
            f"{name:10} elco {own_time:6.1f} us  Spot {peer_time:6.1f} us  ratio {own_time / peer_time:.2f}"
        )


if __name__ == "__main__":
    main()
