"""Each study, from its run to its chart: the readings and tables must say what the plans say."""

import re

import pytest
from pydantic import TypeAdapter

from dashboard.api.studies import (
    Compared,
    StudyResult,
    Trial,
    comparable,
    delay_sentences,
    run_study,
    with_points_reached,
)
from dashboard.page.views.whatif.figures import figure_of
from dashboard.reports.studies import outage, tipping
from dashboard.reports.studies.catalogue import NAMED, OFFERS, presented
from dashboard.reports.studies.input_changes import inputs_table
from dashboard.reports.studies.quantities import quantities
from dashboard.studies.options import StudyOptions
from dashboard.studies.risks import plan_risks
from memd_core.errors import InputError
from memd_core.language import in_language
from memd_core.plan import Plan
from memd_core.settings import setting_value, with_settings
from memd_core.studies import paper
from memd_core.studies.findings import Swept
from memd_core.studies.sweeps.grid import settings_of
from memd_core.studies.sweeps.runners import LocalRunner
from memd_core.studies.tipping import PortsLimit, Staircase
from tests.memd_core.studies.made_up import direct, sailing, timetable, with_fast_class
from tests.support import case

SERVE_MOST = {"policy.shortfall": "serve_most"}
WITH_NO_PLAN = ("delay", "budget", "count", "algorithms", "tipping")


def options(scenario, plan=None, **options):
    return StudyOptions(scenario, plan, effort=0.005, runner=LocalRunner(1), **options)


def studied(key, asked, **choices):
    return presented(run_study(key, asked, **choices))


def compared(names, plans, scenario):
    return with_points_reached(StudyResult("comparison", scenario, Compared(names), plans))


def two_ports(**settings):
    """A bears a delay of 20% and B, which costs more, 33%. Together they bear 100%."""
    return timetable([[2, 5], [4.5, 3]], [100, 150], settings)


def shown(chart):
    """Each row of the chart as it reads."""
    return [(*row.cells, row.figure) for row in chart.panels[0].rows]


def column(chart, header):
    return [row[chart.table.headers.index(header)] for row in chart.table.rows]


def test_the_delay_study_shows_extra_cost_ships_and_ports_with_the_papers_form_behind_it():
    scenario = with_settings(two_ports(), {"policy.reserve_count": 1})
    today = direct(scenario, 0)
    study = studied("delay", options(scenario, today))
    chart, papers = study.charts
    assert [row[:3] for row in shown(chart)[:4]] == [
        ("0%", "A", "2"),
        ("10%", "same", "2"),
        ("20%", "same", "2"),
        ("30%", "B", "2"),
    ]
    assert [row[3] for row in shown(chart)[::5]] == ["today's plan", "no plan is possible"]
    row = chart.panels[0].rows[3]
    costs = study.plans[row.plan].costs
    assert row.amounts == (costs.upper - today.costs.upper, costs.lower - today.costs.lower)
    assert chart.reading.endswith("The ports change at 30%. No plan is possible at 40% and 50%.")
    upper, lower = papers.panels
    assert (upper.y.title, lower.y.title) == ("Authority's cost (CNY)", "Rescue unit's cost (CNY)")
    assert list(lower.series[0].y) == [plan.costs and plan.costs.lower for plan in study.plans]
    assert column(chart, "Rescue unit's cost (CNY)") == list(lower.series[0].y)
    assert "left out" not in repr(study.charts).lower()


def test_todays_plan_takes_its_place_between_the_settings_tried():
    scenario = two_ports(**{"uncertainty.time_ratio": 0.15})
    rows = studied("delay", options(scenario, direct(scenario, 0))).charts[0].panels[0].rows
    assert [(row.cells[0], row.today) for row in rows[1:4]] == [("10%", False), ("15%", True), ("20%", False)]
    assert sum(rows[1].amounts) < 0 < sum(rows[3].amounts)


def test_a_study_fills_in_and_can_be_drawn_and_saved_at_every_stage():
    stages = []
    study = run_study("budget", options(two_ports(), report=lambda fraction, so_far: stages.append(so_far)))
    assert (stages[0].complete, None in stages[0].plans) == (False, True)
    assert (study.complete, None in study.plans) == (True, False)
    saved = TypeAdapter(StudyResult)
    for stage in (stages[0], study):
        assert all(map(figure_of, presented(stage).charts))
        assert saved.validate_json(saved.dump_json(stage)) == stage
    chart, papers = presented(study).charts
    assert [row[:2] for row in shown(chart)[-5:]] == [("30%", "1"), ("", "2"), ("", "3"), ("", "5"), ("", "90")]
    assert papers.panels[1].series[2].x == tuple(range(10, 100, 10))
    # Each of two deliveries may need 3 more units at 5 each.
    assert "the rescue unit 30 CNY" in chart.reading
    assert "100% of that extra cost has come by Γ = 2" in chart.reading


