"""The scenario as tables of text, and edited text as a scenario again. Knows nothing of Streamlit."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from dashboard.reports.summary import currency_name, level_names
from geodata.coordinates import quoted, split_position
from geodata.preset_names import Naming, preset_names
from geodata.tables.amounts import parse_amount
from geodata.tables.choices import Choices, Kind
from geodata.tables.classes import with_classes
from geodata.tables.declarations import LISTS
from geodata.tables.exporting import listing
from geodata.tables.headers import split_key
from geodata.tables.labels import label_of
from geodata.tables.merging import level_lists, with_level_count, with_lists
from geodata.tables.phrases import capitalised, row_title
from geodata.tables.reading import Reading, read_table
from geodata.tables.sheet import Number, Row, Sheet, trimmed
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.fleet import STANDARD
from memd_core.language import marked, tr
from memd_core.scenario import Demand, Scenario, Site
from memd_core.settings import setting_value, with_settings
from memd_core.validation import located

Cells = dict[str, str]

_NAMED: dict[Kind, str] = {"reserves": "reserve", "points": "point", "classes": "class"}
_NEEDED_BY_SITE = ("lat", "lon"), marked("Row {number} is not used until it has a latitude and a longitude.")
_NEEDED_BY_CLASS = ("capacity", "speed_kn"), marked("Row {number} is not used until it has a capacity and a speed.")
_COSTS = {
    "fleet.dispatch_cost": (marked("Sending a ship"), marked("{currency} a ship")),
    "fleet.cost_per_nm": (marked("Sailing"), marked("{currency} a mile")),
    "penalty.early_per_h": (marked("Arriving early"), marked("{currency} an hour")),
    "penalty.late_per_h": (marked("Arriving late"), marked("{currency} an hour")),
    "policy.satisfaction_weight": (marked("Lost satisfaction"), marked("{currency} a unit")),
}
# These are shown only in a case with incidents. The last two are shares, shown in per cent.
_FINANCE = {
    "finance.years": (marked("Years of the present cost"), marked("years")),
    "finance.discount": (marked("Discount rate"), marked("% a year")),
    "finance.upkeep": (marked("Upkeep"), marked("% of the investment, a year")),
}
_PER_CENT = ("finance.discount", "finance.upkeep")


class Edited(NamedTuple):
    scenario: Scenario
    notices: Sequence[str] = ()
    incomplete: Sequence[str] = ()


def list_cells(scenario: Scenario, kind: Kind, also: Collection[str] = ()) -> list[Cells]:
    """The reserves, points or classes, with a preset's own names in the reader's language."""
    own = preset_names(scenario.reserves)
    return [{**cells, **_in_language(cells, kind, own)} for cells in _stored_cells(scenario, kind, also)]


def with_list_cells(scenario: Scenario, table: Sequence[Cells], touched: Collection[int], kind: Kind) -> Edited:
    """The scenario with this table for its list, or an InputError that names each bad cell."""
    table = _with_stored_names(table, scenario, kind)
    ids = [trimmed(cells["id"]) for cells in table]
    if kind == "classes" and STANDARD not in ids:
        raise InputError(
            tr("The class “standard” cannot be deleted or given another id. To do without it, set its number to 0.")
        )
    needed, message = _NEEDED_BY_CLASS if kind == "classes" else _NEEDED_BY_SITE
    known = {each.id for each in getattr(scenario, kind)}
    rows = {}
    incomplete = []
    for at, cells in enumerate(map(_completed, table)):
        if all(cells[key] for key in needed) or ids[at] in known:
            stand_in = cells["name"] if kind == "classes" else ""
            ids[at] = cells["id"] = ids[at] or stand_in or _next_number(ids)
            rows[at + 1] = cells
        elif any(table[at].values()):
            incomplete.append(tr(message, number=at + 1))
    if not rows:
        return Edited(with_lists(scenario, **{kind: ()}).scenario, incomplete=incomplete)
    reading, said = _read(scenario, kind, rows, touched)
    if kind == "classes":
        edited, notices = with_classes(scenario, reading.classes)
    else:
        lists: dict[str, Any] = {kind: _as_they_were(reading.sites, table, scenario, kind)}
        edited, notices = with_lists(scenario, **lists)
    return Edited(edited, [*notices, *said], incomplete)


def _read(
    scenario: Scenario, kind: Kind, rows: Mapping[int, Cells], touched: Collection[int]
) -> tuple[Reading, list[str]]:
    """The rows, by number, read as a file's would be; and what is to be said of those that were touched."""
    labels = {key: label_of(key) for key in next(iter(rows.values()))}
    lines = [Row(number, tuple(cells[key] for key in labels)) for number, cells in rows.items()]
    sheet = Sheet(kind, lines, tuple(labels.values()), line_word="row")
    reading = read_table([sheet], kind, scenario, Choices(columns=labels, axes="as-read"))
    findings = reading.findings
    problems = [
        located(row_title(findings.place(line), quoted(rows[line]["id"])), cause) for line, cause in findings.bad_rows
    ]
    if problems or reading.refusal:
        raise InputError(*(problems or [capitalised(str(reading.refusal))]))
    notices = findings.row_notices({number for number in rows if number - 1 not in touched})
    return reading, [*notices, *(question.text for question in findings.questions.values())]


