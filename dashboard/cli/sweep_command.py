"""`memd sweep`: solve a scenario at every combination of some settings."""

import json
from contextlib import nullcontext
from typing import Annotated, Any

import typer

from dashboard.cli.options import JsonOption, ScenarioArgument, SeedOption, SetOption, WorkersOption, scenario_from
from dashboard.cli.terminal import notice, print_json, print_table, progress_bar, say
from dashboard.reports.studies import wording
from dashboard.reports.studies.options import with_notices
from dashboard.reports.summary import COST_LABELS, money, number, unmet_units
from geodata.travel import travel_for
from memd_core.errors import InputError
from memd_core.plan import Algorithm, Plan
from memd_core.scenario import Scenario
from memd_core.settings import parse_settings
from memd_core.studies.sweeps.cluster import cluster_runner
from memd_core.studies.sweeps.grid import parse_axes
from memd_core.studies.sweeps.local import LocalRunner
from memd_core.studies.sweeps.sweep import Sweep, sweep

_COSTS = ("upper", "lower", "total")


def command(
    scenario: ScenarioArgument,
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY=V1,V2,...", help="A setting and its values. May repeat: every combination is run."),
    ],
    settings: SetOption = None,
    seed: SeedOption = 0,
    effort: Annotated[float, typer.Option(help="Scales the search at each setting.")] = 1.0,
    algorithm: Annotated[Algorithm, typer.Option(help="aco turns the tabu search off.")] = "aco-ts",
    workers: WorkersOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, as in tcp://HOST:8786.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Solve at every combination of settings, passing good plans between neighbours."""
    base, axes = scenario_from(scenario, settings), parse_axes(vary)
    if scheduler is not None and workers is not None:
        raise InputError("--workers counts this machine's processes, so it cannot be used with --scheduler.")
    for key in axes.keys() & parse_settings(settings or []).keys():
        notice(f"{key} is both set and varied: the values of --vary are used.")
    runner = nullcontext(LocalRunner(workers)) if scheduler is None else cluster_runner(scheduler)
    with runner as run_with, progress_bar() as show:
        show("Solving", 0.0)
        swept = sweep(
            base,
            axes,
            travel_for,
            seed=seed,
            effort=effort,
            algorithm=algorithm,
            runner=run_with,
            on_progress=lambda so_far: show("Solving", so_far.fraction),
        )
    swept = with_notices(swept)
    if as_json:
        print_json([{"set": varied, "plan": plan and plan.model_dump(mode="json")} for varied, plan in swept.results])
    else:
        _print_results(base, swept)


def _print_results(scenario: Scenario, swept: Sweep) -> None:
    plans = [(varied, plan) for varied, plan in swept.results if plan is not None]
    short = any(plan.unserved for _, plan in plans)
    figures = ["Ships", *["Left out (units)"] * short, *(COST_LABELS[part] for part in _COSTS)]
    rows = [[*map(_as_typed, varied.values()), *_figures(plan, short)] for varied, plan in plans]
    title = f"{scenario.name}: costs in {scenario.currency}"
    print_table(title, [*swept.axes, "Ports", *figures], rows, numeric=figures)
    if short:
        say("What is left out costs nothing here, so a lower cost is no saving where a plan serves less.")


def _as_typed(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _figures(plan: Plan, with_unmet: bool) -> list[str]:
    if not plan.found:
        return [f"({wording.no_plan(plan)})"]
    left_out = [number(unmet_units(plan))] * with_unmet
    costs = (money(getattr(plan.costs, part)) for part in _COSTS)
    return [wording.ports(plan.scenario, plan.open_reserves, None), f"{len(plan.routes):,}", *left_out, *costs]
