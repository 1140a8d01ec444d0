"""A scenario from the user's own tables."""

import json
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from dashboard.api.arguments import noting_keywords
from dashboard.api.import_messages import column_questions, problems_of, reading_notices, scenario_notices
from dashboard.api.import_options import choices_for, shared_conditions
from dashboard.api.solving import load_scenario
from geodata.ports import PORTS_CREDIT, parse_sizes, ports_in
from geodata.tables.area import FilterArea
from geodata.tables.bad_rows import bad_rows_csv
from geodata.tables.choices import Choices, Kind
from geodata.tables.importing import Imported, TableFile, import_tables
from geodata.tables.needs import read_needs, with_needs
from geodata.tables.sheet import Number, Row, Sheet
from memd_core.disk import protecting_inputs, read_bytes, require_writable, write_atomically
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.scenario import Scenario
from memd_core.settings import plain_value, with_settings
from memd_core.validation import errors_at, located

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Imported", "TableFile", "import_scenario", "import_tables"]

TableSource: TypeAlias = "str | PathLike[str] | DataFrame | None"
# One value, or several, each of which may begin with "points:", "incidents:", "reserves:" or "classes:".
Texts: TypeAlias = str | Sequence[str] | None


@noting_keywords()
@protecting_inputs()
def import_scenario(
    points: TableSource = None,
    reserves: TableSource = None,
    *,
    classes: TableSource = None,
    incidents: TableSource = None,
    needs: TableSource = None,
    closed_waters: str | PathLike[str] | None = None,
    channels: str | PathLike[str] | None = None,
    ports: Texts = None,
    base: Scenario | str | Path = "bohai",
    name: str | None = None,
    settings: Mapping[str, Any] | None = None,
    within: Any = None,
    where: Texts = None,
    gather: float | Texts = None,
    columns: Mapping[str, str | None] | Texts = None,
    defaults: Mapping[str, float | str] | Texts = None,
    sheet: Texts = None,
    encoding: Texts = None,
    decimal: Texts = None,
    dates: Texts = None,
    axes: Texts = None,
    degrees: Texts = None,
    crs: Any = None,
    skip_bad_rows: bool = False,
    bad_rows: str | Path | None = None,
    on_notice: Callable[[str], object] | None = None,
) -> Scenario:
    """The base with these tables in place of its own. Each is a path, a DataFrame, or a GeoDataFrame in any CRS.

    The keywords are the options of `memd import`. `within` is (west, south, east, north), a file, a polygon or a
    GeoDataFrame. `closed_waters` and `channels` are GIS files.
    `on_notice` hears how each table was read, what was assumed and which rows were skipped.
    Without it, a question about a column that was not read is logged as a warning.
    """
    given: dict[Kind, TableSource] = {
        "reserves": reserves,
        "points": points,
        "classes": classes,
        "incidents": incidents,
    }
    tables = {kind: table for kind, table in given.items() if table is not None}
    waters = {key: path for key, path in (("closed_waters", closed_waters), ("channels", channels)) if path is not None}
    if not tables and not waters and needs is None and ports is None:
        raise InputError(tr("there is nothing to import. Give --points TABLE, --incidents TABLE or --reserves TABLE."))
    if ports is not None and reserves is not None:
        raise InputError(tr("--ports and --reserves both give the reserves. Give one of them."))
    if bad_rows is not None:
        require_spare(bad_rows, *tables.values(), *waters.values(), needs, base)
    options: dict[str, list[Any]] = {
        "within": _areas(within),
        "where": _texts(where),
        "gather": _texts(gather),
        "column": _assignments(columns, lambda header: "" if header is None else str(header)),
        "default": _assignments(defaults, _default_text),
    }
    reading_options = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates, "axes": axes}
    options |= {key: _texts(value) for key, value in (reading_options | {"degrees": degrees, "crs": crs}).items()}
    kinds: list[Kind] = [*tables] if ports is None else [*tables, "reserves"]
    if waters and not kinds and (option := next((key for key, values in options.items() if values), None)):
        raise InputError(tr("--{option} applies only to tables, and none is given.", option=option))
    files = {kind: _file_of(table, kind, choices_for(kind, kinds, options)) for kind, table in tables.items()}
    tell = on_notice or (lambda _: None)
    if ports is not None:
        files["reserves"] = _ports_file(",".join(_texts(ports)), choices_for("reserves", kinds, options))
        tell(tr(PORTS_CREDIT))
    if name is None and (sites := [each for each in (incidents, points, reserves) if each is not None]):
        name = None if isinstance(sites[0], str | PathLike) else "Imported case"
    start = base if isinstance(base, Scenario) else load_scenario(base)
    if needs is not None:
        start = _taking_needs(needs, start, files.get("incidents"))
    if waters:
        shapes = {key: _waters_from(Path(path), key, tell) for key, path in waters.items()}
        # The tables are read with the channels in place, since a site may stand beside one.
        start = with_settings(start, shapes)
        settings = shapes | dict(settings or {})
    imported = import_tables(
        start,
        list(files.values()),
        where=shared_conditions(options["where"]),
        settings=settings,
        name=name,
        dropping_far=["incidents"] if incidents is None and ports is None else ["points", "incidents"],
    )

    readings = [(files[kind].source, reading) for kind, reading in imported.readings.items()]
    problems = []
    for source, reading in readings:
        # The user cannot mend a bundled port that lies too far inland.
        skipping = skip_bad_rows or (reading.kind == "reserves" and ports is not None)
        problems += problems_of(source, reading, skipping, bad_rows)
    problems += imported.problems
    for source, reading in readings:
        for line in reading_notices(source, reading, skipped=not problems, listed_in=bad_rows):
            tell(line)
        for line in column_questions(source, reading):
            # A logged warning is seen by a caller who does not listen, and it cannot stop their program.
            (on_notice or logging.getLogger(__name__).warning)(line)
    if bad_rows is not None:
        write_atomically(bad_rows, bad_rows_csv(readings))
    if problems or imported.scenario is None:
        raise InputError(*problems)
    for line in scenario_notices(imported.scenario, imported.notices, start, given=kinds):
        tell(line)
    return imported.scenario


