"""How good the plans are: against references, against peers, and with parts of the search switched off."""

import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean, median, stdev

from benchmarks.solver import peers
from benchmarks.solver.cases import Case, bohai_rows, public_instances, tenfold
from dashboard import api
from geodata.travel import travel_for
from memd_core.search.tuning import Tuning
from memd_core.solver import solve

Rows = Iterator[list[str]]
WORKERS = 2
_SEEDS = range(5)


def bohai() -> Rows:
    yield ["Search time", "Mean gap, 5 seeds", "Worst", "Target"]
    case = bohai_rows()[0]
    for seconds, target in ((2, "0.5%"), (10, "0.1%")):
        gaps = [case.gap(api.solve(case.scenario, seconds=seconds, seed=seed, workers=WORKERS)) for seed in _SEEDS]
        yield [f"{seconds} s", f"{mean(gaps):+.2f}%", f"{max(gaps):+.2f}%", target]


def rows() -> Rows:
    yield ["Change to the case", "Reference", "Mean gap, 3 seeds", "Worst", "Ships", "Slowest"]
    every_gap = []
    for case in bohai_rows():
        plans, seconds = zip(*(_timed(case, seed) for seed in range(3)), strict=True)
        gaps, ships = [case.gap(plan) for plan in plans], sorted({len(plan.routes) for plan in plans})
        every_gap += gaps
        figures = [f"{mean(gaps):+.2f}%", f"{max(gaps):+.2f}%", ", ".join(map(str, ships)), f"{max(seconds):.1f} s"]
        yield [case.name, f"{case.reference:,}", *figures]
    yield ["All", "", f"{mean(every_gap):+.2f}%", f"{max(every_gap):+.2f}%", "", ""]


def or_tools() -> Rows:
    yield ["Solver, one core", "`lower`", "Reached after"]
    case = bohai_rows()[0]
    port = api.solve(case.scenario, workers=1, effort=0.1).open_reserves[0]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(peers.or_tools, case.scenario, port, 60).result()
    target = case.cost(result.orders)
    yield ["OR-Tools, given the port, best in 60 s", f"{target:,.0f}", f"{result.found_after_s:.1f} s"]
    seconds = median(_time_to_reach(case, target, seed) for seed in _SEEDS)
    ratios = f"{60 / seconds:,.0f} times less than 60 s, {result.found_after_s / seconds:,.0f} than its own time"
    yield ["memd, choosing the port too, median of 5 seeds", "as low or lower", f"{seconds:.3f} s ({ratios})"]


def public(folder: Path | None) -> Rows:
    yield ["Instance", "Best known", "memd", "Gap", "PyVRP", "Gap"]
    ours, theirs = [], []
    for case in public_instances(folder) if folder else ():
        plan = api.solve(case.scenario, seconds=20, workers=WORKERS)
        ours.append(case.gap(plan))
        peer = ["cannot express it", ""]
        if peers.pyvrp_can_express(case.scenario):
            with ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool:
                best = min(pool.map(partial(peers.pyvrp, case.scenario, seconds=20), range(WORKERS)), key=case.cost)
            theirs.append(case.gap(best))
            peer = [f"{case.cost(best):,.2f}", f"{theirs[-1]:+.2f}%"]
        yield [case.name, f"{case.reference:,}", f"{case.cost(plan):,.2f}", f"{ours[-1]:+.2f}%", *peer]
    if ours and theirs:
        yield ["Mean", "", "", f"{mean(ours):+.2f}%", "", f"{mean(theirs):+.2f}%"]


def bound() -> Rows:
    yield ["Case", "`lower`", "Proved floor", "Proved gap", "Time of the proof"]
    every_row = bohai_rows()
    for case in (every_row[0], every_row[2], every_row[8], every_row[9], every_row[13], tenfold()):
        plan, began = api.solve(case.scenario, workers=WORKERS), time.perf_counter()
        plan = api.prove(plan)
        seconds = time.perf_counter() - began
        yield [case.name, f"{case.cost(plan):,.0f}", f"{plan.lower_bound:,.0f}", f"{plan.gap:.2%}", f"{seconds:.1f} s"]


def ablation(folder: Path | None) -> Rows:
    """At default effort, paired by case and seed. One ship more or less is 3%, so the tally matters too."""
    yield ["Search", "Mean gap", "Against the full search (± standard error)", "Worse / better"]
    cases, full = [*bohai_rows(), *(public_instances(folder) if folder else ())], Tuning()
    variants = {
        "Full": full,
        "No pheromone": replace(full, pheromone=False),
        "No ants": replace(full, ant_share=0.0),
        "No squeeze": replace(full, squeeze_share=0.0),
        "No tabu list": replace(full, tenure=0),
        "No tabu search (`--algorithm aco`)": replace(full, tabu_search=False),
    }
    baseline: list[float] = []
    for name, tuning in variants.items():
        gaps = [
            case.gap(solve(case.scenario, travel_for(case.scenario), seed=seed, workers=WORKERS, tuning=tuning))
            for case in cases
            for seed in range(100, 103)
        ]
        baseline = baseline or gaps
        losses = [gap - base for gap, base in zip(gaps, baseline, strict=True)]
        tally = f"{sum(loss > 1e-6 for loss in losses)} / {sum(loss < -1e-6 for loss in losses)}"
        against = [f"{mean(losses):+.3f} ± {stdev(losses) / len(losses) ** 0.5:.3f}", tally]
        yield [name, f"{mean(gaps):+.2f}%", *(against if tuning != full else ["", ""])]


def _timed(case: Case, seed: int) -> tuple[api.Plan, float]:
    began = time.perf_counter()
    return api.solve(case.scenario, seed=seed, workers=WORKERS), time.perf_counter() - began


def _time_to_reach(case: Case, lower: float, seed: int) -> float:
    reached: list[float] = []

    def watch(progress: api.Progress) -> None:
        costs = progress.best and progress.best.costs
        if costs and costs.lower <= lower and costs.upper == case.upper:
            reached.append(time.perf_counter() - began)

    began = time.perf_counter()
    api.solve(case.scenario, seed=seed, workers=1, on_progress=watch, should_stop=lambda: bool(reached))
    return reached[0] if reached else float("inf")
