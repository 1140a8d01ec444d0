"""The studies of getting under way, of one more craft, of closed waters and of the year."""

import pytest
from pydantic import TypeAdapter

from dashboard.api.studies import StudyResult, run_study
from dashboard.reports import summary
from dashboard.reports.studies.catalogue import OFFERS, offers_for, presented
from dashboard.reports.studies.input_changes import inputs_table
from memd_core.errors import InputError
from memd_core.settings import with_settings
from tests.dashboard.reports.studies.test_studies import (
    SERVE_MOST,
    assert_all_chinese,
    column,
    options,
    shown,
    studied,
    two_ports,
)
from tests.memd_core.studies.made_up import direct, sailing, timetable, with_fast_class


def box(name, west, south, east, north, active=False):
    return {"name": name, "polygon": [[west, south], [east, south], [east, north], [west, north]], "active": active}


# In the open Atlantic, where a degree is 60 nm and takes 3 h. Point 1 lies north of A, and point 2 east of it.
WALL, ISLAND, ICE = (
    box("Wall", -31.4, 0.7, -28.9, 0.8),
    box("Reef", -30.05, 0.7, -29.95, 0.8),
    box("Ice", -29.1, -0.1, -28.9, 0.1),
)


def at_sea(*areas):
    places = {"reserves.A": (-30, 0), "reserves.B": (-29, 1.5), "points.1": (-30, 1.5), "points.2": (-29, 0)}
    changes = {
        f"{site}.{key}": at for site, place in places.items() for key, at in zip(("lon", "lat"), place, strict=True)
    }
    changes |= {"distance.mode": "sea", "fleet.speed_kn": 20, "closed_waters": list(areas)}
    return with_settings(two_ports(), changes)


def test_a_study_is_offered_only_where_the_case_has_what_it_asks_about():
    assert OFFERS.keys() - offers_for(two_ports()).keys() == {"craft", "closure", "year"}
    assert offers_for(with_settings(at_sea(ICE), {"fleet.count": 2, "reserves.A.closed_months": [1]})) == OFFERS
    for key, cause in (("craft", "No class is limited"), ("closure", "no closed waters"), ("year", "every month")):
        with pytest.raises(InputError, match=cause):
            studied(key, options(two_ports()))
    with pytest.raises(InputError, match="measured by sea"):
        studied("closure", options(two_ports(closed_waters=[ICE])))


def test_getting_under_way_shows_the_next_hour_and_where_the_ports_tip():
    chart, steps = studied("ready", options(two_ports(), direct(two_ports(), 0))).charts
    assert column(chart, "Ports") == ["A"] * 3 + ["B"] + ["A and B"] * 3
    # The ship to point 1 was on time, so an hour makes both late by one more.
    assert "at 1 h the authority pays 10 CNY (9.1%) more and the rescue unit 40 CNY" in chart.reading
    assert "which bears up to 1 h. Next comes B, for 50 CNY more, which bears up to 1.5 h." in chart.reading
    assert [row[:2] for row in shown(steps)] == [
        ("up to 1 h", "A"),
        ("up to 1.5 h", "B"),
        ("up to 3 h", "A, B"),
        ("any longer", ""),
    ]


def limited(**changes):
    """Both points need a fast boat, and there is one."""
    return with_settings(with_fast_class(timetable([[8, 8]]), count=1), {"fleet.count": 1} | changes)


def test_one_more_craft_may_give_a_plan_or_serve_more():
    (chart,) = studied("craft", options(limited())).charts
    assert column(chart, "Ports") == ["(no plan is possible)", "(no plan is possible)", "A"]
    assert chart.reading.startswith("No plan is possible with today's fleet. With one more “Fast”, there is a plan")
    study = studied("craft", options(limited(**SERVE_MOST)))
    assert [(row[0], row[-1]) for row in shown(study.charts[0])] == [
        ("none", "10 of 20"),
        ("Standard ship", "10 of 20"),
        ("Fast", "20 of 20"),
    ]
    assert "0 units are left out, against 10 today" in study.charts[0].reading
    assert study.charts[0].reading.endswith("No gain was found from one more of these: Standard ship.")
    assert_all_chinese(study, "Fast", "Urgent")


