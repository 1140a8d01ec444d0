from datetime import datetime, timedelta

import pytest

from memd_core.replay.result import Tally, replay
from memd_core.sizing.appraisal import appraise, interval_of, trend_of
from memd_core.sizing.prices import present_cost
from memd_core.sizing.result import SizingQuestion
from memd_core.sizing.solver import size
from tests.memd_core.replay.records import calm_legs
from tests.support import case


def replayed(scenario):
    return replay(scenario, calm_legs(scenario))


def test_an_appraisal_agrees_with_replays_of_the_changed_case():
    scenario = case("history/size-holdings", {"fleet.unload_h_per_unit": 0.3})
    sizing = size(scenario, calm_legs(scenario), SizingQuestion(0.8, None, datetime(2024, 1, 2)), effort=0.1)
    found, adopted = appraise(sizing, sizing.chosen), sizing.scenario
    larger = [
        each.changed(demands=[demand.changed(units=1.5 * demand.units) for demand in each.demands])
        for each in adopted.incidents
    ]
    assert found.with_more_demand == replayed(adopted.changed(incidents=larger)).tally != found.whole.tally
    for row, tally in found.without_reserve.items():
        reserves = [
            each.changed(status="closed") if place == row else each for place, each in enumerate(adopted.reserves)
        ]
        assert tally == replayed(adopted.changed(reserves=reserves)).tally
    assert found.steps[-1][1:] == (sizing.chosen.investment, found.whole.tally)
    assert found.is_too_short


def test_the_interval_is_wilsons():
    assert interval_of(Tally(on_time=81, busy=182)) == pytest.approx((0.2553, 0.3662), abs=1e-4)


@pytest.mark.parametrize(("later_days", "is_rising"), [(30, False), (10, True)])
def test_more_frequent_incidents_are_noticed(later_days, is_rising):
    scenario = case("history/one-craft")
    days = [*range(0, 1500, 30), *range(1500, 3001, later_days)]
    incidents = [
        scenario.incidents[0].changed(id=str(day), time=datetime(2010, 1, 1) + timedelta(days=day)) for day in days
    ]
    trend = trend_of(replayed(scenario.changed(incidents=incidents)), 50)
    assert trend == (pytest.approx(365 / 30, rel=0.03), pytest.approx(365 / later_days, rel=0.03), is_rising)


def test_the_present_cost_discounts_each_year():
    scenario = case("history/one-craft", {"finance": {"years": 2, "discount": 0.25, "upkeep": 0.1}})
    assert present_cost(scenario, 1000, 25) == pytest.approx(1000 + 125 / 1.25 + 125 / 1.25**2)
