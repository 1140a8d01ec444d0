import pytest

from dashboard import api, summary
from geodata.travel import travel_for
from memd_core.model.assembly import plan_of
from memd_core.model.instance import Instance
from memd_core.model.timing import arrivals_of
from memd_core.model.verdict import decision_of
from memd_core.plan import SearchRecord
from tests.memd_core.tiny import A, decision, tiny
from tests.support import case


def solved(scenario):
    return api.solve(scenario, effort=0.01, workers=1)


def test_the_answer_names_the_ports_and_the_tightest_point():
    # Q is reached at 3 h and due at 4 h; P has 5 h and 7 h to spare.
    plan = plan_of(tiny(), decision((A, 0, 1), (A, 2)), SearchRecord())
    assert summary.answer(plan) == (
        "Build at A. 2 ships reach both points in time; the tightest is point Q, with 1.0 h to spare."
    )


def test_rows_hold_the_models_own_slowest_arrivals_and_deadlines():
    settings = {"uncertainty.time_ratio": 0.2, "fleet.unload_h_per_unit": 0.05, "policy.window_scale": 1.3}
    plan = solved(case("bohai", settings))
    instance = Instance(plan.scenario, travel_for(plan.scenario))
    arrivals = [arrival for trip in decision_of(instance, plan)[0].trips for arrival in arrivals_of(instance, trip)]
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
