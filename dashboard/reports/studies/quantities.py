"""The numeric settings that can be swept, in plain words and units, each with a range worth trying."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.reports.studies.chart import Axis
from dashboard.reports.studies.phrases import has_aircraft, labelled
from dashboard.reports.summary import class_names, currency_name, display_names, level_names, number
from memd_core.fleet import STANDARD, ShipClass
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import setting_value
from memd_core.studies.paper import BUILD_BUDGET, COUNT, DELAY, GAMMA, SURGE


@dataclass(frozen=True)
class Quantity:
    """People see the setting's value times `scale`, and `usual` is in those terms. With `names`, it is a position."""

    key: str
    label: str
    unit: str = ""
    usual: tuple[float, float] | None = None
    whole: bool = False
    names: tuple[str, ...] = ()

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
            return tr("not set")
        if self.names:
            return self.names[int(value)]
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


def quantities(scenario: Scenario, plan: Plan | None = None, *, unset: bool = False) -> dict[str, Quantity]:
    """By dotted key, the likeliest first. The present plan, if given, guides the ranges.

    The standard class's count and range are left out of a case that does not use them, unless `unset`.
    """
    currency = currency_name(scenario.currency)
    units = sum(point.units for point in scenario.points)
    ships = max(2.0, round(1.5 * units / scenario.fleet.capacity))
    per_hour, per_unit = tr("{currency} per h", currency=currency), tr("{currency} per unit", currency=currency)
    slowest = min(each.speed_kn for each in scenario.classes if not each.flies)
    found = [
        Quantity(DELAY, tr("Sailing delay δ"), "%", (0, 50)),
        Quantity(SURGE, tr("Demand surge"), "%", (0, 50)),
        Quantity(GAMMA, tr("Budget Γ"), tr("deliveries"), (0, 5)),
        Quantity("policy.window_scale", tr("Time windows"), tr("times their width"), (0.5, 1.5)),
        Quantity(COUNT, tr("Number of reserves"), tr("ports"), (1, len(scenario.reserves)), whole=True),
        Quantity(BUILD_BUDGET, tr("Building budget"), currency, _budgets(scenario, plan)),
        *(quantity for each in scenario.classes for quantity in _of_class(scenario, each, ships, unset)),
        Quantity("fleet.unload_h_per_unit", tr("Unloading time"), tr("h per unit"), (0, 0.1)),
        Quantity("penalty.early_per_h", tr("Penalty for being early"), per_hour),
        Quantity("penalty.late_per_h", tr("Penalty for being late"), per_hour),
        Quantity("sea_state.wind_kn", tr("Wind speed"), tr("kn"), (0, 50)),
        Quantity("sea_state.wind_from_deg", tr("Wind from"), "°", (0, 300)),
        Quantity("sea_state.leeway", tr("Leeway"), "%", (0, 10)),
        Quantity("sea_state.current_kn", tr("Current speed"), tr("kn"), (0, round(slowest / 5, 1))),
        Quantity("sea_state.current_to_deg", tr("Current towards"), "°", (0, 300)),
        Quantity("policy.satisfaction_weight", tr("Weight of lost satisfaction"), per_unit),
        Quantity("policy.on_time_h", tr("On-time margin"), tr("h"), (0, 2.5)),
    ]
    most, counted = (tr("Most craft"), tr("craft")) if has_aircraft(scenario) else (tr("Most ships"), tr("ships"))
    for index, name in enumerate(level_names(scenario), start=1):
        found.append(Quantity(f"levels.{index}.unit_cost", labelled(tr("Cost of supplies"), name), per_unit))
    for reserve_id, name in display_names(scenario.reserves).items():
        key = f"reserves.{reserve_id}"
        found += [
            Quantity(f"{key}.build_cost", labelled(tr("Cost of building"), name), currency),
            Quantity(f"{key}.stock", labelled(tr("Stock"), name), tr("units"), (0, round(1.25 * units))),
            Quantity(f"{key}.max_ships", labelled(most, name), counted, (0, ships), whole=True),
            Quantity(f"{key}.ready_h", labelled(tr("Extra time to get under way"), name), tr("h"), (0, 2)),
        ]
    return {quantity.key: quantity for quantity in found}


def _of_class(scenario: Scenario, craft: ShipClass, ships: float, unset: bool) -> list[Quantity]:
    key = "fleet" if craft.id == STANDARD else f"ship_classes.{craft.id}"
    currency = currency_name(scenario.currency)
    per_mile = tr("{currency} per nm", currency=currency)
    found = [
        Quantity(f"{key}.speed_kn", tr("Speed") if craft.flies else tr("Ship speed"), tr("kn")),
        Quantity(f"{key}.capacity", tr("Capacity") if craft.flies else tr("Ship capacity"), tr("units")),
        Quantity(f"{key}.ready_h", tr("Time to get under way"), tr("h"), (0, max(2, 2 * craft.ready_h))),
        Quantity(
            f"{key}.dispatch_cost", tr("Cost of a flight") if craft.flies else tr("Cost of sending a ship"), currency
        ),
        Quantity(f"{key}.cost_per_nm", tr("Cost of flying") if craft.flies else tr("Cost of sailing"), per_mile),
    ]
    if unset or scenario.ship_classes or craft.count is not None:
        counts = (0, ships) if craft.count is None else (max(0, craft.count - 2), craft.count + 2)
        found.append(Quantity(f"{key}.count", tr("Craft owned"), tr("craft"), counts, whole=True))
    if unset or craft.range_nm is not None:
        found.append(Quantity(f"{key}.range_nm", tr("Longest round trip"), tr("nm")))
    if not scenario.ship_classes:
        return found
    return [replace(each, label=labelled(each.label, class_names(scenario)[craft.id])) for each in found]


def _budgets(scenario: Scenario, plan: Plan | None) -> tuple[float, float]:
    """From the cheapest port to twice today's budget, or with none, to what today's plan builds."""
    costs = sorted(reserve.build_cost for reserve in scenario.reserves if reserve.status != "closed") or [0.0]
    built = plan.costs.construction if plan is not None and plan.costs is not None else 0.0
    most = max(built, 2 * (scenario.policy.build_budget or 0.0), sum(costs[:3]))
    return costs[0], min(most, sum(costs))
