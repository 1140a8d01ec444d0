import math

import numpy as np
import pytest
import shapely

from geodata.coverage import survey
from geodata.coverage.area import area_from, area_of
from geodata.coverage.bands import band_limits, water_coverage
from geodata.sphere import RADIUS_NM
from geodata.travel import travel_for
from memd_core.coverage.response import hours_to_points
from memd_core.settings import with_settings
from memd_core.waters import keys_for
from tests.support import case

AIR = {"id": "air", "capacity": 1, "speed_kn": 100, "dispatch_cost": 0, "cost_per_nm": 0, "flies": True}
BY_SEA = {"distance.mode": "sea"}


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north]]


def disc_km2(nm):
    return 2 * math.pi * (1.852 * RADIUS_NM) ** 2 * (1 - math.cos(nm / RADIUS_NM))


def open_sea(positions, area, settings=None):
    base = case("bohai")
    reserves = [each.changed(lon=lon, lat=lat) for each, (lon, lat) in zip(base.reserves, positions, strict=False)]
    return with_settings(base.changed(reserves=reserves, points=[]), {"coverage.area": area, **(settings or {})})


def measured(scenario, rows=None):
    return water_coverage(scenario, area_of(scenario), range(len(scenario.reserves)) if rows is None else rows)


@pytest.mark.parametrize(
    ("settings", "radius_nm"),
    [
        ({}, 100),
        (BY_SEA, 100),
        (BY_SEA | {"fleet.ready_h": 0.5, "reserves.1.ready_h": 0.5, "uncertainty.time_ratio": 0.25}, 60),
        (BY_SEA | {"fleet.range_nm": 80}, 40),
        (BY_SEA | {"ship_classes": [AIR | {"range_nm": 240}]}, 120),
        # A steady current carries the disc along, and leaves it as large.
        (BY_SEA | {"sea_state.current_kn": 8, "sea_state.current_to_deg": 90}, 100),
    ],
)
def test_open_sea_across_180_is_reached_in_a_disc(settings, radius_nm):
    water = measured(open_sea([(179.5, 40)], box(176, 37, -176, 43), settings))
    assert water.once * water.area.km2 == pytest.approx(disc_km2(radius_nm), rel=0.02)
    assert water.twice == 0
    centre = shapely.union_all([band.shape for band in water.by_time[:-1]]).centroid
    carried = 4 * settings.get("sea_state.current_kn", 0) / 60 / math.cos(math.radians(40))
    assert centre.x % 360 == pytest.approx(179.5 + carried, abs=0.02)


def test_areas_are_true_far_from_the_equator_and_a_small_disc_in_a_vast_area_too():
    water = measured(open_sea([(-130, -55)], box(-150, -65, -110, -40), {"coverage.hours": 2}))
    zone = math.sin(math.radians(65)) - math.sin(math.radians(40))
    assert water.area.km2 == pytest.approx(6371.0088**2 * math.radians(40) * zone, rel=1e-4)
    assert water.once * water.area.km2 == pytest.approx(disc_km2(50), rel=0.02)


