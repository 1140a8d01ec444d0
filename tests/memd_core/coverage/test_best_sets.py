import math
from itertools import combinations

import numpy as np
import pytest

from geodata.travel import travel_for
from memd_core.coverage.best_sets import best_sets
from memd_core.coverage.response import hours_to_points
from tests.support import case


def bohai(hours, settings=None):
    scenario = case("bohai", {"coverage.hours": hours, **(settings or {})})
    return scenario, hours_to_points(scenario, travel_for(scenario))


def test_the_bohai_rows():
    two, four = (list(best_sets(*bohai(hours))) for hours in (2, 4))
    assert [each.once * 40 for each in two] == pytest.approx([9, 17, 23, 26, 28, 29])
    assert two[0].reserves == ("3",)
    assert [each.once * 40 for each in four] == pytest.approx([28, 36, 39, 40])
    assert ["".join(each.reserves) for each in four] == ["4", "13", "145", "1345"]
    assert all(each.proved for each in two + four)


def test_the_curve_starts_from_the_open_reserves_and_leaves_out_the_closed():
    found = list(best_sets(*bohai(4, {"reserves.2.status": "open", "reserves.4.status": "closed"})))
    assert found[0].reserves == ("2",)
    assert len(found) > 1
    assert all("2" in each.reserves and "4" not in each.reserves for each in found)


def test_with_no_time_the_curve_is_whole_but_nothing_is_called_proved():
    found = list(best_sets(*bohai(4), seconds=0))
    assert found[-1].once == 1
    assert not any(each.proved for each in found)
    # Adding one port at a time keeps port 4, which the best pair does without.
    assert found[1].once < 36 / 40


def test_each_set_comes_before_the_next_is_sought():
    found = []
    for each in best_sets(*bohai(2), should_stop=lambda: len(found) == 2):
        found.append(each)
    assert [len(each.reserves) for each in found] == [1, 2]


def test_nothing_is_best_where_nothing_is_reached():
    assert list(best_sets(*bohai(0))) == []


def enumerated(reaches, weights, costs, status):
    opened = [row for row, each in enumerate(status) if each == "open"]
    free = [row for row, each in enumerate(status) if each == "candidate"]
    rows, last = [], -1.0 if opened else 0.0
    for count in range(0 if opened else 1, len(free) + 1):
        sets = [[*opened, *added] for added in combinations(free, count)]
        weight, saving = max((math.fsum(weights[reaches[each].any(axis=0)]), -costs[each].sum()) for each in sets)
        if weight <= last:
            break
        rows.append((len(opened) + count, weight / weights.sum(), -saving))
        last = weight
    return rows


@pytest.mark.parametrize("seed", range(40))
def test_best_sets_equal_those_of_enumeration(seed):
    random, base = np.random.default_rng(seed), case("bohai")
    reaches = random.random((9, 40)) < random.choice([0.08, 0.2, 0.4])
    # Few values make ties, and weights far apart try the solver's tolerances.
    weights = random.choice([[1.0], [0.0, 1.0, 2.0, 7.0], [1.0, 2.0**24]][seed % 3], 40) * 2.0 ** random.integers(-9, 9)
    costs = random.integers(0, 4, 9) * 10.0 ** random.integers(0, 9)
    status = random.choice(["candidate", "open", "closed"], 9, p=[0.8, 0.1, 0.1]).tolist()
    scenario = base.changed(
        reserves=[base.reserves[0].changed(id=str(row), build_cost=costs[row], status=status[row]) for row in range(9)],
        points=[point.changed(weight=weight) for point, weight in zip(base.points, weights, strict=True)],
    )
    found = list(best_sets(scenario, np.where(reaches, 1.0, 9.0)))
    assert [(len(each.reserves), each.once, each.construction) for each in found] == enumerated(
        reaches, weights, costs, status
    )
    assert all(each.proved for each in found)