def test_the_surge_reading_names_the_least_budget_that_has_no_plan():
    scenario = timetable([[1]])
    found, none = direct(scenario, 0), Plan(status="infeasible", scenario=scenario)
    ends = {0.1: 100, 0.2: 60, 0.3: 4}
    plans = tuple(
        found if each[paper.GAMMA] < ends[each[paper.SURGE]] else none for each in settings_of(paper.FIGURE_6)
    )
    chart = presented(StudyResult("budget", scenario, Swept(paper.FIGURE_6), plans, today=found)).charts[0]
    assert chart.reading.endswith("at demand surge 20% with budget Γ 60 and demand surge 30% with budget Γ 4.")
    assert {("50", "0"), ("60", "no plan is possible")} <= {(row[1], row[-1]) for row in shown(chart)}


def test_no_study_counts_aircraft_as_ships():
    names = {"levels.1.name": "1", "fleet.name": "Boat", "fleet.count": 0}
    scenario = with_settings(with_fast_class(two_ports(), flies=True, count=2, speed_kn=17), names)
    plan = sailing(scenario, (0, [0], 1), (0, [1], 1))
    studies = [run_study(key, options(scenario, plan)) for key in ("delay", "tipping", "outage", "craft")]
    studies += [run_study("stress", options(scenario, plan), trial=Trial(0.3, 0, samples=200))]
    studies += [compared(("a", "b"), (plan, plan), scenario)]
    for code, ship in (("en", "ship"), ("zh", "船")):
        with in_language(code):
            said = repr([presented(study).charts for study in studies]) + delay_sentences(plan)[1]
        assert not re.findall(f".{{0,20}}{ship}", said, re.IGNORECASE)


def test_a_cost_that_falls_because_less_is_served_says_so():
    scenario = timetable([[1, 5]], settings=SERVE_MOST)
    chart, papers = studied("delay", options(scenario, direct(scenario, 0))).charts
    assert chart.panels[0].headers[-1] == "Left out (units)"
    last = chart.panels[0].rows[-1]
    assert (last.cells[-1], sum(last.amounts) < 0, last.figure.endswith("serves less")) == ("10", True, True)
    assert chart.reading.endswith(
        "10 units are left out, against 0 today. Where a plan serves less, a lower cost is no saving."
    )
    assert column(chart, "Left out (units)") == [0, 0, 0, 10, 10, 10]
    assert "less is served" in papers.note


def test_a_sweep_of_the_building_budget_shows_what_more_money_serves():
    scenario = timetable([[1, 9, 9], [9, 1, 9]], [100, 150], SERVE_MOST)
    (chart,) = studied("custom", options(scenario), axes={"policy.build_budget": [0, 100, 250, 400]}).charts
    assert [row[-1] for row in shown(chart)] == ["0 of 30", "10 of 30", "20 of 30", "20 of 30"]
    assert chart.reading.endswith(
        "2 reserves and delivers 20 of 30 units. No plan found with up to 400 CNY serves more."
    )


def test_the_cheapest_number_of_reserves_is_chosen_among_plans_that_serve_as_much():
    (chart,) = studied("count", options(timetable([[1, 9], [9, 1]], settings=SERVE_MOST))).charts
    assert chart.reading.startswith("Of the plans found that serve the most, the authority pays least with 2 reserves")


def test_of_many_numbers_of_reserves_those_near_todays_are_tried():
    scenario = case("bohai")
    many = scenario.changed(reserves=[scenario.reserves[0].changed(id=str(number)) for number in range(80)])
    assert paper.reserve_counts(many, 20)[paper.COUNT] == tuple(range(16, 25))


@pytest.mark.parametrize("key", WITH_NO_PLAN)
def test_a_study_stopped_at_once_or_with_no_plan_anywhere_still_reads_and_draws(key):
    stopped, hopeless = (
        studied(key, options(two_ports(), should_stop=lambda: True)),
        studied(key, options(timetable([[7]]))),
    )
    assert (stopped.complete, hopeless.complete) == (False, True)
    for study in (stopped, hopeless):
        assert study.charts[0].reading.startswith("No ")
        assert all(map(figure_of, study.charts))


