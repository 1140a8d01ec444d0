"""`memd sweep`: solve a scenario at every combination of some settings."""

import json
from typing import Annotated, Any

import typer

from dashboard.api.studies import Sweep, parse_axes, run_sweep
from dashboard.cli import options
from dashboard.cli.terminal import notice, print_json, print_table, progress_bar, say
from dashboard.reports.studies import phrases
from dashboard.reports.summary import COST_LABELS, case_name, currency_name, money, number, unmet_units
from dashboard.reports.table import Kind, Table
from memd_core.language import marked, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import parse_settings

HELP = marked("Solve at every combination of settings, passing good plans between neighbours.")
_COSTS = ("upper", "lower", "total")


def command(
    scenario: options.ScenarioArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar=marked("KEY=V1,V2,..."),
            help=marked("A setting and its values. May repeat: every combination is run."),
        ),
    ],
    settings: options.SetOption = None,
    seed: options.SeedOption = 0,
    effort: Annotated[float, typer.Option(metavar="E", help=marked("Scales the search at each setting."))] = 1.0,
    algorithm: options.AlgorithmOption = "aco-ts",
    workers: options.WorkersOption = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar=marked("ADDRESS"), help=marked("Run on this Dask scheduler, as in tcp://HOST:8786.")),
    ] = None,
    as_json: options.JsonOption = False,
) -> None:
    base, axes = options.scenario_from(scenario, settings), parse_axes(vary)
    for key in axes.keys() & parse_settings(settings or []).keys():
        notice(tr("{key} is both set and varied: the values of --vary are used.", key=key))
    options.note_classes_barred(base, axes)
    with progress_bar() as show:
        swept = run_sweep(
            base,
            axes,
            seed=seed,
            effort=effort,
            algorithm=algorithm,
            workers=workers,
            scheduler=scheduler,
            on_progress=lambda fraction: show(tr("Solving"), fraction),
        )
    if as_json:
        print_json([{"set": varied, "plan": plan and plan.model_dump(mode="json")} for varied, plan in swept.results])
    else:
        _print_results(base, swept)


def _print_results(scenario: Scenario, swept: Sweep) -> None:
    plans = [(varied, plan) for varied, plan in swept.results if plan is not None]
    short = any(plan.unserved for _, plan in plans)
    figures = [
        phrases.craft_header(scenario),
        *([tr("Left out (units)")] if short else []),
        *(tr(COST_LABELS[part]) for part in _COSTS),
    ]
    headers = [*swept.axes, tr("Ports"), *figures]
    rows = [[*map(_as_typed, varied.values()), *_figures(plan, short)] for varied, plan in plans]
    title = tr("{case}: costs in {currency}", case=case_name(scenario), currency=currency_name(scenario.currency))
    kinds: list[Kind] = ["text" for _ in swept.axes]
    print_table(Table(headers, rows, title, [*kinds, "text", "figure"]))
    if short:
        say(tr("What is left out costs nothing here, so a lower cost is no saving where a plan serves less."))


def _as_typed(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _figures(plan: Plan, with_unmet: bool) -> list[str]:
    if not plan.found:
        return [f"({phrases.no_plan(plan)})"]
    left_out = [number(unmet_units(plan))] if with_unmet else []
    costs = (money(getattr(plan.costs, part)) for part in _COSTS)
    return [phrases.ports(plan.scenario, plan.open_reserves, None), f"{len(plan.routes):,}", *left_out, *costs]
