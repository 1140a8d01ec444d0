import pytest

from dashboard import api
from dashboard.reports import summary
from dashboard.reports.plan_tables import craft_table
from geodata.bundled import preset_files
from geodata.preset_names import namings, preset_names
from geodata.travel import travel_for
from memd_core.language import in_language
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.model.timing import arrivals_of
from memd_core.model.verdict import solution_of
from memd_core.plan import SearchRecord, Unserved
from tests.memd_core.tiny import A, solution, tiny
from tests.support import case


def solved(scenario):
    return api.solve(scenario, effort=0.01, workers=1)


def test_the_answer_names_the_ports_and_the_tightest_point():
    # Q is reached at 3 h and due at 4 h; P has 5 h and 7 h to spare.
    plan = plan_of(tiny(), solution((A, 0, 1), (A, 2)), SearchRecord())
    assert summary.answer(plan) == (
        "Build at A. 2 ships reach both points in time; the tightest is point Q, with 1.0 h to spare."
    )


def test_rows_hold_the_models_own_slowest_arrivals_and_deadlines():
    settings = {"uncertainty.time_ratio": 0.2, "fleet.unload_h_per_unit": 0.05, "policy.window_scale": 1.3}
    plan = solved(case("bohai", settings))
    instance = Instance(plan.scenario, travel_for(plan.scenario))
    arrivals = [arrival for trip in solution_of(instance, plan)[0].routes for arrival in arrivals_of(instance, trip)]
    rows = summary.delivery_rows(plan)
    assert [row.slowest_h for row in rows] == pytest.approx([arrival.slowest for arrival in arrivals])
    assert [row.deadline_h for row in rows] == [arrival.delivery.deadline_h for arrival in arrivals]
    assert sum(row.load for row in summary.ship_rows(plan)) == 621


def test_one_point_and_no_point_read_well():
    bohai = case("bohai")
    assert "1 ship reaches point 1 in time, with" in summary.answer(solved(bohai.changed(points=bohai.points[:1])))
    assert summary.answer(solved(bohai.changed(points=[]))).startswith("Nothing to deliver.")


def test_the_gap_is_rounded_up_and_the_ports_are_spoken_of_apart():
    plan = solved(case("small/nominal")).changed(status="feasible", ports_proved=False, ports_note="")
    ports, routes = summary.proof_sentences(plan.changed(lower_bound=plan.costs.lower / 1.01231))
    assert "not proved" in ports
    assert "at most 1.24% above the best possible" in routes


def test_numbers_and_lists():
    assert [summary.number(value) for value in (1200, 0.5, -0.001, 1234.567)] == ["1,200", "0.5", "0", "1,234.57"]
    assert (summary.money(200621.4, "CNY"), summary.money(0.25)) == ("200,621 CNY", "0.25")
    assert [summary.listed(names, most=3) for names in ("A", "AB", "ABCDE")] == ["A", "A and B", "A, B and 3 more"]


def leaving_out(plan, *ships, **changes):
    """The plan without these ships, as `serve_most` would report it."""
    unserved = [
        Unserved(point=stop.point, level=stop.level, units=stop.units, reason="No stock is left.")
        for ship in ships
        for stop in plan.routes[ship].stops
    ]
    routes = [route for ship, route in enumerate(plan.routes) if ship not in ships]
    return plan.changed(routes=routes, unserved=unserved, **changes)


def one_ship_each(instance):
    return plan_of(instance, solution((A, 0), (A, 1), (A, 2)), SearchRecord())


def test_what_is_left_out_leads_the_answer_and_nothing_reads_as_all_served():
    plan = one_ship_each(tiny())
    in_part = summary.answer(leaving_out(plan, 1))
    assert in_part.startswith("Build at A. Left out: part of the supplies for 1 of 2 points (")
    assert "not proved" in in_part
    assert "both points" not in in_part
    short = leaving_out(plan, 1, 2, unmet_proved=True, lower_bound=1.0)
    assert "Left out: 1 of 2 points, and part of the supplies for 1 more" in summary.answer(short)
    assert "is proved the least" in summary.answer(short)
    assert "the deliveries that this plan makes" in summary.proof_sentences(short)[1]
    assert [(row.point, row.in_part) for row in summary.unserved_rows(short)] == [("P", True), ("Q", False)]
    assert [(row.causes, row.points) for row in summary.unserved_by_cause(short)] == [(("limits",), 2)]


def test_a_point_with_two_causes_is_counted_once():
    short = leaving_out(one_ship_each(tiny()), 0, 1, 2)
    mixed = short.changed(unserved=[short.unserved[0].changed(cause="too_far"), *short.unserved[1:]])
    assert [(row.label, row.points, row.units) for row in summary.unserved_by_cause(mixed)] == [
        ("Too far from every port + Not enough stock or ships", 1, 10),
        ("Not enough stock or ships", 1, 5),
    ]


