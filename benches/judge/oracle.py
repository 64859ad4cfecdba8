"""What Spot says of an answer.

A check ends as "exact" (proved), "sampled" (no random word disagreed),
"unchecked" (Spot gave no answer in time) or "wrong".
"""

import random
import re
from typing import Any

import aiger
import spot
import words
from process import isolated
from sets import Case
from spot import buddy

Outcome = tuple[str, str]
SAMPLES = 20
POSTPROCESS = {"generic": "generic", "gen-buchi": "tgba", "buchi": "buchi"}


def parse(text: str) -> Any:
    """Always a fresh copy, with no `properties:` claim taken on trust."""
    return spot.automaton(text + "\n", trust_hoa=False)


def count_states(hoa: str) -> int:
    return len(re.findall(r"\bState:", hoa))


def count_colours(hoa: str) -> int:
    found = re.search(r"^Acceptance: (\d+)", hoa, re.MULTILINE)
    return int(found[1]) if found else 0


def spot_complement(text: str, acceptance: str, high: bool) -> int:
    result = spot.complement(parse(text))
    if high or acceptance != "generic":
        level = "high" if high else "low"
        result = spot.postprocess(result, POSTPROCESS[acceptance], "small", level)
    result.to_str("hoa")
    return result.num_states()


def spot_decide(question: str, texts: list[str], forq: bool) -> bool | None:
    automata = [parse(text) for text in texts]
    if question == "empty":
        return automata[0].is_empty()
    if question == "universal":
        automata.insert(0, spot.translate("1", "buchi"))
    contains = spot.contains
    if forq:
        automata = [spot.postprocess(a, "buchi", "any", "low") for a in automata]
        contains = spot.contains_forq
    left, right = automata
    return contains(right, left) and (question == "included" or contains(left, right))


def accepts(automaton: Any, word: str) -> bool:
    return automaton.intersects(spot.parse_word(word).as_automaton())


def random_word(guide: Any, propositions: list[Any], rng: random.Random) -> str | None:
    """A lasso of full letters along a random path of `guide`."""
    state, steps = guide.get_init_state_number(), rng.randint(1, 14)
    first_visit: dict[int, int] = {}
    letters: list[str] = []
    while len(letters) < steps or state not in first_visit:
        first_visit.setdefault(state, len(letters))
        edges = [e for e in guide.out(state) if e.cond != buddy.bddfalse]
        if not edges or len(letters) > 500:
            return None
        edge = rng.choice(edges)
        letter = edge.cond
        for proposition in propositions:
            variable = buddy.bdd_ithvar(guide.register_ap(proposition))
            halves = (letter & variable, letter - variable)
            letter = rng.choice([half for half in halves if half != buddy.bddfalse])
        letters.append(str(spot.bdd_to_formula(letter)))
        state = edge.dst
    loop = first_visit[state]
    prefix = "".join(f"{letter}; " for letter in letters[:loop])
    return prefix + "cycle{" + "; ".join(letters[loop:]) + "}"


def sample(text: str, result: str, acceptance: str) -> Outcome:
    source = parse(text)
    try:
        claimed = parse(result)
    except (SyntaxError, RuntimeError) as error:
        return "wrong", f"Spot cannot read the output: {str(error)[:150]}"
    if {str(p) for p in claimed.ap()} != {str(p) for p in source.ap()}:
        return "wrong", "the propositions differ"
    if acceptance == "buchi" and not claimed.acc().is_buchi():
        return "wrong", "the acceptance is not Buchi"
    if acceptance == "gen-buchi" and not claimed.acc().is_generalized_buchi():
        return "wrong", "the acceptance is not generalized Buchi"
    rng = random.Random(0)
    for guide in (source, claimed, spot.translate("1")) * SAMPLES:
        word = random_word(guide, list(source.ap()), rng)
        if word and (inside := accepts(source, word)) == accepts(claimed, word):
            return "wrong", f"{'both accept' if inside else 'neither accepts'} {word}"
    return "sampled", ""


def overlap(text: str, result: str) -> str:
    return str(parse(text).intersecting_word(parse(result)) or "")


def gap(text: str, result: str) -> str:
    rejected = [spot.complement(parse(hoa)) for hoa in (text, result)]
    return str(rejected[0].intersecting_word(rejected[1]) or "")


def check_complement(text: str, result: str, acceptance: str, limit: float) -> Outcome:
    if "--END--" not in result:
        return "wrong", "the output is not a whole automaton"
    outcome, _ = isolated(3 * limit, sample, text, result, acceptance)
    if outcome and outcome[0] == "wrong":
        return outcome
    for proof, fault in ((overlap, "both accept"), (gap, "neither accepts")):
        word, _ = isolated(min(limit, 2), proof, text, result)
        if word:
            return "wrong", f"{fault} {word}"
        if word is None:
            return outcome or ("unchecked", "")
    return "exact", ""


def check_circuit(text: str, circuit: str, limit: float) -> Outcome:
    def unfold() -> Outcome | None:
        names = [proposition.ap_name() for proposition in parse(text).ap()]
        try:
            hoa = aiger.unfold(circuit, names)
        except (ValueError, IndexError, KeyError, StopIteration) as error:
            return "wrong", f"not the agreed AIGER: {error!r}"
        return ("hoa", hoa) if hoa else None

    outcome, _ = isolated(limit, unfold)
    if outcome and outcome[0] == "hoa":
        return check_complement(text, outcome[1], "generic", limit)
    return outcome or ("unchecked", "")


def refutes(case: Case, word: str) -> bool:
    """Letters may be formulas; a rejecting side must then reject every instance."""
    try:
        verdicts = [words.accepts(text, word) for text in case.automata]
        if None in verdicts:
            verdicts = [accepts(parse(text), word) for text in case.automata]
        letters = spot.parse_word(word)
    except SyntaxError:
        return False
    if buddy.bddfalse in (*letters.prefix, *letters.cycle):
        return False
    if case.question == "universal":
        return verdicts == [False]
    return verdicts == ([True] if case.question == "empty" else [True, False])


def check_verdict(
    case: Case, holds: bool, output: str, expected: bool | None, limit: float
) -> Outcome:
    if expected is not None and holds != expected:
        return "wrong", f"{case.question} should be {expected}"
    if holds:
        return ("unchecked" if expected is None else "exact"), ""
    found = re.search(r"^counterexample: (.+)$", output, re.MULTILINE)
    if not found:
        return "wrong", "no counterexample line"
    valid, _ = isolated(3 * limit, refutes, case, found[1])
    if valid is None:
        return "unchecked", ""
    return ("exact", "") if valid else ("wrong", f"no counterexample: {found[1][:150]}")
