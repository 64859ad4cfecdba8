"""The language and the shape of each operation's result, and Spot's way to the same result."""

import argparse
import functools
import operator
import random
import re
from dataclasses import dataclass
from typing import Any

import oracle
import sets
import spot
from oracle import Outcome, parse
from process import isolated, run_tool
from spot import buddy

BINARY = ("intersect", "union", "difference")
NAMES = ("complement", "reduce", "project", *BINARY)
ACCEPTANCES = ("generic", "gen-buchi", "buchi", "parity")
SWITCHES = ("--state-based", "--deterministic", "--complete", "--no-reduce")


@dataclass
class Request:
    operation: str
    automata: list[str]
    acceptance: str
    switches: list[str]

    @property
    def hidden(self) -> str:
        return str(parse(self.automata[0]).ap()[0].ap_name())


def cases(name: str, every: int) -> list[sets.Case]:
    """Each automaton with its partner, or else with the next one."""
    single = sets.automata(name, 1)
    paired = "pairs" in name
    partners = [(i ^ 1 if paired else i + 1) % len(single) for i in range(len(single))]
    return [
        sets.Case(case.name, case.automata + single[partner].automata)
        for case, partner in zip(single, partners, strict=True)
    ][::every]


def request_for(case: sets.Case, opts: argparse.Namespace) -> Request:
    operation, acceptance, switches = opts.operation, opts.acceptance, opts.extra
    if operation == "random":
        rng = random.Random(case.name)
        operation, acceptance = rng.choice(NAMES), rng.choice(ACCEPTANCES)
        switches = switches + [switch for switch in SWITCHES if rng.random() < 0.35]
    operands = case.automata[: 2 if operation in BINARY else 1]
    return Request(operation, operands, acceptance, switches)


def reference(request: Request) -> Any:
    first, *others = map(parse, request.automata)
    match request.operation:
        case "complement":
            return spot.complement(first)
        case "intersect":
            return spot.product(first, others[0])
        case "union":
            return spot.product_or(first, others[0])
        case "difference":
            return spot.product(first, spot.complement(others[0]))
        case "project":
            remover = spot.remove_ap()
            remover.add_ap(request.hidden)
            return remover.strip(first)
    return first


def spot_result(request: Request) -> int:
    """The states of Spot's result: `small` and `high` for a reduction, else as it comes."""
    result = reference(request)
    if request.operation == "reduce":
        kind = {**oracle.POSTPROCESS, "parity": "parity max even"}[request.acceptance]
        goal = "deterministic" if "--deterministic" in request.switches else "small"
        placed = ["sbacc"] if "--state-based" in request.switches else []
        result = spot.postprocess(result, kind, goal, "high", *placed)
    result.to_str("hoa")
    return result.num_states()


def broken_promise(request: Request, text: str) -> str:
    result, switches = parse(text), request.switches
    condition, starts = result.acc(), len(re.findall(r"^Start:", text, re.MULTILINE))
    max_even = spot.acc_code(f"parity max even {condition.num_sets()}")
    kept = {
        "buchi": condition.is_buchi(),
        "gen-buchi": condition.is_generalized_buchi(),
        "parity": result.get_acceptance() == max_even and spot.is_colored(result),
        "--state-based": not re.search(r"^\[.*\{", text, re.MULTILINE),
        "--deterministic": starts == 1 and spot.is_deterministic(result),
        "--complete": starts >= 1 and spot.is_complete(result),
    }
    asked = (request.acceptance, *switches)
    return next((promise for promise in asked if not kept.get(promise, True)), "")


def belongs(request: Request, word: str) -> bool:
    """Whether the result must accept `word`. No complement is built, since Spot's can be wrong."""
    if request.operation == "project":
        return oracle.accepts(reference(request), word)
    first, *others = (oracle.accepts(parse(text), word) for text in request.automata)
    match request.operation:
        case "complement":
            return not first
        case "intersect":
            return first and others[0]
        case "union":
            return first or others[0]
        case "difference":
            return first and not others[0]
    return first


def sample(request: Request, text: str) -> Outcome:
    if promise := broken_promise(request, text):
        return "wrong", f"the result is not {promise}"
    claimed, rng = parse(text), random.Random(0)
    operands = [parse(operand) for operand in request.automata]
    propositions = list({p: None for a in (claimed, *operands) for p in a.ap()})
    for guide in (*operands, claimed, spot.translate("1")) * oracle.SAMPLES:
        word = oracle.random_word(guide, propositions, rng)
        if word and belongs(request, word) != oracle.accepts(claimed, word):
            return "wrong", f"the result is wrong on {word}"
    return "sampled", ""


def prove(request: Request, text: str) -> Outcome:
    claimed = parse(text)
    difference = reference(request).exclusive_word(claimed)
    if difference is None:
        return "exact", ""
    # The word may come from a fault in Spot's determinization, so it is tried on the operands.
    operands = map(parse, request.automata)
    names = {str(p) for a in (claimed, *operands) for p in a.ap()}
    variables = [claimed.register_ap(spot.formula(name)) for name in sorted(names)]
    difference.use_all_aps(
        functools.reduce(operator.and_, map(buddy.bdd_ithvar, variables), buddy.bddtrue)
    )
    word = str(difference)
    if belongs(request, word) == oracle.accepts(claimed, word):
        return "sampled", ""
    return "wrong", f"the result is wrong on {word}"


def refusal(request: Request) -> Outcome:
    deterministic = spot.postprocess(reference(request), "generic", "deterministic")
    # The fewest priorities that the language needs decide it.
    parity = spot.reduce_parity(spot.acd_transform(deterministic))
    if spot.is_deterministic(spot.postprocess(parity, "buchi", "deterministic")):
        return "wrong", "the language has a deterministic Buchi automaton"
    return "exact", ""


def operate(
    case: sets.Case, files: list[str], opts: argparse.Namespace
) -> dict[str, Any]:
    request = request_for(case, opts)
    args = [*request.switches, "--acceptance", request.acceptance]
    if request.operation == "project":
        args += ["--hide", request.hidden]
    operands = files[: len(request.automata)]
    run = run_tool(opts.tool, [request.operation, *operands, *args], opts.timeout)
    row: dict[str, Any] = {"time": run.seconds}
    outcome: Outcome | None = run.status, run.stderr[-200:]
    if run.code == 0:
        row["states"] = oracle.count_states(run.stdout)
        outcome, _ = isolated(opts.timeout, sample, request, run.stdout)
        if outcome and outcome[0] != "wrong":
            outcome = isolated(2, prove, request, run.stdout)[0] or outcome
    elif run.code == 2 and "no deterministic Büchi" in run.stderr:
        outcome, _ = isolated(opts.timeout, refusal, request)
    row["status"], note = outcome or ("unchecked", "")
    row["note"] = note and f"{request.operation} {' '.join(args)}: {note}"
    if opts.peer:
        row["spot states"], row["spot time"] = isolated(
            opts.timeout, spot_result, request
        )
    return row