def require_spare(bad_rows: str | Path, *in_use: object) -> None:
    """Refuse to list bad rows in a file that the import reads or writes."""
    if Path(bad_rows).resolve() in [Path(each).resolve() for each in in_use if isinstance(each, str | PathLike)]:
        raise InputError(tr("--bad-rows {path}: that file is in use by this import. Name another.", path=bad_rows))
    require_writable(bad_rows)


def _file_of(table: Any, kind: Kind, choices: Choices) -> TableFile:
    if isinstance(table, str | PathLike):
        return TableFile(str(Path(table)), read_bytes(Path(table)), kind, choices)
    from geodata.tables.sources.frames import frame_sheet, geometry_columns  # Files are read without pandas.

    with errors_at(kind):
        sheet = frame_sheet(table, kind)
    if kind != "classes" and not {"lat", "lon", "position"} & choices.columns.keys():
        choices = replace(choices, columns={**geometry_columns(sheet), **choices.columns})
    return TableFile.of_sheet(kind, sheet, kind, choices)


def _ports_file(sizes: str, choices: Choices) -> TableFile:
    """The bundled ports as a table of reserves. The options that say how to read a file are not for it."""
    with errors_at("--ports"):
        if choices.within is None:
            raise InputError(tr("it needs an area. Add --within W,S,E,N."))
        if not (found := ports_in(choices.within, parse_sizes(sizes))):
            raise InputError(tr("no port of these sizes lies in the area. Try smaller harbours, or a wider area."))
    rows = [Row(line, (port.id, port.name, Number(port.lon), Number(port.lat))) for line, port in enumerate(found, 1)]
    sheet = Sheet("ports", rows, ("id", "name", "lon", "lat"), line_word="row")
    own = Choices(within=choices.within, where=choices.where, defaults=choices.defaults)
    return TableFile.of_sheet("ports", sheet, "reserves", own)


def _taking_needs(table: Any, base: Scenario, incidents: TableFile | None) -> Scenario:
    """The needs are for the list of incidents if one is given, and otherwise for the base's own."""
    file = _file_of(table, "classes", Choices())
    sheets = file.sheets()
    with errors_at(file.source if isinstance(table, str | PathLike) else "needs"):
        needs = read_needs(next((each for each in sheets if each.name.casefold() == "needs"), sheets[0]), base)
        if incidents is not None:
            incidents.choices = replace(incidents.choices, needs=needs)
            return base
        if not base.incidents.years.any():
            raise InputError(tr("there are no incidents for these needs. Give --incidents TABLE."))
        own = [each for each in base.assumed if not each.key.startswith("incidents.")]
        return with_needs(base, needs).changed(assumed=own)


def _default_text(value: object) -> str:
    return "spread" if str(value) == "spread" else json.dumps(plain_value(value), default=str)


def _waters_from(path: Path, key: str, tell: Callable[[str], object]) -> list[dict[str, Any]]:
    from geodata.tables.sources.waters_file import waters_in  # Its readers are slow to load.

    found = waters_in(read_bytes(path), str(path), only=key)
    for notice in found.notices:
        tell(located(path, notice))
    return [shape.model_dump() for shape in getattr(found, key)]


def _texts(given: object) -> list[str]:
    return [] if given is None else [str(each) for each in (given if isinstance(given, list | tuple) else [given])]


def _assignments(given: object, as_text: Callable[[Any], str]) -> list[str]:
    return [f"{key}={as_text(value)}" for key, value in given.items()] if isinstance(given, Mapping) else _texts(given)


def _areas(within: Any) -> list[str | FilterArea]:
    within = within.tolist() if getattr(within, "shape", None) == (4,) and not hasattr(within, "crs") else within
    if within is None or isinstance(within, str | PathLike):
        return [*_texts(within)]
    if isinstance(within, list | tuple):
        if within and all(isinstance(plain_value(each), int | float) for each in within):
            return [",".join(f"{each:.12f}" for each in within)]
        return [area for each in within for area in _areas(each)]
    from geodata.tables.sources.frames import area_of

    return [FilterArea(area_of(within, "within"))]
