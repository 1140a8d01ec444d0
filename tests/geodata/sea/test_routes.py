from itertools import combinations, permutations

import numpy as np
import pyproj
import pytest
import shapely

from geodata.coast.frame import Frame
from geodata.coast.land import land_in
from geodata.sea.placement import landfall_of
from geodata.travel import travel_for
from tests.geodata.voyages import hours_along, miles_along, scattered, scenario_at
from tests.support import case

COASTS = {
    "Bohai": (117.5, 37, 123, 41),
    "Korea": (125, 33.5, 130.5, 38),
    "Florida": (-84, 24, -79, 30),
    "Jutland": (7.5, 56, 13, 58),
    "Aegean": (23, 36, 28, 41),
    "Norway": (4.5, 59.5, 7.5, 62),
    "Philippines": (121, 9, 126, 13),
    "Fiji": (177, -19, 182, -16),
    "Aleutians": (177, 51, 184, 52.5),
    "Cape Horn": (-72, -56, -66, -53.5),
    "Novaya Zemlya": (50, 70, 62, 75),
    "Ross Sea": (163, -75, 172, -70),
}


def afloat(position):
    return not landfall_of(position).inland


def crossings(tracks, projection=None):
    """How many of the tracks touch the drawn land, when both are drawn with straight lines."""
    frame = Frame.around(position for track in tracks for position in track)
    land = land_in(frame.west - 0.1, frame.south - 0.1, frame.east + 0.1, frame.north + 0.1)
    lines = np.array([shapely.LineString(frame.unwrap_path(track)) for track in tracks])
    if projection:
        lon, lat = frame.centre
        chart = pyproj.Proj(proj=projection, lon_0=lon, lat_1=lat - 1, lat_2=lat + 1)
        land, lines = (shapely.transform(shapes, chart, interleaved=False) for shapes in (land, lines))
    shapely.prepare(land)
    return shapely.intersects(land, lines).sum()


@pytest.mark.parametrize(
    ("start", "end", "nm"),
    [
        ("Dalian", "Yingkou", 145),
        ("Dalian", "Tianjin", 195),
        ("Dalian", "Qinhuangdao", 135),
        ("Dalian", "Yantai", 86.6),
        ("Weifang", "Yantai", 122),
        ("Yingkou", "19", 152),
        ("Qinhuangdao", "38", 171.4),
    ],
)
def test_bohai_distances_match_the_reference(start, end, nm):
    scenario = case("bohai", {"distance.mode": "sea"})
    names = [site.name for site in scenario.sites]
    assert travel_for(scenario).nm[names.index(start), names.index(end)] == pytest.approx(nm, rel=0.02)


@pytest.mark.parametrize("coast", COASTS)
def test_tracks_stay_off_the_drawn_land_on_any_map(coast):
    positions = scattered(COASTS[coast], 8, accept=lambda at: afloat(at) and landfall_of(at).nm < 10)
    travel = travel_for(scenario_at(positions))
    tracks = [travel.track(*leg) for leg in combinations(range(8), 2)]
    assert np.isfinite(travel.nm).all()
    assert crossings([(track[0], track[-1]) for track in tracks]) > 0, "No land is in the way, so this shows nothing."
    assert [crossings(tracks, projection) for projection in (None, "merc", "lcc")] == [0, 0, 0]


@pytest.mark.parametrize("coast", ["Bohai", "Norway", "Fiji"])
def test_the_line_that_is_drawn_is_the_line_that_is_costed_and_timed(coast):
    positions = scattered(COASTS[coast], 4) + scattered(COASTS[coast], 2, seed=1, accept=lambda at: not afloat(at))
    scenario = scenario_at(positions, current_kn=4, current_to_deg=60, wind_kn=30, wind_from_deg=200)
    travel = travel_for(scenario)
    for start, end in permutations(range(6), 2):
        track = travel.track(start, end)
        assert (track[0], track[-1]) == (positions[start], positions[end])
        assert all(-180 <= lon <= 180 for lon, _ in track)
        assert miles_along(track) == pytest.approx(travel.nm[start, end], abs=1e-7)
        assert hours_along(track, 25, *scenario.sea_state.drift) == pytest.approx(travel.hours[start, end], abs=1e-6)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in (1, 2))])
