"""`memd stress`: how often a plan fails under random sailing times and demands."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.cli.options import JsonOption, SeedOption
from dashboard.cli.terminal import EXIT_NO_PLAN, notice, print_json, print_table, progress_bar, say
from dashboard.reports.studies.stress import FAILURES, conditions, failures_of, risk_row, scope_sentence, share_text
from dashboard.reports.summary import COST_LABELS, counted, money, number, percent, unserved_sentence
from geodata.travel import travel_for
from memd_core.formats import read_plan
from memd_core.plan import Plan
from memd_core.studies.stress import DEFAULT_SAMPLES, Stress, stress

_COSTS = ("upper", "lower", "total")
_WEAKEST_SHOWN = 10


def command(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file, from memd solve -o.")],
    samples: Annotated[int, typer.Option(min=1, help="How many times to sail the plan.")] = DEFAULT_SAMPLES,
    seed: SeedOption = 0,
    time_ratio: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="Each leg's time varies by this share.", show_default="the plan's own"),
    ] = None,
    demand_ratio: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="Each demand varies by this share.", show_default="the plan's own"),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Hold a plan fixed, draw sailing times and demands at random, and count its failures."""
    plan = read_plan(plan_file)
    if not plan.found:
        notice(f"{plan_file} holds no plan to test: its status is '{plan.status}'.")
        raise typer.Exit(EXIT_NO_PLAN)
    if plan.unserved and not plan.routes:
        notice(f"{plan_file} sends no ship, so there is nothing to test. {unserved_sentence(plan)}")
        raise typer.Exit(EXIT_NO_PLAN)
    with progress_bar() as show:
        result = stress(
            plan,
            travel_for(plan.scenario),
            samples=samples,
            seed=seed,
            time_ratio=time_ratio,
            demand_ratio=demand_ratio,
            on_progress=lambda fraction: show("Sampling", fraction),
        )
    if not (result.time_ratio or result.demand_ratio):
        notice("Both ratios are 0, so every sample is the same. Try --time-ratio 0.2 --demand-ratio 0.2.")
    if as_json:
        print_json(_as_data(result) | ({"unserved": plan.model_dump(mode="json")["unserved"]} if plan.unserved else {}))
    else:
        _print_result(plan, result)


def _as_data(result: Stress) -> dict[str, Any]:
    shares = {field: getattr(result, field) for field in FAILURES}
    return {
        **{field: share.value for field, share in shares.items()},
        "intervals": {field: [share.low, share.high] for field, share in shares.items()},
        **{field: getattr(result, field) for field in ("samples", "seed", "time_ratio", "demand_ratio")},
        "costs": {part: asdict(getattr(result, part)) for part in _COSTS},
        "weakest_routes": [asdict(risk) for risk in result.weakest_routes],
    }


def _print_result(plan: Plan, result: Stress) -> None:
    samples = counted(result.samples, "sample")
    say(f"With {conditions(result)}, the plan fails in {share_text(result.failed)} of {samples}.")
    if plan.unserved:
        say(scope_sentence(plan))
    say()
    shares = {label: getattr(result, field) for field, label in failures_of(plan).items()}
    headers = ["Failure", "Share", "95% interval"]
    rows = [
        [label, share_text(share), f"{percent(share.low, 2)} to {percent(share.high, 2)}"]
        for label, share in shares.items()
    ]
    print_table("Failures", headers, rows, numeric=headers[1:])

    headers = ["Cost", "Mean", "Least", "5%", "Median", "95%", "Most"]
    figures = ("mean", "least", "p5", "median", "p95", "most")
    rows = [[COST_LABELS[part], *(money(getattr(getattr(result, part), each)) for each in figures)] for part in _COSTS]
    print_table(f"Spread of cost ({plan.scenario.currency})", headers, rows, numeric=headers[1:])

    if result.weakest_routes:
        headers = ["Ship", "From", "Fails (%)", "Late (%)", "Overloaded (%)", "Most often late at"]
        rows = [
            [cell if isinstance(cell, str) else "" if cell is None else number(cell) for cell in risk_row(plan, risk)]
            for risk in result.weakest_routes[:_WEAKEST_SHOWN]
        ]
        print_table("Weakest routes", headers, rows, numeric=headers[2:5])
