import re

from dashboard.page.views.plan import holdings
from dashboard.reports.map.scene import scene_of
from memd_core.model.assembly import plan_of
from memd_core.plan import SearchRecord
from tests.memd_core.studies.made_up import direct, sailing, timetable, with_fast_class
from tests.memd_core.tiny import A, B, solution, tiny


def rows_of(html):
    """Each row's cells, after "sum" if it is bold."""
    rows = re.findall(r'<tr class="(\w*)">(.*?)</tr>', html)
    return [" ".join([look, *re.findall("<td>(.*?)</td>", cells)]).strip() for look, cells in rows]


def test_a_plain_case_lists_each_reserve_once_and_no_craft():
    plan = direct(timetable([[2, 9], [9, 2]]), 0, 1)
    assert rows_of(holdings.stock_html(plan)) == ["A 10", "B 10"]
    assert holdings.craft_html(plan) == ""


def test_each_reserve_stands_in_bold_above_its_classes():
    plan = sailing(with_fast_class(timetable([[2, 2, 9], [9, 9, 2]])), (0, [0]), (0, [1], 1), (1, [2], 1))
    assert rows_of(holdings.craft_html(plan)) == ["sum A 2", "Standard ship 1", "Fast 1", "sum B 1", "Fast 1"]


def test_a_reserve_that_is_closed_this_month_is_not_listed_nor_drawn_as_chosen():
    winter = {"reserves.B.status": "open", "reserves.B.closed_months": [1], "sea_state.month": 1}
    plan = plan_of(tiny(winter | {"policy.shortfall": "serve_most"}), solution((A, 0), reserves={A, B}), SearchRecord())
    assert [row.split()[0] for row in rows_of(holdings.stock_html(plan))] == ["A"]
    chosen, closed = scene_of(plan.scenario, plan)["sites"][:2]
    assert (chosen["look"], closed["look"], closed["notes"][0]) == ("chosen", "closed-this-month", "Closed this month")
