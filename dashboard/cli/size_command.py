"""`memd size`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.api.history_results import SizingResult
from dashboard.cli.options import DATE, FILE, JsonOption, ScenarioArgument, SeedOption, SetOption, scenario_from
from dashboard.cli.terminal import (
    EXIT_NO_PLAN,
    notice,
    print_json,
    print_table,
    progress_bar,
    say,
    stopping_on_interrupt,
    write_files,
)
from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.history.files import SIZING_ENDINGS, writable_ending
from dashboard.reports.sizing import sentences, tables
from memd_core.language import marked, tr
from memd_core.sizing.questions import sizing_notices

HELP = marked("Find the cheapest reserves, craft and stock that would have coped with the incidents.")
HELP_VALUES = {"sizing_formats": ", ".join(SIZING_ENDINGS)}


def command(
    source: ScenarioArgument,
    target: Annotated[
        float | None,
        typer.Option(metavar=marked("SHARE"), help=marked("The share to serve on time."), show_default="0.95"),
    ] = None,
    budget: Annotated[
        float | None, typer.Option(metavar=marked("MONEY"), help=marked("Serve the most within this investment."))
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar=DATE, help=marked("Choose by earlier incidents alone, and test on the rest."))
    ] = None,
    seed: SeedOption = 0,
    effort: Annotated[float, typer.Option(metavar="E", help=marked("Search so many times as long."))] = 1.0,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help=marked("Search for this long, in place of --effort."))
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help=marked("Cores to use."), show_default=marked("all cores"))
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar=marked("ADDRESS"), help=marked("Search on the Dask cluster at this address."))
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "-o",
            "--output",
            metavar=FILE,
            help=marked(
                "Its ending is the format: {sizing_formats}. A .json is the scenario with the network. May repeat."
            ),
        ),
    ] = None,
    assignments: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    scenario = scenario_from(source, assignments)
    for path in outputs or []:
        writable_ending(path, SIZING_ENDINGS)
    with progress_bar() as show, stopping_on_interrupt() as should_stop:
        show(tr("Sizing the network"), 0.0)
        found = api.size(
            scenario,
            target=target,
            budget=budget,
            until=until,
            seed=seed,
            effort=effort,
            seconds=seconds,
            workers=workers,
            scheduler=scheduler,
            on_progress=lambda fraction, _: show(tr("Sizing the network"), fraction),
            should_stop=should_stop,
        )
    notice(*sizing_notices(scenario), *found.legs.notices, assumption_sentence(scenario))
    if as_json:
        print_json(found.to_dict())
    else:
        _print(found)
    if found.chosen is None:
        if as_json:
            notice(sentences.answer(found))
        raise typer.Exit(EXIT_NO_PLAN)
    write_files(outputs, found.save, as_json=as_json)


def _print(found: SizingResult) -> None:
    say(summary.paragraph([sentences.answer(found), sentences.standing(found)]))
    say()
    if found.chosen is not None:
        appraisal = found.appraisal
        print_table(tables.purchases(found.case, found.chosen))
        for lines in filter(
            None, (sentences.trust(appraisal), sentences.given_up(appraisal), sentences.risks(appraisal))
        ):
            say(summary.paragraph(lines))
            say()
        print_table(tables.costs(appraisal))
    if found.incidents and len(found.curve) > 1:
        print_table(tables.options(found, tables.neighbours(found, found.chosen), found.chosen))
