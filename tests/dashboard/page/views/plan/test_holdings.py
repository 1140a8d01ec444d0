import re

from dashboard.page.views.plan import holdings
from tests.memd_core.studies.made_up import direct, sailing, timetable, with_fast_class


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
