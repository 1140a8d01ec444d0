"""`memd sweep --scheduler` against a real scheduler and real worker processes on this machine."""

import json
import socket
import subprocess
import sys
import threading
import time

import pytest

from memd_core import cluster
from tests.support import FIXTURES

distributed = pytest.importorskip("distributed")

SWEEP = ("sweep", FIXTURES / "bohai.json", "--vary", "uncertainty.time_ratio=0,0.1,0.2,0.3", "--effort", 0.05, "--json")


@pytest.fixture
def scheduler():
    """A scheduler with no workers yet."""
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, processes=False, **options) as running:
        yield running


@pytest.fixture
def workers(scheduler, tmp_path):
    """Two processes, by worker name, with no nanny to restart them."""
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address, "--host", "127.0.0.1"]
    command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--nthreads", "1"]
    command += ["--local-directory", str(tmp_path)]
    processes = {name: subprocess.Popen([*command, "--name", name], stderr=subprocess.DEVNULL) for name in "ab"}
    try:
        with distributed.Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)
        yield processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


def without_timings(outcome):
    assert outcome.code == 0, outcome.err
    results = json.loads(outcome.out)
    for result in results:
        del result["plan"]["search"]["seconds"]
    return results


def test_a_cluster_that_loses_a_worker_gives_the_local_results(memd, scheduler, workers):
    local = without_timings(memd(*SWEEP, "--workers", 1))
    ended, killed = threading.Event(), []

    def kill_one_at_work():
        states = scheduler.scheduler
        while not (killed or ended.is_set()):
            some_done = any(group.duration for group in list(states.task_groups.values()))
            for worker in [worker for worker in list(states.workers.values()) if some_done and worker.processing][:1]:
                workers[worker.name].kill()
                killed.append(worker.name)
            time.sleep(0.005)

    killer = threading.Thread(target=kill_one_at_work)
    killer.start()
    try:
        outcome = memd(*SWEEP, "--scheduler", scheduler.scheduler_address)
    finally:
        ended.set()
        killer.join()
    assert killed
    assert without_timings(outcome) == local


def test_a_scheduler_without_workers_is_exit_2(memd, scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "WITHOUT_WORKERS_S", 0.2)
    outcome = memd(*SWEEP, "--scheduler", scheduler.scheduler_address)
    assert outcome.code == 2
    assert "no workers" in outcome.err


@pytest.fixture
def silent_address():
    """A port that is held, so that nothing else can answer on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_an_address_where_nothing_answers_is_exit_2(memd, silent_address, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    outcome = memd(*SWEEP, "--scheduler", silent_address)
    assert outcome.code == 2
    assert "No Dask scheduler answers" in outcome.err


def test_a_scheduler_needs_the_extra(memd, silent_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = memd(*SWEEP, "--scheduler", silent_address)
    assert outcome.code == 2
    assert "dask[distributed]" in outcome.err and "memd[" not in outcome.err


def test_local_workers_and_a_scheduler_do_not_go_together(memd, silent_address):
    outcome = memd(*SWEEP, "--scheduler", silent_address, "--workers", 2)
    assert outcome.code == 2
    assert "--workers" in outcome.err


@pytest.mark.parametrize("address", ["nonsense://x", "tcp://127.0.0.1:port", "127.0.0.1", ""])
def test_a_malformed_address_is_exit_2(memd, address):
    outcome = memd(*SWEEP, "--scheduler", address)
    assert outcome.code == 2
    assert "is not a scheduler's address" in outcome.err
