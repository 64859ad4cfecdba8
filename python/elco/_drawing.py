"""SVG for notebooks."""

import subprocess
import unicodedata
from html import escape

from . import _native

GRAPHVIZ_SECONDS = 10

# In pixels.
STEP, ROW, SWING, CHARACTER, MARGIN = 32, 28, 16, 8, 12
# A larger word is cut, and the drawing says so.
MOST_STEPS, MOST_ROWS, LONGEST_NAME = 200, 64, 40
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


def draw_word(word: _native.Word, title: str = "") -> str:
    """A timing diagram: a row for each proposition, with the cycle shaded."""
    length, names = word.prefix_len() + word.cycle_len(), word.propositions()
    steps, shown = min(length, MOST_STEPS), names[:MOST_ROWS]
    captions = [caption(name) for name in shown]
    left = 2 * MARGIN + max(map(text_width, ["step", *captions]))
    top = MARGIN + ROW * (2 if title else 1)
    right, bottom = left + STEP * steps, top + ROW * len(shown)
    cycle = left + STEP * min(word.prefix_len(), steps)
    parts = [
        f'<rect x="{cycle}" y="{top - ROW}" width="{right - cycle}" height="{bottom - top + ROW}" fill="{SHADE}"/>',
        text(MARGIN, MARGIN + SWING, title),
        text(left - MARGIN, top - 10, "step", "end"),
    ]
    for step in range(steps + 1):
        parts.append(
            f'<path d="M{left + STEP * step} {top - ROW}V{bottom}" stroke="{GRID}"/>'
        )
    for step in range(steps):
        parts.append(
            text(left + STEP * step + STEP // 2, top - 10, str(step), "middle")
        )
    for row, name in enumerate(shown):
        low = top + ROW * row + (ROW + SWING) // 2
        parts.append(text(left - MARGIN, low - 3, captions[row], "end"))
        parts += wave([word.value(step, name) for step in range(steps)], left, low)
    if steps == length:
        parts.append(loop_arrow(cycle, right, bottom))
    ends = f"steps {word.prefix_len()} to {length - 1} repeat"
    notes = [
        f"cycle: {ends if word.cycle_len() > 1 else f'step {length - 1} repeats'} for ever"
    ]
    if steps < length or len(shown) < len(names):
        notes.append(
            f"shown: {steps} of {length} steps, {len(shown)} of {len(names)} names"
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


def wave(values: list[bool | None], left: int, low: int) -> list[str]:
    """A line that is high where the value is true, and a grey band where it is open."""
    bands, path, is_joined = [], "", False
    for step, value in enumerate(values):
        x = left + STEP * step
        if value is None:
            bands.append(
                f'<rect x="{x}" y="{low - SWING}" width="{STEP}" height="{SWING}" fill="{OPEN}"/>'
            )
        else:
            path += f"{'L' if is_joined else 'M'}{x} {low - SWING * value}h{STEP}"
        is_joined = value is not None
    return [*bands, f'<path d="{path}" fill="none" stroke="{INK}" stroke-width="2"/>']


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
