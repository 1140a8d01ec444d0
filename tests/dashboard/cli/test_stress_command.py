import json

import pytest

from memd_core.formats import save
from memd_core.plan import Plan
from tests.memd_core.studies.made_up import sailing, timetable


@pytest.fixture
def plan_file(tmp_path):
    """One full ship that sails 5 h to a deadline of 6 h, planned for a delay of 20%."""
    scenario = timetable([[5]], units=20, settings={"uncertainty.time_ratio": 0.2})
    save(sailing(scenario, (0, [0])), tmp_path / "plan.json")
    return tmp_path / "plan.json"


def test_the_ratios_default_to_the_plans_own(memd, plan_file):
    found = json.loads(memd("stress", plan_file, "--json").out)
    assert (found["time_ratio"], found["samples"], found["missed_deadline"], found["overloaded"]) == (0.2, 10_000, 0, 0)


def test_every_option_is_obeyed(memd, plan_file):
    options = ("--time-ratio", 0.4, "--demand-ratio", 0.1, "--samples", 4000, "--json")
    found, other = (json.loads(memd("stress", plan_file, *options, "--seed", seed).out) for seed in (1, 2))
    assert (found["missed_deadline"], found["overloaded"]) == pytest.approx((0.25, 0.5), abs=0.03)
    assert found["intervals"]["overloaded"][0] < found["overloaded"] < found["intervals"]["overloaded"][1]
    assert (found["samples"], found["weakest_routes"][0]["late_point"]) == (4000, "1")
    assert found["costs"] != other["costs"]


def test_the_report_for_people(memd, plan_file):
    out = memd("stress", plan_file, "--time-ratio", 0.4).out
    assert out.startswith("With sailing times ±40% and demands ±0%, the plan fails in 2")
    assert "Weakest routes" in out


def test_a_test_in_which_nothing_varies_says_so(memd, plan_file):
    assert "every sample is the same" in memd("stress", plan_file, "--time-ratio", 0).err


def test_a_file_with_no_plan_is_exit_3(memd, plan_file):
    save(Plan(status="infeasible", scenario=timetable([[7]])), plan_file)
    assert memd("stress", plan_file).code == 3


def test_routes_that_break_the_rules_are_exit_2(memd, plan_file):
    plan_file.write_text(plan_file.read_text("utf-8").replace('"capacity": 20.0', '"capacity": 15.0'), "utf-8")
    outcome = memd("stress", plan_file)
    assert outcome.code == 2
    assert "breaks the rules" in outcome.err


@pytest.mark.parametrize(
    "option", [("--samples", 0), ("--samples", 10**12), ("--time-ratio", 20), ("--demand-ratio", "nan")]
)
def test_bad_options_are_exit_2(memd, plan_file, option):
    assert memd("stress", plan_file, *option).code == 2


def test_what_a_plan_leaves_out_is_said_and_not_tested(memd, plan_file):
    assert "unserved" not in json.loads(memd("stress", plan_file, "--json").out)
    scenario = timetable([[5, 9]], settings={"policy.shortfall": "serve_most", "uncertainty.time_ratio": 0.2})
    save(sailing(scenario, (0, [0])), plan_file)
    found = json.loads(memd("stress", plan_file, "--json").out)
    assert (found["failed"], [each["point"] for each in found["unserved"]]) == (0, ["2"])
    assert "Left out: 1 of 2 points" in memd("stress", plan_file).out
    save(sailing(scenario), plan_file)
    assert memd("stress", plan_file).code == 3
