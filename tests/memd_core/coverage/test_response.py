import math

import numpy as np
import pytest

from geodata.travel import travel_for
from memd_core.coverage.response import hours_to_points, point_shares, response_at_points
from memd_core.model.instance import Instance
from memd_core.model.timing import response_hours
from tests.support import case

HELICOPTER = {"id": "air", "capacity": 1, "speed_kn": 100, "dispatch_cost": 0, "cost_per_nm": 0, "flies": True}


def shares(scenario, rows):
    return point_shares(scenario, response_at_points(hours_to_points(scenario, travel_for(scenario)), rows))


@pytest.mark.parametrize(("hours", "alone", "all_six", "twice"), [(2, 8, 29, 1), (4, 28, 40, 37)])
def test_the_bohai_rows(hours, alone, all_six, twice):
    scenario = case("bohai", {"coverage.hours": hours})
    assert shares(scenario, [3])[:2] == (alone / 40, 0)
    assert shares(scenario, range(6))[:2] == (all_six / 40, twice / 40)


def test_delay_stretches_the_way_but_not_the_time_to_get_under_way():
    scenario = case("bohai", {"fleet.ready_h": 0.5, "reserves.4.ready_h": 1, "uncertainty.time_ratio": 0.3})
    travel = travel_for(scenario)
    assert hours_to_points(scenario, travel)[3] == pytest.approx(1.5 + 1.3 * travel.nm[3, 6:] / 25)


def test_the_quickest_class_answers_within_its_range_and_only_from_where_it_may_be_sent():
    classes = [HELICOPTER | {"range_nm": 150}, HELICOPTER | {"id": "none-owned", "speed_kn": 900, "count": 0}]
    scenario = case("bohai", {"ship_classes": classes, "reserves.1.ships": {"standard": 1}, "reserves.2.max_ships": 0})
    travel = travel_for(scenario)
    hours, miles = hours_to_points(scenario, travel), travel.nm[:6, 6:]
    assert hours[0] == pytest.approx(miles[0] / 25)
    assert np.isinf(hours[1]).all()
    assert hours == pytest.approx(response_hours(Instance(scenario, travel)))
    assert hours[3] == pytest.approx(np.where(miles[3] <= 75, miles[3] / 100, miles[3] / 25))


def test_shares_go_by_weight_and_count_points_with_no_demand():
    base = case("bohai")
    points = [point.changed(demands=[], weight=weight) for point, weight in zip(base.points, (3, 1, 0), strict=False)]
    scenario = base.changed(points=points)
    hours = np.array([[1, 6, 99], [4, 7, 99]], dtype=float)
    assert point_shares(scenario, response_at_points(hours, [0, 1])) == (0.75, 0.75, 2.25, 6)
    hours[:, 1] = math.inf
    assert point_shares(scenario, response_at_points(hours, [0])) == (0.75, 0, 1, math.inf)
