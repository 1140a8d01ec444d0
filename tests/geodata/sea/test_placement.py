import json
import re

import numpy as np
import pytest
import shapely

from geodata.coast.land import land_in
from geodata.sea.placement import landfall_of
from geodata.sea.shore import world_shore
from geodata.sphere import arc_nm, vectors_of
from geodata.travel import placement_problem, travel_for
from memd_core.errors import InputError
from memd_core.formats import save
from tests.geodata.voyages import SPHERE, miles_along, scenario_at
from tests.support import case

# The coast of the Landes runs almost due north, with the Bay of Biscay to the west and ponds behind the dunes.
BISCAY = (-2.0, 44.45)
BEACH = (-1.2555, 44.45)
BAKU, CASPIAN, BATUMI, BLACK_SEA = (49.9, 40.3), (51.0, 41.0), (41.6, 41.67), (40.0, 42.5)


def behind_the_beach(nm):
    return SPHERE.fwd(*BEACH, 98, nm * 1852)[:2]


def test_an_inland_site_is_joined_to_the_sea_and_the_approach_counts():
    # 2.8 nm in, it is on the shore of the Étang de Biscarrosse, which leads nowhere.
    site = behind_the_beach(2.8)
    travel = travel_for(scenario_at([site, BISCAY]))
    track = travel.track(0, 1)
    assert track[0] == site
    assert miles_along(track[:2]) == pytest.approx(2.8, abs=0.15)
    assert travel.nm[0, 1] == pytest.approx(2.8 + miles_along([BEACH, BISCAY]), abs=0.2)


def test_two_inland_sites_are_joined_by_way_of_the_water_unless_they_coincide():
    near, far = behind_the_beach(1), behind_the_beach(2)
    nm = travel_for(scenario_at([near, far, far])).nm
    assert nm[0, 1] == pytest.approx(3, abs=0.3)
    assert nm[1, 2] == 0


def test_every_misplaced_site_is_named_at_once_with_its_distance():
    scenario = scenario_at([(2.35, 48.86), BISCAY, behind_the_beach(3.5), (10, 78.5), (-170, -76)])
    scenario = scenario.changed(reserves=(scenario.reserves[0].changed(name="Paris"),))
    with pytest.raises(InputError) as error:
        travel_for(scenario)
    port, point, north, south = error.value.problems
    assert re.match(r"Reserve Paris \(id P0\) is \d\d\.\d nm inland. A reserve must be within 60 nm", port)
    assert re.match(r"Point P2 is 3\.[456] nm inland", point)
    assert north.startswith("Point P3 lies at 78.5°N")
    assert south.startswith("Point P4 lies at 76°S")


def test_the_page_is_told_the_same_before_any_route_is_sought():
    scenario = scenario_at([])
    assert placement_problem(scenario, "Depot", *behind_the_beach(2.8)) is None
    assert placement_problem(scenario, "Depot", 0, 75) is None
    assert re.match(r"Depot is 3\.\d+ nm inland", placement_problem(scenario, "Depot", *behind_the_beach(3.3)))


@pytest.mark.parametrize("box", [(4, 59, 8, 62), (178, -18, 181, -16), (117, 37, 123, 41), (-88, 45, -82, 47)])
def test_land_and_water_are_told_apart_as_the_map_shows_them(box):
    positions = np.random.default_rng(0).uniform(box[:2], box[2:], (300, 2))
    landfalls = [landfall_of(((lon + 180) % 360 - 180, lat)) for lon, lat in positions.tolist()]
    drawn = shapely.contains_xy(land_in(*box), *positions.T)
    assert 20 < drawn.sum() < 280
    assert all(landfall.inland == dry or landfall.nm < 0.05 for landfall, dry in zip(landfalls, drawn, strict=True))


@pytest.mark.parametrize("box", [(-90.5, 28.9, -89, 30.2), (-180, -75, 180, 75)])
def test_sites_that_are_placed_together_get_the_same_landfalls_as_one_by_one(box):
    sites = vectors_of(np.random.default_rng(0).uniform(box[:2], box[2:], (100, 2)))
    shore = world_shore()
    for site, together in zip(sites, shore.landfalls(sites), strict=True):
        (alone,) = shore.landfalls(site[None])
        assert (together.edge, together.nm, together.inland) == (alone.edge, alone.nm, alone.inland)
        assert together.nm <= arc_nm(site, shore.vectors[shore.edges_near(site, together.nm)]).min() + 1e-9


def test_every_site_of_the_tenfold_case_may_stand():
    scenario = case("tenfold", {"distance.mode": "sea"})
    assert [site.id for site in scenario.sites if placement_problem(scenario, site.id, site.lon, site.lat)] == []


def test_a_point_that_no_port_reaches_by_water_means_no_plan(memd, tmp_path):
    save(scenario_at([BATUMI, BLACK_SEA, CASPIAN]), path := tmp_path / "case.json")
    outcome = memd("solve", path, "--json", "--workers", 1)
    assert outcome.code == 3
    assert any("P2" in reason and "water" in reason for reason in json.loads(outcome.out)["reasons"])


def test_a_port_that_is_cut_off_serves_nobody(memd, tmp_path):
    scenario = scenario_at([BATUMI, BLACK_SEA])
    cheaper = scenario.reserves[0].changed(id="Baku", lon=BAKU[0], lat=BAKU[1], build_cost=0)
    save(scenario.changed(reserves=(*scenario.reserves, cheaper)), path := tmp_path / "case.json")
    outcome = memd("solve", path, "--json", "--workers", 1, "--seconds", 0.1)
    assert json.loads(outcome.out)["open_reserves"] == ["P0"]