def _stored_cells(scenario: Scenario, kind: Kind, also: Collection[str] = ()) -> list[Cells]:
    """A name that only repeats the id is left blank, so that it follows a change of id."""
    keys, rows = listing(scenario, kind, also)
    table = [{key: _text(value) for key, value in zip(keys, row, strict=True)} for row in rows]
    return [{**cells, "name": ""} if cells["name"] == cells["id"] else cells for cells in table]


def _in_language(cells: Cells, kind: Kind, own: Mapping[Naming, str]) -> Cells:
    namings = {
        "name": (_NAMED[kind], cells["id"], cells["name"]),
        "severity": ("severity", "", cells.get("severity", "")),
    }
    return {key: own[naming] for key, naming in namings.items() if naming in own}


def _with_stored_names(table: Sequence[Cells], scenario: Scenario, kind: Kind) -> Sequence[Cells]:
    """A preset's name that is shown translated, and was not retyped, stays as it is stored."""
    if not (own := preset_names(scenario.reserves)):
        return table
    stored = {
        (cells["id"], key, shown): cells[key]
        for cells in _stored_cells(scenario, kind)
        for key, shown in _in_language(cells, kind, own).items()
    }
    return [{key: stored.get((cells["id"], key, cell), cell) for key, cell in cells.items()} for cells in table]


def _as_they_were(sites: Sequence[Site], table: Sequence[Cells], scenario: Scenario, kind: Kind) -> list[Site]:
    """A row whose figures were not retyped keeps them exactly, so that a new name is not taken for a new problem."""
    typed = {cells["id"]: cells for cells in table}
    stored = _stored_cells(scenario, kind, {split_key(key)[0] for key in table[0]})
    labels = LISTS[kind].labels_only
    kept = {
        site.id: site
        for site, cells in zip(getattr(scenario, kind), stored, strict=True)
        if all(typed.get(site.id, {}).get(key) == cell for key, cell in cells.items() if key not in labels)
    }
    return [
        kept[site.id].model_copy(update={key: value for key, value in site if key in labels})
        if site.id in kept
        else site
        for site in sites
    ]


def shows_prices(scenario: Scenario) -> bool:
    return bool(scenario.incidents) or any(level.price is not None for level in scenario.levels)


def level_cells(scenario: Scenario) -> list[Cells]:
    keys = ["unit_cost", "price"] if shows_prices(scenario) else ["unit_cost"]
    levels = zip(level_names(scenario), scenario.levels, strict=True)
    return [{"name": name, **{key: _text(getattr(level, key)) for key in keys}} for name, level in levels]


