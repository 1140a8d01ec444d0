from dashboard.api import load_scenario
from dashboard.reports.exports.provenance import provenance_of, synthetic_warning
from memd_core.settings import with_settings
from tests.dashboard.reports.exports.plans import own_case
from tests.support import case


def data_by_standing(scenario):
    found = {}
    for row in provenance_of(scenario):
        found[row.standing] = f"{found.get(row.standing, '')}{row.data}; "
    return found


def test_the_bohai_case_is_told_apart_whatever_its_name():
    found = data_by_standing(load_scenario("bohai", {"name": "Spring exercise"}))

    assert set(found) == {"Published", "Corrected", "Inferred", "Synthetic", "Assumed", "Supplied"}
    assert "Level 1" in found["Published"]
    assert "Level 2 and 3 units" in found["Synthetic"]
    assert "Weifang" in found["Corrected"]
    assert "Cost per nautical mile" in found["Assumed"]


def test_nothing_is_claimed_of_a_planners_own_case_whatever_its_name():
    for scenario in (own_case([("Dalian", 121, 38)], [("1", 120, 38)], name="Bohai Sea"), case("tenfold")):
        assert set(data_by_standing(scenario)) == {"Supplied"}
        assert synthetic_warning(scenario) == ""


def test_own_points_at_the_published_ports_are_not_called_synthetic():
    scenario = case("bohai").changed(points=own_case([], [("1", 120, 38), ("2", 120.5, 38)]).points)

    found = data_by_standing(scenario)

    assert "Synthetic" not in found
    assert "ports" in found["Published"]
    assert "point" not in found["Published"]


def test_own_demands_at_the_published_points_are_not_called_synthetic():
    bohai = case("bohai")
    # Some of the drawn demands are 5 units too.
    demands = [{"level": 2, "units": 5, "expected_h": 4, "latest_h": 12}]

    found = data_by_standing(bohai.changed(points=[point.changed(demands=demands) for point in bohai.points]))

    assert not {"Synthetic", "Inferred"} & set(found)
    assert "all 40 points" in found["Published"]


def test_the_mixed_fleets_figures_are_assumed_until_they_are_replaced():
    found = data_by_standing(load_scenario("bohai-fleet", {"ship_classes.helicopter.speed_kn": 150}))

    assert "Fast boat: capacity, speed," in found["Assumed"]
    assert "Helicopter: capacity, cost to send," in found["Assumed"]
    assert "Rescue ship: time to get under way and number owned" in found["Assumed"]


def test_an_edited_figure_is_no_longer_called_published():
    edits = {"points.1.lat": 38.5, "reserves.4.build_cost": 1, "fleet.speed_kn": 12}

    found = data_by_standing(with_settings(case("bohai"), edits))

    assert "39 of 40 points" in found["Published"]
    assert "Building costs of 5 of 6 ports" in found["Published"]
    assert "speed" not in found["Published"]
    assert found["Synthetic"] == data_by_standing(case("bohai"))["Synthetic"]
