from memd_core.settings import with_settings
from memd_core.studies.comparison import compare, input_changes
from tests.memd_core.studies.made_up import sailing, timetable
from tests.support import case


def test_ports_and_assignments_that_change():
    scenario = timetable([[1, 1], [2, 2], [3, 3]])
    found = compare(sailing(scenario, (0, [0]), (1, [1])), sailing(scenario, (2, [1]), (0, [0])))
    assert (found.inputs, found.opened, found.closed, found.routes_kept) == ((), ("C",), ("B",), 1)
    assert found.reassigned == (("2", "B", "C"),)


def test_inputs_are_matched_by_id_and_not_by_order():
    before = case("bohai")
    after = with_settings(before, {"fleet.speed_kn": 20, "reserves.2.stock": 50})
    first, _, *others = after.points
    first = first.changed(demands=[first.demands[0].changed(units=9), *first.demands[1:]])
    changes = input_changes(before, after.changed(points=[*others, first]))
    assert [(change.key, change.before, change.after) for change in changes] == [
        ("fleet.speed_kn", 25, 20),
        ("reserves.2.stock", None, 50),
        ("points.1.demands.1.units", 8, 9),
        ("points.2", True, False),
    ]


def test_a_changed_distance_table_is_one_change():
    assert [change.key for change in input_changes(timetable([[1, 2]]), timetable([[3, 4]]))] == ["distance.nm"]
