"""The scenario as tables of text, and edited text as a scenario again. Knows nothing of Streamlit."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from geodata.coordinates import quoted, split_position
from geodata.tables.amounts import parse_amount
from geodata.tables.choices import Choices, Kind
from geodata.tables.exporting import keys_of, listing
from geodata.tables.headers import split_key
from geodata.tables.merging import with_level_count, with_lists
from geodata.tables.reading import read_table
from geodata.tables.sheet import Number, Row, Sheet, trimmed
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.scenario import Scenario, Site
from memd_core.settings import setting_value, with_settings

Cells = dict[str, str]

OPTIONAL: dict[Kind, str] = {"reserves": "approach_nm", "points": "weight"}

_LABEL_KEYS = ("name", "severity", "weight")
_LABELS = {
    "id": "Id",
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "position": "Position in one cell",
    "severity": "Severity",
    "level": "Level of the row",
    "units": "Units{}",
    "expected_h": "Expected{} (h)",
    "latest_h": "Latest{} (h)",
    "build_cost": "Build cost",
    "status": "Status",
    "stock": "Stock",
    "max_ships": "Most ships",
    "unit_cost": "Unit cost{}",
    "weight": "Weight",
    "approach_nm": "Approach (nm)",
} | {
    f"{axis}_{part}": f"{name} {word}"
    for axis, name in (("lat", "Latitude"), ("lon", "Longitude"))
    for part, word in (("min", "minutes"), ("sec", "seconds"), ("side", "hemisphere"))
}
_COSTS = {
    "fleet.dispatch_cost": ("Sending a ship", "{} a ship"),
    "fleet.cost_per_nm": ("Sailing", "{} a mile"),
    "penalty.early_per_h": ("Arriving early", "{} an hour"),
    "penalty.late_per_h": ("Arriving late", "{} an hour"),
    "policy.satisfaction_weight": ("Lost satisfaction", "{} a unit"),
}


class Edited(NamedTuple):
    scenario: Scenario
    notices: Sequence[str] = ()


def label_of(key: str) -> str:
    """A field's name for people, such as "Expected 2 (h)"."""
    field, level = split_key(key)
    return _LABELS[field].format(f" {level}" if level else "")


def site_keys(scenario: Scenario, kind: Kind, optional: bool = False) -> list[str]:
    """The table's columns. With `optional`, the one that few cases use is among them even if this one does not."""
    keys = keys_of(scenario, kind)
    if optional and OPTIONAL[kind] not in keys:
        keys.insert(next(place for place, key in enumerate(keys) if split_key(key)[1]), OPTIONAL[kind])
    return keys


def site_cells(scenario: Scenario, kind: Kind, optional: bool = False) -> list[Cells]:
    """A name that only repeats the id is left blank, so that it follows a change of id."""
    headers, rows = listing(scenario, kind)
    table = [{key: _text(value) for key, value in zip(headers, row, strict=True)} for row in rows]
    if optional:
        for cells, site in zip(table, getattr(scenario, kind), strict=True):
            cells[OPTIONAL[kind]] = _text(getattr(site, OPTIONAL[kind]))
    return [{**cells, "name": ""} if cells["name"] == cells["id"] else cells for cells in table]


def with_site_cells(scenario: Scenario, table: Sequence[Cells], touched: Collection[int], kind: Kind) -> Edited:
    """The scenario with this table for its list, or an InputError that names each bad cell."""
    optional = any(OPTIONAL[kind] in cells for cells in table)
    keys = site_keys(scenario, kind, optional)
    ids, known = [trimmed(cells["id"]) for cells in table], {site.id for site in getattr(scenario, kind)}
    rows, waiting = [], []
    for place, cells in enumerate(map(_completed, table)):
        if not (cells["lat"] and cells["lon"]) and ids[place] not in known:
            waiting += [f"Row {place + 1} is not used until it has a latitude and a longitude."] * any(
                table[place].values()
            )
            continue
        ids[place] = cells["id"] = ids[place] or _next_number(ids)
        rows.append(Row(place + 1, tuple(cells[key] for key in keys)))
    if not rows:
        return Edited(with_lists(scenario, **{kind: ()}).scenario, waiting)
    labels = {key: label_of(key) for key in keys}
    sheet = Sheet(kind, rows, tuple(labels.values()), line_word="row")
    reading = read_table([sheet], kind, scenario, Choices(columns=labels, axes="as-read"))
    findings = reading.findings
    problems = [f"Row {line} (id {quoted(ids[line - 1])}): {cause}" for line, cause in findings.bad_rows]
    if problems or reading.refusal:
        raise InputError(*(problems or [str(reading.refusal)]))
    lists: dict[str, Any] = {kind: _as_they_were(reading.sites, table, scenario, kind, optional)}
    edited, notices = with_lists(scenario, **lists)
    notices += findings.row_notices({row.line for row in rows if row.line - 1 not in touched})
    return Edited(edited, [*waiting, *notices, *(question.text for question in findings.questions.values())])


