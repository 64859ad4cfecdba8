import os
import pickle
import runpy
import signal
import subprocess
import sys

import elco
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

DESIGN = "models/round-robin"


class Crash(WorkerPlugin):
    """The first worker to reach its tenth job dies in it."""

    def __init__(self, marker):
        self.marker, self.jobs = marker, 0

    def transition(self, key, start, finish, **_):
        self.jobs += finish == "executing"
        if self.jobs == 10 and not self.marker.exists():
            self.marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)


def test_every_answer_comes_in_order_though_a_worker_is_lost(tmp_path):
    ask_all = runpy.run_path("examples/cluster.py")["ask_all"]
    circuit = elco.read_circuit(f"{DESIGN}/design.aag")
    properties = [*elco.read_stream(f"{DESIGN}/properties.hoa")] * 30
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(Crash(tmp_path / "crashed"))
        answers = ask_all(client, properties, circuit, timeout=60)
        (late,) = ask_all(client, properties[:1], timeout=0)
    assert (tmp_path / "crashed").exists()
    assert [answer.holds for answer in answers] == [True, False] * 30
    assert elco.accepts(circuit, answers[-1].counterexample)
    assert late.limit == "time"


def test_the_script_asks_whether_each_automaton_is_universal():
    command = [sys.executable, "examples/cluster.py", "models/often-a.hoa"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout) == (1, "fails: 1\ncounterexample: cycle{!a}\n")
    assert "100% Completed" in run.stderr


def test_answers_and_errors_pickle(often):
    def copy(value):
        return pickle.loads(pickle.dumps(value))

    verdict = copy(elco.included(often, ~often))
    assert (verdict.holds, verdict.accepted_by) == (False, "left")
    assert elco.accepts(copy(often), verdict.counterexample)
    assert copy(elco.check(often, [~often])[0]).holds is False
    assert copy(elco.consistent(often)).example.cycle_len == 1
    assert copy(elco.Claim.holds(often, often).core()).members == [0]
    for call in [
        lambda: elco.read("README.md"),
        lambda: elco.project(often, "nobody"),
        lambda: elco.complement(often, timeout=0),
    ]:
        with pytest.raises(elco.Error) as raised:
            call()
        same, error = copy(raised.value), raised.value
        assert (type(same), str(same), vars(same)) == (
            type(error),
            str(error),
            vars(error),
        )
