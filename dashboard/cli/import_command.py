"""`memd import`: a scenario from the user's own tables."""

import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.api import load_scenario
from dashboard.cli.options import SetOption
from dashboard.cli.terminal import notice
from geodata.coordinates import quoted
from geodata.tables.amounts import DECIMAL_MARKS
from geodata.tables.choices import Choices, Defaults, Kind, Question, listed
from geodata.tables.exporting import KINDS
from geodata.tables.mapping import keys_for
from geodata.tables.merging import with_readings
from geodata.tables.placing import misplaced
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading, read_table
from geodata.tables.sources.opening import open_sheets
from memd_core.disk import read_bytes
from memd_core.errors import InputError
from memd_core.formats import save, to_json
from memd_core.model.deliveries import deliveries_of
from memd_core.scenario import Scenario
from memd_core.settings import parse_settings, with_settings

_PANEL = "How to read the tables (put points: or reserves: before a value to mean that table alone)"

Values = list[str] | None


def _option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel=_PANEL)


def command(
    points: Annotated[Path | None, typer.Option(metavar="TABLE", help="The accident points.")] = None,
    reserves: Annotated[Path | None, typer.Option(metavar="TABLE", help="The candidate reserves.")] = None,
    base: Annotated[str, typer.Option(metavar="SCENARIO", help="Gives everything that the tables do not.")] = "bohai",
    skip_bad_rows: Annotated[bool, typer.Option("--skip-bad-rows", help="List bad rows and load the rest.")] = False,
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write it here.")] = None,
    assignments: SetOption = None,
    column: Annotated[Values, _option("FIELD=HEADER", "Read a field from this column; FIELD= from none.")] = None,
    where: Annotated[Values, _option("HEADER=VALUE", "Keep only such rows. Repeat for more values.")] = None,
    default: Annotated[Values, _option("FIELD=VALUE", "For missing units, expected_h, latest_h, build_cost.")] = None,
    sheet: Annotated[Values, _option("NAME", "The sheet or layer.")] = None,
    encoding: Annotated[Values, _option("NAME", "The text's encoding, such as gbk or cp1252.")] = None,
    decimal: Annotated[Values, _option("point|comma", "The decimal mark, which settles 1,234.")] = None,
    axes: Annotated[Values, _option("as-read|swapped", "Whether latitude and longitude change places.")] = None,
    crs: Annotated[Values, _option("EPSG:CODE", "The positions' coordinate system.")] = None,
) -> None:
    """Print a scenario with points or reserves from CSV, xlsx, GeoJSON, JSON, KML, GeoPackage or a zipped shapefile."""
    paths = {kind: path for kind, path in zip(KINDS, (reserves, points), strict=True) if path is not None}
    if not paths:
        raise InputError("there is nothing to import. Give --points TABLE, --reserves TABLE or both.")
    options = {"column": column, "where": where, "default": default, "sheet": sheet}
    options |= {"encoding": encoding, "decimal": decimal, "axes": axes, "crs": crs}
    settings = parse_settings(assignments or [])
    # Settings of a site or level wait for the new lists; these two bear on how the lists are read and merged.
    early = {key: settings[key] for key in ("currency", "distance.mode") if settings.get(key, "matrix") != "matrix"}
    scenario = load_scenario(base, early)
    readings = _read_all(paths, scenario, options, skip_bad_rows)
    scenario, notices = with_readings(scenario, list(readings.values()))
    scenario = with_settings(scenario, settings)
    deliveries_of(scenario)  # Refuses too many now, so that the result can be opened again.
    for kind, reading in readings.items():
        reading.findings.notices += misplaced(scenario, reading).values()
        _report(paths[kind], reading, skipped=True)
    for sentence in notices:
        notice(f"Notice: {sentence}")
    if output is None:
        sys.stdout.write(to_json(scenario))
    else:
        save(scenario, output)
        notice(f"Wrote {output}.")


