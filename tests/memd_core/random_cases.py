"""Seeded random scenarios that switch every option of the model on and off."""

import random

import pytest

from geodata.travel import travel_for
from memd_core.model.deliveries import deliveries_of, of_level, worst_load
from memd_core.model.instance import Instance
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

_AMOUNTS = (
    "penalty.early_per_h",
    "penalty.late_per_h",
    "penalty.late_per_h",
    "policy.satisfaction_weight",
    "fleet.dispatch_cost",
    "fleet.cost_per_nm",
    "ship_classes.b.dispatch_cost",
    "reserves.R0.build_cost",
    "reserves.R1.build_cost",
)


def seeds(quick, thorough):
    """For a test that takes all its seeds at once, so that it can count what it has checked."""
    surplus = pytest.param(range(quick, thorough), marks=pytest.mark.thorough, id="thorough")
    return pytest.mark.parametrize("seeds", [pytest.param(range(quick), id="quick"), surplus])


def quick_or_thorough(values, quick):
    """The first few values, and the others only in a thorough run."""
    values = list(values)
    return [*values[:quick], *(pytest.param(value, marks=pytest.mark.thorough) for value in values[quick:])]


def random_instance(seed, deliveries=5, reserves=3):
    """At most so many deliveries after splitting. A good share of these scenarios has no plan."""
    rng = random.Random(seed)
    while True:
        scenario = _scenario(rng, deliveries, reserves)
        if deliveries - 1 <= len(deliveries_of(scenario)) <= deliveries:
            return Instance(scenario, travel_for(scenario))


