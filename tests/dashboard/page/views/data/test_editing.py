from functools import partial

import pytest

from dashboard.api import load_scenario
from dashboard.page.views.data import cells
from dashboard.page.views.data.editing import Editor, Form
from dashboard.page.views.data.fleet import EXAMPLES, with_example
from geodata.tables.exporting import keys_of
from memd_core.assumptions import assumptions_of
from memd_core.errors import InputError
from memd_core.language import in_language
from memd_core.settings import with_settings
from tests.geodata.tables.declared_values import ATTRIBUTES, BEFORE, with_new_value
from tests.geodata.tables.readings import mixed_fleet
from tests.support import case


class Table:
    """An editor on screen. Like the widget, it sends every edit so far each time."""

    def __init__(self, state, kind, also=()):
        self.state, self.kind = state, kind
        self.offer(also)
        self.editor = Editor(self.form)
        self.draw(on_screen=False)

    def offer(self, also):
        kind = self.kind
        columns = dict.fromkeys(keys_of(self.state.scenario, kind, also))
        read = partial(cells.with_list_cells, kind=kind)
        self.form = Form(kind, "Edit", columns, partial(cells.list_cells, kind=kind, also=also), read)

    def draw(self, on_screen=True):
        self.editor.follow(self.form, self.state.scenario, on_screen=on_screen)

    def send(self, edited=None, added=(), deleted=()):
        self.editor.take(self.state, {"edited_rows": edited or {}, "added_rows": added, "deleted_rows": deleted})
        self.draw()


def test_the_widget_keeps_its_input_while_edits_pile_up(state):
    table, edits = Table(state, "reserves"), {}
    start, generation = table.editor.start, table.editor.generation
    for row, edit in enumerate([{"lat": "38°30′N"}, {"stock": "1 200"}, {"unit_cost_2": "4,5", "status": "open"}]):
        edits[row] = edit
        table.send(edits)
    first, second, third, *rest = state.scenario.reserves
    assert (first.lat, second.stock, third.unit_costs, third.status) == (38.5, 1200, (None, 4.5, None), "open")
    assert tuple(rest) == case("bohai").reserves[3:]
    assert (table.editor.start, table.editor.generation) == (start, generation)


def test_a_bad_cell_is_named_and_keeps_its_last_good_value_while_other_edits_are_applied(state):
    table = Table(state, "points")
    table.send({1: {"units_2": "4"}})
    table.send({1: {"units_2": "five", "name": "Same row"}, 2: {"name": "Later"}}, deleted=[5])
    assert table.editor.left_out(state.scenario) == ["Row 2 (id “2”): Units 2 “five” is not a number."]
    _, second, third, *rest = state.scenario.points
    assert (second.demands[1].units, second.name, third.name, len(rest)) == (4, "Same row", "Later", 36)
    table.draw(on_screen=False)
    assert table.editor.start[1]["units_2"] == "five"
    table.send({1: {"units_2": "5"}})
    assert state.scenario.points[1].demands[1].units == 5 and not table.editor.left_out(state.scenario)


def test_a_new_column_keeps_bad_cells_and_unfinished_rows(state):
    table = Table(state, "points")
    table.send({0: {"lat": "north"}, 1: {"name": "Later"}}, [{"name": "Unplaced"}])
    table.offer(["weight"])
    table.draw()
    first, second, *_, last = table.editor.start
    assert (first["lat"], first["weight"], second["name"], last["name"]) == ("north", "1", "Later", "Unplaced")
    table.send({2: {"weight": "3"}})
    assert state.scenario.points[2].weight == 3 and len(table.editor.left_out(state.scenario)) == 2
    state.undo()
    assert not table.editor.left_out(state.scenario)


def test_cells_that_belong_together_are_applied_together_beside_a_bad_one(state):
    table = Table(state, "points")
    table.send({0: {"lat": "north", "lon": "120"}, 1: {"expected_h_1": "90", "latest_h_1": "99"}})
    assert state.scenario.points[0] == case("bohai").points[0]
    assert (state.scenario.points[1].demands[0].expected_h, len(table.editor.problems)) == (90, 1)


def test_a_bad_cell_of_an_added_row_keeps_its_own_value_when_another_added_row_is_deleted(state):
    table = Table(state, "reserves")
    north = {"id": "N", "lat": "39.5", "lon": "120", "stock": "1"}
    south = {"id": "S", "lat": "38", "lon": "120", "stock": "2"}
    table.send(added=[north, south])
    table.send(added=[north, south | {"stock": "x"}])
    table.send(added=[south | {"stock": "x"}])
    assert [(port.id, port.stock) for port in state.scenario.reserves[6:]] == [("S", 2)]


