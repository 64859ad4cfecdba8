#!/usr/bin/env python3
"""Replay elco's AIGER witness on the README's design in Yosys, and compare the two waveforms."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import traces

DESIGN = Path(__file__).resolve().parents[2] / "models" / "round-robin"
SYNTHESIS = "synth -flatten; dffunmap; aigmap; opt_clean"
# Yosys's `sim` takes so long for a step.
PERIOD = 10


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = shutil.copytree(DESIGN, Path(name, "design"))

        def yosys(script: str) -> None:
            subprocess.run(
                ["yosys", "-q", "-p", f"read_verilog design.v; {script}"],
                cwd=folder,
                check=True,
            )

        yosys(f"{SYNTHESIS}; write_aiger -symbols -map design.map design.aig")
        question = ["check", "design.aig", "properties.hoa", "--trace", "."]
        assert (
            subprocess.run([sys.argv[1], *question], cwd=folder, check=False).returncode
            == 1
        )
        yosys("prep; sim -clock clk -r 2.aiw -map design.map -vcd all.vcd")
        letters, _ = traces.lasso(folder / "2.vcd")
        simulated = traces.waveform(folder / "all.vcd", "arbiter")
        for step, letter in enumerate(letters):
            del letter["clk"]
            assert letter.items() <= simulated[PERIOD * step].items(), (step, letter)
        assert any(letter["request[0]"] for letter in letters)


if __name__ == "__main__":
    main()
