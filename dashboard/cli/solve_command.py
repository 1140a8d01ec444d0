"""`memd solve`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.api.solving import plan_sentences, serving_most_may_help
from dashboard.cli.options import (
    PLAN,
    AlgorithmOption,
    JsonOption,
    ScenarioArgument,
    SeedOption,
    SetOption,
    WorkersOption,
    scenario_from,
)
from dashboard.cli.terminal import EXIT_NO_PLAN, notice, print_json, print_table, say, stage_bar, stopping_on_interrupt
from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.plan_tables import plan_tables
from memd_core.disk import allow_replacing, is_same_file, require_writable
from memd_core.language import marked, tr
from memd_core.limits import check_seconds
from memd_core.plan import Plan

HELP = marked("Choose the ports to build and the ships' routes. Ctrl+C stops early and keeps the best plan.")


def command(
    source: ScenarioArgument,
    assignments: SetOption = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help=marked("Search for this long, start-up aside."))
    ] = None,
    effort: Annotated[float, typer.Option(metavar="E", help=marked("Multiply the fixed amount of work."))] = 1.0,
    seed: SeedOption = 0,
    workers: WorkersOption = None,
    algorithm: AlgorithmOption = "aco-ts",
    start: Annotated[Path | None, typer.Option(metavar=PLAN, help=marked("Begin from this plan's routes."))] = None,
    bound: Annotated[
        bool, typer.Option("--bound", help=marked("Prove a lower bound on the rescue unit's cost."))
    ] = False,
    bound_seconds: Annotated[
        float | None,
        typer.Option(metavar="S", help=marked("The most time for the proof; implies --bound."), show_default="45"),
    ] = None,
    as_json: JsonOption = False,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar=PLAN, help=marked("Save the plan."))] = None,
) -> None:
    scenario = scenario_from(source, assignments)
    earlier = None if start is None else api.read_plan(start)
    if start is not None:
        allow_replacing(start)
    if output is not None:
        require_writable(output)
    if bound_seconds is not None:
        check_seconds(bound_seconds, "--bound-seconds")

    with stage_bar() as on_progress, stopping_on_interrupt() as interrupted:
        plan = api.solve(
            scenario,
            seed=seed,
            seconds=seconds,
            effort=effort,
            workers=workers,
            algorithm=algorithm,
            start=earlier,
            on_progress=on_progress,
            should_stop=interrupted,
            progress_plans=False,
        )
        if plan.found and (bound or bound_seconds):
            limit = bound_seconds or api.PROOF_SECONDS
            plan = api.prove(plan, seconds=limit, on_progress=on_progress, should_stop=interrupted)

    if plan.search.stopped:
        notice(tr("The search was stopped early."))
    if output is not None and start is not None and not plan.found and is_same_file(start, output):
        notice(tr("No plan was found, so {path} is left as it was.", path=output))
    elif output is not None:
        api.save(plan, output)
        notice(tr("Saved the plan to {path}.", path=output))
    if as_json:
        print_json(plan)
    else:
        _print_plan(plan)
    for sentence in plan.notices:
        notice(summary.stored_text(sentence, scenario))
    if assumed := assumption_sentence(scenario):
        advice = tr("Give your own figures with --set here, or with --set and --default at `memd import`.")
        notice(summary.paragraph([assumed, advice]))
    if serving_most_may_help(plan):
        notice(tr("To serve what can be served and list the rest, add: --set policy.shortfall=serve_most"))
    if not plan.found:
        raise typer.Exit(EXIT_NO_PLAN)


def _print_plan(plan: Plan) -> None:
    for sentence in plan_sentences(plan):
        say(sentence)
    if plan.found:
        say()
    for table in plan_tables(plan):
        print_table(table)