def test_the_count_study_weighs_one_partys_saving_against_the_others_cost():
    (chart,) = studied("count", options(two_ports())).charts
    assert column(chart, "Ports") == ["A", "A and B"]
    assert "the authority pays least with 1 reserve (110 CNY). With 2, the rescue unit" in chart.reading


def test_the_algorithms_are_compared_with_unloading_and_share_no_plans():
    study = studied("algorithms", options(two_ports()))
    assert [plan.search.algorithm for plan in study.plans] == ["aco-ts", "aco-ts", "aco", "aco"]
    assert {plan.scenario.fleet.unload_h_per_unit for plan in study.plans} == {0.05}
    assert study.scenario == two_ports()
    assert "0 of 2" in study.charts[0].reading


def test_two_settings_make_a_heat_map():
    study = studied(
        "custom", options(two_ports()), axes={"fleet.speed_kn": [0.4, 1], "fleet.dispatch_cost": [100, 200, 300]}
    )
    (heat,) = study.charts[0].panels
    slow, (today, dearer, dearest) = heat.tiles
    assert (heat.rows, heat.columns, slow[0].lines) == (("0.4", "1"), ("100", "200", "300"), ("no plan",))
    assert (today.lines, dearer.lines) == (("0", "A · 2 ships"), ("+200", "A · 2 ships"))
    assert study.plans[dearest.plan].scenario.fleet.dispatch_cost == 300
    assert study.charts[0].reading.endswith("3 of 6 settings gave no plan.")


def test_every_numeric_setting_is_offered_with_a_range_that_is_valid():
    scenario = case("bohai")
    offered = quantities(scenario)
    for section in ("fleet", "penalty", "sea_state", "uncertainty", "policy"):
        numeric = {name for name, value in getattr(scenario, section) if type(value) is float}
        assert {f"{section}.{name}" for name in numeric} <= offered.keys()
    for key, quantity in offered.items():
        for value in quantity.values(*quantity.range_for(scenario), 2):
            assert setting_value(with_settings(scenario, {key: value}), key) == value


def test_tipping_points_in_words():
    plan = direct(case("bohai"), 3)
    assert "Qinhuangdao can bear a sailing delay of up to 16.65%. Beyond that, point 38" in delay_sentences(plan)[0]
    (chart,) = studied("tipping", StudyOptions(plan.scenario)).charts
    # The limit is 36.246%, so 36.25% would be a delay that they do not bear.
    assert chart.reading.endswith("Yingkou and Weifang, for 160,000 CNY more, which bears up to 36.24%.")
    assert shown(chart)[1] == ("up to 36.24%", "Yingkou, Weifang", "point 22", "360,000")
    assert column(chart, "Up to delay (%)")[-1] > 100
    shared = sailing(timetable([[2, 4]], settings={"reserves.A.max_ships": 1}, between={(0, 1): 3}), (0, [0, 1]))
    assert "at most 50%" in delay_sentences(shared)[0]
    assert "up to 20%; beyond that, ship 1 is late at point 2" in delay_sentences(shared)[1]


def test_a_staircase_claims_no_more_than_is_proved():
    def reading(*, exact, proved):
        step = PortsLimit(("A",), 100, 0.2, "2", "reach", exact)
        return tipping.staircase_chart(two_ports(), Staircase((step,), True, proved), None).reading

    assert reading(exact=True, proved=True).endswith("up to 20%. No set of ports that the scenario allows bears more.")
    assert reading(exact=True, proved=False) == "The cheapest choice found is A (100 CNY), which bears up to 20%."
    assert "bears at most 20%. It is not proved that these ports have a plan." in reading(exact=False, proved=True)


def test_a_step_that_is_not_proved_does_not_look_like_an_option():
    scenario = timetable([[2], [2], [2]], [100, 150, 200])
    steps = tuple(PortsLimit((port,), 100 + 50 * n, 0.1 * (n + 1), "1", "reach", False) for n, port in enumerate("ABC"))
    chart = tipping.staircase_chart(scenario, Staircase(steps, False, True), direct(scenario, 1))
    assert [(row.amounts, row.figure) for row in chart.panels[0].rows] == [
        ((), "no plan is known"),
        ((0,), "0"),
        ((0, 50), "+50 (33%) if a plan exists"),
    ]
    assert column(chart, "Proof") == ["no plan is known", "at most", "no plan is known"]
    assert "Next may come C" in tipping.staircase_chart(scenario, Staircase(steps[1:], False, True), None).reading


