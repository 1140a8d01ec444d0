"""`memd import`: a scenario from the user's own tables."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard import api
from dashboard.api.importing import require_spare
from dashboard.cli.options import FILE, NAME, SCENARIO, SetOption
from dashboard.cli.terminal import notice, print_json
from geodata.coordinates import NOTATIONS
from memd_core.disk import require_writable
from memd_core.language import marked, tr
from memd_core.settings import parse_settings

HELP = marked("Print a scenario with points, incidents or reserves from CSV, a workbook, JSON, or a GIS or GPS file.")
HELP_VALUES = {"notations": ", ".join(NOTATIONS)}

_Values = list[str] | None
_TABLE = marked("TABLE")
_FILTERS = marked("Which rows to keep (put points:, incidents: or reserves: before a value to mean that table alone)")
_READING = marked(
    "How to read the tables (put points:, incidents: or reserves: before a value to mean that table alone)"
)


def _filter(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel=_FILTERS)


def _option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel=_READING)


def command(
    points: Annotated[Path | None, typer.Option(metavar=_TABLE, help=marked("The accident points."))] = None,
    reserves: Annotated[Path | None, typer.Option(metavar=_TABLE, help=marked("The candidate reserves."))] = None,
    classes: Annotated[
        Path | None, typer.Option(metavar=_TABLE, help=marked("The classes of ship and aircraft."))
    ] = None,
    incidents: Annotated[
        Path | None, typer.Option(metavar=_TABLE, help=marked("Accidents with their dates, to replay."))
    ] = None,
    needs: Annotated[
        Path | None,
        typer.Option(metavar=_TABLE, help=marked("What incidents need: when, level, units, expected_h, latest_h.")),
    ] = None,
    closed_waters: Annotated[
        Path | None, typer.Option(metavar=FILE, help=marked("A GIS file of polygons that ships may not enter."))
    ] = None,
    channels: Annotated[
        Path | None, typer.Option(metavar=FILE, help=marked("A GIS file of lines along which ships may cross land."))
    ] = None,
    ports: Annotated[
        str | None,
        typer.Option(
            metavar=marked("SIZES"), help=marked("Reserves from the world's ports in --within: large,medium.")
        ),
    ] = None,
    base: Annotated[
        str, typer.Option(metavar=SCENARIO, help=marked("Gives everything that the tables do not."))
    ] = "bohai",
    name: Annotated[
        str | None, typer.Option(metavar=NAME, help=marked("The case's name."), show_default=marked("from the files"))
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help=marked("List bad rows and load the rest."))
    ] = False,
    bad_rows: Annotated[
        Path | None, typer.Option(metavar=FILE, help=marked("Write every bad row here, as CSV."))
    ] = None,
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar=FILE, help=marked("Write it here."))] = None,
    assignments: SetOption = None,
    within: Annotated[
        _Values, _filter(marked("W,S,E,N|FILE"), marked("Inside a box, or a file's polygons. W > E crosses 180°."))
    ] = None,
    where: Annotated[
        _Values, _filter(marked("CONDITION"), marked("HEADER=VALUE, or with != ~ (contains) < <= > >=. May repeat."))
    ] = None,
    gather: Annotated[
        _Values, _filter(marked("NM"), marked("Merge points this near a centre into one, weighted by their number."))
    ] = None,
    column: Annotated[
        _Values, _option(marked("FIELD=HEADER"), marked("Read a field from this column; FIELD= from none."))
    ] = None,
    default: Annotated[
        _Values,
        _option(marked("FIELD=VALUE"), marked("For missing units, expected_h, latest_h, build_cost; time=spread.")),
    ] = None,
    sheet: Annotated[_Values, _option(NAME, marked("The sheet or layer."))] = None,
    encoding: Annotated[_Values, _option(NAME, marked("The text's encoding, such as gbk or cp1252."))] = None,
    decimal: Annotated[_Values, _option("point|comma", marked("The decimal mark, which settles 1,234."))] = None,
    dates: Annotated[_Values, _option("day-first|month-first", marked("The order, which settles 01-02-2023."))] = None,
    axes: Annotated[
        _Values, _option("as-read|swapped", marked("Whether latitude and longitude change places."))
    ] = None,
    degrees: Annotated[_Values, _option(marked("NOTATION"), marked("How degrees are written: {notations}."))] = None,
    crs: Annotated[
        _Values, _option(marked("EPSG:CODE"), marked("The positions' coordinate system; also GCJ-02 or BD-09."))
    ] = None,
) -> None:
    if output is not None:
        require_writable(output)
    if bad_rows is not None:
        require_spare(bad_rows, output)
    scenario = api.import_scenario(
        points,
        reserves,
        classes=classes,
        incidents=incidents,
        needs=needs,
        closed_waters=closed_waters,
        channels=channels,
        ports=ports,
        base=base,
        name=name,
        settings=parse_settings(assignments or []),
        within=within,
        where=where,
        gather=gather,
        columns=column,
        defaults=default,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        dates=dates,
        axes=axes,
        degrees=degrees,
        crs=crs,
        skip_bad_rows=skip_bad_rows,
        bad_rows=bad_rows,
        on_notice=notice,
    )
    if output is None:
        print_json(scenario)
    else:
        api.save(scenario, output)
        notice(tr("Wrote {path}.", path=output))
