"""Classes of craft, and the craft of reserves, from tables and back."""

import pytest

from geodata.tables.declarations import LISTS
from geodata.tables.exporting import table_csv, tables_workbook
from geodata.tables.importing import TableFile, import_tables
from geodata.tables.mapped import likely_kind
from geodata.tables.ships import parse_ships, ships_text
from geodata.tables.sources.opening import open_sheets
from memd_core.assumptions import assumptions_of
from memd_core.errors import InputError
from memd_core.formats import to_json
from memd_core.language import in_language
from tests.geodata.tables.readings import fault, mixed_fleet, notices
from tests.support import case

MIXED = mixed_fleet()


def imported(base, adding=False, **tables):
    files = [TableFile(kind, text.encode() if isinstance(text, str) else text, kind) for kind, text in tables.items()]
    return import_tables(base, files, name=base.name, adding=adding)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_every_list_comes_back_exactly_into_a_case_that_had_none_of_it(language):
    with in_language(language):
        book, texts = tables_workbook(MIXED), {kind: table_csv(MIXED, kind) for kind in LISTS}
    for tables in (texts, dict.fromkeys(LISTS, book), dict.fromkeys(("reserves", "points"), to_json(MIXED))):
        base = case("bohai") if "classes" in tables else MIXED
        assert imported(base, **tables).scenario.changed(assumed=()) == MIXED
    assert ("航速" in texts["classes"].decode()) == (language == "zh")
    assert [likely_kind(open_sheets(text, "a"), "a") for text in texts.values()] == list(LISTS)


def test_a_planners_own_headers_and_units_are_read():
    table = "Type;Payload;Speed (km/h);Cost per km;Readiness (min);Qty;Range (km);Aircraft\nS-76;9;185,2;10;30;2;926;Y"
    result = imported(case("bohai"), classes=f"{table}\nTotal;9;185,2;10;30;2;926;\nSource: made up")
    (craft,) = result.scenario.ship_classes
    figures = craft.speed_kn, craft.cost_per_nm, craft.ready_h, craft.count, craft.range_nm, craft.dispatch_cost
    assert (craft.id, craft.flies) == ("S-76", True) and figures == pytest.approx((100, 18.52, 0.5, 2, 500, 900))
    assert [each.key for each in assumptions_of(result.scenario)] == ["ship_classes.S-76.dispatch_cost"]
    assert "keeps its standard class" in notices(result.readings["classes"])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,5,20,,", "duplicate id: “a” is already used on line 2"),
        ("b,5,20,-1,", "ready_h “-1” is negative"),
        ("b,5,2,,", "cannot make way against the 3 kn"),
        ("b,0,20,,", "capacity must be given"),
        ("b,5,20,,perhaps", "Write yes or no"),
        ("standard,5,20,,yes", "cannot fly"),
    ],
)
def test_a_bad_class_is_a_bad_row(row, cause):
    table = f"id,capacity,speed,ready_h,flies\na,5,2,,yes\n{row}"
    reading = imported(case("bohai", {"sea_state.current_kn": 3}), classes=table).readings["classes"]
    (bad,) = reading.bad_rows
    assert bad.startswith("line 3: ") and cause in bad and [each.id for each in reading.classes] == ["a"]


def test_too_many_classes_are_refused_whether_replacing_or_added():
    def table(count):
        return "id,capacity,speed\n" + "".join(f"c{number},5,20\n" for number in range(count))

    assert "limit is 9 classes" in imported(MIXED, classes=table(10)).readings["classes"].refusal
    assert "limit is 9" in imported(MIXED, adding=True, classes=table(8)).problems[0]
    assert len(imported(MIXED, adding=True, classes=table(7)).scenario.ship_classes) == 9


def test_reserves_follow_a_class_with_a_new_id_and_lose_one_that_is_gone():
    result = imported(MIXED, classes="id,name,capacity,speed\nrib,Fast boat,5,30")
    assert [port.ships for port in result.scenario.reserves[:3]] == [{"standard": 2, "rib": 1}, {}, {}]
    assert "no craft to send: Yingkou." in notices(result.readings["classes"])


def test_new_sites_leave_the_classes_and_call_them_inherited():
    scenario = imported(MIXED.changed(name="Mine"), points="id,lat,lon\nA,38.5,120").scenario
    assert (scenario.classes, scenario.reserves) == (MIXED.classes, MIXED.reserves)
    assert {"ship_classes.fast.speed_kn", "fleet.count"} <= {each.key for each in assumptions_of(scenario)}


def test_a_column_called_ships_holds_a_number_or_craft_by_class():
    ports = "id,lat,lon,ships\nA,38,120,{}"
    assert imported(MIXED, reserves=ports.format("3")).scenario.reserves[0].max_ships == 3
    assert imported(MIXED, reserves=ports.format("fast: 3")).scenario.reserves[0].ships == {"fast": 3}
    assert "no class “tug”" in imported(MIXED, reserves=ports.format("tug: 3")).readings["reserves"].bad_rows[0]


@pytest.mark.parametrize("cell", ["fast: 2; heli: 1", "2 x Fast boat, 1 HELI", "fast：2艘、heli×1", "fast 2; heli=1"])
def test_craft_are_written_in_many_ways(cell):
    assert parse_ships(cell, MIXED.classes) == {"fast": 2, "heli": 1}


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("3", "not a class and a number"), ("fast: -1", "negative"), ("fast: 1.5", "whole"), ("fast 1, fast 2", "twice")],
)
def test_craft_that_cannot_be_read_say_why(cell, cause):
    with pytest.raises(InputError, match=cause):
        parse_ships(cell, MIXED.classes)


@pytest.mark.parametrize("class_id", ["a; b: 1", "7", "type 2", "x 3:", "{a}"])
def test_any_id_reads_back(class_id):
    classes = [MIXED.ship_classes[0].changed(id=class_id)]
    assert parse_ships(ships_text({class_id: 4}), classes) == {class_id: 4}


def test_a_column_of_types_says_which_classes_fly(read):
    classes = read(fault("helicopter.csv"), "classes").classes
    assert [(each.name, each.count, each.flies) for each in classes] == [
        ("Tug", 2, False),
        ("Lifeboat", 3, False),
        ("S-92", 1, True),
    ]
    table = "name,capacity,speed\nHelicopter with winch,4,140\nHelicopter carrier,90,18"
    assert [each.flies for each in read(table, "classes").classes] == [True, False]
    assert [each.flies for each in read(table, "classes", columns={"flies": None}).classes] == [False, False]


def test_a_range_may_be_an_endurance_or_twice_a_radius(read):
    readings = [
        read(fault("endurance.csv"), "classes"),
        read("name,capacity,speed,Radius of action (nm)\nBoat,8,20,150", "classes"),
        read("name,capacity,speed,Endurance (h)\nBoat,8,20,15", "classes", columns={"range_nm": "4"}),
    ]
    assert [reading.classes[0].range_nm for reading in readings] == [300, 300, 300]
