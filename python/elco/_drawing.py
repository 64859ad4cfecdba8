"""SVG for notebooks."""

import re
import subprocess
import unicodedata
from html import escape
from itertools import groupby, pairwise

from . import _native

GRAPHVIZ_SECONDS = 10

# In pixels.
STEP, ROW, SWING, CHARACTER, MARGIN = 32, 28, 16, 8, 12
# A larger word is folded and then cut, and the drawing says so.
MOST_COLUMNS, MOST_ROWS, LONGEST_NAME = 40, 64, 40
# A wider bus is in hexadecimal.
WIDEST_DECIMAL = 16
INK, SHADE, GRID, OPEN = "#0072B2", "#FDF0D5", "#DDDDDD", "#BBBBBB"


def draw_graph(dot: str) -> str | None:
    """None without Graphviz, and then a notebook shows the text form."""
    try:
        run = subprocess.run(
            ["dot", "-Tsvg"],
            input=dot.encode(),
            capture_output=True,
            check=True,
            timeout=GRAPHVIZ_SECONDS,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return run.stdout.decode()


def columns_of(letters: list[list[bool | None]], loop: int) -> list[int | None]:
    """The step that each column starts at, or None for one that stands for those left out.

    In a long word, equal letters share a column. If that is not enough, the ends of the prefix and of the cycle stay.
    """
    steps = [*range(len(letters))]
    if len(steps) > MOST_COLUMNS:
        steps = [s for s in steps if s in (0, loop) or letters[s] != letters[s - 1]]
    parts = [s for s in steps if s < loop], [s for s in steps if s >= loop]
    columns: list[int | None] = []
    for part, other in zip(parts, reversed(parts)):
        room = max(MOST_COLUMNS // 2, MOST_COLUMNS - len(other))
        half = (room - 1) // 2
        columns += part if len(part) <= room else [*part[:half], None, *part[-half:]]
    return columns


def wires_of(names: list[str]) -> list[tuple[str, list[int]]]:
    """A caption and positions among `names`. The bits of a bus with consecutive indices are together, highest first."""
    families: dict[str | int, list[tuple[int, int]]] = {}
    for position, name in enumerate(names):
        bit = re.fullmatch(r"(.+)\[(0|[1-9][0-9]{0,8})\]", name)
        key, index = (bit[1], int(bit[2])) if bit else (position, 0)
        families.setdefault(key, []).append((index, position))
    wires = []
    for bus, bits in families.items():
        ranked = enumerate(sorted(bits, reverse=True))
        for _, run in groupby(ranked, lambda own: own[0] + own[1][0]):
            indices, positions = zip(*(bit for _, bit in run))
            whole = f"{bus}[{indices[0]}:{indices[-1]}]"
            wires.append((whole if indices[1:] else names[positions[0]], [*positions]))
    return wires


def number(bits: tuple[bool | None, ...]) -> str | None:
    """None if all are open, and in binary if some are."""
    digits = "".join("x" if bit is None else str(int(bit)) for bit in bits)
    if None in bits:
        return f"0b{digits}" if digits.strip("x") else None
    return (str if len(bits) <= WIDEST_DECIMAL else hex)(int(digits, 2))


def draw_word(word: _native.Word, title: str = "") -> str:
    """A timing diagram: a row for each proposition or bus, with the cycle shaded."""
    length, wires = word.prefix_len() + word.cycle_len(), wires_of(word.propositions())
    letters = [word.values(step) for step in range(length)]
    columns = columns_of(letters, word.prefix_len())
    # If not all names fit, those that change come first, and those at rest last.
    bits = [*zip(*letters)]
    rows = [[*zip(*(bits[bit] for bit in positions))] for _, positions in wires]
    by_interest = sorted(
        range(len(wires)), key=lambda n: (len({*rows[n]}) < 2, not any(rows[n][0]))
    )
    shown = sorted(by_interest[:MOST_ROWS])
    captions = [caption(wires[wire][0]) for wire in shown]
    cells = [
        [None if step is None else number(rows[wire][step]) for step in columns]
        for wire in shown
    ]
    labels = [str(length - 1), *(caption(cell or "") for row in cells for cell in row)]
    pitch = max(STEP, MARGIN + max(map(text_width, labels)))
    left = 2 * MARGIN + max(map(text_width, ["step", *captions]))
    top = MARGIN + ROW * (2 if title else 1)
    right, bottom = left + pitch * len(columns), top + ROW * len(shown)
    cycle = left + pitch * columns.index(word.prefix_len())
    parts = [
        f'<rect x="{cycle}" y="{top - ROW}" width="{right - cycle}" height="{bottom - top + ROW}" fill="{SHADE}"/>',
        text(MARGIN, MARGIN + SWING, title),
        text(left - MARGIN, top - 10, "step", "end"),
    ]
    for x in range(left, right + 1, pitch):
        parts.append(f'<path d="M{x} {top - ROW}V{bottom}" stroke="{GRID}"/>')
    for x, step in zip(range(left + pitch // 2, right, pitch), columns):
        parts.append(text(x, top - 10, "…" if step is None else str(step), "middle"))
    for row, wire in enumerate(shown):
        low = top + ROW * row + (ROW + SWING) // 2
        parts.append(text(left - MARGIN, low - 3, captions[row], "end"))
        parts += (bus if wires[wire][1][1:] else wave)(cells[row], left, low, pitch)
    parts.append(loop_arrow(cycle, right, bottom))
    ends = f"steps {word.prefix_len()} to {length - 1} repeat"
    notes = [
        f"cycle: {ends if word.cycle_len() > 1 else f'step {length - 1} repeats'} for ever"
    ]
    if any(
        None not in (a, b) and b != (a or 0) + 1
        for a, b in pairwise([*columns, length])
    ):
        notes.append("a column lasts until the step of the next")
    if None in columns or len(shown) < len(wires):
        notes.append(
            f"shown: {len(shown)} of {len(wires)} names; to_vcd() has every step of all"
        )
    for line, note in enumerate(notes):
        parts.append(text(MARGIN, bottom + ROW + SWING * (line + 1), note))
    width = MARGIN + max(
        right, *(MARGIN + text_width(line) for line in [title, *notes])
    )
    height = bottom + ROW + SWING * len(notes) + MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
        f' font-family="monospace" font-size="13"><rect width="{width}" height="{height}" fill="white"/>'
        f"{''.join(parts)}</svg>"
    )


def wave(values: list[str | None], left: int, low: int, pitch: int) -> list[str]:
    """A line that is high where the value is 1, and a grey band where it is open."""
    bands, path, is_joined = [], "", False
    for step, value in enumerate(values):
        x = left + pitch * step
        if value is None:
            bands.append(band(x, low, pitch, f'fill="{OPEN}"'))
        else:
            path += f"{'L' if is_joined else 'M'}{x} {low - SWING * int(value)}h{pitch}"
        is_joined = value is not None
    return [*bands, f'<path d="{path}" fill="none" stroke="{INK}" stroke-width="2"/>']


def bus(values: list[str | None], left: int, low: int, pitch: int) -> list[str]:
    """A box with the number for each stretch without change."""
    parts = []
    for value, steps in groupby(values):
        width = pitch * len([*steps])
        if value is None:
            parts.append(band(left, low, width, f'fill="{OPEN}"'))
        else:
            parts.append(band(left, low, width, f'fill="none" stroke="{INK}" rx="4"'))
            parts.append(text(left + width // 2, low - 3, caption(value), "middle"))
        left += width
    return parts


def band(x: int, low: int, width: int, style: str) -> str:
    return f'<rect x="{x}" y="{low - SWING}" width="{width}" height="{SWING}" {style}/>'


def loop_arrow(start: int, end: int, top: int) -> str:
    return f'<path d="M{end} {top}v16H{start}V{top + 2}m-4 7l4 -7l4 7" fill="none" stroke="black"/>'


def caption(name: str) -> str:
    """XML has no way to write most control characters."""
    shown = "".join(c if c.isprintable() else "\ufffd" for c in name[:LONGEST_NAME])
    return shown + "…" * (len(name) > LONGEST_NAME)


def text_width(content: str) -> int:
    return CHARACTER * sum(
        1 + (unicodedata.east_asian_width(c) in "WF") for c in content
    )


def text(x: int, y: int, content: str, anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(content)}</text>'