def test_the_studies_of_a_plan_that_leaves_something_out_say_so():
    scenario = timetable([[1, 4, 9]], settings=SERVE_MOST)
    plan = sailing(scenario, (0, [0]), (0, [1]))
    (chart,) = studied("tipping", options(scenario, plan)).charts
    assert shown(chart) == [("up to 50%", "A", "point 2", "0"), ("any longer", "", "", "some delivery is lost")]
    assert "every delivery that today's plan makes" in chart.note
    (chart,) = studied("outage", options(scenario, plan)).charts
    assert (shown(chart)[0][-1], "no second port could guard" in chart.reading) == ("2 of 2", True)
    stress = studied("stress", options(scenario, plan), trial=Trial(0.6, 0, samples=100))
    assert "That plan serves less: it leaves out 20 units, against 10 today." in stress.charts[0].reading
    assert stress.charts[0].reading.endswith("Left out: 1 of 3 points (10 of 30 units).")
    chart = presented(compared(("Now", "Robust"), stress.plans, scenario)).charts[0]
    assert "not like for like" in chart.reading
    assert shown(chart)[2:5:2] == [
        ("Latest arrival, worst case (h)", "4", "1.6", ""),
        ("Left out (units)", "10", "20", ""),
    ]


def test_the_loss_of_a_port_and_the_price_of_surviving_it():
    plan = direct(two_ports(), 0)
    risks = plan_risks(plan)
    assert [outage.loss_sentence(plan, loss) for loss in risks.losses] == [
        "Without A, no point can be reached in time."
    ]
    assert "build at A and B for 250 CNY, which is 150 CNY (150%) more" in outage.price_sentence(
        plan, risks.guarding, None
    )
    study = studied("outage", options(plan.scenario, plan))
    assert study.plans[1].scenario.policy.survive_outage
    (chart,) = study.charts
    assert [(row[0], row[-1]) for row in shown(chart)] == [("Today's: A", "2 of 2"), ("Guarded: A, B", "0 of 2")]
    assert chart.reading.endswith("lasts up to a sailing delay of 20%.")


def test_the_stress_study_sets_nominal_beside_robust():
    plan = direct(two_ports(), 0)
    study = studied("stress", options(plan.scenario, plan), trial=Trial(0.3, 0.1))
    failures, weakest, spread = study.charts
    assert column(failures, "Plan") == ["Nominal plan (today's)", "Delay guarded", "Robust plan"]
    # From A, 5 ± 1.5 h pass 6 h a sixth of the time.
    assert column(failures, "Any failure (%)") == [pytest.approx(100 / 6, abs=1.5), 0, 0]
    assert "The main cause is delay" in failures.reading
    assert [sum(series.y) for series in spread.panels[0].series] == pytest.approx([100] * 3)
    assert "ship 2" in weakest.reading
    assert "late at point 2" in weakest.reading


def test_the_stress_study_names_the_main_cause_and_the_cheapest_cure():
    # The ship leaves A full, and is late only at nearly the whole delay. Guarding against that needs the dear port.
    scenario = timetable([[4.6, 4.6], [1, 1]], [100, 9000], between={(0, 1): 0.05})
    chart = studied("stress", options(scenario, sailing(scenario, (0, [0, 1]))), trial=Trial(0.32, 0.2)).charts[0]
    assert [row[:3] for row in shown(chart)[1:]] == [("Surge guarded", "same", "2"), ("Robust plan", "B", "2")]
    assert "The main cause is higher demand: a load is too large" in chart.reading
    assert "The cheapest cure found is the plan that guards against the surge alone" in chart.reading
    assert "the authority pays the same for it" in chart.reading
    assert "the robust plan fails in 0%; on average the authority pays 8,9" in chart.reading


def test_a_present_plan_that_is_neither_is_tested_too_and_a_missing_robust_plan_is_said():
    plan = direct(timetable([[4]], settings={"uncertainty.time_ratio": 0.1}), 0)
    chart = studied("stress", options(plan.scenario, plan), trial=Trial(0.6, 0)).charts[0]
    assert column(chart, "Plan") == ["Nominal plan", "Present plan"]
    assert chart.reading.endswith("For the settings of the robust plan, no plan is possible.")


def test_studies_of_a_plan_need_one():
    with pytest.raises(InputError, match="needs a plan"):
        studied("outage", options(two_ports()))


