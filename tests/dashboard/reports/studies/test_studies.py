"""Each study, from its run to its chart: the readings and tables must say what the plans say."""

import re

import pytest
from pydantic import TypeAdapter

from dashboard.api.studies import run_study
from dashboard.page.views.whatif.figures import figure_of
from dashboard.reports.studies import outage, risks, sweeps, tipping
from dashboard.reports.studies.catalogue import NAMED, OFFERS, worded
from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.comparison import comparison_study, rechecked
from dashboard.reports.studies.input_changes import inputs_table
from dashboard.reports.studies.options import StudyOptions
from dashboard.reports.studies.quantities import quantities
from memd_core.errors import InputError
from memd_core.language import in_language
from memd_core.settings import setting_value, with_settings
from memd_core.studies import paper
from memd_core.studies.sweeps.local import LocalRunner
from memd_core.studies.tipping import PortsLimit, Staircase
from tests.memd_core.studies.made_up import direct, sailing, timetable
from tests.support import case

SERVE_MOST = {"policy.shortfall": "serve_most"}


def options(scenario, plan=None, **options):
    return StudyOptions(scenario, plan, effort=0.005, runner=LocalRunner(1), **options)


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
    study = sweeps.delay_study(options(scenario, today))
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
    rows = sweeps.delay_study(options(scenario, direct(scenario, 0))).charts[0].panels[0].rows
    assert [(row.cells[0], row.today) for row in rows[1:4]] == [("10%", False), ("15%", True), ("20%", False)]
    assert sum(rows[1].amounts) < 0 < sum(rows[3].amounts)


def test_a_study_fills_in_and_can_be_drawn_and_saved_at_every_stage():
    stages = []
    study = sweeps.budget_study(options(two_ports(), report=lambda fraction, so_far: stages.append(so_far)))
    assert (stages[0].complete, None in stages[0].plans) == (False, True)
    assert (study.complete, None in study.plans) == (True, False)
    saved = TypeAdapter(Study)
    for stage in (stages[0], study):
        assert all(map(figure_of, stage.charts))
        assert saved.validate_json(saved.dump_json(stage)) == stage
    chart, papers = study.charts
    assert [row[:2] for row in shown(chart)[-5:]] == [("30%", "1"), ("", "2"), ("", "3"), ("", "5"), ("", "90")]
    assert papers.panels[1].series[2].x == tuple(range(10, 100, 10))
    # Each of two deliveries may need 3 more units at 5 each.
    assert "the rescue unit 30 CNY" in chart.reading
    assert "100% of that extra cost has come by Γ = 2" in chart.reading


def test_a_cost_that_falls_because_less_is_served_says_so():
    scenario = timetable([[1, 5]], settings=SERVE_MOST)
    chart, papers = sweeps.delay_study(options(scenario, direct(scenario, 0))).charts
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
    (chart,) = sweeps.custom_study(options(scenario), {"policy.build_budget": [0, 100, 250, 400]}).charts
    assert [row[-1] for row in shown(chart)] == ["0 of 30", "10 of 30", "20 of 30", "20 of 30"]
    assert chart.reading.endswith(
        "2 reserves and delivers 20 of 30 units. No plan found with up to 400 CNY serves more."
    )


def test_the_cheapest_number_of_reserves_is_chosen_among_plans_that_serve_as_much():
    (chart,) = sweeps.count_study(options(timetable([[1, 9], [9, 1]], settings=SERVE_MOST))).charts
    assert chart.reading.startswith("Of the plans found that serve the most, the authority pays least with 2 reserves")


def test_of_many_numbers_of_reserves_those_near_todays_are_tried():
    scenario = case("bohai")
    many = scenario.changed(reserves=[scenario.reserves[0].changed(id=str(number)) for number in range(80)])
    assert paper.reserve_counts(many, 20)[paper.COUNT] == tuple(range(16, 25))


@pytest.mark.parametrize(
    "work", [sweeps.delay_study, sweeps.budget_study, sweeps.count_study, sweeps.algorithm_study, risks.staircase]
)
def test_a_study_stopped_at_once_or_with_no_plan_anywhere_still_reads_and_draws(work):
    stopped, hopeless = work(options(two_ports(), should_stop=lambda: True)), work(options(timetable([[7]])))
    assert (stopped.complete, hopeless.complete) == (False, True)
    for study in (stopped, hopeless):
        assert study.charts[0].reading.startswith("No ")
        assert all(map(figure_of, study.charts))


def test_the_count_study_weighs_one_partys_saving_against_the_others_cost():
    (chart,) = sweeps.count_study(options(two_ports())).charts
    assert column(chart, "Ports") == ["A", "A and B"]
    assert "the authority pays least with 1 reserve (110 CNY). With 2, the rescue unit" in chart.reading


