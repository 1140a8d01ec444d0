"""Each study, from its run to its chart: the readings and tables must say what the plans say."""

import pytest

from dashboard.studies import outage, risks, sweeps, tipping
from dashboard.studies.comparison import comparison_study, inputs_table, rechecked
from dashboard.studies.quantities import quantities
from dashboard.studies.workbench import Workbench
from dashboard.views.whatif.figures import figures_of
from memd_core.errors import InputError
from memd_core.settings import setting_value, with_settings
from memd_core.studies.sweeps.local import LocalRunner
from tests.memd_core.studies.made_up import direct, sailing, timetable
from tests.support import case


def bench(scenario, plan=None, **options):
    return Workbench(scenario, plan, effort=0.005, runner=LocalRunner(1), **options)


def two_ports(**settings):
    """A bears a delay of 20% and B, which costs more, 33%. Together they bear 100%."""
    return timetable([[2, 5], [4.5, 3]], [100, 150], settings)


def marks(chart):
    return [(mark.x, mark.label) for mark in chart.panels[0].marks]


def column(chart, header):
    return [row[chart.table.headers.index(header)] for row in chart.table.rows]


def test_the_delay_study_gives_each_party_a_panel_and_marks_ports_and_infeasible_settings():
    study = sweeps.delay_study(bench(with_settings(two_ports(), {"policy.reserve_count": 1})))
    (chart,) = study.charts
    upper, lower = chart.panels
    assert (upper.y.title, lower.y.title) == ("Authority's cost (CNY)", "Rescue unit's cost (CNY)")
    assert marks(chart) == [(0, "A"), (30, "B"), (40, "no plan"), (50, "no plan")]
    assert list(lower.series[0].y) == [plan.costs and plan.costs.lower for plan in study.plans]
    assert column(chart, "Rescue unit's cost (CNY)") == list(lower.series[0].y)
    assert column(chart, "Ports")[-1] == "(no plan is possible)"
    assert chart.reading.endswith("; no plan is possible at 40% and 50%.")


def test_a_dip_where_the_ports_change_is_explained():
    (chart,) = sweeps.delay_study(bench(timetable([[5], [3]], [100, 150]))).charts
    assert chart.reading.endswith("the ports change at 30%, which is why the rescue unit's cost dips at 30%.")


def test_a_study_fills_in_and_can_be_drawn_at_every_stage():
    stages = []
    study = sweeps.budget_study(bench(two_ports(), report=lambda fraction, so_far: stages.append(so_far)))
    assert (stages[0].complete, None in stages[0].plans, study.complete, None in study.plans) == (
        False,
        True,
        True,
        False,
    )
    assert all(len(figures_of(chart)) == 2 for stage in (stages[0], study) for chart in stage.charts)
    whole, close_up = (chart.panels[1].series for chart in study.charts)
    assert (whole[2].name, whole[2].x[-1], close_up[2].x) == ("Demand surge of 30%", 90, (0, 1, 2, 3, 4, 5))
    assert study.plans[close_up[2].plans[1]].costs.lower == close_up[2].y[1]
    # Each of two deliveries may need 3 more units at 5 each.
    assert "pays 30 CNY" in study.charts[0].reading
    assert "100% of that rise has come by Γ = 2" in study.charts[0].reading


@pytest.mark.parametrize(
    "work", [sweeps.delay_study, sweeps.budget_study, sweeps.count_study, sweeps.algorithm_study, risks.staircase]
)
def test_a_study_stopped_at_once_or_with_no_plan_anywhere_still_reads_and_draws(work):
    stopped, hopeless = work(bench(two_ports(), should_stop=lambda: True)), work(bench(timetable([[7]])))
    assert (stopped.complete, hopeless.complete) == (False, True)
    for chart in (*stopped.charts, *hopeless.charts):
        assert chart.reading.startswith("No ")
        assert figures_of(chart)


def test_the_count_study_weighs_one_partys_saving_against_the_others_cost():
    (chart,) = sweeps.count_study(bench(two_ports())).charts
    assert column(chart, "Ports") == ["A", "A and B"]
    assert chart.reading.startswith("The authority pays least with 1 reserve (A, 110 CNY); with 2, the rescue unit")


def test_the_algorithms_are_compared_with_unloading_and_share_no_plans():
    study = sweeps.algorithm_study(bench(two_ports()))
    assert [plan.search.algorithm for plan in study.plans] == ["aco-ts", "aco-ts", "aco", "aco"]
    assert {plan.scenario.fleet.unload_h_per_unit for plan in study.plans} == {0.05}
    assert study.scenario == two_ports()
    assert "0 of 2" in study.charts[0].reading