def test_a_comparison_says_what_changed():
    before = two_ports()
    after = with_settings(before, {"uncertainty.time_ratio": 0.4, "points.2.lat": 2, "policy.priority": "ship"})
    names, plans = ("Old", "New"), (direct(before, 0), direct(after, 0, 1))
    costs, ports = presented(compared(names, plans, after)).charts
    assert costs.table.rows[0] == ("Building reserves", 100, 250, 150)
    assert ports.reading.startswith("“New” opens B. 1 point changes its port.")
    assert ports.table.rows == (("2", "A", "B"),)
    assert inputs_table(names, plans).rows == (
        ("Sailing delay δ", "0%", "40%"),
        ("Priority rule", "Urgent first at each point", "Urgent first on each ship"),
        ("point 2, latitude", "1", "2"),
    )


def test_a_saved_plan_is_checked_and_costed_again_before_it_is_compared():
    plan = direct(two_ports(), 0)
    assert comparable("x", plan.changed(costs=plan.costs.changed(lower=1))).costs == plan.costs
    with pytest.raises(InputError, match="breaks the rules"):
        comparable("x", plan.changed(routes=plan.routes[:1]))


def test_names_stay_text_in_figures():
    scenario = with_settings(two_ports(), {"reserves.A.name": "<b>$x$</b>", "currency": "<i>"})
    for chart in (
        *studied("delay", options(scenario)).charts,
        *studied("outage", options(scenario, direct(scenario, 0))).charts,
    ):
        drawn = str(figure_of(chart).to_dict())
        assert not any(markup in drawn for markup in ("<b>", "<i>", "$x$"))


@pytest.mark.parametrize("empty", [{"points": ()}, {"reserves": ()}, {"points": (), "reserves": ()}])
def test_a_case_that_is_only_begun_can_be_studied(empty):
    scenario = case("small/nominal").changed(**empty)
    for key in WITH_NO_PLAN:
        study = studied(key, options(scenario))
        assert study.complete
        assert all(figure_of(chart) and chart.reading.endswith(".") for chart in study.charts)


def test_a_stress_test_in_which_nothing_varies():
    plan = direct(two_ports(), 0)
    failures, spread = studied("stress", options(plan.scenario, plan), trial=Trial(0, 0, samples=10)).charts
    assert column(failures, "Any failure (%)") == [0, 0]
    assert max(spread.panels[0].series[0].y) == 100


def assert_all_chinese(study, *names):
    with in_language("zh"):
        chinese = presented(study)
    for chart in chinese.charts:
        drawn = [each.text for each in figure_of(chart).layout.annotations]
        texts = [chinese.title, chart.title, chart.reading, chart.note, chart.name, *chart.table.headers, *drawn]
        assert set(re.findall("[A-Z]?[a-z]{2,}", " ".join(texts))) <= set(names), study.key
        assert len(set(chart.table.headers)) == len(chart.table.headers)


def every_study(scenario, plan):
    asked = options(scenario, plan)
    yield from (run_study(key, asked) for key in NAMED if OFFERS[key].applies_to(scenario))
    yield run_study("stress", asked, trial=Trial(0.3, 0.1, samples=200))
    yield run_study("custom", asked, axes={"fleet.speed_kn": [0.4, 1], "policy.reserve_count": [1, 2]})
    other = direct(with_settings(scenario, {"points.2.lat": 2, "policy.priority": "ship"}), 0, 1)
    yield compared(("Pin 1", "Present plan"), (other, plan), scenario)


def test_a_saved_study_shows_in_the_other_language_with_no_search(monkeypatch):
    scenario, saved = with_settings(two_ports(), {"levels.1.name": "1"}), TypeAdapter(StudyResult)
    studies = list(every_study(scenario, direct(scenario, 0)))
    monkeypatch.delattr("memd_core.solver.solve")
    for study in studies:
        with in_language("zh"):
            chinese = presented(study)
            assert presented(study) is chinese
            assert presented(saved.validate_json(saved.dump_json(study))) == chinese
        assert_all_chinese(study)
        assert presented(study).language == "en"


def test_a_study_is_out_of_date_once_the_problem_or_the_plan_changes():
    scenario = two_ports()
    plan, other_plan = direct(scenario, 0), direct(scenario, 0, 1)
    faster, no_surge = (with_settings(scenario, {key: 3}) for key in ("fleet.speed_kn", paper.GAMMA))
    for key in ("delay", "tipping", "outage"):
        study = run_study(key, options(scenario, plan))
        assert study.is_current(scenario, plan)
        assert study.is_current(no_surge, direct(no_surge, 0))
        assert not study.is_current(scenario, other_plan)
        assert not study.is_current(scenario, None)
        assert not study.is_current(faster, direct(faster, 0))
    # These plans do have a surge, so Γ matters to them.
    assert not run_study("custom", options(scenario), axes={paper.SURGE: [0.1]}).is_current(no_surge, None)
