import math
from datetime import date

import pytest

from memd_core.replay.build_up import arrivals_of, constraint_of, tiers_of
from memd_core.replay.figures import busiest_days, reserve_uses, yearly_cost
from memd_core.replay.network import Holding
from memd_core.replay.outcome import IncidentVerdict
from memd_core.replay.result import replay
from tests.memd_core.replay.records import calm_legs, random_record
from tests.support import case

SPILL = 3


def replayed(scenario, **options):
    return replay(scenario, calm_legs(scenario), **options)


@pytest.mark.parametrize("seed", range(30))
def test_the_most_out_at_once_is_just_enough(seed):
    """A network cut down to those figures books the same sorties, and it never had more out than it held."""
    scenario = random_record(seed)
    scenario = scenario.changed(incidents=[each for each in scenario.incidents if each.time])
    first = replayed(scenario)
    uses = reserve_uses(first)
    cut = {use.reserve: Holding(use.craft_by_class, use.units_by_level, use.units) for use in uses}
    again = replayed(scenario, network=cut)
    assert again.sorties.arrival_h == pytest.approx(first.sorties.arrival_h)
    assert again.sorties.units == pytest.approx(first.sorties.units)
    assert sum(use.sorties for use in uses) == len(first.sorties.incident)
    for use in uses:
        held = first.network[use.reserve]
        pairs = zip((*use.craft_by_class, *use.units_by_level, use.units), (*held.craft, *held.stocks, held.stock))  # noqa: B905
        assert all(out <= most + 1e-6 for out, most in pairs)


def test_an_incident_is_on_time_exactly_when_its_tiers_are_met():
    checked = 0
    for seed in range(20):
        found = replayed(random_record(seed))
        for row, verdict in enumerate(found.verdicts):
            if verdict == IncidentVerdict.ON_TIME:
                assert all(tier.is_met for tier in tiers_of(found, row))
                checked += 1
            elif verdict != IncidentVerdict.NOT_COUNTED:
                assert not all(tier.is_met for tier in tiers_of(found, row))
    assert checked > 50


def test_the_tiers_of_a_spill_add_up():
    found = replayed(case("history/design-spill"))
    assert [tier[:3] for tier in tiers_of(found, SPILL)] == [(1, 12, 20), (1, 36, 60), (2, 12, 10), (2, 60, 70)]
    assert arrivals_of(found, SPILL, 1)[-1].on_scene == 60


@pytest.mark.parametrize(
    ("settings", "constraint"),
    [
        ({}, None),
        ({"fleet.ready_h": 13}, "distance"),
        ({"fleet.capacity": 1}, "craft"),
        ({"reserves.A.stocks.1": 0}, "stock"),
        ({"fleet.capacity": 1, "reserves.A.stocks.1": 0}, "both"),
    ],
)
def test_what_holds_a_spill_back(settings, constraint):
    assert constraint_of(replayed(case("history/design-spill", settings)), SPILL) == constraint


def test_the_busiest_days_go_by_incidents_and_then_by_units():
    days = busiest_days(replayed(case("history/design-spill")), 2)
    assert [(day.day, day.rows, day.units) for day in days] == [
        (date(2024, 1, 2), (0, 4, 7, 8), 60),
        (date(2023, 12, 31), (2, 5, 9), 23),
    ]


def test_a_record_shorter_than_a_year_costs_as_one_year():
    found = replayed(case("history/design-spill"))
    dated = [sortie for each in found.to_data()["each"] if each["id"] != "I4" for sortie in each["sorties"]]
    cost = math.fsum(300 + each["nm"] + 5 * each["units"][0] + 4 * each["units"][1] for each in dated)
    assert yearly_cost(found) == pytest.approx(cost)
