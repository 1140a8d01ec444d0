"""The studies under classes, times to get under way and limits on craft."""

import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.travel import travel_for
from memd_core.settings import with_settings
from memd_core.studies.comparison import compare, input_changes
from memd_core.studies.extra_craft import extra_craft, settings_with
from memd_core.studies.outage import Stranded, losses
from memd_core.studies.paper import DELAY, READY
from memd_core.studies.stress import stress
from memd_core.studies.tipping import routes_limit, staircases
from tests.memd_core.studies.made_up import direct, instance_of, sailing, timetable, with_fast_class
from tests.support import case


def steps(scenario, setting=DELAY):
    *_, whole = staircases(instance_of(scenario), setting=setting)
    return [("".join(step.reserves), round(step.bears, 4), step.exact) for step in whole.steps]


def test_the_bohai_ports_by_the_time_to_get_under_way():
    *_, whole = staircases(instance_of(case("bohai")), setting=READY)
    costs = [next(step.construction for step in whole.steps if step.bears >= hours) for hours in (1, 1.5, 2, 3)]
    assert (costs, whole.proved) == ([200_000, 360_000, 380_000, 400_000], True)
    assert all(step.exact for step in whole.steps)


def test_a_delay_does_not_stretch_the_time_to_get_under_way():
    # Leaving at 1.5 h, 3 h of sailing may grow to 4.5 h.
    scenario = timetable([[3]], settings={READY: 1, "reserves.A.ready_h": 0.5})
    assert steps(scenario) == [("A", 0.5, True)]
    assert routes_limit(direct(scenario, 0), travel_for(scenario)).delay == pytest.approx(0.5, abs=1e-5)
    assert stress(direct(scenario, 0), travel_for(scenario), time_ratio=0.5).failed.value == 0
    assert steps(with_settings(scenario, {DELAY: 0.5}), READY) == [("A", 1.0, True)]


@pytest.mark.parametrize(
    ("fast", "changes", "expected"),
    [
        ({}, {}, ("A", 2.0, True)),
        ({"ready_h": 3}, {}, ("A", 0.5, True)),
        ({"capacity": 5}, {}, ("A", 0.5, True)),
        ({"range_nm": 7}, {}, ("A", 0.5, True)),
        ({}, {"reserves.A.ships": {"standard": 2}}, ("A", 0.5, True)),
        # Beyond 100% both points need the one fast boat, which has room for one.
        ({"count": 1}, {}, ("A", 1.0, True)),
        # It has room for both, and covering cannot tell that they lie too far apart.
        ({"count": 1, "capacity": 20}, {}, ("A", 2.0, False)),
    ],
)
def test_a_class_counts_only_where_it_may_go(fast, changes, expected):
    assert steps(with_settings(with_fast_class(timetable([[3, 4]]), **fast), changes)) == [expected]


@settings(max_examples=25)
@given(
    st.lists(st.lists(st.integers(1, 9), min_size=2, max_size=2), min_size=2, max_size=2),
    st.sampled_from([DELAY, READY]),
    st.sampled_from([0, 1, None]),
    st.sampled_from([0, 2]),
    st.sampled_from([None, 10]),
)
def test_no_step_passes_over_or_overstates_what_enumeration_finds(hours, setting, count, ready_h, range_nm):
    def limit(miles, fast):
        if fast and 2 * miles > (range_nm or math.inf):
            return -1
        if setting == DELAY:
            return (6 - ready_h) / (miles / 2) - 1 if fast else 6 / miles - 1
        return (math.inf if ready_h + miles / 2 <= 6 else -1) if fast else 6 - miles

    bears = {}
    for ways in product(product(range(2), (False, True)), repeat=2):
        if count is None or sum(fast for _, fast in ways) <= count:
            ports = "".join(sorted({"AB"[port] for port, _ in ways}))
            least = min(limit(hours[port][point], fast) for point, (port, fast) in enumerate(ways))
            bears[ports] = max(bears.get(ports, -1), round(least, 4))
    scenario = with_fast_class(timetable(hours, [100, 150]), count=count, ready_h=ready_h, range_nm=range_nm)
    found, order = steps(scenario, setting), ["A", "B", "AB"]
    for ports, most, exact in found:
        assert most == bears[ports] if exact else most >= bears[ports]
    for ports, most in bears.items():
        assert most < 0 or any(most <= other and order.index(step) <= order.index(ports) for step, other, _ in found)


def test_a_loss_counts_the_classes_that_the_other_ports_have():
    def without_a(changes=None, **fast):
        scenario = with_settings(with_fast_class(timetable([[1, 1, 9], [8, 8, 1]]), **fast), changes or {})
        loss = losses(direct(scenario, 0, 1), travel_for(scenario))[0]
        return loss.stranded[:1], loss.others

    assert without_a() == ((), "enough")
    assert without_a(count=1) == ((), "short")
    assert without_a(count=1, capacity=20) == ((), "supply")
    assert without_a(capacity=5) == ((Stranded("1", 10, 6, "B", 8),), "enough")
    assert without_a({"reserves.B.ready_h": 3}) == ((Stranded("1", 10, 6, "B", 7),), "enough")


def test_the_stress_test_sails_each_route_with_its_own_class():
    scenario = with_fast_class(timetable([[8]]), ready_h=1)
    plan = sailing(scenario, (0, [0], 1))
    assert stress(plan, travel_for(scenario), samples=5).lower.mean == pytest.approx(plan.costs.lower)
    # 1 h and 4 ± 2 h pass 6 h a quarter of the time, and the boat is full at the nominal demand.
    result = stress(plan, travel_for(scenario), time_ratio=0.5, demand_ratio=0.1)
    assert (result.missed_deadline.value, result.overloaded.value) == pytest.approx((0.25, 0.5), abs=0.02)


def test_a_comparison_tells_classes_apart():
    scenario = with_fast_class(timetable([[2]]))
    assert compare(sailing(scenario, (0, [0])), sailing(scenario, (0, [0], 1))).routes_kept == 0
    stationed = with_settings(scenario, {"reserves.A.ships": {"fast": 1}, "ship_classes.fast.count": 2})
    for pair in ((scenario, stationed), (stationed, scenario)):
        assert [change.key for change in input_changes(*pair)] == ["ship_classes.fast.count", "reserves.A.ships"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"reserves.A.max_ships": 1}, []),
        ({"fleet.count": 3}, [{"fleet.count": 4}]),
        ({"reserves.A.ships": {"fast": 1}}, [{"reserves.A.ships": {"fast": 2}}]),
        ({"reserves.A.ships": {"fast": 5}, "ship_classes.fast.count": 1}, [{"ship_classes.fast.count": 2}]),
        (
            {"reserves.A.ships": {"fast": 1}, "ship_classes.fast.count": 1},
            [{"reserves.A.ships": {"fast": 2}, "ship_classes.fast.count": 2}],
        ),
    ],
)
def test_one_more_craft_lifts_whichever_limits_hold_it_back(changes, expected):
    scenario = with_settings(with_fast_class(timetable([[2]])), changes)
    assert [settings_with(scenario, extra) for extra in extra_craft(scenario)] == expected