def test_the_terms_give_the_pace_the_late_deliveries_and_the_parts_of_the_total():
    # P's urgent goods come at 1 h, as expected, and Q's an hour late. P's others come 3 h early.
    plan = plan_of(tiny(), solution((A, 0, 1), (A, 2)), SearchRecord())
    at_once, in_time, total = summary.term_sentences(plan)
    assert "the 2 points all need help at once, with a speed of 10 kn and no time" in at_once
    assert in_time.endswith("after their expected hour: 1 of 2.")
    # Supplies 63, two ships 200 and 80 nm at 2; penalties 20 + 30, and 11 units that are not on the hour.
    assert "1,000 CNY for building, paid once; 423 CNY for one day's sailing and supplies; and 61 CNY of" in total
    slow = solved(tiny({"fleet.ready_h": 0.5, "reserves.B.ready_h": 1, "uncertainty.time_ratio": 0.1}).scenario)
    assert "0.5–1.5 h to get under way." in summary.term_sentences(slow)[0]
    assert summary.term_sentences(slow)[1].endswith("in the worst case: 2 of 2.")


def test_gathered_points_are_said_to_overstate_the_need():
    assert "overstated" not in summary.term_sentences(one_ship_each(tiny()))[0]
    assert "overstated" in summary.term_sentences(one_ship_each(tiny({"points.P.weight": 3})))[0]


@pytest.mark.parametrize(("knots", "limit", "said"), [(33, None, False), (34, None, True), (34, 40, False)])
def test_a_gale_with_no_wind_limit_is_said_to_be_only_drift(knots, limit, said):
    plan = one_ship_each(tiny({"sea_state.wind_kn": knots, "fleet.max_wind_kn": limit}))
    assert any("only drift" in line for line in summary.term_sentences(plan)) == said


def test_an_open_reserve_is_kept_and_one_that_is_closed_is_said_to_be():
    kept = {"reserves.B.status": "open", "policy.reserve_count": 2}
    plan = solved(tiny(kept).scenario)
    assert summary.answer_parts(plan)[0] == "Keep B. Build at A."
    assert "New spending on building is 1,000 CNY; the other 1,500 CNY is" in summary.term_sentences(plan)[2]
    plan = solved(tiny(kept | {"reserves.B.closed_months": [1], "sea_state.month": 1}).scenario)
    assert summary.answer_parts(plan)[0] == "Build at A. B is closed in January."
    assert "sends no ship" not in summary.answer(plan)
    assert summary.term_sentences(plan)[2].endswith("closed or cut off make up 1,500 CNY of the building cost.")


@pytest.mark.parametrize(
    ("settings", "one_reserve", "one_trip"),
    [
        ({"reserves.A.stock": 8, "reserves.B.stock": 8}, True, False),  # P needs 10 of the 15 units.
        ({"fleet.capacity": 10, "fleet.count": 1}, False, True),
        ({"fleet.speed_kn": 1}, False, False),
    ],
)
def test_a_refusal_names_the_rules_that_a_design_spill_does_not_have(settings, one_reserve, one_trip):
    plan = solved(tiny(settings).scenario)
    said = summary.rules_sentence(plan)
    assert plan.status == "infeasible"
    assert ("from one reserve" in said, "one trip" in said) == (one_reserve, one_trip)
    assert ("design spill" in said) == (one_reserve or one_trip)


def test_a_port_that_meets_some_deadlines_is_not_said_to_meet_none():
    # From B, P is 3 h away: too late for its urgent goods, and in time for the others.
    scenario = tiny({"reserves.B.status": "open"}).scenario
    point = scenario.points[0]
    point = point.changed(demands=[point.demands[0].changed(latest_h=2), point.demands[1]])
    plan = solved(
        scenario.changed(points=[point], distance={"mode": "matrix", "nm": [[0, 40, 10], [40, 0, 30], [10, 30, 0]]})
    )
    assert "It can make some deliveries in time" in plan.reasons[0]
    assert "from one reserve" in summary.rules_sentence(plan)


def test_the_papers_choice_is_mentioned_only_on_the_papers_figures():
    assert "Qinhuangdao alone meets" in summary.term_sentences(solved(case("bohai")))[-1]
    assert "paper" not in summary.term_sentences(solved(case("bohai", {"fleet.speed_kn": 40})))[-1]


def test_only_a_proof_says_that_nothing_can_be_delivered():
    nothing = leaving_out(one_ship_each(tiny()), 0, 1, 2)
    assert summary.answer(nothing).startswith("No way to deliver anything was found. Left out: 2 of 2 points")
    assert summary.answer(nothing).endswith("A is open but sends no ship.")
    assert summary.answer(nothing.changed(unmet_proved=True)).startswith("Nothing can be delivered.")


