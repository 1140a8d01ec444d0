"""The same instance in another unit of money, since the search's and the bound's tolerances are of a fixed size."""

import math
from typing import Any, TypeVar

import numpy as np

from memd_core.limits import ROUNDING, TOLERANCE, slack
from memd_core.model.instance import Instance
from memd_core.validation import Record

Priced = TypeVar("Priced", bound=Record)

# What a delivery may cost and the search still work in the scenario's own money.
_EASY_COSTS = (1.0, 1e6)


def working_unit(instance: Instance) -> float:
    """A power of ten, which is 1 for all but very large or very small sums."""
    scenario, miles = instance.scenario, instance.travel.nm[: len(instance.scenario.reserves)]
    fleet, penalty = scenario.fleet, scenario.penalty
    goods = np.mean([scenario.levels[each.level - 1].unit_cost * each.units for each in instance.deliveries] or [0])
    sailing = fleet.cost_per_nm * miles[np.isfinite(miles)].sum() / max(1, miles.size)
    cost = float(goods + sailing + fleet.dispatch_cost + penalty.early_per_h + penalty.late_per_h)
    return 1.0 if _EASY_COSTS[0] <= cost <= _EASY_COSTS[1] else unit_that_makes(cost, 1e3)


def smallest_amount(instance: Instance) -> float:
    """The least charge above 0 for a reserve, a craft, a delivery, a mile or an hour."""
    scenario = instance.scenario
    rates = [scenario.policy.satisfaction_weight, *(level.unit_cost for level in scenario.levels)]
    rates += [cost for reserve in scenario.reserves for cost in reserve.unit_costs or () if cost]
    amounts = [scenario.penalty.early_per_h, scenario.penalty.late_per_h]
    amounts += [rate * min(delivery.units for delivery in instance.deliveries) for rate in rates]
    amounts += [amount for craft in instance.classes for amount in (craft.dispatch_cost, craft.cost_per_nm)]
    return min(filter(None, [*amounts, *(reserve.build_cost for reserve in scenario.reserves)]), default=0.0)


def unit_that_makes(cost: float, size: float) -> float:
    """The power of ten in which this cost is from `size` up to ten times that."""
    return 10.0 ** math.floor(math.log10(cost / size)) if cost > 0 else 1.0


def in_unit(instance: Instance, unit: float) -> Instance:
    """Every sum of money divided by `unit`. Routes are valid in the one just when they are in the other."""
    if unit == 1:
        return instance

    def amount(value: Any) -> Any:
        return tuple(map(amount, value)) if isinstance(value, tuple) else value and value / unit

    def divided(record: Priced, *fields: str) -> Priced:
        return record.model_copy(update={field: amount(getattr(record, field)) for field in fields})

    scenario = instance.scenario
    policy = divided(scenario.policy, "satisfaction_weight")
    if policy.build_budget is not None:
        # The budget's own tolerance must shrink or grow with it.
        allowed = (policy.build_budget + slack(policy.build_budget)) / unit
        policy = policy.model_copy(update={"build_budget": (allowed - TOLERANCE) / (1 + ROUNDING)})
    parts = {
        "levels": tuple(divided(level, "unit_cost") for level in scenario.levels),
        "fleet": divided(scenario.fleet, "dispatch_cost", "cost_per_nm"),
        "ship_classes": tuple(divided(each, "dispatch_cost", "cost_per_nm") for each in scenario.ship_classes),
        "penalty": divided(scenario.penalty, "early_per_h", "late_per_h"),
        "policy": policy,
        "reserves": tuple(divided(reserve, "build_cost", "unit_costs") for reserve in scenario.reserves),
    }
    return Instance(scenario.model_copy(update=parts), instance.travel)