def test_a_row_that_may_not_be_deleted_comes_back(state):
    state.apply(mixed_fleet(), "Open")
    table = Table(state, "classes")
    table.send({1: {"flies": "Yes"}}, deleted=[0])
    assert table.editor.start[0]["id"] == "standard" and state.scenario.ship_classes[0].flies


def test_a_change_from_elsewhere_restarts_the_table_but_a_setting_does_not(state):
    table = Table(state, "points")
    table.send(deleted=[0])
    generation = table.editor.generation
    state.apply(with_settings(state.scenario, {"uncertainty.gamma": 2}), "Budget")
    table.draw()
    assert table.editor.generation == generation
    state.undo(), state.undo()
    table.draw()
    assert table.editor.generation > generation and len(table.editor.start) == 40


def test_a_new_row_waits_for_its_position_and_then_gets_an_id(state):
    table = Table(state, "points")
    table.send({0: {"name": "First"}}, [{"units_1": "3"}])
    assert len(state.scenario.points) == 40 and state.scenario.points[0].name == "First"
    assert "Row 41 is not used until" in table.editor.incomplete[0]
    table.send(added=[{"units_1": "3", "lat": "3855N 11836E"}])
    assert (state.scenario.points[-1].id, state.scenario.points[-1].lon) == ("41", 118.6)
    assert "default is used" in table.editor.notices[0]


def test_rows_pasted_into_one_open_cell_are_spread_out(state):
    table = Table(state, "reserves")
    table.send(added=[{"name": "North\t39.5\t120\t1,000\r\nSouth\t38\t120\r\n"}])
    added = [(port.id, port.name, port.lat, port.build_cost) for port in state.scenario.reserves[6:]]
    assert added == [("7", "North", 39.5, 1000), ("8", "South", 38, 200_000)]
    assert [cells["id"] for cells in table.editor.start[6:]] == ["7", "8"]


def test_clearing_a_position_or_repeating_an_id_is_refused(state):
    table = Table(state, "reserves")
    table.send({0: {"lat": None}, 2: {"id": "2"}})
    assert "latitude is missing" in table.editor.problems[0] and "duplicate id" in table.editor.problems[1]


def test_clearing_units_removes_the_demand_and_deleting_every_row_empties_the_list(state):
    table = Table(state, "points")
    table.send({4: {"units_3": None}})
    assert state.scenario.points[4].demands == ()
    table.send(deleted=range(40))
    assert state.scenario.points == ()


def test_levels_are_added_and_removed_with_what_hangs_on_them():
    scenario = case("bohai", {"reserves.1.unit_costs": [1, 2, 3]})
    table = [*cells.level_cells(scenario), {"name": "Fuel", "unit_cost": "2,5"}, {"name": "", "unit_cost": ""}]
    longer = cells.with_level_cells(scenario, table, ()).scenario
    assert [level.unit_cost for level in longer.levels] == [5, 4, 3, 2.5]
    shorter = cells.without_level(longer, 2)
    assert shorter.reserves[0].unit_costs == (1, 3, None)
    assert [(demand.level, demand.units) for demand in shorter.points[0].demands] == [(1, 8), (2, 6)]


@pytest.mark.parametrize(("kind", "attribute"), ATTRIBUTES)
def test_every_field_can_be_typed(kind, attribute):
    after = with_new_value(BEFORE, kind, attribute)
    assert cells.with_list_cells(BEFORE, cells.list_cells(after, kind), (), kind).scenario == after != BEFORE


def test_costs_are_settings():
    table = cells.cost_cells(case("bohai"))
    table[0]["value"] = "1,000"
    assert cells.with_cost_cells(case("bohai"), table, ()).scenario == case("bohai", {"fleet.dispatch_cost": 1000})
    table[1]["value"] = "-1"
    with pytest.raises(InputError, match="Sailing: “-1” is negative"):
        cells.with_cost_cells(case("bohai"), table, ())


def test_weights_and_approaches_are_begun_edited_and_kept_through_other_edits(state):
    points, reserves = Table(state, "points", ["weight"]), Table(state, "reserves", ["approach_nm"])
    assert "weight" not in keys_of(state.scenario, "points")
    points.send({0: {"weight": "2.5"}})
    reserves.send({1: {"approach_nm": "12"}})
    assert points.editor.generation == reserves.editor.generation == 1
    Table(state, "points").send({0: {"units_1": "1"}, 1: {"weight": None}}, deleted=[2])
    Table(state, "reserves").send({1: {"build_cost": "7"}})
    assert [point.weight for point in state.scenario.points[:2]] == [2.5, 1]
    assert [(port.approach_nm, port.build_cost == 7) for port in state.scenario.reserves[:2]] == [
        (None, False),
        (12, True),
    ]