def test_what_two_reserves_reach_twice_is_the_lens_between_their_discs():
    water = measured(open_sea([(-130, 0), (-130, 100 / 60.04)], box(-133, -3, -127, 5)))
    lens = (2 * math.pi / 3 - math.sqrt(3) / 2) * (100 * 1.852) ** 2
    assert water.twice * water.area.km2 == pytest.approx(lens, rel=0.02)
    assert water.once * water.area.km2 == pytest.approx(2 * disc_km2(100) - lens, rel=0.02)
    for bands in (water.by_time, water.by_count, water.by_time_and_count):
        assert sum(band.km2 for band in bands) == pytest.approx(water.area.km2, rel=1e-4)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {
            "closed_waters": [{"name": "Ice", "polygon": box(119.2, 39.2, 120.4, 39.5)}],
            "channels": [{"name": "Cut", "line": [[121.75, 38.95], [121.55, 39.15]], "speed_kn": 10}],
            "sea_state.current_kn": 3,
            "uncertainty.time_ratio": 0.2,
        },
    ],
)
def test_a_band_agrees_with_the_distances_to_a_point_put_in_it(settings):
    scenario = case("bohai", BY_SEA | settings)
    water, random = measured(scenario, [0, 3]), np.random.default_rng(0)
    spots = np.round(random.uniform((117.7, 37.2), (122.1, 40.7), (260, 2)), 4)
    spots = spots[shapely.contains_xy(water.area.water.buffer(-0.02), *spots.T)]
    points = [scenario.points[0].changed(id=str(at), lon=lon, lat=lat) for at, (lon, lat) in enumerate(spots.tolist())]
    probed = scenario.changed(points=points)
    hours = hours_to_points(probed, travel_for(probed))[[0, 3]].min(axis=0)
    found = 0
    for band in water.by_time:
        own = hours[shapely.contains_xy(band.shape, *spots.T)]
        least, most = (4, math.inf) if band.kind == "not_reached" else (band.from_h, band.to_h)
        assert ((least - 0.02 <= own) & (own <= most + 0.02)).all()
        found += len(own)
    assert found == len(spots) > 80


def test_ships_go_round_the_peninsula_that_aircraft_cross():
    behind_dalian = shapely.Point(121.4, 39.2)

    def reached(settings):
        scenario = case("bohai", {"coverage.hours": 1, **settings})
        return not measured(scenario, [0]).by_time[-1].shape.contains(behind_dalian)

    assert not reached(BY_SEA)
    assert reached(BY_SEA | {"ship_classes": [AIR | {"speed_kn": 25}]})


def test_hours_delay_readiness_and_open_ports_reuse_the_distances(monkeypatch):
    scenario = case("bohai", BY_SEA)
    every = measured(scenario).once
    monkeypatch.setattr(survey.Survey, "_by_sea", None)
    assert measured(scenario, [3]).once < every
    for setting in ({"coverage.hours": 2}, {"uncertainty.time_ratio": 0.5}, {"fleet.ready_h": 2}):
        assert measured(with_settings(scenario, setting)).once < every


def test_the_water_won_less_that_lost_is_the_change_in_what_is_reached():
    scenario = case("bohai")
    before, after = measured(scenario, [3]), measured(scenario, [0, 2])
    won, lost, kept, _ = after.since(before)
    assert lost.km2 > 0
    assert won.km2 + kept.km2 == pytest.approx(after.once * after.area.km2, rel=1e-4)
    assert lost.km2 + kept.km2 == pytest.approx(before.once * after.area.km2, rel=1e-4)


def test_with_no_reserve_or_no_hours_nothing_is_reached():
    for water in (measured(case("bohai"), []), measured(case("bohai", {"coverage.hours": 0}))):
        assert water.once == pytest.approx(0, abs=1e-6)
        assert water.by_time[-1].km2 == pytest.approx(water.area.km2)


@pytest.mark.parametrize(
    ("hours", "limits"),
    [
        (4, [0, 1, 2, 3, 4]),
        (1.5, [0, 0.5, 1, 1.5]),
        (8, [0, 2, 4, 6, 8]),
        (5, [0, 1.5, 3, 4.5, 5]),
        (0.4, [0, 0.1, 0.2, 0.3, 0.4]),
    ],
)
def test_bands_end_on_round_hours_and_at_the_standard(hours, limits):
    assert band_limits(hours) == limits


def test_an_area_cut_at_180_is_joined_and_an_island_in_it_is_no_hole():
    halves = shapely.MultiPolygon([shapely.box(178, -20, 180, -15), shapely.box(-180, -20, -178, -15)])
    assert outline_from(halves).equals(shapely.box(178, -20, 182, -15))
    whole = shapely.box(107, 17, 112, 21)
    island, water = shapely.box(109.2, 18.7, 110.2, 19.4), shapely.box(111, 17.2, 111.9, 18)
    assert outline_from(whole - island - water).equals(whole - water)


def outline_from(shape):
    return area_of(case("bohai", {"coverage": keys_for(area_from(shape, "area").polygons, "area")})).outline