def test_the_algorithms_are_compared_with_unloading_and_share_no_plans():
    study = sweeps.algorithm_study(options(two_ports()))
    assert [plan.search.algorithm for plan in study.plans] == ["aco-ts", "aco-ts", "aco", "aco"]
    assert {plan.scenario.fleet.unload_h_per_unit for plan in study.plans} == {0.05}
    assert study.scenario == two_ports()
    assert "0 of 2" in study.charts[0].reading


def test_two_settings_make_a_heat_map():
    study = sweeps.custom_study(
        options(two_ports()), {"fleet.speed_kn": [0.4, 1], "fleet.dispatch_cost": [100, 200, 300]}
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
    assert "Qinhuangdao can bear a sailing delay of up to 16.65%. Beyond that, point 38" in tipping.ports_sentence(plan)
    (chart,) = risks.staircase(StudyOptions(plan.scenario)).charts
    # The limit is 36.246%, so 36.25% would be a delay that they do not bear.
    assert chart.reading.endswith("Yingkou and Weifang, for 160,000 CNY more, which bears up to 36.24%.")
    assert shown(chart)[1] == ("up to 36.24%", "Yingkou, Weifang", "point 22", "360,000")
    assert column(chart, "Up to delay (%)")[-1] > 100
    shared = sailing(timetable([[2, 4]], settings={"reserves.A.max_ships": 1}, between={(0, 1): 3}), (0, [0, 1]))
    assert "at most 50%" in tipping.ports_sentence(shared)
    assert "up to 20%; beyond that, ship 1 is late at point 2" in tipping.routes_sentence(shared)


def test_a_staircase_claims_no_more_than_is_proved():
    def reading(*, exact, proved):
        step = PortsLimit(("A",), 100, 0.2, "2", "reach", exact)
        return tipping.staircase_study(two_ports(), Staircase((step,), True, proved)).charts[0].reading

    assert reading(exact=True, proved=True).endswith("up to 20%. No set of ports that the scenario allows bears more.")
    assert reading(exact=True, proved=False) == "The cheapest choice found is A (100 CNY), which bears up to 20%."
    assert "could do, and that bears at most 20%" in reading(exact=False, proved=True)


def test_the_studies_of_a_plan_that_leaves_something_out_say_so():
    scenario = timetable([[1, 4, 9]], settings=SERVE_MOST)
    plan = sailing(scenario, (0, [0]), (0, [1]))
    (chart,) = risks.staircase(options(scenario, plan)).charts
    assert shown(chart) == [("up to 50%", "A", "point 2", "0"), ("any longer", "", "", "some delivery is lost")]
    assert "every delivery that today's plan makes" in chart.note
    (chart,) = risks.port_loss(options(scenario, plan)).charts
    assert (shown(chart)[0][-1], "no second port could guard" in chart.reading) == ("2 of 2", True)
    stress = risks.stress_test(options(scenario, plan), risks.Trial(0.6, 0, samples=100))
    assert "That plan serves less: it leaves out 20 units, against 10 today." in stress.charts[0].reading
    assert stress.charts[0].reading.endswith("Left out: 1 of 3 points (10 of 30 units).")
    compared = comparison_study(("Now", "Robust"), stress.plans, scenario).charts[0]
    assert "not like for like" in compared.reading
    assert shown(compared)[2:5:2] == [
        ("Latest arrival, worst case (h)", "4", "1.6", ""),
        ("Left out (units)", "10", "20", ""),
    ]


def test_the_loss_of_a_port_and_the_price_of_surviving_it():
    plan = direct(two_ports(), 0)
    assert outage.outage_sentences(plan) == ["Without A, no point can be reached in time."]
    assert "build at A and B for 250 CNY, which is 150 CNY (150%) more" in outage.price_sentence(plan)
    study = risks.port_loss(options(plan.scenario, plan))
    assert outage.surviving_plan(study).scenario.policy.survive_outage
    (chart,) = study.charts
    assert [(row[0], row[-1]) for row in shown(chart)] == [("Today's: A", "2 of 2"), ("Guarded: A, B", "0 of 2")]
    assert chart.reading.endswith("lasts up to a sailing delay of 20%.")


def test_the_stress_study_sets_nominal_beside_robust():
    plan = direct(two_ports(), 0)
    study = risks.stress_test(options(plan.scenario, plan), risks.Trial(0.3, 0.1))
    failures, weakest, spread = study.charts
    assert column(failures, "Plan") == ["Nominal plan (today's)", "Robust plan"]
    # From A, 5 ± 1.5 h pass 6 h a sixth of the time.
    assert column(failures, "Any failure (%)") == [pytest.approx(100 / 6, abs=1.5), 0]
    assert [sum(series.y) for series in spread.panels[0].series] == pytest.approx([100, 100])
    assert "ship 2" in weakest.reading
    assert "late at point 2" in weakest.reading


def test_a_present_plan_that_is_neither_is_tested_too_and_a_missing_robust_plan_is_said():
    plan = direct(timetable([[4]], settings={"uncertainty.time_ratio": 0.1}), 0)
    chart = risks.stress_test(options(plan.scenario, plan), risks.Trial(0.6, 0)).charts[0]
    assert column(chart, "Plan") == ["Nominal plan", "Present plan"]
    assert chart.reading.endswith("For the settings of the robust plan, no plan is possible.")


def test_studies_of_a_plan_need_one():
    with pytest.raises(InputError, match="needs a plan"):
        risks.port_loss(options(two_ports()))


def test_a_comparison_says_what_changed():
    before = two_ports()
    after = with_settings(before, {"uncertainty.time_ratio": 0.4, "points.2.lat": 2, "policy.priority": "ship"})
    names, plans = ("Old", "New"), (direct(before, 0), direct(after, 0, 1))
    costs, ports = comparison_study(names, plans, after).charts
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
    assert rechecked("x", plan.changed(costs=plan.costs.changed(lower=1))).costs == plan.costs
    with pytest.raises(InputError, match="breaks the rules"):
        rechecked("x", plan.changed(routes=plan.routes[:1]))


def test_names_stay_text_in_figures():
    scenario = with_settings(two_ports(), {"reserves.A.name": "<b>$x$</b>", "currency": "<i>"})
    for chart in (
        *sweeps.delay_study(options(scenario)).charts,
        *risks.port_loss(options(scenario, direct(scenario, 0))).charts,
    ):
        drawn = str(figure_of(chart).to_dict())
        assert not any(markup in drawn for markup in ("<b>", "<i>", "$x$"))


@pytest.mark.parametrize("empty", [{"points": ()}, {"reserves": ()}, {"points": (), "reserves": ()}])
def test_a_case_that_is_only_begun_can_be_studied(empty):
    scenario = case("small/nominal").changed(**empty)
    for work in (sweeps.delay_study, sweeps.budget_study, sweeps.count_study, sweeps.algorithm_study, risks.staircase):
        study = work(options(scenario))
        assert study.complete
        assert all(figure_of(chart) and chart.reading.endswith(".") for chart in study.charts)


def test_a_stress_test_in_which_nothing_varies():
    plan = direct(two_ports(), 0)
    failures, spread = risks.stress_test(options(plan.scenario, plan), risks.Trial(0, 0, samples=10)).charts
    assert column(failures, "Any failure (%)") == [0, 0]
    assert max(spread.panels[0].series[0].y) == 100


def assert_all_chinese(study, *names):
    with in_language("zh"):
        chinese = worded(study)
    for chart in chinese.charts:
        drawn = [each.text for each in figure_of(chart).layout.annotations]
        texts = [chinese.title, chart.title, chart.reading, chart.note, chart.name, *chart.table.headers, *drawn]
        assert set(re.findall("[A-Z]?[a-z]{2,}", " ".join(texts))) <= set(names), study.key
        assert len(set(chart.table.headers)) == len(chart.table.headers)


def every_study(scenario, plan):
    asked = options(scenario, plan)
    yield from (run_study(key, asked) for key in NAMED if OFFERS[key].applies_to(scenario))
    yield run_study("stress", asked, trial=risks.Trial(0.3, 0.1, samples=200))
    yield run_study("custom", asked, axes={"fleet.speed_kn": [0.4, 1], "policy.reserve_count": [1, 2]})
    other = direct(with_settings(scenario, {"points.2.lat": 2, "policy.priority": "ship"}), 0, 1)
    yield comparison_study(("Pin 1", "Present plan"), (other, plan), scenario)


def test_a_saved_study_shows_in_the_other_language_with_no_search(monkeypatch):
    scenario, saved = with_settings(two_ports(), {"levels.1.name": "1"}), TypeAdapter(Study)
    studies = list(every_study(scenario, direct(scenario, 0)))
    monkeypatch.delattr("memd_core.solver.solve")
    for study in studies:
        with in_language("zh"):
            chinese = worded(study)
            assert worded(study) is chinese
            restored = saved.validate_json(saved.dump_json(study))
            assert worded(restored) == chinese
        assert_all_chinese(study)
        assert worded(saved.validate_json(saved.dump_json(chinese))) == study