@pytest.mark.parametrize("coast", COASTS)
def test_calm_water_is_symmetric_obeys_the_triangle_inequality_and_never_beats_the_great_circle(coast, seed):
    positions = scattered(COASTS[coast], 6, seed=seed)
    travel, straight = (travel_for(scenario_at(positions, mode)) for mode in ("sea", "great_circle"))
    nm = travel.nm
    assert (nm == nm.T).all()
    if not any(travel.channels(*leg) for leg in combinations(range(6), 2)):
        assert (travel.hours == nm / 25).all()
        assert (nm[:, None, :] <= nm[:, :, None] + nm[None, :, :] + 1e-8).all()
    assert (nm >= straight.nm - 1e-9).all()


@pytest.mark.parametrize(
    ("start", "end", "headland_lat"),
    [
        ((126.2, 37.3), (129.2, 37.7), 34.6),
        ((-83.0, 27.8), (-80.2, 27.8), 25.2),
        ((7.9, 56.2), (10.4, 56.1), 56.6),
        ((12.0, 41.7), (14.5, 42.6), 38.0),
        ((98.0, 8.0), (100.8, 8.0), 1.5),
    ],
    ids=["Korea", "Florida", "Jutland", "Italy", "Malaya"],
)
def test_a_way_leaves_the_sites_box_to_round_a_peninsula(start, end, headland_lat):
    track = travel_for(scenario_at([start, end])).track(0, 1)
    lats = [lat for _, lat in track]
    assert min(lats) < headland_lat < max(lats)
    assert crossings([track]) == 0


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ((28.95, 40.9), (29.2, 41.3)),
        ((26.0, 40.0), (27.0, 40.5)),
        ((15.55, 38.0), (15.7, 38.4)),
        ((12.75, 55.4), (12.5, 56.2)),
        ((103.3, 1.2), (104.5, 1.3)),
        ((-6.0, 35.9), (-5.0, 36.1)),
        ((36.5, 44.9), (36.75, 45.6)),
        ((130.8, 34.05), (131.1, 33.9)),
        ((-122.7, 37.75), (-122.35, 37.8)),
    ],
    ids=["Bosporus", "Dardanelles", "Messina", "Oresund", "Singapore", "Gibraltar", "Kerch", "Kanmon", "Golden Gate"],
)
def test_narrow_straits_are_open(start, end):
    travel = travel_for(scenario_at([start, end]))
    assert travel.nm[0, 1] < 1.3 * miles_along([start, end])
    assert crossings([travel.track(0, 1)]) == 0


def test_a_stray_point_on_another_ocean_is_reached_and_changes_no_other_distance():
    near = scattered(COASTS["Bohai"], 5)
    travel = travel_for(scenario_at([*near, (0, 0)]))
    assert min(lat for _, lat in travel.track(0, 5)) < -34.8, "Round the Cape of Good Hope."
    assert crossings([travel.track(0, 5)]) == 0
    assert (travel.nm[:5, :5] == travel_for(scenario_at(near)).nm).all()


def test_antipodes_are_joined_by_water():
    travel = travel_for(scenario_at([(0, 0), (180, 0)]))
    assert miles_along(travel.track(0, 1)) == pytest.approx(travel.nm[0, 1], abs=1e-6)
    assert crossings([travel.track(0, 1)]) == 0


def test_open_water_across_180_is_crossed_the_short_way():
    ends = [(178, 30), (-177, 33)]
    assert travel_for(scenario_at(ends)).nm[0, 1] == pytest.approx(miles_along(ends))


def test_no_way_leads_from_the_caspian_to_the_black_sea():
    travel = travel_for(scenario_at([(50.5, 40.0), (51.0, 42.0), (40.0, 42.5), (38.0, 43.0)], current_kn=1))
    joined = np.kron(np.eye(2), np.ones((2, 2))) == 1
    assert (np.isfinite(travel.nm) == joined).all()
    assert (np.isfinite(travel.hours) == joined).all()
