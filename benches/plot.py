#!/usr/bin/env python3
"""Plot the CSV files of the judge's `--peer` runs: sizes for `complement`, and else cases solved over time."""

import argparse
import csv
from pathlib import Path

import matplotlib.pyplot as plt

Row = dict[str, str]
# Okabe and Ito's colours, which stay apart for readers with colour blindness.
INKS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#000000", "#56B4E9"]
MARKERS = "os^vDxP"


def scatter(rows: list[Row], file: Path) -> None:
    ours, theirs = "states", "spot-high states"
    figure, axes = plt.subplots(figsize=(6, 5.6), layout="constrained")
    rows = [row for row in rows if row["status"] != "unsolved" and row[theirs]]
    for index, name in enumerate(dict.fromkeys(row["set"] for row in rows)):
        x, y = (
            [float(row[column]) + 1 for row in rows if row["set"] == name]
            for column in (theirs, ours)
        )
        ink, marker = INKS[index % len(INKS)], MARKERS[index % len(MARKERS)]
        axes.scatter(x, y, s=10, c=ink, marker=marker, alpha=0.5, label=name)
    values = [float(row[column]) + 1 for row in rows for column in (theirs, ours)]
    span = (min(values) / 1.3, max(values) * 1.3)
    axes.plot(span, span, color="grey", linewidth=0.8)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
    axes.set(xlabel="spot-high, states + 1", ylabel="elco, states + 1")
    axes.set_title("Cases that both solved. Below the line, elco wins.", fontsize=10)
    axes.legend(markerscale=2)
    figure.savefig(file, dpi=110)


def solved_over_time(rows: list[Row], file: Path) -> None:
    sets = list(dict.fromkeys(row["set"] for row in rows))
    figure, panels = plt.subplots(
        1,
        len(sets),
        figsize=(3.2 * len(sets), 3.4),
        layout="constrained",
        squeeze=False,
    )
    tools = list(
        dict.fromkeys(
            column
            for row in rows
            for column in row
            if column == "time" or column.endswith(" time")
        )
    )
    for axes, name in zip(panels[0], sets, strict=True):
        own = [row for row in rows if row["set"] == name]
        for tool, ink in zip(tools, INKS, strict=False):
            solved = [
                row
                for row in own
                if row.get(tool) and (tool != "time" or row["status"] != "unsolved")
            ]
            if times := sorted(float(row[tool]) for row in solved):
                label = tool.removesuffix("time").strip() or "elco"
                axes.step(
                    times,
                    range(1, len(times) + 1),
                    where="post",
                    color=ink,
                    label=label,
                )
        axes.axhline(len(own), color="grey", linewidth=0.8)
        axes.set(xscale="log", xlim=(1e-3, 10), xlabel="seconds a case", title=name)
        axes.legend(loc="lower right")
    panels[0][0].set_ylabel("cases solved")
    figure.savefig(file, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", type=Path, metavar="CSV")
    parser.add_argument("--into", type=Path, default=Path("docs"))
    opts = parser.parse_args()
    rows = [
        row
        for table in opts.tables
        for row in csv.DictReader(table.read_text().splitlines())
    ]
    if "spot-high states" in rows[0]:
        scatter(rows, opts.into / "size.png")
    else:
        solved_over_time(rows, opts.into / "solved.png")


if __name__ == "__main__":
    main()
