"""The scenario's settings in plain words, for the workbook, the report and the comparison of plans."""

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


class SettingField(NamedTuple):
    """An `optional` setting is listed only if the case uses it. `change_label` is its name in a list of changes."""

    label: str
    unit: str = ""
    optional: bool = False
    change_label: str = ""


SETTINGS = {
    "uncertainty.time_ratio": SettingField(marked("Sailing delay δ"), "%"),
    "uncertainty.demand_ratio": SettingField(marked("Demand surge"), "%"),
    "uncertainty.gamma": SettingField(marked("Budget Γ: deliveries that may surge at once")),
    "uncertainty.whole_units": SettingField(
        marked("Surges rounded up to whole units"), change_label=marked("Surge in whole units")
    ),
    "fleet.capacity": SettingField(marked("Ship's capacity"), "units"),
    "fleet.speed_kn": SettingField(marked("Ship's speed"), "kn"),
    "fleet.dispatch_cost": SettingField(marked("Cost of dispatching a ship"), "money"),
    "fleet.cost_per_nm": SettingField(marked("Cost of sailing"), "money per nm"),
    "fleet.ready_h": SettingField(marked("Time to get under way"), "h", optional=True),
    "fleet.count": SettingField(marked("Number owned"), optional=True),
    "fleet.range_nm": SettingField(marked("Range"), "nm", optional=True),
    "fleet.max_wind_kn": SettingField(marked("Wind limit"), "kn", optional=True),
    "fleet.price": SettingField(marked("Price"), "money", optional=True),
    "fleet.unload_h_per_unit": SettingField(marked("Unloading time"), "h per unit"),
    "penalty.early_per_h": SettingField(marked("Penalty for arriving early"), "money per h"),
    "penalty.late_per_h": SettingField(marked("Penalty for arriving late"), "money per h"),
    "policy.priority": SettingField(marked("Priority rule")),
    "policy.window_scale": SettingField(marked("Time windows, as a multiple of those given")),
    "policy.satisfaction": SettingField(marked("Loss of satisfaction"), change_label=marked("Form of satisfaction")),
    "policy.satisfaction_weight": SettingField(marked("Weight of satisfaction"), "money per unit"),
    "policy.on_time_h": SettingField(marked("Counts as on time within"), "h"),
    "policy.objective": SettingField(marked("Who decides")),
    "policy.reserve_count": SettingField(marked("Number of reserves required")),
    "policy.survive_outage": SettingField(
        marked("Must survive the loss of any one port"), change_label=marked("Survive the loss of a port")
    ),
    "policy.shortfall": SettingField(marked("If not all can be served")),
    "policy.build_budget": SettingField(marked("Budget for building"), "money"),
    "policy.largest_load": SettingField(marked("Largest load"), "units", optional=True),
    "distance.mode": SettingField(marked("Distances")),
    "sea_state.month": SettingField(marked("Month"), optional=True),
    "sea_state.wind_kn": SettingField(marked("Wind"), "kn"),
    "sea_state.wind_from_deg": SettingField(marked("Wind blows from"), "°"),
    "sea_state.leeway": SettingField(marked("Leeway: the share of the wind that sets a ship"), "%"),
    "sea_state.current_kn": SettingField(marked("Current"), "kn"),
    "sea_state.current_to_deg": SettingField(marked("Current sets towards"), "°"),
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


class Setting(NamedTuple):
    """`key` is the name that --set takes. A share is in per cent."""

    name: str
    value: str | float
    unit: str
    key: str


def settings_of(scenario: Scenario) -> list[Setting]:
    """With several classes, the figures of each are left to the table of classes."""
    settings = []
    for key, (name, unit, optional, _) in SETTINGS.items():
        section, field = key.split(".")
        value = getattr(getattr(scenario, section), field)
        unused = optional and value == type(getattr(scenario, section)).model_fields[field].default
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