def test_a_new_name_leaves_every_figure_exactly_as_it_was(state):
    first, *rest = state.scenario.points
    odd = first.changed(lon=118 + 1 / 3, demands=[*first.demands[:0:-1], first.demands[0].changed(units=0)])
    state.apply(state.scenario.changed(points=[odd, *rest]), "From a file")
    Table(state, "points").send({0: {"name": "Wreck"}})
    assert state.scenario.points == (odd.changed(name="Wreck"), *rest)


def test_a_reserve_may_stand_up_a_river_where_a_point_may_not(state):
    state.apply(with_settings(state.scenario, {"distance.mode": "sea"}), "By sea")
    inland = {0: {"lat": "38.4", "lon": "117.2"}}
    points = Table(state, "points")
    points.send(inland)
    Table(state, "reserves").send(inland)
    assert "inland" in points.editor.problems[0] and state.scenario.reserves[0].lon == 117.2


def test_classes_are_edited_added_renamed_and_deleted(state):
    state.apply(mixed_fleet(), "Open")
    table = Table(state, "classes")
    edits = {0: {"name": "", "count": "", "range_nm": "300"}, 1: {"id": "rib"}, 2: {"id": "air"}}
    table.send(edits, [{"name": "Tug", "capacity": "60"}])
    assert (state.scenario.fleet.name, state.scenario.fleet.count, state.scenario.fleet.range_nm) == ("", None, 300)
    assert [port.ships for port in state.scenario.reserves[:2]] == [{"standard": 2, "rib": 1}, {"air": 1}]
    assert "until it has a capacity and a speed" in table.editor.incomplete[0]
    table.send(edits, [{"name": "Tug", "capacity": "60", "speed_kn": "12 kn"}], deleted=[1])
    assert [(each.id, each.speed_kn) for each in state.scenario.ship_classes] == [("air", 130), ("Tug", 12)]
    assert state.scenario.reserves[0].ships == {"standard": 2} and "Dalian" in table.editor.notices[0]


@pytest.mark.parametrize(
    ("kind", "edits", "deleted", "cause"),
    [
        ("classes", {2: {"id": "fast"}}, [], "Row 3 (id “fast”): duplicate id"),
        ("classes", {1: {"ready_h": "-1"}}, [], "is negative"),
        ("classes", {1: {"speed_kn": "2"}}, [], "cannot make way"),
        ("classes", {}, [0], "cannot be deleted"),
        ("reserves", {4: {"ships": "tug: 1"}}, [], "Row 5 (id “5”): there is no class “tug”"),
    ],
)
def test_bad_craft_change_nothing(state, kind, edits, deleted, cause):
    scenario = with_settings(mixed_fleet(), {"sea_state.current_kn": 3})
    state.apply(scenario, "Open")
    table = Table(state, kind)
    table.send(edits, deleted=deleted)
    assert cause in table.editor.problems[0] and state.scenario == scenario


def test_an_examples_figures_are_assumed_until_replaced_whatever_its_id(state):
    for class_id in EXAMPLES:
        state.apply(with_example(state.scenario, class_id), "Add")
    Table(state, "classes").send({1: {"id": "rib", "speed_kn": "40"}}, deleted=[2, 3])
    keys = {each.key for each in assumptions_of(state.scenario)}
    assert "ship_classes.rib.capacity" in keys and "ship_classes.rib.speed_kn" not in keys and len(keys) == 6


def test_the_presets_names_are_shown_in_chinese_and_stored_as_they_were(state):
    with in_language("zh"):
        table = Table(state, "reserves")
        assert table.editor.start[3]["name"] == "秦皇岛"
        assert table.editor.start[3]["status"] == "候选"
        table.send({0: {"name": "旅顺"}, 3: {"stock": "9"}})
        Table(state, "points").send({0: {"name": "沉船"}})
        assert cells.with_level_cells(state.scenario, cells.level_cells(state.scenario), ()).scenario == state.scenario
    assert state.scenario == case("bohai", {"reserves.1.name": "旅顺", "reserves.4.stock": 9, "points.1.name": "沉船"})


def test_prices_and_finance_are_edited_only_in_a_case_with_incidents_which_follow_a_removed_level():
    assert "price" not in cells.level_cells(case("bohai"))[0]
    gulf = load_scenario("gulf")
    levels, costs = cells.level_cells(gulf), cells.cost_cells(gulf)
    assert len(costs) == len(cells.cost_cells(case("bohai"))) + 3
    assert cells.with_cost_cells(gulf, costs, ()).scenario == gulf
    levels[1]["price"] = ""
    costs[-2]["value"] = "3.5%"
    assert [level.price for level in cells.with_level_cells(gulf, levels, ()).scenario.levels] == [20_000, None]
    assert cells.with_cost_cells(gulf, costs, ()).scenario.finance.discount == 0.035
    bulk = cells.without_level(gulf, 1)
    assert set(bulk.incidents.demands.units) == {need.units for need in bulk.incident_list.needs} == {40, 150}
