import pytest
import shapely

from geodata.coast.land import land_in
from geodata.places import last_rank_for, places_in

WORLD = (-180, -90, 180, 90)


def names(*box, **options):
    return {place.name: place for place in places_in(*box, **options)}


def test_the_bohai_has_its_sea_and_ports_in_both_languages_and_no_inland_city():
    found = names(115, 36, 123, 42)
    assert [found[name].name_zh for name in ("Bohai Sea", "Dalian", "Yingkou")] == ["渤海", "大连", "营口"]
    assert "Beijing" not in found


@pytest.mark.parametrize("east", [190, -170])
def test_a_box_across_180_has_both_sides_in_one_run_of_longitudes(east):
    found = names(175, -23, east, -12)
    assert 178 < found["Suva"].lon < 180 < found["Apia"].lon < 190


def test_a_wider_map_names_only_the_more_important_places():
    wide, close = (places_in(-98, 18, -81, 31, last_rank_for(span)) for span in (100, 5))
    assert {"Gulf of Mexico", "Houston"} <= {place.name for place in wide}
    assert "Galveston" in {place.name for place in close[len(wide) :]}
    assert close[: len(wide)] == wide


def test_every_sea_is_named_on_water():
    seas = [place for place in places_in(*WORLD) if place.kind == "sea"]
    land = land_in(-180, -80, 180, 84, 0.02)
    shapely.prepare(land)
    assert len(seas) > 150
    assert [sea.name for sea in seas if shapely.contains_xy(land, sea.lon, sea.lat)] == []


def test_every_place_on_the_coasts_of_east_asia_has_a_chinese_name():
    assert [place.name for place in places_in(106, 20, 146, 46) if not place.name_zh] == []
