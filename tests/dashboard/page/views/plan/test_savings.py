import re

import pytest

from dashboard.page.state import PageState
from dashboard.page.views.plan.headline import figures_html
from memd_core.settings import with_settings
from tests.memd_core.studies.made_up import direct, sailing, timetable

# One ship can serve both points, an hour apart, for much less than two ships.
NEIGHBOURS = timetable([[2, 2]], between={(0, 1): 1})


def compared(earlier, plan):
    """The look and the words of the change in each of the two costs, and the line under the figures."""
    state = PageState(plan.scenario)
    state.plan = plan
    state.compare_with(state.pin(earlier))
    html = figures_html(state)
    changes = re.findall(r'<span class="change (\w*)">(.*?)</span>', html)
    return *changes[:2], re.search(r'class="compared">Compared with Pin 1\. ?(.*)</p>', html)[1]


@pytest.mark.parametrize("change", [{"policy.window_scale": 0.9}, {"fleet.cost_per_nm": 2}, {}])
def test_a_plan_that_the_earlier_search_missed_is_not_shown_as_a_saving(change):
    _, lower, line = compared(direct(NEIGHBOURS, 0), sailing(with_settings(NEIGHBOURS, change), (0, [0, 1])))
    assert lower[0] == ""
    assert line == f"A fall of {lower[1][1:]} CNY is due to the search alone: this plan was possible before too."


def test_a_lower_price_is_a_saving_and_the_part_due_to_the_search_is_told_apart():
    cheaper = with_settings(NEIGHBOURS, {"fleet.dispatch_cost": 50})
    assert compared(direct(NEIGHBOURS, 0), direct(cheaper, 0))[1:] == (("down", "▼ 100"), "")
    _, lower, line = compared(direct(NEIGHBOURS, 0), sailing(cheaper, (0, [0, 1])))
    assert lower == ("down", "▼ 133")
    assert line.startswith("A fall of 83 CNY is due to the search")


def test_a_later_start_really_costs_less_where_ships_were_early():
    early = timetable([[1]])
    _, lower, line = compared(direct(early, 0), direct(with_settings(early, {"fleet.ready_h": 0.5}), 0))
    assert lower == ("down", "▼ 5")
    assert line.startswith("Arriving early is penalised too")


def test_a_tighter_window_can_move_cost_from_the_rescue_unit_to_the_authority():
    wide = timetable([[5], [3]], [100, 500])
    upper, lower, line = compared(direct(wide, 0), direct(with_settings(wide, {"policy.window_scale": 0.5}), 1))
    assert (upper, lower) == (("up", "▲ 400"), ("down", "▼ 44"))
    assert "builds at other ports" in line