def short_instance(seed, deliveries=4, reserves=3):
    """Most may leave deliveries out, and have cause to: tight windows, little stock, few ships or a budget."""
    instance, rng = random_instance(seed + 1000, deliveries, reserves), random.Random(seed)
    scenario, units = instance.scenario, sum(delivery.units for delivery in instance.deliveries)
    policy = {"shortfall": "serve_most" if rng.random() < 0.85 else "refuse"}
    if rng.random() < 0.4 or policy["shortfall"] == "refuse":
        policy["build_budget"] = rng.choice([50, 100, 199.999, 200, 250, 500])
    if rng.random() < 0.4:
        policy["window_scale"] = rng.uniform(0, 0.6)
    limits = rng.choice([(), ("stock",), ("max_ships",), ("stock", "max_ships")])
    ports = []
    for reserve in scenario.reserves:
        drawn = {
            "stock": round(units * rng.uniform(0.3, 1.5) / reserves, 1),
            "max_ships": rng.randint(0, 1 + deliveries // 12),
        }
        ports.append(reserve.changed(**{limit: drawn[limit] for limit in limits}))
    return Instance(scenario.changed(policy=scenario.policy.changed(**policy), reserves=ports), instance.travel)


def fleet_instance(seed, deliveries=4, reserves=3):
    """With a second class and perhaps a third, times to get under way, and limits on numbers and range."""
    scenario, rng = random_instance(seed + 2000, deliveries, reserves).scenario, random.Random(seed)

    def sometimes(value, otherwise=None, share=0.4):
        return value if rng.random() < share else otherwise

    def limits():
        count = sometimes(rng.randint(deliveries // 8, 1 + deliveries // 3))
        return {
            "ready_h": sometimes(rng.choice([0.2, 1]), 0),
            "count": count,
            "range_nm": sometimes(rng.uniform(40, 160)),
        }

    classes = [
        {
            "id": name,
            "capacity": rng.choice([5, 9, 14, 40]),
            "speed_kn": rng.choice([12, 40, 120]),
            "dispatch_cost": rng.choice([10, 100, 400]),
            "cost_per_nm": rng.choice([0.5, 1, 3]),
            "flies": sometimes(True, False),
            **limits(),
        }
        for name in "bc"[: sometimes(2, 1, 0.25)]
    ]
    ids = ["standard", *(each["id"] for each in classes)]
    reserves = [
        reserve.changed(
            ready_h=sometimes(0.4, 0),
            ships=sometimes(
                {each: rng.randint(1, 1 + deliveries // 4) for each in rng.sample(ids, rng.randint(1, 2))}, share=0.25
            ),
        )
        for reserve in scenario.reserves
    ]
    policy = scenario.policy.changed(shortfall=sometimes("serve_most", "refuse"), window_scale=rng.uniform(0.7, 2))
    scenario = scenario.changed(
        fleet=scenario.fleet.changed(**limits()), ship_classes=classes, reserves=reserves, policy=policy
    )
    return Instance(scenario, travel_for(scenario))


def season_instance(seed, deliveries=4, reserves=3):
    """A month closes some reserves, often open ones, a wind keeps some classes in, and loads may be smaller."""
    rng = random.Random(seed)
    scenario = (fleet_instance if seed % 3 == 0 else random_instance)(seed + 4000, deliveries, reserves).scenario
    ports = [reserve.changed(closed_months=rng.choice([(), (7,), (7,), (1, 2)])) for reserve in scenario.reserves]
    if rng.random() < 0.6:
        ports[0] = ports[0].changed(status="open", closed_months=(2,))
    limits = {f"ship_classes.{each.id}.max_wind_kn": rng.choice([20, 30]) for each in scenario.ship_classes}
    settings = {
        "sea_state.month": rng.choice([2, 2, 2, None]),
        "sea_state.wind_kn": 30,
        "fleet.max_wind_kn": rng.choice([None, 30, 20] if limits else [None, 30]),
        "policy.shortfall": rng.choice(["refuse", "refuse", "serve_most"]),
        "policy.window_scale": rng.uniform(1, 2.5),
    }
    scenario = with_settings(scenario.changed(reserves=ports), settings | limits)
    split = with_settings(scenario, {"policy.largest_load": rng.choice([8, 10, 100])})
    scenario = split if len(deliveries_of(split)) <= deliveries else scenario
    return Instance(scenario, travel_for(scenario))


def stocks_instance(seed, deliveries=4, reserves=3):
    """Stocks by level, some empty, some just enough and some with no limit, on top of each other kind of case."""
    family = (random_instance, random_instance, short_instance, fleet_instance, season_instance)[seed % 5]
    instance, rng = family(seed + 5000, deliveries, reserves), random.Random(seed)
    scenario, gamma = instance.scenario, instance.scenario.uncertainty.gamma

    def stock(level):
        own = of_level(instance.deliveries, level)
        some = worst_load([each for each in own if rng.random() < 0.7], gamma)
        return rng.choice([None, None, some, some, worst_load(own, gamma) * rng.uniform(0.5, 1.1)])

    ports = [reserve.changed(stocks=[stock(level) for level in (1, 2, 3)]) for reserve in scenario.reserves]
    policy = scenario.policy.changed(shortfall=rng.choice([scenario.policy.shortfall] * 3 + ["serve_most"]))
    return Instance(scenario.changed(reserves=ports, policy=policy), instance.travel)


def extreme_instance(seed, deliveries=3):
    """Classes and a surge together, with boats that can be too small for any load, and a few extreme amounts."""
    scenario, rng = fleet_instance(seed + 3000, deliveries, reserves=2).scenario, random.Random(seed)
    settings = {
        "uncertainty.demand_ratio": rng.choice([0, 0.5, 0.5, 1]),
        "uncertainty.gamma": rng.choice([0.5, 1, 1.5, 1.5]),
        "fleet.capacity": 30,
        "ship_classes.b.capacity": rng.choice([1, 3, 6, 10, 15, 40]),
        "policy.shortfall": rng.choice(["refuse", "serve_most"]),
        "policy.window_scale": rng.uniform(1, 3),
    }
    settings |= {key: 10.0 ** rng.choice([-6, -2, 7, 9, 12]) for key in rng.sample(_AMOUNTS, rng.randint(1, 3))}
    units = None
    if (draw := rng.random()) < 0.25:
        units = [10.0 ** rng.choice([5, 8, 11]), *(rng.uniform(1, 9) for _ in range(deliveries))]
        settings |= {"fleet.capacity": 3 * units[0], "fleet.unload_h_per_unit": 0}
    elif draw < 0.6:
        # Round numbers give the bound's knapsacks coarse cells, and this boat has room for very few of them.
        units = [rng.choice([2, 2, 2, 8]) for _ in range(deliveries)]
        settings["ship_classes.b.capacity"] = rng.choice([4, 5, 6, 7])
    if units:
        points = [
            point.changed(demands=[demand.changed(units=units.pop(0)) for demand in point.demands])
            for point in scenario.points
        ]
        scenario = scenario.changed(points=points)
    scenario = with_settings(scenario, settings)
    return Instance(scenario, travel_for(scenario))


def _scenario(rng, deliveries, reserves):
    def sometimes(value, otherwise, share=0.35):
        return value if rng.random() < share else otherwise

    def position():
        return {"lon": rng.uniform(120, 121), "lat": rng.uniform(38, 39)}

    points, left = [], deliveries - sometimes(1, 0)
    while left:
        levels = rng.sample([1, 2, 3], min(left, rng.randint(1, 3)))
        left -= len(levels)
        place = sometimes({"lon": 120.5, "lat": 38.5}, position(), 0.1)
        points.append({"id": f"P{len(points)}", **place, "demands": [_demand(rng, level) for level in levels]})
    limited, total = rng.random() < 0.35, sum(demand["units"] for point in points for demand in point["demands"])
    ports = [
        {
            "id": f"R{number}",
            **position(),
            "build_cost": rng.choice([100, 100, 150, 400]),
            "status": sometimes(rng.choice(["open", "closed"]), "candidate", 0.1),
            "unit_costs": sometimes([rng.randint(1, 9) for _ in range(3)], None),
            "stock": sometimes(total * rng.uniform(0.4, 1.2), None, 0.7 * limited),
            "max_ships": sometimes(rng.randint(1, 1 + deliveries // 3), None, 0.7 * limited),
        }
        for number in range(reserves)
    ]
    size = len(ports) + len(points)
    lopsided = [[0 if row == column else rng.uniform(3, 90) for column in range(size)] for row in range(size)]
    return Scenario.from_data(
        {
            "name": "random",
            "levels": [{"name": f"Level {level}", "unit_cost": 6 - level} for level in (1, 2, 3)],
            "fleet": {
                "capacity": rng.choice([11, 16, 24, 60]),
                "speed_kn": 25,
                "dispatch_cost": rng.choice([0, 30, 300]),
                "cost_per_nm": sometimes(0, 1, 0.08),
                "unload_h_per_unit": sometimes(0.06, 0),
            },
            "penalty": {"early_per_h": rng.choice([0, 10, 60]), "late_per_h": rng.choice([0, 20, 20])},
            "sea_state": sometimes({"current_kn": 4, "current_to_deg": rng.randrange(360)}, {}, 0.2),
            "uncertainty": {
                "time_ratio": sometimes(rng.choice([0.1, 0.3]), 0),
                "demand_ratio": sometimes(rng.choice([0.2, 0.5]), 0, 0.6),
                "gamma": rng.choice([0, 0.5, 1, 1.7, 3, 50]),
                "whole_units": sometimes(True, False),
            },
            "policy": {
                "priority": rng.choice(["point", "ship", "none"]),
                "window_scale": sometimes(rng.uniform(0.5, 1.5), 1),
                "satisfaction": rng.choice(["step", "linear"]),
                "satisfaction_weight": rng.choice([0, 1, 30]),
                "on_time_h": sometimes(0.6, 0),
                "objective": sometimes("joint", "bilevel"),
                "reserve_count": sometimes(rng.randint(1, reserves), None, 0.2),
                "survive_outage": sometimes(True, False, 0.15),
            },
            "distance": sometimes({"mode": "matrix", "nm": lopsided}, {"mode": "great_circle"}, 0.25),
            "reserves": ports,
            "points": points,
        }
    )


def _demand(rng, level):
    expected = rng.choice([0, 1, 2, 3, 4])
    units = rng.choice([rng.randint(1, 12), round(rng.uniform(0.05, 9), 2)])
    return {"level": level, "units": units, "expected_h": expected, "latest_h": expected + rng.uniform(1, 5)}
