from dashboard.reports.assumptions import assumption_rows, assumption_sentence
from memd_core.settings import with_settings
from tests.support import case

ASSUMED = [
    {"key": "fleet.speed_kn", "value": 25, "source": "Bohai Sea"},
    {"key": "levels.2.unit_cost", "value": 4, "source": "Bohai Sea"},
    {"key": "points.latest_h", "value": 8, "rows": 1200},
]


def test_each_assumption_says_where_it_came_from_and_how_to_set_it():
    speed, cost, deadline = assumption_rows(case("bohai").changed(assumed=ASSUMED))
    assert speed[:5] == ("Speed", "25 kn", "Inherited from Bohai Sea", "Sidebar → Fleet", "--set fleet.speed_kn=VALUE")
    assert cost[:2] == ("Cost a unit of Level 2", "4 CNY")
    assert (deadline.origin, deadline.flag) == ("Default, for 1,200 rows", "--default latest_h=VALUE")


def test_the_sentence_drops_what_the_planner_has_set():
    scenario = case("bohai").changed(assumed=ASSUMED)
    assert assumption_sentence(scenario) == (
        "Assumed, not given: fleet and costs (from Bohai Sea); time windows (by default)."
    )
    assert "fleet" not in assumption_sentence(with_settings(scenario, {"fleet.speed_kn": 18}))
    assert assumption_sentence(case("bohai")) is None
