"""The figures that a case inherited or assumed, worded once for the page, the commands and the reports."""

import re
from typing import NamedTuple

from dashboard.reports import summary
from dashboard.reports.exports.inputs import CLASS_FIGURES, amount, unit_name
from geodata.preset_names import preset_case_name
from memd_core.assumptions import assumptions_of
from memd_core.fleet import STANDARD
from memd_core.language import language, marked, tr, trn
from memd_core.scenario import Assumption, Scenario


class AssumptionRow(NamedTuple):
    """`source` names the case that the figure came from, and is empty for a default; `origin` says so in words."""

    label: str
    value: str
    origin: str
    on_page: str
    flag: str
    source: str


class _Wording(NamedTuple):
    topic: str
    label: str
    unit: str
    on_page: str


_FLEET = marked("fleet")
_COSTS = marked("costs")
_WINDOWS = marked("time windows")
_IN_SIDEBAR, _IN_CLASSES = marked("Sidebar → Fleet"), marked("Data → Fleet")
_IN_COSTS = marked("Data → Levels and costs")
_IN_POINTS = marked("Data → Points")
_IN_RESERVES = marked("Data → Reserves")
_PRICES = marked("prices")
_NETWORK = marked("craft and stock held")
_NEEDS = marked("needs of incidents")
_OPERATIONS, _FINANCE = marked("operations"), marked("finance")
_IN_INCIDENTS, _IN_SETTINGS = marked("Data → Incidents"), marked("Sidebar")
# A key that names a level or a class, with that part as its group.
_KEY_WITH_PART = re.compile(r"levels\.(\d+)\.\w+|reserves\.(?:stocks|ships)\.(.+)")
_WORDINGS = {
    "fleet.capacity": _Wording(_FLEET, marked("Capacity of a ship"), "units", _IN_SIDEBAR),
    "fleet.speed_kn": _Wording(_FLEET, marked("Speed"), "kn", _IN_SIDEBAR),
    "fleet.unload_h_per_unit": _Wording(_FLEET, marked("Unloading a unit"), "h", _IN_SIDEBAR),
    "fleet.dispatch_cost": _Wording(_COSTS, marked("Cost to send a ship"), "money", _IN_SIDEBAR),
    "fleet.cost_per_nm": _Wording(_COSTS, marked("Cost a nautical mile"), "money", _IN_SIDEBAR),
    "penalty.early_per_h": _Wording(_COSTS, marked("Penalty for an hour early"), "money", _IN_COSTS),
    "penalty.late_per_h": _Wording(_COSTS, marked("Penalty for an hour late"), "money", _IN_COSTS),
    "levels.unit_cost": _Wording(_COSTS, marked("Cost a unit of {level}"), "money", _IN_COSTS),
    "currency": _Wording(marked("currency"), marked("Currency"), "", _IN_COSTS),
    "reserves.build_cost": _Wording(marked("build costs"), marked("Cost to build a reserve"), "money", _IN_RESERVES),
    "points.units": _Wording(marked("demands"), marked("Demand at a point"), "units", _IN_POINTS),
    "points.expected_h": _Wording(_WINDOWS, marked("Expected time"), "h", _IN_POINTS),
    "points.latest_h": _Wording(_WINDOWS, marked("Deadline for arrival"), "h", _IN_POINTS),
    "levels.price": _Wording(_PRICES, marked("Price of a unit of {level}"), "money", _IN_COSTS),
    "reserves.ships": _Wording(_NETWORK, marked("Craft at a reserve ({craft})"), "", _IN_RESERVES),
    "reserves.stocks": _Wording(_NETWORK, marked("Stock of {level} at a reserve"), "units", _IN_RESERVES),
    "incidents.units": _Wording(_NEEDS, marked("Demand of an incident"), "units", _IN_INCIDENTS),
    "incidents.expected_h": _Wording(_NEEDS, marked("Expected time"), "h", _IN_INCIDENTS),
    "incidents.latest_h": _Wording(_NEEDS, marked("Deadline for arrival"), "h", _IN_INCIDENTS),
    "operations.restock_h": _Wording(_OPERATIONS, marked("Time to restock"), "h", _IN_SETTINGS),
    "operations.stay_h": _Wording(_OPERATIONS, marked("Stay on scene"), "h", _IN_SETTINGS),
    "operations.give_up_h": _Wording(_OPERATIONS, marked("Too late to send after"), "h", _IN_SETTINGS),
    "finance.years": _Wording(_FINANCE, marked("Years of the present cost"), "", _IN_COSTS),
    "finance.discount": _Wording(_FINANCE, marked("Discount rate"), "", _IN_COSTS),
    "finance.upkeep": _Wording(_FINANCE, marked("Yearly upkeep, as a share of the investment"), "", _IN_COSTS),
}