def test_two_settings_make_a_heat_map():
    study = sweeps.custom_study(
        bench(two_ports()), {"fleet.speed_kn": [0.4, 1], "fleet.dispatch_cost": [100, 200, 300]}
    )
    lower = study.charts[0].panels[1]
    assert (lower.rows, lower.columns, lower.labels[0]) == (("0.4", "1"), ("100", "200", "300"), ("no plan",) * 3)
    assert lower.values[1][2] - lower.values[1][1] == pytest.approx(200)
    assert study.plans[lower.plans[1][2]].scenario.fleet.dispatch_cost == 300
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
    assert "Qinhuangdao can bear a sailing delay of up to 16.65%; point 38" in tipping.ports_sentence(plan)
    (chart,) = risks.staircase(Workbench(plan.scenario)).charts
    assert chart.reading.endswith("then Yingkou and Weifang, for 160,000 CNY more, up to a delay of 36.25%.")
    assert chart.panels[0].series[0].x[-1] == 100
    assert column(chart, "Up to delay (%)")[-1] > 100
    shared = sailing(timetable([[2, 4]], settings={"reserves.A.max_ships": 1}, between={(0, 1): 3}), (0, [0, 1]))
    assert "at most 50%" in tipping.ports_sentence(shared)
    assert "up to 20%; beyond that, ship 1 is late at point 2" in tipping.routes_sentence(shared)


def test_the_loss_of_a_port_and_the_price_of_surviving_it():
    plan = direct(two_ports(), 0)
    assert outage.outage_sentences(plan) == ["Without A, no point can be reached in time."]
    assert "build at A and B for 250 CNY, which is 150 CNY (150%) more" in outage.outage_study(plan).charts[1].reading
    study = risks.port_loss(bench(plan.scenario, plan))
    assert outage.surviving_plan(study).scenario.policy.survive_outage
    assert column(study.charts[1], "Ports") == ["A", "A and B"]
    assert study.charts[1].reading.endswith("lasts up to a sailing delay of 20%.")


def test_the_stress_study_sets_nominal_beside_robust():
    plan = direct(two_ports(), 0)
    study = risks.stress_test(bench(plan.scenario, plan), risks.Trial(0.3, 0.1))
    failures, spread, weakest = study.charts
    assert column(failures, "Plan") == ["Nominal (present plan)", "Robust"]
    # From A, 5 ± 1.5 h pass 6 h a sixth of the time.
    assert column(failures, "Any failure (%)") == [pytest.approx(100 / 6, abs=1.5), 0]
    assert [sum(series.y[:-1]) for series in spread.panels[0].series] == pytest.approx([100, 100])
    assert "ship 2" in weakest.reading
    assert "late at point 2" in weakest.reading


def test_a_present_plan_that_is_neither_is_tested_too_and_a_missing_robust_plan_is_said():
    plan = direct(timetable([[4]], settings={"uncertainty.time_ratio": 0.1}), 0)
    chart = risks.stress_test(bench(plan.scenario, plan), risks.Trial(0.6, 0)).charts[0]
    assert column(chart, "Plan") == ["Nominal", "Present plan"]
    assert chart.reading.endswith("for robust settings, no plan is possible.")


def test_studies_of_a_plan_need_one():
    with pytest.raises(InputError, match="needs a plan"):
        risks.port_loss(bench(two_ports()))


def test_a_comparison_says_what_changed():
    before = two_ports()
    after = with_settings(before, {"uncertainty.time_ratio": 0.4, "points.2.lat": 2, "policy.priority": "ship"})
    names, plans = ("Old", "New"), (direct(before, 0), direct(after, 0, 1))
    costs, ports = comparison_study(names, plans, after).charts
    assert costs.table.rows[0] == ("Building reserves", 100, 250, 150)
    assert ports.reading.startswith("“New” opens B, changes the supplier of 1 point")
    assert ports.table.rows == (("2", "A", "B"),)
    assert inputs_table(names, plans).rows == (
        ("Sailing delay δ", "0%", "40%"),
        ("Priority rule", "point", "ship"),
        ("point 2, latitude", "1", "2"),
    )


def test_a_saved_plan_is_checked_and_costed_again_before_it_is_compared():
    plan = direct(two_ports(), 0)
    assert rechecked("x", plan.changed(costs=plan.costs.changed(lower=1))).costs == plan.costs
    with pytest.raises(InputError, match="breaks the rules"):
        rechecked("x", plan.changed(routes=plan.routes[:1]))


def test_names_stay_text_in_figures():
    scenario = with_settings(two_ports(), {"reserves.A.name": "<b>$x$</b>", "currency": "<i>"})
    for chart in (*sweeps.delay_study(bench(scenario)).charts, *outage.outage_study(direct(scenario, 0)).charts):
        for figure in figures_of(chart):
            drawn = str(figure.to_dict())
            assert not any(markup in drawn for markup in ("<b>", "<i>", "$x$"))


@pytest.mark.parametrize("empty", [{"points": ()}, {"reserves": ()}, {"points": (), "reserves": ()}])
def test_a_case_that_is_only_begun_can_be_studied(empty):
    scenario = case("small/nominal").changed(**empty)
    for work in (sweeps.delay_study, sweeps.budget_study, sweeps.count_study, sweeps.algorithm_study, risks.staircase):
        study = work(bench(scenario))
        assert study.complete
        assert all(figures_of(chart) and chart.reading.endswith(".") for chart in study.charts)


def test_a_stress_test_in_which_nothing_varies():
    plan = direct(two_ports(), 0)
    failures, spread = risks.stress_test(bench(plan.scenario, plan), risks.Trial(0, 0, samples=10)).charts
    assert column(failures, "Any failure (%)") == [0, 0]
    assert max(spread.panels[0].series[0].y) == 100