def with_level_cells(scenario: Scenario, table: Sequence[Cells], touched: Collection[int]) -> Edited:
    """Levels are edited and added here. Removing one takes its demands with it: see `without_level`."""
    used = max(len(scenario.levels), *(number for number, cells in enumerate(table, start=1) if any(cells.values())), 1)
    stored = {shown: level.name for shown, level in zip(level_names(scenario), scenario.levels, strict=True)}
    levels: list[dict[str, object]] = []
    notices = []
    for number, cells in enumerate(table[:used], start=1):
        title = tr("Level {number}", number=number)
        cost = trimmed(cells["unit_cost"])
        if not cost and number > 1:
            cost = _text(levels[-1]["unit_cost"])
            message = marked("Level {number} has no unit cost, so that of the level before it is used: {cost}.")
            notices.append(tr(message, number=number, cost=cost))
        name = stored.get(cells["name"], cells["name"].strip()) or title
        price = trimmed(cells.get("price", ""))
        levels.append(
            {"name": name, "unit_cost": _amount(cost, title), "price": _amount(price, title) if price else None}
        )
    reserves = [with_level_count(reserve, len(levels)) for reserve in scenario.reserves]
    return Edited(scenario.changed(levels=levels, reserves=reserves), notices)


def without_level(scenario: Scenario, level: int) -> Scenario:
    """Its demands and costs go too, and the levels after it move up."""

    def kept(by_level: Sequence[object]) -> list[object]:
        return [*by_level[: level - 1], *by_level[level:]]

    @cache
    def moved_up(demands: tuple[Demand, ...]) -> tuple[Demand, ...]:
        return tuple(due.changed(level=due.level - (due.level > level)) for due in demands if due.level != level)

    points, incidents = (
        [site.model_copy(update={"demands": moved_up(site.demands)}) for site in sites]
        for sites in (scenario.points, scenario.incidents)
    )
    reserves = [
        reserve.changed(**{key: kept(values) for key, values in level_lists(reserve).items()})
        for reserve in scenario.reserves
    ]
    return scenario.changed(
        levels=kept(scenario.levels),
        reserves=reserves,
        points=points,
        incidents=incidents,
        incident_list=scenario.incident_list.changed(needs=moved_up(scenario.incident_list.needs)),
    )


def _cost_rows(scenario: Scenario) -> dict[str, tuple[str, str]]:
    return _COSTS | _FINANCE if scenario.incidents else _COSTS


def cost_cells(scenario: Scenario) -> list[Cells]:
    settings = scenario.changed(reserves=(), points=(), distance={})  # Without its lists, it is quick to read.
    currency = currency_name(scenario.currency)
    values = {key: setting_value(settings, key) for key in _cost_rows(scenario)}
    values |= {key: round(100 * values[key], 10) for key in _PER_CENT if key in values}
    return [
        {"cost": tr(name), "value": _text(values[key]), "unit": tr(unit, currency=currency)}
        for key, (name, unit) in _cost_rows(scenario).items()
    ]


def with_cost_cells(scenario: Scenario, table: Sequence[Cells], touched: Collection[int]) -> Edited:
    values: dict[str, float] = {}
    for key, cells in zip(_cost_rows(scenario), table, strict=True):
        if key in _PER_CENT:
            values[key] = round(_amount(cells["value"].removesuffix("%"), cells["cost"]) / 100, 12)
        else:
            value = _amount(cells["value"], cells["cost"])
            values[key] = int(value) if value.is_integer() else value
    return Edited(with_settings(scenario, values))


def _next_number(ids: Sequence[str]) -> str:
    return str(1 + max((int(site_id) for site_id in ids if site_id.isdecimal() and len(site_id) < 20), default=0))


def _text(value: object) -> str:
    return Number(cell_text(value)) if isinstance(value, int | float) else cell_text(value)


def _amount(cell: str, row: str) -> float:
    try:
        return parse_amount(cell, "unit_cost")
    except InputError as error:
        raise InputError(located(row, str(error))) from None


def _completed(typed: Cells) -> Cells:
    cells = {key: trimmed(cell) for key, cell in typed.items()}
    if "lat" in cells and not (cells["lat"] and cells["lon"]):
        with suppress(InputError):  # A whole position may be pasted into either cell, if it shows that it is two.
            whole = cells["lat"] or cells["lon"]
            halves = split_position(whole)
            if halves.marked or all(set(half) & set(".,°") for half in halves[:2]):
                cells["lat"], cells["lon"] = halves[:2]
    # Here a cleared demand means none; in an import, a window with no demand would get the default one.
    return {key: cell or ("0" if split_key(key)[0] == "units" else "") for key, cell in cells.items()}
