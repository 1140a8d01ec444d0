"""A case's shapes on the water, when its lists are replaced."""

from geodata.tables.importing import TableFile, import_tables
from tests.support import case

ICE = {"name": "Ice", "polygon": [[121, 40], [122, 40], [121.5, 40.5]]}
BASE = case("bohai").changed(
    closed_waters=[ICE],
    channels=[{"name": "Cut", "line": [[118, 39], [118.2, 39.1]]}],
    coverage={"hours": 3, "area": [[117, 37], [123, 37], [123, 41], [117, 41]], "pieces": [[ICE["polygon"]]]},
)


def imported(base, **positions):
    files = [TableFile(kind, f"id,lat,lon\nA,{at}".encode(), kind) for kind, at in positions.items()]
    result = import_tables(base, files)
    return result.scenario, " ".join(result.notices)


def test_other_waters_do_not_inherit_them_even_one_list_at_a_time():
    halfway, said = imported(BASE, points="-17,179.9")
    assert halfway.closed_waters and "were kept: “Ice”" in said
    scenario, said = imported(halfway, reserves="-18.1,178.4")
    assert (scenario.closed_waters, scenario.channels, scenario.coverage.area) == ((), (), None)
    assert said.count("removed") == 3 and scenario.coverage.hours == 3


def test_the_same_waters_keep_them_and_say_so():
    scenario, said = imported(BASE, points="38.5,120", reserves="38.9,121.6")
    assert (scenario.closed_waters, scenario.channels) == (BASE.closed_waters, BASE.channels)
    assert scenario.coverage == BASE.coverage and said.count("kept") == 3


def test_shapes_drawn_for_the_new_waters_stay():
    fiji = {"name": "Reef", "polygon": [[179, -17], [-179, -17], [-179, -16], [179, -16]]}
    scenario, _ = imported(BASE.changed(closed_waters=[ICE, fiji]), points="-17.5,-179.5", reserves="-18.1,178.4")
    assert [each.name for each in scenario.closed_waters] == ["Reef"]


def test_an_area_stays_if_any_of_its_pieces_is_near():
    both = ICE | {"pieces": [[[[179, -17], [-179, -17], [-179, -16]]]]}
    scenario, _ = imported(BASE.changed(closed_waters=[both]), points="-17.5,-179.5", reserves="-18.1,178.4")
    assert [each.name for each in scenario.closed_waters] == ["Ice"]
