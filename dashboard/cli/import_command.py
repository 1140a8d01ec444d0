"""`memd import`: a scenario from the user's own tables."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.api import load_scenario
from dashboard.cli.import_messages import problems_of, report_reading, report_scenario
from dashboard.cli.import_options import Values, choices_for, shared_conditions
from dashboard.cli.options import SetOption
from dashboard.cli.terminal import notice, print_json
from geodata.coordinates import NOTATIONS
from geodata.tables.bad_rows import bad_rows_csv
from geodata.tables.exporting import KINDS
from geodata.tables.importing import TableFile, import_tables
from memd_core.disk import read_bytes, require_writable, write_atomically
from memd_core.errors import InputError
from memd_core.formats import save
from memd_core.settings import parse_settings

_ONE_TABLE = "(put points: or reserves: before a value to mean that table alone)"


def _filter(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel=f"Which rows to keep {_ONE_TABLE}")


def _option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel=f"How to read the tables {_ONE_TABLE}")


def command(
    points: Annotated[Path | None, typer.Option(metavar="TABLE", help="The accident points.")] = None,
    reserves: Annotated[Path | None, typer.Option(metavar="TABLE", help="The candidate reserves.")] = None,
    base: Annotated[str, typer.Option(metavar="SCENARIO", help="Gives everything that the tables do not.")] = "bohai",
    name: Annotated[str | None, typer.Option(help="The case's name.", show_default="from the files")] = None,
    skip_bad_rows: Annotated[bool, typer.Option("--skip-bad-rows", help="List bad rows and load the rest.")] = False,
    bad_rows: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every bad row here, as CSV.")] = None,
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write it here.")] = None,
    assignments: SetOption = None,
    within: Annotated[
        Values, _filter("W,S,E,N|FILE", "Inside a box, or a file's polygons. W > E crosses 180°.")
    ] = None,
    where: Annotated[
        Values, _filter("CONDITION", "HEADER=VALUE, or with != ~ (contains) < <= > >=. May repeat.")
    ] = None,
    gather: Annotated[
        Values, _filter("NM", "Merge points this near a centre into one, weighted by their number.")
    ] = None,
    column: Annotated[Values, _option("FIELD=HEADER", "Read a field from this column; FIELD= from none.")] = None,
    default: Annotated[Values, _option("FIELD=VALUE", "For missing units, expected_h, latest_h, build_cost.")] = None,
    sheet: Annotated[Values, _option("NAME", "The sheet or layer.")] = None,
    encoding: Annotated[Values, _option("NAME", "The text's encoding, such as gbk or cp1252.")] = None,
    decimal: Annotated[Values, _option("point|comma", "The decimal mark, which settles 1,234.")] = None,
    dates: Annotated[Values, _option("day-first|month-first", "The order, which settles 01-02-2023.")] = None,
    axes: Annotated[Values, _option("as-read|swapped", "Whether latitude and longitude change places.")] = None,
    degrees: Annotated[Values, _option("NOTATION", f"How degrees are written: {', '.join(NOTATIONS)}.")] = None,
    crs: Annotated[Values, _option("EPSG:CODE", "The positions' coordinate system; also GCJ-02 or BD-09.")] = None,
) -> None:
    """Print a scenario with points or reserves from CSV, a workbook, JSON, or a GIS or GPS file."""
    paths = {kind: path for kind, path in zip(KINDS, (reserves, points), strict=True) if path is not None}
    if not paths:
        raise InputError("there is nothing to import. Give --points TABLE, --reserves TABLE or both.")
    if bad_rows and bad_rows.resolve() in [Path(path).resolve() for path in (*paths.values(), base, output) if path]:
        raise InputError(f"--bad-rows {bad_rows}: that file is in use by this import. Name another.")
    for path in filter(None, (output, bad_rows)):
        require_writable(path)
    options = {"within": within, "where": where, "gather": gather, "column": column, "default": default}
    options |= {"sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    options |= {"axes": axes, "degrees": degrees, "crs": crs}
    files = [
        TableFile(str(path), read_bytes(path), kind, choices_for(kind, paths, options)) for kind, path in paths.items()
    ]
    start, settings = load_scenario(base), parse_settings(assignments or [])
    imported = import_tables(start, files, where=shared_conditions(where), settings=settings, name=name)

    readings = [(str(paths[kind]), reading) for kind, reading in imported.readings.items()]
    problems = [line for source, reading in readings for line in problems_of(source, reading, skip_bad_rows, bad_rows)]
    problems += imported.problems
    for source, reading in readings:
        report_reading(source, reading, skipped=not problems, listed_in=bad_rows)
    if bad_rows:
        write_atomically(bad_rows, bad_rows_csv(readings))
    if problems or imported.scenario is None:
        raise InputError(*problems)
    report_scenario(imported.scenario, imported.notices, start, [kind for kind in KINDS if kind not in paths])
    if output is None:
        print_json(imported.scenario)
    else:
        save(imported.scenario, output)
        notice(f"Wrote {output}.")
