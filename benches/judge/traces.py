"""Reads the files of `--trace` with readers that elco did not write."""

from pathlib import Path
from urllib.parse import unquote

from vcd.reader import TokenKind, tokenize
from words import Letter

from netlist import Netlist


def waveform(file: Path, scope: str) -> dict[int, Letter]:
    """By time, the values that are 0 or 1 of the signals directly in `scope`, with pyvcd."""
    names: dict[str, list[list[str]]] = {}
    scopes, times = [], {}
    now: Letter = {}
    with file.open("rb") as stream:
        for token in tokenize(stream):
            if token.kind is TokenKind.SCOPE:
                scopes.append(token.scope.ident)
            elif token.kind is TokenKind.UPSCOPE:
                scopes.pop()
            elif token.kind is TokenKind.VAR and scopes[-1] == scope:
                var = token.var
                name = unquote(var.reference.removeprefix("\\"))
                index = (var.size - 1, 0) if var.size > 1 else None
                index_or_bit = index if var.bit_index is None else var.bit_index
                names.setdefault(var.id_code, []).append(bit_names(name, index_or_bit))
            elif token.kind is TokenKind.CHANGE_TIME:
                now = times[token.time_change] = dict(now)
            elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
                is_scalar = token.kind is TokenKind.CHANGE_SCALAR
                code, value = token.scalar_change if is_scalar else token.vector_change
                digits = f"{value:b}" if isinstance(value, int) else value
                for bits in names.get(code, []):
                    for bit, digit in zip(bits, digits.zfill(len(bits)), strict=True):
                        now.pop(bit, None)
                        now.update({bit: digit == "1"} if digit in "01" else {})
    return times


def bit_names(name: str, index: int | tuple[int, int] | None) -> list[str]:
    if index is None:
        return ["" if name == "%" else name]
    high, low = (index, index) if isinstance(index, int) else index
    return [f"{name}[{bit}]" for bit in range(high, low - 1, -1)]


def lasso(file: Path) -> tuple[list[Letter], int]:
    """The letters of elco's waveform, and the position where the cycle starts."""
    marks = [letter["cycle"] for letter in waveform(file, "lasso").values()]
    return [*waveform(file, "word").values()][:-1], marks.index(True)


def replays(file: Path, system: Netlist, letters: list[Letter], loop: int) -> bool:
    """Whether the AIGER witness gives the word on the circuit, and ends in an earlier state."""
    status, _, first, *steps = file.read_text().partition("\n.\n")[0].split("\n")
    state, states = [*map(int, first)], []
    if status != "1" or state != [reset for *_, reset in system.latches]:
        return False
    for step, inputs in enumerate(steps):
        states.append(state)
        values = dict(zip(system.inputs, map(int, inputs), strict=True))
        values |= {old: bit for (old, *_), bit in zip(system.latches, state)}
        value = system.evaluate(values, int.__and__)
        position = step if step < loop else loop + (step - loop) % (len(letters) - loop)
        if any(value(system.signals[n]) != bit for n, bit in letters[position].items()):
            return False
        state = [value(new) for _, new, _ in system.latches]
    return len(steps) >= len(letters) and state in states
