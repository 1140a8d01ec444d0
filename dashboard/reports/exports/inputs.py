"""The scenario's settings in plain words, for the workbook and the report."""

from typing import NamedTuple

from dashboard.reports.summary import DISTANCE_LABELS, PRIORITY_LABELS, currency_name, number
from geodata.tables.declarations import CLASSES
from memd_core.language import marked, tr
from memd_core.scenario import Scenario

_UNITS = {
    "units": marked("units"),
    "kn": marked("kn"),
    "h": marked("h"),
    "nm": marked("nm"),
    "h per unit": marked("h per unit"),
    "money per nm": marked("{currency} per nm"),
    "money per h": marked("{currency} per h"),
    "money per unit": marked("{currency} per unit"),
    "money": "{currency}",
    "count": "",
    "number": "",
}
CLASS_FIGURES = {field.key: field for field in CLASSES.fields if field.is_number}
# The name and unit of each setting.
_SETTINGS = {
    "uncertainty.time_ratio": (marked("Sailing delay δ"), "%"),
    "uncertainty.demand_ratio": (marked("Demand surge"), "%"),
    "uncertainty.gamma": (marked("Budget Γ: deliveries that may surge at once"), ""),
    "uncertainty.whole_units": (marked("Surges rounded up to whole units"), ""),
    "fleet.capacity": (marked("Ship's capacity"), "units"),
    "fleet.speed_kn": (marked("Ship's speed"), "kn"),
    "fleet.dispatch_cost": (marked("Cost of dispatching a ship"), "money"),
    "fleet.cost_per_nm": (marked("Cost of sailing"), "money per nm"),
    "fleet.ready_h": (marked("Time to get under way"), "h"),
    "fleet.count": (marked("Number owned"), ""),
    "fleet.range_nm": (marked("Range"), "nm"),
    "fleet.max_wind_kn": (marked("Wind limit"), "kn"),
    "fleet.price": (marked("Price"), "money"),
    "fleet.unload_h_per_unit": (marked("Unloading time"), "h per unit"),
    "penalty.early_per_h": (marked("Penalty for arriving early"), "money per h"),
    "penalty.late_per_h": (marked("Penalty for arriving late"), "money per h"),
    "policy.priority": (marked("Priority rule"), ""),
    "policy.window_scale": (marked("Time windows, as a multiple of those given"), ""),
    "policy.satisfaction": (marked("Loss of satisfaction"), ""),
    "policy.satisfaction_weight": (marked("Weight of satisfaction"), "money per unit"),
    "policy.on_time_h": (marked("Counts as on time within"), "h"),
    "policy.objective": (marked("Who decides"), ""),
    "policy.reserve_count": (marked("Number of reserves required"), ""),
    "policy.survive_outage": (marked("Must survive the loss of any one port"), ""),
    "policy.shortfall": (marked("If not all can be served"), ""),
    "policy.build_budget": (marked("Budget for building"), "money"),
    "policy.largest_load": (marked("Largest load"), "units"),
    "distance.mode": (marked("Distances"), ""),
    "sea_state.month": (marked("Month"), ""),
    "sea_state.wind_kn": (marked("Wind"), "kn"),
    "sea_state.wind_from_deg": (marked("Wind blows from"), "°"),
    "sea_state.leeway": (marked("Leeway: the share of the wind that sets a ship"), "%"),
    "sea_state.current_kn": (marked("Current"), "kn"),
    "sea_state.current_to_deg": (marked("Current sets towards"), "°"),
}
_WORDS: dict[str, str] = {
    **DISTANCE_LABELS,
    **PRIORITY_LABELS,
    "step": marked("All or nothing"),
    "linear": marked("Gradual"),
    "refuse": marked("Make no plan"),
    "serve_most": marked("Serve what can be served"),
    "bilevel": marked("The authority, then the rescue unit"),
    "joint": marked("One body, for least total cost"),
}

# A case that does not use one of these does not list it.
_OPTIONAL = (
    "fleet.ready_h",
    "fleet.count",
    "fleet.range_nm",
    "fleet.price",
    "fleet.max_wind_kn",
    "policy.largest_load",
    "sea_state.month",
)


class Setting(NamedTuple):
    """`key` is the name that --set takes. A share is in per cent."""

    name: str
    value: str | float
    unit: str
    key: str


def settings_of(scenario: Scenario) -> list[Setting]:
    """With several classes, the figures of each are left to the table of classes."""
    settings = []
    for key, (name, unit) in _SETTINGS.items():
        section, field = key.split(".")
        value = getattr(getattr(scenario, section), field)
        unused = key in _OPTIONAL and value == type(getattr(scenario, section)).model_fields[field].default
        if unused or (scenario.ship_classes and section == "fleet" and field in CLASS_FIGURES):
            continue
        if isinstance(value, bool):
            value = yes_or_no(value)
        elif isinstance(value, str) or value is None:
            value = tr(_WORDS[value]) if value else tr("Any")
        elif unit == "%":
            value = round(100 * value, 10)
        settings.append(Setting(tr(name), value, unit_name(unit, scenario), key))
    return settings


def unit_name(unit: str, scenario: Scenario) -> str:
    """A unit of the tables above, as it is written."""
    return tr(_UNITS.get(unit, unit), currency=currency_name(scenario.currency)).strip()


def amount(value: float, unit: str) -> str:
    return f"{number(value, 6)}{'' if unit in ('%', '°') else ' '}{unit}".rstrip()


def yes_or_no(answer: bool) -> str:
    return tr("Yes") if answer else tr("No")