def _as_they_were(
    sites: Sequence[Site], table: Sequence[Cells], scenario: Scenario, kind: Kind, optional: bool
) -> list[Site]:
    """A row whose figures were not retyped keeps them exactly, so that a new name is not taken for a new problem."""
    typed = {cells["id"]: cells for cells in table}
    kept = {
        site.id: site
        for site, cells in zip(getattr(scenario, kind), site_cells(scenario, kind, optional), strict=True)
        if all(typed.get(site.id, {}).get(key) == cell for key, cell in cells.items() if key not in _LABEL_KEYS)
    }
    return [
        kept[site.id].model_copy(update={key: value for key, value in site if key in _LABEL_KEYS})
        if site.id in kept
        else site
        for site in sites
    ]


def level_cells(scenario: Scenario) -> list[Cells]:
    return [{"name": level.name, "unit_cost": _text(level.unit_cost)} for level in scenario.levels]


def with_level_cells(scenario: Scenario, table: Sequence[Cells], touched: Collection[int]) -> Edited:
    """Levels are edited and added here. Removing one takes its demands with it: see `without_level`."""
    used = max(len(scenario.levels), *(number for number, cells in enumerate(table, start=1) if any(cells.values())), 1)
    levels: list[dict[str, object]] = []
    notices = []
    for number, cells in enumerate(table[:used], start=1):
        cost = cells["unit_cost"].strip() and cells["unit_cost"]
        if not cost and number > 1:
            cost = _text(levels[-1]["unit_cost"])
            notices.append(f"Level {number} has no unit cost, so that of the level before it is used: {cost}.")
        name = cells["name"].strip() or f"Level {number}"
        levels.append({"name": name, "unit_cost": _amount(cost, f"Level {number}: unit cost")})
    reserves = [with_level_count(reserve, len(levels)) for reserve in scenario.reserves]
    return Edited(scenario.changed(levels=levels, reserves=reserves), notices)


def without_level(scenario: Scenario, level: int) -> Scenario:
    """Its demands and costs go too, and the levels after it move up."""

    def kept(by_level: Sequence[object] | None) -> list[object] | None:
        return None if by_level is None else [*by_level[: level - 1], *by_level[level:]]

    points = [
        point.changed(
            demands=[due.changed(level=due.level - (due.level > level)) for due in point.demands if due.level != level]
        )
        for point in scenario.points
    ]
    reserves = [reserve.changed(unit_costs=kept(reserve.unit_costs)) for reserve in scenario.reserves]
    return scenario.changed(levels=kept(scenario.levels), reserves=reserves, points=points)


def cost_cells(scenario: Scenario) -> list[Cells]:
    settings = scenario.changed(reserves=(), points=(), distance={})
    return [
        {"cost": name, "value": _text(setting_value(settings, key)), "unit": unit.format(scenario.currency)}
        for key, (name, unit) in _COSTS.items()
    ]


def with_cost_cells(scenario: Scenario, table: Sequence[Cells], touched: Collection[int]) -> Edited:
    values = {key: _amount(cells["value"], f"{cells['cost']}:") for key, cells in zip(_COSTS, table, strict=True)}
    return Edited(with_settings(scenario, values))


def _next_number(ids: Sequence[str]) -> str:
    return str(1 + max((int(site_id) for site_id in ids if site_id.isdecimal() and len(site_id) < 20), default=0))


def _text(value: object) -> str:
    return Number(cell_text(value)) if isinstance(value, int | float) else cell_text(value)


def _amount(cell: str, place: str) -> float:
    return parse_amount(cell, "unit_cost", label=place)


def _completed(typed: Cells) -> Cells:
    cells = {key: trimmed(cell) for key, cell in typed.items()}
    if not (cells["lat"] and cells["lon"]):
        with suppress(InputError):  # A whole position may be pasted into either cell, if it shows that it is two.
            whole = cells["lat"] or cells["lon"]
            halves = split_position(whole)
            if halves.marked or all(set(half) & set(".,°") for half in halves[:2]):
                cells["lat"], cells["lon"] = halves[:2]
    # Here a cleared demand means none; in an import, a window with no demand would get the default one.
    return {key: cell or ("0" if split_key(key)[0] == "units" else "") for key, cell in cells.items()}
