#!/usr/bin/env python3
"""Run the manual's SymbiYosys line on a pass and a failure of each mode, and read elco's waveform of one with pyvcd.

The variables YOSYS, SMTBMC and WITNESS may name other programs than YoWASP's, whose first start takes minutes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import traces
from yosys_check import ROOT, quoted

MANUAL = "docs/yosys.md"


def statuses(folder: Path, *tasks: str, options: str = "") -> dict[str, str]:
    """`options` are for elco."""
    line = quoted(MANUAL, r"^(sby .*)").replace("elco sby", f"elco sby {options}")
    command = ["sh", "-c", f"yowasp-{line} {' '.join(tasks)} -f"]
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=False)
    return {
        task: (folder / f"design_{task}" / "status").read_text().split()[0]
        for task in tasks
    }


def check_modes(folder: Path) -> None:
    expected = {mode: "PASS" for mode in ("prove", "bmc", "live")}
    expected |= {f"{mode}_bug": "FAIL" for mode in expected}
    assert (found := statuses(folder, *expected)) == expected, found
    for task in ("prove_bug", "bmc_bug"):
        assert (folder / f"design_{task}/engine_0/trace.vcd").exists()
        log = (folder / f"design_{task}/logfile.txt").read_text()
        assert "failed assertion top.timer.in_range" in log
    lasso = (folder / "design_live_bug/engine_0/trace.aiw").read_text()
    assert lasso.startswith("1\nj0\n")


def check_names(folder: Path) -> None:
    lines = quoted(MANUAL, r"^(cd design_prove_bug/model\n.*)")
    run = subprocess.run(
        ["sh", "-c", lines], cwd=folder, capture_output=True, text=True, check=False
    )
    assert run.stdout.startswith("fails: timer.in_range\n"), run
    waveform = folder / "design_prove_bug/model/trace/1.vcd"
    last = traces.waveform(waveform, "timer")[1]
    assert sum(last[f"left[{bit}]"] << bit for bit in range(4)) == 12
    marks = traces.waveform(waveform, "lasso")
    assert [marks[step]["fails"] for step in (0, 1)] == [False, True]


def check_depths(folder: Path) -> None:
    """The bug shows in the second step."""
    found = statuses(folder, "bmc", "bmc_bug", options="--timeout 0.000001")
    assert "PASS" not in found.values(), found
    text = (folder / "design.sby").read_text()
    for depth, status in ((1, "PASS"), (2, "FAIL")):
        changed = text.replace("[options]", f"[options]\ndepth {depth}")
        (folder / "design.sby").write_text(changed)
        assert statuses(folder, "bmc_bug") == {"bmc_bug": status}, depth


def main() -> None:
    tool = Path(shutil.which(sys.argv[1]) or sys.argv[1]).resolve()
    os.environ["PATH"] = f"{tool.parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(ROOT / "models" / "timer", Path(name, "timer")))
        check_modes(folder)
        check_names(folder)
        check_depths(folder)


if __name__ == "__main__":
    main()
