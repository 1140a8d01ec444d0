"""An instance's deliveries and rules as arrays, made once and shared by every set of reserves."""

from functools import cached_property, reduce

import numpy as np

from memd_core.model.instance import Instance
from memd_core.search.records import CLASS, DELIVERY, FAR, LEG, NONE, RULES, Indices, Numbers, Records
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
    def legs(self) -> Records:
        """By table, from every site to every other."""
        legs = np.empty((len(self.tables), *self.nm.shape), LEG)
        for table, travel in zip(legs, self.tables, strict=True):
            table["nm"], table["hours"] = np.minimum(travel.nm, FAR), np.minimum(travel.hours, FAR)
        return legs

    @cached_property
    def least_nm(self) -> Records:
        """As `Problem.least_nm`."""
        miles = self.legs["nm"]
        return (np.minimum(miles, miles.transpose(0, 2, 1)) * (1 - 1e-7)).astype(np.float32)

    @cached_property
    def is_symmetric(self) -> bool:
        return np.array_equal(self.legs, self.legs.transpose(0, 2, 1))

    @cached_property
    def near(self) -> Indices:
        return self.nearest(np.arange(len(self.deliveries)))

    def nearest(self, members: Indices) -> Indices:
        """For each member, its neighbours among them, itself first. Those due at another time count as farther."""
        count = min(_NEIGHBOURS, len(members))
        if 2 * len(members) < len(self.deliveries):  # Too few of each one's usual neighbours would be among them.
            return self._sorted_neighbours(members, np.arange(len(members)), count)
        place = np.full(len(self.deliveries), NONE, np.int64)
        place[members] = np.arange(len(members))
        known = place[self._near_with_spares[members]]
        near = np.take_along_axis(known, np.argsort(known == NONE, axis=1, kind="stable")[:, :count], axis=1)
        lacking = np.flatnonzero((near == NONE).any(axis=1))
        near[lacking] = self._sorted_neighbours(members, lacking, count)
        return near

    @cached_property
    def _near_with_spares(self) -> Indices:
        """Each set of reserves leaves out other deliveries, and sorting them all again for each would be slow."""
        everyone = np.arange(len(self.deliveries))
        return self._sorted_neighbours(everyone, everyone, min(2 * _NEIGHBOURS, len(everyone)))

    def _sorted_neighbours(self, members: Indices, asking: Indices, count: int) -> Indices:
        sites, expected = self.deliveries["site"][members], self.deliveries["expected"][members]
        near = np.empty((len(members), count), np.int64)
        for rows in np.array_split(asking, 1 + len(asking) // 256):
            apart = self.nm[np.ix_(sites[rows], sites)] / self.instance.scenario.fleet.speed_kn
            apart += _WEIGHT_OF_DUE_TIME * np.abs(expected[rows, None] - expected)
            apart[np.arange(len(rows)), rows] = -1
            near[rows] = np.argsort(apart, axis=1, kind="stable")[:, :count]
        return near[asking]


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
    rules["additive"] = not (values["timed"] or values["clocked"] or values["gamma"])
    return rules