def test_one_more_craft_is_not_credited_with_the_faults_of_todays_plan():
    scenario = with_fast_class(timetable([[2, 2]], between={(0, 1): 0.1}), count=2)
    (chart,) = studied("craft", options(scenario, sailing(scenario, (0, [0], 1), (0, [1], 1)))).charts
    assert (chart.reading.startswith("No gain"), column(chart, "Ships")) == (True, [1, 1])


def test_waters_that_close_make_the_old_routes_late_and_move_the_port():
    scenario = at_sea(WALL)
    study = studied("closure", options(scenario, direct(scenario, 0)))
    chart, lost = study.charts
    assert [row[:2] + row[3:4] for row in shown(chart)] == [
        ("Open water", "A", "0"),
        ("Wall: Old routes", "A", "10"),
        ("Wall: Best plan", "B", "0"),
    ]
    assert "fail 1 of their 2 deliveries (Late: 1). The best plan found builds at B" in chart.reading
    assert (column(lost, "Point"), column(lost, "Arrival (h)")[0] > 6) == (["1"], True)
    assert study.plans[2].scenario.closed_waters[0].active
    assert inputs_table(("a", "b"), study.plans[::2]).rows == (("Wall, closed to ships", "no", "yes"),)


def test_each_area_is_closed_alone_too_and_what_is_cut_off_is_left_out():
    scenario = at_sea(ISLAND, ICE)
    study = run_study("closure", options(scenario, direct(scenario, 0)))
    chart, lost = presented(study).charts
    assert column(chart, "Waters closed") == ["none", "Reef and Ice", "Reef", "Ice"]
    assert column(chart, "Left out (units)") == [0, 10, 0, 10]
    assert "(Cut off: 1). No plan can then serve every point." in chart.reading
    assert column(lost, "Waters closed") == ["Ice"]
    assert study.plans[3].costs.sailing > study.plans[0].costs.sailing
    saved = TypeAdapter(StudyResult)
    assert_all_chinese(saved.validate_json(saved.dump_json(study)), "Reef", "Ice", "Urgent")


def test_waters_that_are_closed_already_are_compared_with_open_water():
    study = studied("closure", options(at_sea(WALL | {"active": True})))
    assert column(study.charts[0], "Ports") == ["A", "B"]
    assert study.charts[0].note.startswith("These waters are closed today")
    assert not studied("closure", options(at_sea(WALL), should_stop=lambda: True)).complete


def test_the_year_keeps_the_ports_and_solves_each_set_of_closures_once():
    harbour = box("Harbour ice", -30.1, -0.1, -29.9, 0.1, active=True) | {"months": [3]}
    seasons = {"reserves.A.closed_months": [1, 2], "reserves.B.closed_months": [7]}
    scenario = with_settings(at_sea(ICE | {"active": True, "months": [4, 12]}, harbour), seasons)
    asked = options(scenario, direct(scenario, 0))
    study = studied("year", asked)
    # B is not built, so its closed month changes nothing.
    assert study.findings.months == ((1, 2), (3,), (4, 12), (5, 6, 7, 8, 9, 10, 11))
    assert {plan.open_reserves for plan in study.plans} == {asked.plan.open_reserves} == {("A",)}
    assert [{each.point for each in plan.unserved} for plan in study.plans] == [{"1", "2"}, {"1", "2"}, {"2"}, set()]
    assert summary.answer_parts(study.plans[1])[0].endswith(" is cut off.")
    (chart,) = study.charts
    assert "in time: 7 of 12. The most is left out in January, February and March" in chart.reading
    assert [row.plan for row in chart.panels[0].rows] == [0, 0, 1, 2, 3, 3, 3, 3, 3, 3, 3, 2]
    result = run_study("year", asked)
    saved = TypeAdapter(StudyResult)
    assert saved.validate_json(saved.dump_json(result)).findings == result.findings
