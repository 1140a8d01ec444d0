import threading

import psutil
import pytest

from geodata.travel import travel_for
from memd_core.search import workers
from memd_core.search.colony_run import run_colony_input
from memd_core.search.workers import workers_of
from memd_core.solver import solve
from tests.support import case


def routes(name, **options):
    scenario = case(name)
    return solve(scenario, travel_for(scenario), **{"effort": 0.04, "seed": 3, **options}).routes


def own_workers():
    return {child for child in psutil.Process().children() if any("popen_loky" in part for part in child.cmdline())}


@pytest.mark.parametrize("name", ["bohai", "tenfold"])
def test_a_seed_gives_the_same_plan_on_one_worker_or_two(name):
    assert routes(name, workers=1) == routes(name, workers=2)


def test_a_thread_runs_a_colony_with_a_large_table_and_gives_the_same_plan(monkeypatch):
    expected, threads = routes("bohai", workers=1), set()

    def run_and_note(task):
        threads.add(threading.current_thread())
        return run_colony_input(task)

    monkeypatch.setattr(workers, "_MOST_BYTES_SENT", 0)
    monkeypatch.setattr(workers, "run_colony_input", run_and_note)
    assert routes("bohai", workers=2) == expected
    assert threads
    assert threading.current_thread() not in threads


def test_the_restarts_of_a_tight_fleet_give_the_same_plan_on_one_worker_or_two():
    assert routes("bohai", workers=1, effort=0.6) == routes("bohai", workers=2, effort=0.6)


def test_another_seed_gives_another_plan():
    assert routes("bohai", workers=1) != routes("bohai", workers=1, seed=4)


def test_a_killed_worker_costs_a_retry_and_not_the_plan():
    others, killed = own_workers(), []

    def kill_one(progress):
        if progress.best and not killed:
            killed.append(next(iter(own_workers() - others)))
            killed[0].kill()

    workers_of.cache_clear()  # The pool is then new, so the kill is sure to hit it.
    assert routes("bohai", workers=2, on_progress=kill_one) == routes("bohai", workers=1)
    assert killed


def test_two_searches_share_the_pool_without_mixing():
    found = {}
    threads = [
        threading.Thread(target=lambda seed=seed: found.update({seed: routes("bohai", workers=2, seed=seed)}))
        for seed in (1, 2)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == {seed: routes("bohai", workers=1, seed=seed) for seed in (1, 2)}
