"""The month, the wind and the largest load, from the rules to the studies."""

import math

import pytest

from geodata.travel import travel_for
from memd_core.bounds.proof import prove
from memd_core.coverage.response import hours_to_points
from memd_core.model.rules import broken_rules
from memd_core.settings import with_settings
from memd_core.studies.closure import closures, settings_closing
from memd_core.studies.outage import losses
from memd_core.studies.tipping import ports_limit
from tests.geodata.sea.test_closed import BARRIER, BOHAI_SEA, HEAD_OF_BAY
from tests.geodata.voyages import closing, scenario_at
from tests.memd_core.test_solver import solved
from tests.memd_core.tiny import A, B, solution, tiny
from tests.support import case

A_ICED = {"sea_state.month": 2, "reserves.A.closed_months": [1, 2]}
GALE = {"sea_state.wind_kn": 40, "sea_state.leeway": 0, "fleet.max_wind_kn": 33}


@pytest.mark.parametrize(
    ("settings", "rules"),
    [
        (A_ICED, ["month"]),
        (A_ICED | {"sea_state.month": 3}, []),
        (GALE, ["wind"]),
        (GALE | {"sea_state.wind_kn": 33}, []),
    ],
)
def test_the_rules_and_coverage_keep_craft_in_port(settings, rules):
    instance = tiny(settings)
    assert [each.rule for each in broken_rules(instance, solution((A, 0, 1, 2)))] == rules
    assert hours_to_points(instance.scenario, instance.travel)[A, 0] == (math.inf if rules else 1)


def test_an_open_reserve_that_is_closed_this_month_stays_open_and_idle():
    assert solved(tiny(A_ICED).scenario).open_reserves == ("B",)
    instance = tiny(A_ICED | {"reserves.A.status": "open"})
    plan = prove(solved(instance.scenario), instance.travel, seconds=60)
    assert (plan.open_reserves, {route.reserve for route in plan.routes}) == (("A", "B"), {"B"})
    assert plan.notices == ("These reserves are closed in month 2, and send no craft: A.",)
    assert plan.ports_proved and plan.lower_bound == pytest.approx(plan.costs.lower)
    assert [len(loss.stranded) for loss in losses(plan, instance.travel)] == [0, 2]
    assert ports_limit(instance, plan.open_reserves, plan).bears == pytest.approx(1, abs=1e-5)
    assert solved(instance.scenario.changed(points=[], distance={"mode": "great_circle"})).open_reserves == ("A",)
    assert broken_rules(tiny({"reserves.A.status": "open"}), solution((B, 0, 1, 2), reserves={A, B}))


def test_with_no_month_closed_months_have_no_effect_and_a_notice_says_so():
    plan = solved(tiny({"reserves.A.closed_months": [1, 2]}).scenario)
    assert plan.open_reserves == ("A",)
    assert plan.notices == ("No month is set, so closures that last only some months have no effect.",)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (A_ICED | {"reserves.B.status": "closed"}, "A could reach it in time, but is closed in month 2."),
        (GALE, "does not go out in a wind over 33 kn."),
        (GALE | {"fleet.speed_kn": 1}, "The month or the wind keeps in port every craft"),
    ],
)
def test_what_the_month_or_the_wind_prevents_is_explained(settings, reason):
    refused = solved(tiny(settings).scenario)
    assert refused.status == "infeasible" and reason in refused.reasons[0]
    assert reason in solved(tiny(settings | {"policy.shortfall": "serve_most"}).scenario).unserved[0].reason


def test_a_delivery_missed_because_its_open_reserve_is_iced_in_says_so_though_another_could_be_built():
    settings = {"reserves.A.status": "open", "policy.reserve_count": 1, "policy.shortfall": "serve_most"}
    plan = solved(tiny(A_ICED | settings).scenario)
    assert {(each.cause, "closed in month 2" in each.reason) for each in plan.unserved} == {("kept_in_port", True)}


def test_waters_are_closed_only_in_their_months():
    all_year = closing(scenario_at([BOHAI_SEA, HEAD_OF_BAY]), BARRIER)
    winter = all_year.changed(closed_waters=[all_year.closed_waters[0].changed(months=[1, 2])])
    for month, is_closed in ((2, True), (7, False), (None, False)):
        scenario = with_settings(winter, {"sea_state.month": month})
        travel = travel_for(scenario)
        assert math.isinf(travel.nm[0, 1]) == bool(travel.cut_off) == is_closed
        assert with_settings(scenario, settings_closing(scenario, closures(scenario)[0])).waters_closed_now
        assert not with_settings(scenario, settings_closing(scenario, ())).waters_closed_now


def test_smaller_loads_let_small_boats_serve_and_the_refusal_offers_them():
    remedy = "set policy.largest_load to 10."
    assert remedy in solved(case("faults/two-small-boats")).reasons[0]
    assert remedy in solved(case("faults/two-small-boats", {"policy.shortfall": "serve_most"})).unserved[0].reason
    plan = solved(case("faults/two-small-boats", {"policy.largest_load": 10}))
    assert [(route.ship_class, round(route.stops[0].arrival_h, 1)) for route in plan.routes] == [("boat", 2.0)] * 2
    assert plan.costs.lower == pytest.approx(340.16, abs=0.005)
