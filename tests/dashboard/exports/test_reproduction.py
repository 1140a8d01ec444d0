import json

import pytest

from dashboard import api
from dashboard.exports.reproduction import reproduction_of
from tests.dashboard.exports.plans import bohai_plan, fiji_plan


def test_the_stated_command_gives_the_same_plan(memd):
    scenario = api.load_scenario("bohai", {"distance.mode": "great_circle", "uncertainty.time_ratio": 0.1})
    plan = api.solve(scenario, seed=3, effort=0.02, workers=1)

    explanation, command = reproduction_of(plan)
    again = json.loads(memd(*command.split()[1:], "--workers", 1, "--json").out)

    assert "gives the same plan" in explanation
    assert api.Plan.from_data(again).routes == plan.routes


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"warm_start": True}, "started from an earlier plan"),
        ({"time_limit_s": 5.0}, "time limit of 5 s"),
        ({"stopped": True}, "stopped early"),
        ({"version": ""}, "does not record"),
    ],
)
def test_no_promise_is_made_of_a_search_that_cannot_be_repeated(record, cause):
    plan = bohai_plan().changed(search=bohai_plan().search.changed(**record))

    explanation = reproduction_of(plan).explanation

    assert cause in explanation
    assert "gives the same plan" not in explanation


def test_a_planners_own_case_is_not_named_as_a_preset():
    assert "bohai" not in reproduction_of(fiji_plan()).command
