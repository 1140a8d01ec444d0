import json

import pytest

from dashboard import api
from dashboard.reports.exports.reproduction import reproduction_of
from tests.dashboard.reports.exports.plans import bohai_plan


@pytest.mark.parametrize("edit", [{"uncertainty.time_ratio": 0.1}, {"points.1.lat": 38.5}], ids=["preset", "own case"])
def test_the_stated_command_gives_the_same_plan(memd, edit, tmp_path, monkeypatch):
    plan = api.solve(
        api.load_scenario("bohai", {"distance.mode": "great_circle", **edit}), seed=3, effort=0.02, workers=1
    )
    monkeypatch.chdir(tmp_path)
    if "points.1.lat" in edit:
        api.save(plan, "plan.json")

    explanation, command = reproduction_of(plan)
    again = json.loads(memd(*command.split()[1:], "--workers", 1, "--json").out)

    assert "gives the same plan" in explanation
    assert api.Plan.from_data(again).routes == plan.routes


def test_the_command_names_the_preset_with_the_classes_and_their_changes():
    def command_for(preset, settings):
        return reproduction_of(
            bohai_plan().model_copy(update={"scenario": api.load_scenario(preset, settings)})
        ).command

    assert "bohai --set fleet.ready_h=1.5 --set reserves.4.ready_h=1 --seed" in command_for(
        "bohai", {"fleet.ready_h": 1.5, "reserves.4.ready_h": 1}
    )
    assert "bohai-fleet --set ship_classes.boat.count=4 --seed" in command_for(
        "bohai-fleet", {"ship_classes.boat.count": 4}
    )
    # No shell is sure to pass a table on unharmed.
    assert command_for("bohai", {"reserves.4.ships": {"standard": 2}}).startswith("memd solve plan.json")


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
