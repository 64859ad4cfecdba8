"""Where cases come from.

NAME            NAME.hoa.xz in the folder that ELCO_CORPUS names
PATH            a HOA stream, plain or .xz, or a folder of one-automaton files
random:N:SEED   N small automata with random structure and acceptance
FAMILY:N:SEED   a scalable question with a known answer, from families.py
specs:N:SEED    ten questions: do N random requirements imply one more?
dense:N:SEED    twelve Tabakov-Vardi automata of N states, across the densities

A stream whose name contains "pairs" holds automata two by two. A stream NAME.hoa.xz with
NAME.json.xz beside it has one question an entry, with its answer and its LTL formulas.
"""

import json
import lzma
import os
import random
from dataclasses import dataclass, field
from pathlib import Path

import families
import requirements

CORPUS = Path(os.environ.get("ELCO_CORPUS", "corpus"))


@dataclass
class Case:
    name: str
    automata: list[str]
    question: str = ""
    expected: bool | None = None
    # Together satisfiable exactly when the answer is no.
    formulas: list[str] = field(default_factory=list)


def random_condition(rng: random.Random, colours: int, atoms: int) -> str:
    if atoms == 1:
        sign = "!" if rng.random() < 0.1 else ""
        return f"{rng.choice(['Fin', 'Inf'])}({sign}{rng.randrange(colours)})"
    cut = rng.randint(1, atoms - 1)
    left, right = (random_condition(rng, colours, n) for n in (cut, atoms - cut))
    return f"({left}{rng.choice('&|')}{right})"


def random_automaton(rng: random.Random) -> str:
    """A nondeterministic part, coloured now and then, feeding a deterministic one."""
    loose, colours = rng.randint(0, 2), rng.randint(1, 4)
    size, coloured = loose + rng.randint(1, 3), rng.random() < 0.3
    letters = rng.choice([["0", "!0"], ["0&1", "0&!1", "!0"]])
    edges = []
    for source in range(size):
        for letter in letters:
            if source < loose:
                targets = [q for q in range(size) if rng.random() < 0.5]
            else:
                targets = [rng.randrange(loose, size)] * (rng.random() < 0.92)
            for target in targets:
                chance = 0.35 if coloured or source >= loose else 0
                marks = [c for c in range(colours) if rng.random() < chance]
                edges.append((source, letter, target, marks))
    condition = f"{colours} {random_condition(rng, colours, rng.randint(1, 5))}"
    starts = [0, size - 1] if size > 1 and rng.random() < 0.15 else [0]
    return families.hoa(["a", "b"], condition, size, edges, starts)


def dense_automaton(size: int, density: float, share: float, rng: random.Random) -> str:
    """`density` edges a state on each of two letters, and a `share` of accepting states."""
    accepting = set(rng.sample(range(size), max(1, round(share * size))))
    edges = []
    for letter in ("0", "!0"):
        cells = {
            rng.randrange(size),
            *rng.sample(range(size**2), round(density * size)),
        }
        for source, target in (divmod(cell, size) for cell in sorted(cells)):
            edges.append((source, letter, target, [0] * (source in accepting)))
    return families.hoa(["a"], families.BUCHI, size, edges, [0])


def implications(name: str) -> list[Case]:
    size, seed = map(int, name.split(":")[1:])
    rng, cases = random.Random(seed), []
    for number in range(10):
        formulas = requirements.patterns(size + 1, rng)
        claim, *given = map(requirements.violations, formulas)
        texts = [requirements.union([claim]), requirements.union(given)]
        refuted = [f"!({formulas[0]})", *map(str, formulas[1:])]
        cases.append(Case(f"{name}-{number}", texts, "included", None, refuted))
    return cases


def stream_path(name: str) -> Path:
    return Path(name) if Path(name).exists() else CORPUS / f"{name}.hoa.xz"


def answered(name: str, answers: Path) -> list[Case]:
    texts, entries = load(name), json.loads(lzma.decompress(answers.read_bytes()))
    width = len(texts) // len(entries)
    question = "included" if width == 2 else "universal"
    groups = (texts[i : i + width] for i in range(0, len(texts), width))
    return [
        Case(entry["name"], group, question, entry["holds"], entry["formulas"])
        for entry, group in zip(entries, groups, strict=True)
    ]


def load(name: str) -> list[str]:
    kind, *numbers = name.split(":")
    if numbers:
        size, seed = map(int, numbers)
        rng = random.Random(seed)
        if kind == "random":
            return [random_automaton(rng) for _ in range(size)]
        if kind == "dense":
            grid = [(r, f) for r in (1.6, 1.8, 2, 2.2, 2.6, 3) for f in (0.1, 0.5)]
            return [dense_automaton(size, r, f, rng) for r, f in grid]
        if kind == "specs":
            return [text for case in implications(name) for text in case.automata]
        return families.FAMILIES[kind].build(size, rng)
    path = stream_path(name)
    if not path.exists():
        raise SystemExit(f"{name}: no such file or folder, nor is there {path}")
    if path.is_dir():
        return [file.read_bytes().decode() for file in sorted(path.glob("*.hoa"))]
    data = path.read_bytes()
    text = (lzma.decompress(data) if path.suffix == ".xz" else data).decode()
    return [part.lstrip() + "--END--\n" for part in text.split("--END--")[:-1]]


def labels(name: str, count: int) -> list[str]:
    path = Path(name)
    if path.is_dir():
        return [file.stem for file in sorted(path.glob("*.hoa"))]
    return [f"{path.name}-{i}" for i in range(count)]


def automata(name: str, every: int) -> list[Case]:
    texts = load(name)
    named = zip(labels(name, len(texts)), texts, strict=True)
    return [Case(label, [text]) for label, text in named][::every]


def questions(name: str, every: int) -> list[Case]:
    if name.startswith("specs:"):
        return implications(name)[::every]
    answers = Path(str(stream_path(name)).removesuffix(".hoa.xz") + ".json.xz")
    if answers.exists():
        return answered(name, answers)[::every]
    texts = load(name)
    label = labels(name, len(texts))
    if name.startswith("dense:"):
        return [Case(a, [b], "universal") for a, b in zip(label, texts, strict=True)][
            ::every
        ]
    if family := families.FAMILIES.get(name.split(":")[0]):
        return [Case(name, texts, family.question, family.holds)]
    paired, generated = "pairs" in Path(name).name, name.startswith("random:")
    cases = []
    for i in range(0, len(texts), 2 * every if paired else every):
        if not paired:
            for question in ("empty", "universal"):
                cases.append(Case(f"{label[i]}-{question}", [texts[i]], question))
        if paired or generated and i + 1 < len(texts):
            pair = texts[i : i + 2]
            cases.append(Case(f"{label[i]}-forth", pair, "included"))
            cases.append(Case(f"{label[i]}-back", pair[::-1], "included"))
    return cases
