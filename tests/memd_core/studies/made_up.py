"""Scenarios whose times are written down, and plans whose routes are, so that answers can be worked out."""

from geodata.travel import travel_for
from memd_core.model.assembly import plan_of
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.plan import SearchRecord
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

_FAR_H = 1000


def timetable(hours, costs=None, settings=None, *, between=None, units=10, latest_h=6):
    """Reserves A, B, ... and points 1, 2, ..., each due in 6 h. At 1 kn, `hours[reserve][point]` is also miles."""
    reserves, points = len(hours), len(hours[0])
    nm = [[0 if i == j else _FAR_H for j in range(reserves + points)] for i in range(reserves + points)]
    legs = {(r, reserves + p): h for r, row in enumerate(hours) for p, h in enumerate(row)}
    legs |= {(reserves + p, reserves + q): h for (p, q), h in (between or {}).items()}
    for (i, j), h in legs.items():
        nm[i][j] = nm[j][i] = h
    demand = {"level": 1, "units": units, "expected_h": 2, "latest_h": latest_h}
    scenario = Scenario.from_data(
        {
            "name": "Timetable",
            "levels": [{"name": "Urgent", "unit_cost": 5}],
            "fleet": {"capacity": 20, "speed_kn": 1, "dispatch_cost": 100, "cost_per_nm": 1},
            "penalty": {"early_per_h": 10, "late_per_h": 20},
            "distance": {"mode": "matrix", "nm": nm},
            "reserves": [
                {"id": "ABCDEF"[r], "lon": r, "lat": 0, "build_cost": (costs or [100] * reserves)[r]}
                for r in range(reserves)
            ],
            "points": [{"id": str(p + 1), "lon": p, "lat": 1, "demands": [demand]} for p in range(points)],
        }
    )
    return with_settings(scenario, settings or {})


def with_fast_class(scenario, **changes):
    """Twice the speed and half the room."""
    fast = {"id": "fast", "name": "Fast", "capacity": 10, "speed_kn": 2, "dispatch_cost": 150, "cost_per_nm": 2}
    return scenario.changed(ship_classes=[fast | changes])


def instance_of(scenario):
    return Instance(scenario, travel_for(scenario))


def sailing(scenario, *routes):
    """The plan of these (reserve index, delivery indices, and perhaps class index) routes."""
    indexed = tuple(IndexedRoute(reserve, tuple(stops), *rest) for reserve, stops, *rest in routes)
    solution = Solution(frozenset(route.reserve for route in indexed), indexed)
    plan = plan_of(instance_of(scenario), solution, SearchRecord())
    assert plan is not None
    return plan


def direct(scenario, *reserves):
    """One ship for each delivery, from the nearest of these reserves."""
    instance = instance_of(scenario)
    hours = instance.travel.hours
    suppliers = [min(reserves, key=lambda r: hours[r, instance.site_of(delivery)]) for delivery in instance.deliveries]
    return sailing(scenario, *((supplier, [index]) for index, supplier in enumerate(suppliers)))