def test_a_name_that_repeats_is_shown_with_its_id():
    plan = one_ship_each(tiny())
    scenario = plan.scenario.changed(points=[point.changed(name="Sheen") for point in plan.scenario.points])
    plan = plan.changed(scenario=scenario)
    assert "the tightest is Sheen [Q]," in summary.answer(plan)
    assert summary.ship_rows(plan)[0].calls == "Sheen [P] (1)"
    shown = summary.with_display_names(scenario)
    assert summary.with_display_names(shown) == shown


def test_stock_gives_each_level_and_the_total_the_whole_budget():
    plan = one_ship_each(tiny())
    surge = plan.scenario.uncertainty.changed(demand_ratio=0.5, gamma=1)
    plan = plan.changed(scenario=plan.scenario.changed(uncertainty=surge))
    first, second, third = (route.load for route in plan.routes)  # Levels 1, 2 and 1.
    (row,) = summary.stock_rows(plan)
    assert row.levels == ((first + third, first + third + max(first, third) / 2), (second, 1.5 * second))
    assert row.total.worst == first + second + third + max(first, second, third) / 2
    assert "add up to more" in summary.stock_note(plan)
    assert summary.ship_rows(plan)[1].worst_load == 1.5 * second


def test_under_a_delay_the_headline_times_are_the_worst_case_and_say_so():
    plan = one_ship_each(tiny())
    plan = plan.changed(scenario=api.with_settings(plan.scenario, {"uncertainty.time_ratio": 0.2}))
    times = summary.latest_arrival_h(plan, planned=True), summary.latest_arrival_h(plan)
    assert summary.hours_with_worst(*times) == "3.6 h in the worst case (3.0 h as planned)"
    assert summary.answer(plan).endswith("with 0.4 h to spare in the worst case.")


def mixed_plan():
    """A flight and two standard ships from A, of three that are owned, under a delay of a half."""
    scenario = tiny().scenario
    helicopter = {"capacity": 99, "speed_kn": 100, "dispatch_cost": 1, "cost_per_nm": 1, "ready_h": 0.25, "flies": True}
    scenario = scenario.changed(
        fleet=scenario.fleet.changed(ready_h=1, count=3),
        ship_classes=[{"id": "heli", "name": "Helicopter", **helicopter}],
        reserves=[each.changed(ready_h=0.5) for each in scenario.reserves],
        uncertainty=scenario.uncertainty.changed(time_ratio=0.5),
        policy=scenario.policy.changed(window_scale=9),
    )
    instance, ships = Instance(scenario, travel_for(scenario)), solution((A, 0), (A, 1), (A, 2))
    mixed = ships._replace(routes=(*ships.routes[:2], ships.routes[2]._replace(ship_class=1)))
    return instance, mixed, plan_of(instance, mixed, SearchRecord())


def test_a_route_has_its_own_class_and_the_delay_does_not_stretch_getting_under_way():
    instance, mixed, plan = mixed_plan()
    rows = {row.title: row for row in summary.ship_rows(plan)}
    assert sorted((row.ship_class, row.leaves_h) for row in rows.values()) == [
        ("Helicopter", 0.75),
        ("Standard ship", 1.5),
        ("Standard ship", 1.5),
    ]
    slowest = sorted(arrivals_of(instance, route)[-1].slowest for route in mixed.routes)
    assert sorted(row.slowest_h for row in rows.values()) == pytest.approx(slowest)
    table = craft_table(plan)
    assert (table.headers, table.texts) == (
        ["Reserve", "Standard ship", "Helicopter"],
        [["A", "2", "1"], ["Left idle", "1", "–"]],
    )
    assert "3 craft reach both points" in summary.answer(plan)


def test_in_chinese_only_the_presets_own_names_change():
    bohai = api.load_scenario("bohai")
    dalian, yingkou, *others = bohai.reserves
    edited = bohai.changed(reserves=[dalian.changed(lon=121.7), yingkou.changed(name="Tianjin"), *others[1:]])
    own_list = bohai.changed(reserves=[dalian.changed(lon=121.7)])
    with in_language("zh"):
        shown = summary.with_display_names(edited)
        assert [each.name for each in shown.reserves[:3]] == ["大连", "Tianjin", "秦皇岛"]
        assert (shown.name, shown.levels[0].name, shown.points[0].severity) == ("渤海", "一级", "较大事故")
        assert summary.reserve_names(own_list, ["1"]) == ["Dalian"]
        assert summary.listed(["甲", "乙", "丙"]) == "甲、乙和丙"
        assert summary.money(200621, "CNY") == "200,621 元"


@pytest.mark.parametrize("preset", preset_files())
def test_every_name_in_a_preset_has_a_chinese_one(preset):
    scenario = api.load_scenario(preset)
    with in_language("zh"):
        assert not namings(scenario) - set(preset_names(scenario.reserves))