def assumption_rows(scenario: Scenario) -> list[AssumptionRow]:
    """One for each figure that the planner has not yet replaced. Empty for a case that assumes nothing."""
    return [_row(assumption, scenario) for assumption in assumptions_of(scenario)]


def assumption_sentence(scenario: Scenario) -> str | None:
    """Such as "Assumed, not given: fleet and costs (from Bohai Sea); demands (by default)." None if nothing is."""
    topics: dict[str, dict[str, None]] = {}
    for assumption in assumptions_of(scenario):
        topics.setdefault(assumption.source, {})[tr(_wording(assumption, scenario).topic)] = None
    groups = [
        tr("{topics} (from {case})", topics=summary.listed(list(names)), case=preset_case_name(source))
        if source
        else tr("{topics} (by default)", topics=summary.listed(list(names)))
        for source, names in topics.items()
    ]
    separator = "；" if language() == "zh" else "; "
    return tr("Assumed, not given: {groups}.", groups=separator.join(groups)) if groups else None


def class_id_of(assumption: Assumption) -> str | None:
    """The class that the figure belongs to, if any."""
    holder, _, field = assumption.key.rpartition(".")
    if field not in CLASS_FIGURES:
        return None
    return STANDARD if holder == "fleet" else holder.partition(".")[2] if holder.startswith("ship_classes.") else None


def _wording(assumption: Assumption, scenario: Scenario) -> _Wording:
    key, _ = _without_part(assumption.key)
    if (class_id := class_id_of(assumption)) is not None and (scenario.ship_classes or key not in _WORDINGS):
        topic = _FLEET if class_id == STANDARD else marked("further classes of craft")
        figure = CLASS_FIGURES[key.rpartition(".")[2]]
        return _Wording(_PRICES if figure.key == "price" else topic, figure.name, figure.type, _IN_CLASSES)
    return _WORDINGS.get(key, _Wording(marked("other settings"), "{key}", "", _IN_SETTINGS))


def _without_part(key: str) -> tuple[str, str]:
    """The key as `_WORDINGS` has it, and the number of the level or the id of the class that it names."""
    found = _KEY_WITH_PART.fullmatch(key)
    if found is None or found.lastindex is None:
        return key, STANDARD
    start, end = found.span(found.lastindex)
    return key[: start - 1] + key[end:], key[start:end]


def _row(assumption: Assumption, scenario: Scenario) -> AssumptionRow:
    key, value = assumption.key, assumption.value
    wording = _wording(assumption, scenario)
    section, _, field = key.partition(".")
    general_key, part = _without_part(key)
    levels = {str(number): name for number, name in enumerate(summary.level_names(scenario), start=1)}
    label = tr(
        wording.label, level=levels.get(part, part), craft=summary.class_names(scenario).get(part, part), key=key
    )
    if scenario.ship_classes and (class_id := class_id_of(assumption)) is not None:
        label = tr("{figure} ({craft})", figure=label, craft=summary.class_names(scenario)[class_id])
    if section == "incidents":
        flag = "--needs TABLE"
    elif general_key in ("reserves.ships", "reserves.stocks"):
        flag = f"--set reserves.ID.{field}=VALUE"
    else:
        flag = f"--default {field}=VALUE" if section in ("points", "reserves") else f"--set {key}=VALUE"
    shown = value if isinstance(value, str) else amount(value, unit_name(wording.unit, scenario))
    return AssumptionRow(
        label, shown, _origin(assumption), tr(wording.on_page), flag, preset_case_name(assumption.source)
    )


def _origin(assumption: Assumption) -> str:
    if assumption.source:
        return tr("Inherited from {case}", case=preset_case_name(assumption.source))
    if assumption.rows is None:
        return tr("Default")
    return trn("Default, for {count:,} row", "Default, for {count:,} rows", assumption.rows)
