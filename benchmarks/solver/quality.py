"""How good the plans are: against references, against peers, and with parts of the search switched off."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from statistics import mean, stdev

from benchmarks.solver import peers
from benchmarks.solver.cases import Case, bohai_rows, bohai_rows_by_sea, tenfold
from dashboard import api
from geodata.travel import travel_for
from memd_core.search.tuning import Tuning
from memd_core.solver import solve

Rows = Iterator[list[str]]
WORKERS = 2
_SEEDS = range(5)
_SECONDS = 20


def bohai() -> Rows:
    yield ["Search time", "Mean gap, 5 seeds", "Worst"]
    case = bohai_rows()[0]
    for seconds in (2, 10):
        gaps = [case.gap(api.solve(case.scenario, seconds=seconds, seed=seed, workers=WORKERS)) for seed in _SEEDS]
        yield [f"{seconds} s", f"{mean(gaps):+.2f}%", f"{max(gaps):+.2f}%"]


def rows() -> Rows:
    yield ["Change to the case", "Reference", "Mean gap, 3 seeds", "Worst", "Ships", "Slowest"]
    every_gap = []
    for case in bohai_rows():
        plans, seconds = zip(*(_timed(case.scenario, seed) for seed in range(3)), strict=True)
        gaps, ships = [case.gap(plan) for plan in plans], sorted({len(plan.routes) for plan in plans})
        every_gap += gaps
        figures = [f"{mean(gaps):+.2f}%", f"{max(gaps):+.2f}%", ", ".join(map(str, ships)), f"{max(seconds):.1f} s"]
        yield [case.name, f"{case.reference:,}", *figures]
    yield ["All", "", f"{mean(every_gap):+.2f}%", f"{max(every_gap):+.2f}%", "", ""]


def seeds() -> Rows:
    """The same rows by sea, and one more in which the surge makes the packing bound weak."""
    yield ["Change to the case", "Best of 10 seeds", "Mean above it", "Worst above it", "Ships", "Slowest"]
    for name, scenario in bohai_rows_by_sea().items():
        api.distances(scenario)
        plans, seconds = zip(*(_timed(scenario, seed) for seed in range(10)), strict=True)
        upper = min(plan.costs.upper for plan in plans)
        costs = [Case(name, scenario, 0, upper).cost(plan) for plan in plans]
        gaps = [100 * (cost / min(costs) - 1) for cost in costs]
        ships = ", ".join(map(str, sorted({len(plan.routes) for plan in plans})))
        yield [name, f"{min(costs):,.0f}", f"{mean(gaps):.2f}%", f"{max(gaps):.2f}%", ships, f"{max(seconds):.1f} s"]


def or_tools() -> Rows:
    """Both at equal times, on one core."""
    yield ["After", "OR-Tools, given the port", "memd, choosing it too"]
    case = bohai_rows()[0]
    port = api.solve(case.scenario, workers=1, effort=0.1).open_reserves[0]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(peers.or_tools, case.scenario, port, 10).result()
    goods = case.cost(result.orders) - min(result.costs)[0]
    for seconds in (1, 3, 10):
        theirs = min(cost for cost, found_after in result.costs if found_after <= seconds) + goods
        yield [
            f"{seconds} s",
            f"{theirs:,.0f}",
            f"{case.cost(api.solve(case.scenario, seconds=seconds, workers=1)):,.0f}",
        ]


def public(cases: Sequence[Case], seeds: int) -> Rows:
    """PyVRP uses both cores by running two seeds, and keeps the better."""
    yield ["Instance", "Best known", "memd, mean gap", "Worst", "PyVRP, mean gap"]
    for case in cases:
        ours, theirs = [], []
        for seed in range(seeds):
            ours.append(case.gap(api.solve(case.scenario, seconds=_SECONDS, seed=seed, workers=WORKERS)))
            if peers.pyvrp_can_express(case.scenario):
                with ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool:
                    runs = pool.map(
                        partial(peers.pyvrp, case.scenario, seconds=_SECONDS),
                        range(seed * WORKERS, (seed + 1) * WORKERS),
                    )
                    theirs.append(min(case.gap(orders) for orders in runs if api.check(case.scenario, orders).valid))
        peer = f"{mean(theirs):+.2f}%" if theirs else "cannot express it"
        yield [case.name, f"{case.reference:,}", f"{mean(ours):+.2f}%", f"{max(ours):+.2f}%", peer]


def mixed_preset() -> Rows:
    yield ["Seed", "`lower`", "First plan", "Done"]
    scenario = api.load_scenario("bohai-fleet")
    api.distances(scenario)
    for seed in range(3):
        began = time.perf_counter()
        plans_at: list[float] = []

        def watch(progress: api.Progress, began: float = began, plans_at: list[float] = plans_at) -> None:
            plans_at += [time.perf_counter() - began] * (progress.best is not None)

        plan = api.solve(scenario, seed=seed, workers=WORKERS, on_progress=watch)
        assert plan.costs is not None
        yield [str(seed), f"{plan.costs.lower:,.0f}", f"{plans_at[0]:.2f} s", f"{time.perf_counter() - began:.1f} s"]


def bound() -> Rows:
    yield ["Case", "`lower`", "Lower bound", "Proved gap", "Time of the proof"]
    every_row = bohai_rows()
    for case in (every_row[0], every_row[13], tenfold()):
        plan, began = api.solve(case.scenario, workers=WORKERS), time.perf_counter()
        plan = api.prove(plan)
        seconds = time.perf_counter() - began
        yield [case.name, f"{case.cost(plan):,.0f}", f"{plan.lower_bound:,.0f}", f"{plan.gap:.2%}", f"{seconds:.1f} s"]


def ablation(cases: Sequence[Case], seeds: int) -> Rows:
    """At default effort, paired by case and seed."""
    yield ["Search", "Mean gap", "Against the full search (± standard error)", "Worse / better"]
    full = Tuning()
    variants = {
        "Full": full,
        "No pheromone": replace(full, pheromone=False),
        "No ants": replace(full, ant_share=0.0),
        "No tabu list": replace(full, tenure=0, return_tenure=0),
        "No tabu search": replace(full, tabu_search=False),
    }
    baseline: list[float] = []
    for name, tuning in variants.items():
        gaps = [
            case.gap(solve(case.scenario, travel_for(case.scenario), seed=seed, workers=WORKERS, tuning=tuning))
            for case in cases
            for seed in range(100, 100 + seeds)
        ]
        baseline = baseline or gaps
        losses = [gap - base for gap, base in zip(gaps, baseline, strict=True)]
        tally = f"{sum(loss > 1e-6 for loss in losses)} / {sum(loss < -1e-6 for loss in losses)}"
        against = [f"{mean(losses):+.3f} ± {stdev(losses) / len(losses) ** 0.5:.3f}", tally]
        yield [name, f"{mean(gaps):+.2f}%", *(against if tuning != full else ["", ""])]


def _timed(scenario: api.Scenario, seed: int) -> tuple[api.Plan, float]:
    began = time.perf_counter()
    return api.solve(scenario, seed=seed, workers=WORKERS), time.perf_counter() - began
