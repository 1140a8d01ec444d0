import json

import pytest

from memd_core.plan import Plan
from tests.support import FIXTURES

SMALL = FIXTURES / "small" / "nominal.json"
QUICK = ("--effort", 0.01, "--workers", 1)


def test_json_has_a_plan_for_each_combination(memd):
    varied = ("--vary", "policy.reserve_count=1,9", "--vary", "uncertainty.time_ratio=0,0.05")
    outcome = memd("sweep", SMALL, *varied, "--set", "fleet.dispatch_cost=7", "--seed", 3, "--json", *QUICK)
    results = json.loads(outcome.out)
    assert outcome.code == 0
    assert [list(result["set"].values()) for result in results] == [[1, 0], [1, 0.05], [9, 0], [9, 0.05]]
    plans = [Plan.from_data(result["plan"]) for result in results]
    assert [plan.status == "infeasible" for plan in plans] == [False, False, True, True]
    assert plans[1].scenario.uncertainty.time_ratio == 0.05
    assert (plans[0].costs.dispatch, plans[0].search.seed) == (7 * len(plans[0].routes), 3)


def test_the_table_for_people(memd):
    outcome = memd("sweep", FIXTURES / "bohai.json", "--vary", "uncertainty.time_ratio=0,0.2", *QUICK)
    first, second = [line for line in outcome.out.splitlines() if ",621" in line]
    assert "200,621" in first
    assert "Yingkou and Weifang" in second


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--vary", "uncertainty.gamma"], "not a list of values"),
        (["--vary", "uncertainty.gamma=1,,2"], "not a list of values"),
        (["--vary", "uncertainty.gamma=1,lots"], "must be a number, but is 'lots'"),
        (["--vary", "uncertainty.gamma=1,nan"], "finite"),
        (["--vary", "uncertainty.gamma=1", "--vary", "uncertainty.gamma=2"], "varied twice"),
        (["--vary", "uncertainty.gamma=" + ",".join(map(str, range(501)))], "limit is 500"),
        (["--vary", "uncertainty.gamma=1", "--effort", "nan"], "effort"),
    ],
)
def test_bad_input_is_exit_2_with_the_cause(memd, arguments, cause):
    outcome = memd("sweep", SMALL, *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_table_shows_what_is_left_out_only_if_something_is(memd):
    options = ("sweep", SMALL, "--set", "policy.shortfall=serve_most", *QUICK, "--vary")
    assert "Left out" not in memd(*options, "policy.build_budget=null").out
    out = memd(*options, "policy.build_budget=0,null").out
    assert "Left out (units)" in out
    assert "no saving" in out


def test_lists_and_objects_are_varied_whole(memd):
    varied = ("--vary", 'reserves.A.ships={"standard":0},null', "--vary", "coverage.area=[[0,0],[1,0],[1,1]],null")
    results = json.loads(memd("sweep", SMALL, *varied, "--json", *QUICK).out)
    assert [list(each["set"].values()) for each in results[::3]] == [
        [{"standard": 0}, [[0, 0], [1, 0], [1, 1]]],
        [None, None],
    ]
