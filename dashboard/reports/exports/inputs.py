"""The scenario's settings in plain words, for the workbook and the report."""

from typing import NamedTuple

from dashboard.reports.summary import DISTANCE_LABELS, PRIORITY_LABELS
from memd_core.scenario import Scenario

# Each setting's name and unit. "¤" stands for the currency.
_SETTINGS = {
    "uncertainty.time_ratio": ("Sailing delay δ", "%"),
    "uncertainty.demand_ratio": ("Demand surge", "%"),
    "uncertainty.gamma": ("Budget Γ: deliveries that may surge at once", ""),
    "uncertainty.whole_units": ("Surges rounded up to whole units", ""),
    "fleet.capacity": ("Ship's capacity", "units"),
    "fleet.speed_kn": ("Ship's speed", "kn"),
    "fleet.dispatch_cost": ("Cost of dispatching a ship", "¤"),
    "fleet.cost_per_nm": ("Cost of sailing", "¤ per nm"),
    "fleet.unload_h_per_unit": ("Unloading time", "h per unit"),
    "penalty.early_per_h": ("Penalty for arriving early", "¤ per h"),
    "penalty.late_per_h": ("Penalty for arriving late", "¤ per h"),
    "policy.priority": ("Priority rule", ""),
    "policy.window_scale": ("Time windows, as a multiple of those given", ""),
    "policy.satisfaction": ("Loss of satisfaction", ""),
    "policy.satisfaction_weight": ("Weight of satisfaction", "¤ per unit"),
    "policy.on_time_h": ("Counts as on time within", "h"),
    "policy.objective": ("Who decides", ""),
    "policy.reserve_count": ("Number of reserves required", ""),
    "policy.survive_outage": ("Must survive the loss of any one port", ""),
    "policy.shortfall": ("If not all can be served", ""),
    "policy.build_budget": ("Budget for building", "¤"),
    "distance.mode": ("Distances", ""),
    "sea_state.wind_kn": ("Wind", "kn"),
    "sea_state.wind_from_deg": ("Wind blows from", "°"),
    "sea_state.leeway": ("Leeway: the share of the wind that sets a ship", "%"),
    "sea_state.current_kn": ("Current", "kn"),
    "sea_state.current_to_deg": ("Current sets towards", "°"),
}
_WORDS: dict[str, str] = {
    **DISTANCE_LABELS,
    **PRIORITY_LABELS,
    "step": "All or nothing",
    "linear": "Gradual",
    "refuse": "Make no plan",
    "serve_most": "Serve what can be served",
    "bilevel": "The authority, then the rescue unit",
    "joint": "One body, for least total cost",
}


class Setting(NamedTuple):
    """`key` is the name that --set takes. A share is in per cent."""

    name: str
    value: str | float
    unit: str
    key: str


def settings_of(scenario: Scenario) -> list[Setting]:
    settings = []
    for key, (name, unit) in _SETTINGS.items():
        section, field = key.split(".")
        value = getattr(getattr(scenario, section), field)
        if isinstance(value, bool):
            value = "Yes" if value else "No"
        elif isinstance(value, str) or value is None:
            value = _WORDS[value] if value else "Any"
        elif unit == "%":
            value = round(100 * value, 10)
        settings.append(Setting(name, value, unit.replace("¤", scenario.currency).strip(), key))
    return settings
