from dashboard.page.storage.library import saved_plans, saved_scenarios
from dashboard.page.views.data import filing
from dashboard.page.views.data.filing import Filing
from memd_core.formats import to_json
from memd_core.plan import Plan
from tests.support import case


def test_saving_again_needs_no_question_but_taking_anothers_name_does(state):
    outcome = Filing()
    saved_scenarios().save("Taken", case("small/nominal"))
    for _ in range(2):
        outcome.run(filing.save_scenario, state, " Mine ")
        assert (outcome.done, state.scenario.name) == ("Saved “Mine”.", "Mine")
    outcome.run(filing.save_scenario, state, "Taken")
    assert saved_scenarios().open("Taken")[0] == case("small/nominal") and state.scenario.name == "Mine"
    outcome.run(outcome.replace)
    assert saved_scenarios().open("Taken")[0] == state.scenario == case("bohai", {"name": "Taken"})


def test_a_bad_file_changes_nothing(state):
    outcome = Filing()
    for content, cause in ((b"id,lat,lon", "under Import"), (b'{"format": "memd-scenario", "version": 9}', "newer")):
        outcome.run(filing.open_file, state, "file", content)
        assert cause in outcome.problems[0] and state.revision == 0


def test_a_plan_brings_its_scenario_and_no_link_to_the_library(state):
    plan = Plan(status="unknown", scenario=case("small/nominal"))
    filing.open_file(state, "plan.json", to_json(plan).encode())
    assert state.scenario == plan.scenario
    filing.start_empty(state)
    assert (state.scenario.sites, state.scenario.distance.mode) == ((), "sea")
    filing.save_plan(plan, "Kept")
    filing.open_saved(state, saved_plans(), "Kept")
    assert (state.scenario, state.library) == (plan.scenario, None)
