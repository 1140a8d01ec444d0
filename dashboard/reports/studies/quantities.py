"""The numeric settings that can be swept, in plain words and units, each with a range worth trying."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.reports.studies.chart import Axis
from dashboard.reports.summary import number
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import setting_value
from memd_core.studies.paper import BUILD_BUDGET, GAMMA


@dataclass(frozen=True)
class Quantity:
    """People see the setting's value times `scale`, and `usual` is in those terms."""

    key: str
    label: str
    unit: str = ""
    usual: tuple[float, float] | None = None
    whole: bool = False

    @property
    def scale(self) -> int:
        return 100 if self.unit == "%" else 1

    @property
    def axis(self) -> Axis:
        return Axis(self.label, self.unit)

    @property
    def in_a_sentence(self) -> str:
        return self.label[0].lower() + self.label[1:]

    def shown(self, value: float) -> float:
        return round(value * self.scale, 9)

    def text(self, value: float | None) -> str:
        """Such as "20%" or "25 kn". A count goes without its unit."""
        if value is None:
            return "not set"
        unit = "" if self.whole or self.key == GAMMA else self.unit
        return f"{number(self.shown(value), 4)}{'' if unit in ('%', '°') else ' '}{unit}".rstrip()

    def range_for(self, scenario: Scenario) -> tuple[float, float]:
        """The usual range, or else half the present value either way."""
        present = self.shown(setting_value(scenario, self.key) or 0.0)
        return self.usual or ((0.5 * present, 1.5 * present) if present else (0.0, 10.0))

    def values(self, first: float, last: float, steps: int) -> tuple[Any, ...]:
        """Evenly spaced values of the setting, from shown ends, without repeats."""
        spaced = np.linspace(min(first, last), max(first, last), steps).tolist()
        return tuple(dict.fromkeys(round(each) if self.whole else round(each / self.scale, 9) for each in spaced))


def quantities(scenario: Scenario, plan: Plan | None = None) -> dict[str, Quantity]:
    """By dotted key, the likeliest first. The present plan, if given, guides the ranges."""
    currency, units = scenario.currency, sum(point.units for point in scenario.points)
    ships = max(2.0, round(1.5 * units / scenario.fleet.capacity))
    found = [
        Quantity("uncertainty.time_ratio", "Sailing delay δ", "%", (0, 50)),
        Quantity("uncertainty.demand_ratio", "Demand surge", "%", (0, 50)),
        Quantity("uncertainty.gamma", "Budget Γ", "deliveries", (0, 5)),
        Quantity("policy.window_scale", "Time windows", "times their width", (0.5, 1.5)),
        Quantity("policy.reserve_count", "Number of reserves", "ports", (1, len(scenario.reserves)), whole=True),
        Quantity(BUILD_BUDGET, "Building budget", currency, _budgets(scenario, plan)),
        Quantity("fleet.speed_kn", "Ship speed", "kn"),
        Quantity("fleet.capacity", "Ship capacity", "units"),
        Quantity("fleet.dispatch_cost", "Cost of sending a ship", currency),
        Quantity("fleet.cost_per_nm", "Cost of sailing", f"{currency} per nm"),
        Quantity("fleet.unload_h_per_unit", "Unloading time", "h per unit", (0, 0.1)),
        Quantity("penalty.early_per_h", "Penalty for being early", f"{currency} per h"),
        Quantity("penalty.late_per_h", "Penalty for being late", f"{currency} per h"),
        Quantity("sea_state.wind_kn", "Wind speed", "kn", (0, 50)),
        Quantity("sea_state.wind_from_deg", "Wind from", "°", (0, 300)),
        Quantity("sea_state.leeway", "Leeway", "%", (0, 10)),
        Quantity("sea_state.current_kn", "Current speed", "kn", (0, round(scenario.fleet.speed_kn / 5, 1))),
        Quantity("sea_state.current_to_deg", "Current towards", "°", (0, 300)),
        Quantity("policy.satisfaction_weight", "Weight of lost satisfaction", f"{currency} per unit"),
        Quantity("policy.on_time_h", "On-time margin", "h", (0, 2.5)),
    ]
    for index, level in enumerate(scenario.levels, start=1):
        found.append(Quantity(f"levels.{index}.unit_cost", f"Cost of supplies: {level.name}", f"{currency} per unit"))
    for reserve in scenario.reserves:
        key = f"reserves.{reserve.id}"
        found += [
            Quantity(f"{key}.build_cost", f"Cost of building: {reserve.name}", currency),
            Quantity(f"{key}.stock", f"Stock: {reserve.name}", "units", (0, round(1.25 * units))),
            Quantity(f"{key}.max_ships", f"Most ships: {reserve.name}", "ships", (0, ships), whole=True),
        ]
    return {quantity.key: quantity for quantity in found}


def _budgets(scenario: Scenario, plan: Plan | None) -> tuple[float, float]:
    """From the cheapest port to twice today's budget, or with none, to what today's plan builds."""
    costs = sorted(reserve.build_cost for reserve in scenario.reserves if reserve.status != "closed") or [0.0]
    built = plan.costs.construction if plan is not None and plan.costs is not None else 0.0
    most = max(built, 2 * (scenario.policy.build_budget or 0.0), sum(costs[:3]))
    return costs[0], min(most, sum(costs))
