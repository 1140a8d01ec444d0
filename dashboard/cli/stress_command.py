"""`memd stress`: how often a plan fails under random sailing times and demands."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from dashboard import api
from dashboard.api.studies import DEFAULT_SAMPLES, Stress, run_stress
from dashboard.cli.options import JsonOption, PlanArgument, SeedOption
from dashboard.cli.terminal import EXIT_NO_PLAN, notice, print_json, print_table, progress_bar, say
from dashboard.reports.studies import stress
from dashboard.reports.summary import COST_LABELS, currency_name, paragraph, percent, unserved_sentence
from dashboard.reports.table import Table
from memd_core.language import marked, tr, trn
from memd_core.plan import Plan

HELP = marked("Hold a plan fixed, draw sailing times and demands at random, and count its failures.")
_COSTS = ("upper", "lower", "total")
_WEAKEST_SHOWN = 10


def _ratio(help_text: str) -> Any:
    return typer.Option(metavar=marked("SHARE"), min=0, max=1, help=help_text, show_default=marked("the plan's own"))


def command(
    plan_file: PlanArgument,
    samples: Annotated[
        int, typer.Option(metavar="N", min=1, help=marked("How many times to sail the plan."))
    ] = DEFAULT_SAMPLES,
    seed: SeedOption = 0,
    time_ratio: Annotated[float | None, _ratio(marked("Each leg's time varies by this share."))] = None,
    demand_ratio: Annotated[float | None, _ratio(marked("Each demand varies by this share."))] = None,
    as_json: JsonOption = False,
) -> None:
    plan = api.read_plan(plan_file)
    if not plan.found:
        notice(tr("{path} holds no plan to test: its status is '{status}'.", path=plan_file, status=plan.status))
        raise typer.Exit(EXIT_NO_PLAN)
    if plan.unserved and not plan.routes:
        notice(
            paragraph(
                [tr("{path} sends no ship, so there is nothing to test.", path=plan_file), unserved_sentence(plan)]
            )
        )
        raise typer.Exit(EXIT_NO_PLAN)
    with progress_bar() as show:
        result = run_stress(
            plan,
            samples=samples,
            seed=seed,
            time_ratio=time_ratio,
            demand_ratio=demand_ratio,
            on_progress=lambda fraction: show(tr("Sampling"), fraction),
        )
    if not (result.time_ratio or result.demand_ratio):
        notice(tr("Both ratios are 0, so every sample is the same. Try --time-ratio 0.2 --demand-ratio 0.2."))
    if as_json:
        print_json(_as_data(result) | ({"unserved": plan.model_dump(mode="json")["unserved"]} if plan.unserved else {}))
    else:
        _print_result(plan, result)


def _as_data(result: Stress) -> dict[str, Any]:
    shares = {field: getattr(result, field) for field in stress.FAILURES}
    return {
        **{field: share.value for field, share in shares.items()},
        "intervals": {field: [share.low, share.high] for field, share in shares.items()},
        **{field: getattr(result, field) for field in ("samples", "seed", "time_ratio", "demand_ratio")},
        "costs": {part: asdict(getattr(result, part)) for part in _COSTS},
        "weakest_routes": [asdict(risk) for risk in result.weakest_routes],
    }


def _print_result(plan: Plan, result: Stress) -> None:
    say(
        trn(
            "With {conditions}, the plan fails in {share} of {count:,} sample.",
            "With {conditions}, the plan fails in {share} of {count:,} samples.",
            result.samples,
            conditions=stress.conditions(result),
            share=stress.share_text(result.failed),
        )
    )
    if plan.unserved:
        say(stress.scope_sentence(plan))
    say()
    shares = {label: getattr(result, field) for field, label in stress.failures_of(plan).items()}
    rows = [
        [label, stress.share_text(share), tr("{low} to {high}", low=percent(share.low, 2), high=percent(share.high, 2))]
        for label, share in shares.items()
    ]
    print_table(Table([tr("Failure"), tr("Share"), tr("95% interval")], rows, tr("Failures"), ("text", "figure")))

    figures = {
        "mean": tr("Mean"),
        "least": tr("Least"),
        "p5": "5%",
        "median": tr("Median"),
        "p95": "95%",
        "most": tr("Most"),
    }
    rows = [[tr(COST_LABELS[part]), *(getattr(getattr(result, part), each) for each in figures)] for part in _COSTS]
    title = tr("Spread of cost ({currency})", currency=currency_name(plan.scenario.currency))
    print_table(Table([tr("Cost"), *figures.values()], rows, title, ("text", "money")))

    if result.weakest_routes:
        headers = [
            stress.number_header(plan),
            tr("Reserve"),
            tr("Fails (%)"),
            tr("Late (%)"),
            tr("Overloaded (%)"),
            tr("Most often late at"),
        ]
        risks = [stress.risk_row(plan, risk) for risk in result.weakest_routes[:_WEAKEST_SHOWN]]
        print_table(Table(headers, risks, tr("Weakest routes"), ("text", "text", "figure", "figure", "figure", "text")))