def _read_all(
    paths: dict[Kind, Path], base: Scenario, options: dict[str, Values], skip_bad_rows: bool
) -> dict[Kind, Reading]:
    """Both tables are read before either is refused, so that one run lists everything to mend."""
    readings: dict[Kind, Reading] = {}
    problems: list[str] = []
    for kind, path in paths.items():
        choices = _choices(kind, paths, options)
        try:
            sheets = open_sheets(read_bytes(path), str(path), choices.encoding)
        except InputError as error:
            problems += error.problems
            continue
        reading = readings[kind] = read_table(sheets, kind, base, choices)
        if reading.refusal or not skip_bad_rows:
            problems += [f"{path}: {row}" for row in reading.bad_rows]
        if reading.refusal:
            problems.append(f"{path}: {reading.refusal}{_way_out(reading.refusal)}")
        elif reading.bad_rows and not skip_bad_rows:
            problems.append(f"{path}: nothing was imported. Mend those rows, or leave them out with --skip-bad-rows.")
    if problems:
        for kind, reading in readings.items():
            _report(paths[kind], reading, skipped=False)
        raise InputError(*problems)
    return readings


def _way_out(refusal: str) -> str:
    if refusal.startswith("no column"):
        return " Name it with --column lat=HEADER, lon=HEADER or position=HEADER."
    return " Use --where HEADER=VALUE." if refusal.endswith("some rows.") else ""


def _choices(kind: Kind, kinds: Collection[Kind], options: dict[str, Values]) -> Choices:
    given: dict[str, list[str]] = {name: [] for name in options}
    for name, values in options.items():
        for value in values or ():
            scope, _, rest = value.partition(":")
            if scope in KINDS and scope not in kinds:
                raise InputError(f"--{name} {value}: no table of {scope} is given.")
            if scope == kind or scope not in KINDS:
                given[name].append(rest if scope == kind else value)
    single = {name: given[name][-1] for name in ("sheet", "encoding", "decimal", "axes", "crs") if given[name]}
    for name, allowed in (("decimal", DECIMAL_MARKS), ("axes", AXES)):
        if name in single and single[name] not in allowed:
            raise InputError(f"--{name}: must be {' or '.join(allowed)}, but is {quoted(single[name])}.")
    foreign = {key for other in kinds for key in keys_for(other)} - set(keys_for(kind))
    columns = {key: header or None for key, header in _pairs("column", given) if key not in foreign}
    where: dict[str, list[str]] = {}
    for header, value in _pairs("where", given):
        where.setdefault(header, []).append(value)
    try:
        defaults = Defaults.from_data(parse_settings(given["default"]))
    except InputError as error:
        raise InputError(*(f"--default: {problem}" for problem in error.problems)) from None
    return Choices(**single, columns=columns, where=where, defaults=defaults)


def _pairs(name: str, given: dict[str, list[str]]) -> list[tuple[str, str]]:
    parts = [value.partition("=") for value in given[name]]
    for left, equals, _ in parts:
        if not equals:
            raise InputError(f"--{name} {left}: it needs an “=” between its two parts.")
    return [(left.strip(), right.strip()) for left, _, right in parts]


def _report(path: Path, reading: Reading, *, skipped: bool) -> None:
    read = ", ".join(f"{key} from {quoted(reading.table.headers[column])}" for key, column in reading.columns.items())
    lines = [*reading.findings.all_notices(), *map(_as_advice, reading.findings.questions.values())]
    if reading.findings.defaults_used:
        lines.append(f"Change a default with --default {min(reading.findings.defaults_used)}=VALUE.")
    if reading.sites:
        unread = f" Not read: {listed([quoted(header) for header in reading.unread_headers])}."
        notice(f"{path}: {reading.count} found: {read}.{unread if reading.unread_headers else ''}")
    for line in lines:
        notice(f"Notice: {path}: {line}")
    for row in reading.bad_rows if skipped else ():
        notice(f"Skipped: {path}: {row}")


def _as_advice(question: Question) -> str:
    if not question.options:
        return f"{question.text} Use --{question.choice}."
    others = listed([option for option in question.options if option != question.assumed])
    return f"{question.text} Assumed --{question.choice} {question.assumed}; otherwise give {others}."
