"""An instance's deliveries and rules as arrays, made once and shared by every set of reserves."""

from functools import cached_property, reduce

import numpy as np

from memd_core.model.instance import Instance
from memd_core.search.records import CLASS, DELIVERY, FAR, NONE, RULES, Indices, Numbers, Records
from memd_core.travel import Travel

_NEIGHBOURS = 64
_WEIGHT_OF_DUE_TIME = 0.1


class InstanceArrays:
    """`deliveries["site"]` is a row of the instance's matrices; `unit_costs` is by reserve and then level − 1."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        scenario = instance.scenario
        self.deliveries = deliveries = np.zeros(len(instance.deliveries), DELIVERY)
        deliveries["site"] = [instance.site_of(delivery) for delivery in instance.deliveries]
        for field in ("level", "units", "surge"):
            deliveries[field] = [getattr(delivery, field) for delivery in instance.deliveries]
        deliveries["expected"] = [delivery.expected_h for delivery in instance.deliveries]
        deliveries["deadline"] = [min(delivery.deadline_h, FAR / 10) for delivery in instance.deliveries]
        deliveries["supplier"], deliveries["earliest"], deliveries["latest"] = NONE, -FAR, FAR
        levels = range(1, len(scenario.levels) + 1)
        unit_costs = [[instance.unit_cost(row, level) for level in levels] for row in range(len(scenario.reserves))]
        self.unit_costs = np.array(unit_costs, float)
        self.classes, self.tables = _classes_of(instance)
        self.rules = _rules_of(instance, deliveries)
        self.gamma = float(self.rules["gamma"][0])
        self.serves_most = scenario.policy.serves_most

    @cached_property
    def nm(self) -> Numbers:
        """How far apart sites are, for whichever class has the shortest way."""
        return reduce(np.minimum, (table.nm for table in self.tables))

    @cached_property
    def near(self) -> Indices:
        return self.nearest(np.arange(len(self.deliveries)))

    def nearest(self, members: Indices) -> Indices:
        """For each member, its neighbours among them, itself first. Those due at another time count as farther."""
        sites, expected = self.deliveries["site"][members], self.deliveries["expected"][members]
        near = np.empty((len(members), min(_NEIGHBOURS, len(members))), np.int64)
        for rows in np.array_split(np.arange(len(members)), 1 + len(members) // 256):
            apart = self.nm[np.ix_(sites[rows], sites)] / self.instance.scenario.fleet.speed_kn
            apart += _WEIGHT_OF_DUE_TIME * np.abs(expected[rows, None] - expected)
            apart[np.arange(len(rows)), rows] = -1
            near[rows] = np.argsort(apart, axis=1, kind="stable")[:, : near.shape[1]]
        return near


def _classes_of(instance: Instance) -> tuple[Records, tuple[Travel, ...]]:
    classes, most = np.zeros(len(instance.classes), CLASS), len(instance.deliveries)
    tables: list[tuple[Travel, float]] = []
    for index, craft in enumerate(instance.classes):
        travel = instance.travel.of_class(index)
        alike = (
            number
            for number, (table, speed_kn) in enumerate(tables)
            if np.array_equal(table.nm, travel.nm)
            and np.allclose(table.hours * speed_kn, travel.hours * craft.speed_kn, rtol=1e-14, atol=0)
        )
        if (table := next(alike, len(tables))) == len(tables):
            tables.append((travel, craft.speed_kn))
        count = most if craft.count is None else min(most, craft.count)
        range_nm = FAR / 10 if craft.range_nm is None else craft.range_nm
        pace = tables[table][1] / craft.speed_kn
        classes[index] = (table, count, craft.capacity, craft.dispatch_cost, craft.cost_per_nm, range_nm, pace)
    return classes, tuple(table for table, _ in tables)


def _time_can_forbid(instance: Instance, deliveries: Records) -> bool:
    """False if even the longest conceivable route meets every deadline, and no point has an order of levels."""
    scenario = instance.scenario
    if not len(deliveries) or (scenario.policy.priority != "none" and (np.diff(deliveries["site"]) == 0).any()):
        return True
    capacity = max(craft.capacity for craft in instance.classes)
    stops = 1 + np.searchsorted(np.cumsum(np.sort(deliveries["units"])), capacity)
    leg_h = max(instance.travel.of_class(index).hours.max() for index in range(len(instance.classes)))
    # Twice over, since a ship may be overloaded on the way to a valid plan.
    longest = 2 * (stops * leg_h * (1 + scenario.uncertainty.time_ratio) + scenario.fleet.unload_h_per_unit * capacity)
    return bool(longest + instance.ready_hours.max(initial=0) > deliveries["deadline"].min())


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
        "clocked": _time_can_forbid(instance, deliveries),
        "mixed": bool(scenario.ship_classes),
        "dispatch": 0.0 if scenario.ship_classes else fleet.dispatch_cost,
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
