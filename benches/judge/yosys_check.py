#!/usr/bin/env python3
"""Run the README's Yosys line on designs that a synthesis script would change, and check their verdicts.

Also replay elco's AIGER witness on the README's design in Yosys, and compare the two waveforms.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import spot
import traces

ROOT = Path(__file__).resolve().parents[2]
ARBITER = ROOT / "models" / "round-robin"
# Yosys's `sim` takes so long for a step.
PERIOD = 10

# The ports and the body of a module, and whether each formula holds.
DESIGNS: list[tuple[str, str, dict[str, bool]]] = [
    (
        "input a, output reg o",
        "always @(posedge clk) if (a) o <= 1;",
        {"G o": False, "!o": False, "G (a -> X G o)": True},
    ),
    (
        "input a, output same",
        "reg p, q; always @(posedge clk) {p, q} <= {a, a}; assign same = p == q;",
        {"same": False, "X G same": True},
    ),
    (
        "input rst, input a, output reg q = 0",
        "always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= a;",
        {"!q": True, "G (rst -> !q & X !q)": True, "G (a & !rst -> X (q | rst))": True},
    ),
    (
        "input rst, output reg q",
        "always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= q;",
        {"!q": False, "G (rst -> G !q)": True},
    ),
    (
        "input write, input at, output out",
        """reg cells [0:1]; assign out = cells[at];
        always @(posedge clk) if (write) cells[at] <= 1;""",
        {"G out": False, "!out": False, "G (write & at -> X G (at -> out))": True},
    ),
    (
        "input [1:0] at, output out",
        """reg cells [0:3]; assign out = cells[at];
        initial begin cells[0] = 1; cells[1] = 1; cells[2] = 1; end""",
        {"G out": False, 'G (!"at[0]" -> out)': True},
    ),
    (
        "input a, output o, output loose",
        "assign o = a ? 1'b1 : 1'bx;",
        {"G o": False, "G (a -> o)": True, "G loose": False, "G !loose": False},
    ),
    (
        "input busy, output [2:1] lane",
        "assign lane[1] = busy; assign lane[2] = 0;",
        {'G ("lane[0]" <-> busy)': True, 'G !"lane[1]"': True},
    ),
]
ASSERTS = "always @* begin assume(a); assert(a); assert(b); end"


def quoted(file: str, pattern: str) -> str:
    found = re.search(pattern, (ROOT / file).read_text(), re.MULTILINE)
    assert found, pattern
    return found[1]


def make_circuit(folder: Path, writer_options: str = "") -> None:
    line = quoted("README.md", r"^(yosys .*\\\n.*)")
    line = line.replace("write_aiger", f"write_aiger {writer_options}")
    subprocess.run(["sh", "-c", line], cwd=folder, check=True)


def verdicts(tool: str, folder: Path, formulas: list[str]) -> list[bool]:
    """Without formulas, those of the circuit's own properties."""
    automata = "\n".join(spot.translate(f, "generic").to_str() for f in formulas)
    command = [tool, "check", "design.aag", *["-"] * bool(formulas), "--json"]
    run = subprocess.run(
        command, cwd=folder, input=automata, capture_output=True, text=True, check=False
    )
    assert run.returncode in (0, 1), run.stderr
    return [json.loads(line)["holds"] for line in run.stdout.splitlines()]


def check_designs(tool: str, folder: Path) -> None:
    def made(ports: str, body: str) -> Path:
        text = f"module top(input clk, {ports});\n{body}\nendmodule\n"
        (folder / "design.v").write_text(text)
        make_circuit(folder)
        return folder

    for ports, body, expected in DESIGNS:
        found = verdicts(tool, made(ports, body), [*expected])
        assert found == [*expected.values()], (body, found)
    own = verdicts(tool, made("input a, input b", ASSERTS), [])
    assert sorted(own) == [False, True], own


def check_the_arbiter(tool: str, folder: Path) -> None:
    make_circuit(folder, "-map design.map")
    psl = quoted("docs/checking.md", r"^ltl2tgba .*?'(.*)'.*# PSL")
    assert verdicts(tool, folder, [psl]) == [True]
    question = [tool, "check", "design.aag", "properties.hoa", "--trace", "."]
    assert subprocess.run(question, cwd=folder, check=False).returncode == 1
    replay = "prep; sim -clock clk -r 2.aiw -map design.map -vcd all.vcd"
    yosys = ["yosys", "-q", "-p", f"read_verilog design.v; {replay}"]
    subprocess.run(yosys, cwd=folder, check=True)
    letters, _ = traces.lasso(folder / "2.vcd")
    simulated = traces.waveform(folder / "all.vcd", "arbiter")
    for step, letter in enumerate(letters):
        del letter["clk"]
        assert letter.items() <= simulated[PERIOD * step].items(), (step, letter)
    assert any(letter["request[0]"] for letter in letters)


def main() -> None:
    tool = str(Path(shutil.which(sys.argv[1]) or sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        check_designs(tool, Path(name))
        check_the_arbiter(tool, shutil.copytree(ARBITER, Path(name, "arbiter")))


if __name__ == "__main__":
    main()
