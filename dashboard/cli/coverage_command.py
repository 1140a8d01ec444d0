"""`memd coverage`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.api.covering import BEST_SECONDS, require_writable, write_file
from dashboard.cli.options import FILE, JsonOption, PortraitOption, ScenarioArgument, SetOption, TitleOption, case_from
from dashboard.cli.terminal import notice, print_json, print_table, progress_bar, say, write_files
from dashboard.reports.coverage import description
from dashboard.reports.exports.options import Options, PageSize, Shading
from geodata.coverage.measured import Coverage
from memd_core.language import marked, tr

HELP = marked("How much of the points and the water is reached in time, and which ports would reach most.")


def command(
    source: ScenarioArgument,
    hours: Annotated[
        float | None, typer.Option(metavar="H", help=marked("The standard, in place of coverage.hours."))
    ] = None,
    reserves: Annotated[
        str | None,
        typer.Option(
            metavar=marked("ID,ID"),
            help=marked("These, in place of a plan's open ones or else all that are not closed."),
        ),
    ] = None,
    area: Annotated[
        str | None,
        typer.Option(
            metavar=marked("W,S,E,N|FILE"), help=marked("The area of responsibility, in place of coverage.area.")
        ),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "-o",
            "--output",
            metavar=FILE,
            help=marked("Write the map (.png .svg .pdf), the bands (.geojson) or the tables (.xlsx). May repeat."),
        ),
    ] = None,
    shading: Annotated[
        Shading | None, typer.Option(help=marked("Shade the map by response time, or by what is reached twice."))
    ] = None,
    title: TitleOption = None,
    page: Annotated[PageSize | None, typer.Option(case_sensitive=False, help=marked("The page's size."))] = None,
    portrait: PortraitOption = False,
    seconds: Annotated[
        float, typer.Option(metavar="S", help=marked("The most time to spend proving the best sets."))
    ] = BEST_SECONDS,
    assignments: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    options = Options(title, page, portrait)
    require_writable(outputs or [], options, shading)
    ids = None if reserves is None else [each.strip() for each in reserves.replace("，", ",").split(",")]
    case = case_from(source, assignments)
    with progress_bar() as show:
        found = api.coverage(
            case,
            hours=hours,
            reserves=ids,
            area=area,
            seconds=seconds,
            on_progress=lambda fraction, _: show(tr("Measuring coverage"), fraction),
            on_notice=notice,
        )
    notice(*description.notices(found))
    if as_json:
        print_json(found.to_dict())
    else:
        _print(found)
    write_files(outputs, lambda path: write_file(found, path, options, shading), as_json=as_json)


def _print(found: Coverage) -> None:
    sentences = [
        description.ports_sentence(found),
        description.points_sentence(found),
        description.water_sentence(found),
        description.times_sentence(found),
        description.conditions(found),
        description.next_port_sentence(found),
    ]
    for sentence in filter(None, sentences):
        say(sentence)
    if found.best_sets:
        say()
        print_table(description.best_table(found))
