"""The figures that an imported case inherited or assumed, worded once for the page, the commands and the reports."""

from typing import NamedTuple

from dashboard.reports.summary import number
from memd_core.assumptions import assumptions_of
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
    value: str
    on_page: str


_FLEET, _COSTS, _POINTS = "Sidebar → Fleet", "Data → Levels and costs", "Data → Points"
_MONEY = "{value} {currency}"
_WORDINGS = {
    "fleet.capacity": _Wording("fleet", "Capacity of a ship", "{value} units", _FLEET),
    "fleet.speed_kn": _Wording("fleet", "Speed", "{value} kn", _FLEET),
    "fleet.unload_h_per_unit": _Wording("fleet", "Unloading a unit", "{value} h", _FLEET),
    "fleet.dispatch_cost": _Wording("costs", "Cost to send a ship", _MONEY, _FLEET),
    "fleet.cost_per_nm": _Wording("costs", "Cost a nautical mile", _MONEY, _FLEET),
    "penalty.early_per_h": _Wording("costs", "Penalty for an hour early", _MONEY, _COSTS),
    "penalty.late_per_h": _Wording("costs", "Penalty for an hour late", _MONEY, _COSTS),
    "levels.unit_cost": _Wording("costs", "Cost a unit of {level}", _MONEY, _COSTS),
    "currency": _Wording("currency", "Currency", "{value}", _COSTS),
    "reserves.build_cost": _Wording("build costs", "Cost to build a reserve", _MONEY, "Data → Reserves"),
    "points.units": _Wording("demands", "Demand at a point", "{value} units", _POINTS),
    "points.expected_h": _Wording("time windows", "Expected time", "{value} h", _POINTS),
    "points.latest_h": _Wording("time windows", "Deadline", "{value} h", _POINTS),
}


def assumption_rows(scenario: Scenario) -> list[AssumptionRow]:
    """One for each figure that the planner has not yet replaced. Empty for a case that assumes nothing."""
    return [_row(assumption, scenario) for assumption in assumptions_of(scenario)]


def assumption_sentence(scenario: Scenario) -> str | None:
    """Such as "Assumed, not given: fleet and costs (from Bohai Sea); demands (by default)." None if nothing is."""
    topics: dict[str, dict[str, None]] = {}
    for assumption in assumptions_of(scenario):
        topics.setdefault(assumption.source, {})[_wording(assumption).topic] = None
    groups = [
        f"{_in_words(list(names))} (from {source})" if source else f"{_in_words(list(names))} (by default)"
        for source, names in topics.items()
    ]
    return f"Assumed, not given: {'; '.join(groups)}." if groups else None


def _in_words(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]


def _wording(assumption: Assumption) -> _Wording:
    key = "levels.unit_cost" if assumption.key.endswith(".unit_cost") else assumption.key
    return _WORDINGS.get(key, _Wording("other settings", "{key}", "{value}", "Sidebar"))


def _row(assumption: Assumption, scenario: Scenario) -> AssumptionRow:
    key, value, wording = assumption.key, assumption.value, _wording(assumption)
    section, _, field = key.partition(".")
    level = scenario.levels[int(field.partition(".")[0]) - 1].name if section == "levels" else ""
    flag = f"--default {field}" if section in ("points", "reserves") else f"--set {key}"
    return AssumptionRow(
        wording.label.format(level=level, key=key),
        wording.value.format(value=value if isinstance(value, str) else number(value, 6), currency=scenario.currency),
        _origin(assumption),
        wording.on_page,
        f"{flag}=VALUE",
        assumption.source,
    )


def _origin(assumption: Assumption) -> str:
    if assumption.source:
        return f"Inherited from {assumption.source}"
    if assumption.rows is None:
        return "Default"
    return "Default, for 1 row" if assumption.rows == 1 else f"Default, for {assumption.rows:,} rows"
