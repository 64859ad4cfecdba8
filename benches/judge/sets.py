"""Where cases come from.

NAME            NAME.hoa.xz in the folder that ELCO_CORPUS names
PATH            a HOA stream, plain or .xz, or a folder of one-automaton files
random:N:SEED   N small automata with random structure and acceptance
FAMILY:N:SEED   a scalable question with a known answer, from families.py

A stream whose name contains "pairs" holds automata two by two.
"""

import lzma
import os
import random
from dataclasses import dataclass
from pathlib import Path

import families

CORPUS = Path(os.environ.get("ELCO_CORPUS", "corpus"))


@dataclass
class Case:
    name: str
    automata: list[str]
    question: str = ""
    expected: bool | None = None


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


def load(name: str) -> list[str]:
    kind, *numbers = name.split(":")
    if numbers:
        size, seed = map(int, numbers)
        rng = random.Random(seed)
        if kind == "random":
            return [random_automaton(rng) for _ in range(size)]
        return families.FAMILIES[kind].build(size, rng)
    path = Path(name) if Path(name).exists() else CORPUS / f"{name}.hoa.xz"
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
    texts = load(name)
    label = labels(name, len(texts))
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
