import pytest

from dashboard.api.exporting import file_bytes
from dashboard.api.rechecking import rechecked
from dashboard.reports.exports.formats import FORMATS
from memd_core.errors import InputError
from memd_core.plan import Plan
from memd_core.settings import with_settings
from tests.dashboard.reports.exports.plans import awkward_plan, bohai_plan, short_plan


def with_first_route(plan, **fields):
    return plan.changed(routes=(plan.routes[0].changed(**fields), *plan.routes[1:]))


def earlier(stops):
    return [stop.changed(arrival_h=stop.arrival_h / 2) for stop in stops]


TAMPERING = {
    "costs.total": lambda plan: plan.changed(costs=plan.costs.changed(total=plan.costs.total - 1)),
    r"routes\[0\].load": lambda plan: with_first_route(plan, load=1),
    r"routes\[0\].distance_nm": lambda plan: with_first_route(plan, distance_nm=1),
    r"stops\[0\].arrival_h": lambda plan: with_first_route(plan, stops=earlier(plan.routes[0].stops)),
    "lower_bound": lambda plan: plan.changed(lower_bound=2 * plan.costs.lower),
    "no reserve with id 'X'": lambda plan: with_first_route(plan, reserve="X"),
    "deadline": lambda plan: plan.changed(scenario=with_settings(plan.scenario, {"fleet.speed_kn": 10})),
}


@pytest.mark.parametrize("named", TAMPERING)
def test_a_plan_that_does_not_match_its_scenario_is_refused_with_the_cause(named):
    with pytest.raises(InputError, match=named):
        file_bytes(TAMPERING[named](bohai_plan()), "geojson")


@pytest.mark.parametrize("ending", FORMATS)
def test_no_plan_is_never_exported(ending):
    with pytest.raises(InputError, match="no plan to export"):
        file_bytes(Plan(status="unknown", scenario=bohai_plan().scenario), ending)


def test_the_line_drawn_is_the_line_costed():
    assert rechecked(with_first_route(bohai_plan(), path=())) == bohai_plan()


def test_checking_keeps_the_proof_of_what_is_left_out_but_not_a_wrong_list_of_it():
    assert rechecked(short_plan().changed(unmet_proved=True)).unmet_proved
    with pytest.raises(InputError, match="the file does not list it"):
        rechecked(short_plan().changed(unserved=()))


def test_the_interactive_map_keeps_names_as_text_and_says_if_the_search_was_stopped():
    plan = awkward_plan()

    page = file_bytes(plan.changed(search=plan.search.changed(stopped=True)), "html").decode()

    assert "<b>x" not in page
    assert "stopped early" in page
