"""`memd export`: a plan file as a map, a chart, a workbook or a report."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.api.exporting import rechecked
from dashboard.cli.options import FILE, NAME, PlanArgument, PortraitOption, TitleOption
from dashboard.cli.terminal import EXIT_NO_PLAN, notice, progress_bar, say, stage_bar
from dashboard.reports import summary
from dashboard.reports.exports.file_notes import caveat, outdated_sentence
from dashboard.reports.exports.formats import FORMATS, ending_of
from dashboard.reports.exports.options import PageSize
from dashboard.reports.studies.catalogue import NAMED
from memd_core.language import marked, tr

HELP = marked("Write a plan as a route map, an interactive map, GeoJSON, a workbook or a Word report.")
HELP_VALUES = {"formats": ", ".join(FORMATS), "studies": ", ".join(NAMED)}


def command(
    plan_file: PlanArgument,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar=FILE, help=marked("Its ending is the format: {formats}."))
    ],
    title: TitleOption = None,
    page: Annotated[
        PageSize | None, typer.Option(case_sensitive=False, help=marked("The page's size."), show_default="a4")
    ] = None,
    portrait: PortraitOption = False,
    reserve: Annotated[
        str | None, typer.Option(metavar=marked("ID|NAME"), help=marked("Map only this reserve's ships."))
    ] = None,
    ship: Annotated[int | None, typer.Option(metavar="N", help=marked("Map only this ship, counted from 1."))] = None,
    each_ship: Annotated[bool, typer.Option("--each-ship", help=marked("Draw a small map for each ship."))] = False,
    sheet: Annotated[int | None, typer.Option(metavar="N", help=marked("With --each-ship: only this sheet."))] = None,
    study: Annotated[
        list[str] | None,
        typer.Option(
            metavar=NAME,
            help=marked(
                "Run a study: {studies}. A picture shows its chart in place of the map; "
                "a report or workbook includes it, and may take several."
            ),
        ),
    ] = None,
    all_charts: Annotated[
        bool,
        typer.Option("--all-charts", help=marked("With --study: also its further charts, such as the paper's form.")),
    ] = False,
) -> None:
    ending_of(output)
    plan = api.read_plan(plan_file)
    if not plan.found:
        notice(summary.paragraph([tr("{path} holds no plan to export.", path=plan_file), summary.answer(plan)]))
        raise typer.Exit(EXIT_NO_PLAN)
    with stage_bar() as on_progress:
        api.distances(plan.scenario, on_progress=on_progress)
    plan = rechecked(plan)
    with progress_bar() as show:
        api.export(
            plan,
            output,
            title=title,
            page=page,
            portrait=portrait,
            reserve=reserve,
            ship=ship,
            each_ship=each_ship,
            sheet=sheet,
            studies=study or (),
            all_charts=all_charts,
            on_progress=lambda fraction: show(tr("Running studies"), fraction),
        )
    notice(caveat(plan))
    if outdated_sentence(plan):
        notice(tr("To solve it again: memd solve {path} -o new-plan.json", path=plan_file))
    say(tr("Wrote {path}", path=output))
