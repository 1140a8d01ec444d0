"""An instance's deliveries and rules as arrays, made once and shared by every set of reserves."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from memd_core.model.instance import Instance
from memd_core.search.records import DELIVERY, FAR, NONE, RULES, Indices, Numbers, Records

_NEIGHBOURS = 64
_WEIGHT_OF_DUE_TIME = 0.1


@dataclass(frozen=True, eq=False)
class InstanceArrays:
    """`deliveries["site"]` is a row of the instance's matrices; `unit_costs` is by reserve and then level − 1."""

    instance: Instance
    deliveries: Records
    rules: Records
    unit_costs: Numbers

    @classmethod
    def of(cls, instance: Instance) -> Self:
        scenario = instance.scenario
        deliveries = np.zeros(len(instance.deliveries), DELIVERY)
        deliveries["site"] = [instance.site_of(delivery) for delivery in instance.deliveries]
        for field, source in (("level", "level"), ("units", "units"), ("surge", "surge")):
            deliveries[field] = [getattr(delivery, source) for delivery in instance.deliveries]
        deliveries["expected"] = [delivery.expected_h for delivery in instance.deliveries]
        deliveries["deadline"] = [min(delivery.deadline_h, FAR / 10) for delivery in instance.deliveries]
        deliveries["supplier"], deliveries["earliest"], deliveries["latest"] = NONE, -FAR, FAR
        levels = range(1, len(scenario.levels) + 1)
        unit_costs = [[instance.unit_cost(row, level) for level in levels] for row in range(len(scenario.reserves))]
        return cls(instance, deliveries, _rules_of(instance, deliveries), np.array(unit_costs, float))

    @property
    def gamma(self) -> float:
        return float(self.rules["gamma"][0])

    @property
    def serves_most(self) -> bool:
        return self.instance.scenario.policy.serves_most

    @cached_property
    def near(self) -> Indices:
        return self.nearest(np.arange(len(self.deliveries)))

    def nearest(self, members: Indices) -> Indices:
        """For each member, its neighbours among them, itself first. Those due at another time count as farther."""
        sites, expected = self.deliveries["site"][members], self.deliveries["expected"][members]
        near = np.empty((len(members), min(_NEIGHBOURS, len(members))), np.int64)
        for rows in np.array_split(np.arange(len(members)), 1 + len(members) // 256):
            apart = self.instance.travel.hours[np.ix_(sites[rows], sites)]
            apart += _WEIGHT_OF_DUE_TIME * np.abs(expected[rows, None] - expected)
            apart[np.arange(len(rows)), rows] = -1
            near[rows] = np.argsort(apart, axis=1, kind="stable")[:, : near.shape[1]]
        return near


def _rules_of(instance: Instance, deliveries: Records) -> Records:
    scenario = instance.scenario
    fleet, policy, penalty = scenario.fleet, scenario.policy, scenario.penalty
    joint = policy.objective == "joint" and policy.satisfaction_weight > 0
    values = {
        "point_order": policy.priority != "none",
        "ship_order": policy.priority == "ship",
        "linear": policy.satisfaction == "linear",
        "joint": joint,
        "timed": joint or penalty.early_per_h > 0 or penalty.late_per_h > 0,
        "capacity": fleet.capacity,
        "dispatch": fleet.dispatch_cost,
        "unload_h": fleet.unload_h_per_unit,
        "delay": scenario.uncertainty.time_ratio,
        "gamma": min(scenario.uncertainty.gamma, len(deliveries)) if deliveries["surge"].any() else 0.0,
        "early": penalty.early_per_h,
        "late": penalty.late_per_h,
        "on_time": policy.on_time_h,
        "loss_weight": policy.satisfaction_weight,
    }
    rules = np.zeros(1, RULES)
    for name, value in values.items():
        rules[name] = value
    return rules
