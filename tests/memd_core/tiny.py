"""One tiny instance whose figures can be worked out by hand.

Ships make 10 kn. Reserves A and B and points P and Q lie on a line: A at mile 0, P at 10, Q at 30 and B at 40.
The deliveries are 0: P level 1 (4 units), 1: P level 2 (6 units) and 2: Q level 1 (5 units).
"""

from geodata.travel import travel_for
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

A, B = 0, 1
_MILEPOSTS = (0, 40, 10, 30)
TINY = Scenario.from_data(
    {
        "name": "Tiny",
        "levels": [{"name": "Urgent", "unit_cost": 5}, {"name": "Later", "unit_cost": 3}],
        "fleet": {"capacity": 20, "speed_kn": 10, "dispatch_cost": 100, "cost_per_nm": 2},
        "penalty": {"early_per_h": 10, "late_per_h": 20},
        "distance": {"mode": "matrix", "nm": [[abs(a - b) for b in _MILEPOSTS] for a in _MILEPOSTS]},
        "reserves": [
            {"id": "A", "lon": 0, "lat": 0, "build_cost": 1000},
            {"id": "B", "lon": 0.4, "lat": 0, "build_cost": 1500},
        ],
        "points": [
            {
                "id": "P",
                "lon": 0.1,
                "lat": 0,
                "demands": [
                    {"level": 1, "units": 4, "expected_h": 1, "latest_h": 6},
                    {"level": 2, "units": 6, "expected_h": 4, "latest_h": 8},
                ],
            },
            {"id": "Q", "lon": 0.3, "lat": 0, "demands": [{"level": 1, "units": 5, "expected_h": 2, "latest_h": 4}]},
        ],
    }
)


def tiny(settings=None):
    scenario = with_settings(TINY, settings or {})
    return Instance(scenario, travel_for(scenario))


def solution(*routes, reserves=None):
    """solution((A, 0, 2), (A, 1)) is two ships from A."""
    opened = {route[0] for route in routes} if reserves is None else reserves
    return Solution(frozenset(opened), tuple(IndexedRoute(route[0], route[1:]) for route in routes))
