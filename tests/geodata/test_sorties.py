import numpy as np
import pytest

from geodata import sorties
from geodata.recent import Recent
from geodata.sea import atlas
from geodata.sea.search import Navigator
from geodata.sorties import sortie_legs, sortie_track
from geodata.travel import travel_for
from memd_core.errors import InputError
from tests.geodata.sea.test_channel_ways import CANAL
from tests.geodata.voyages import box, closing, miles_along, scattered, scenario_at, with_channels

COSTS = {"capacity": 5, "dispatch_cost": 1, "cost_per_nm": 1}
CLASSES = [{"id": "slow", "speed_kn": 5, **COSTS}, {"id": "helicopter", "speed_kn": 120, "flies": True, **COSTS}]
CURRENT = {"current_kn": 3, "current_to_deg": 70}
CALABRIA, PARIS = (15.3, 38.0, 17.3, 39.3), (2.35, 48.86)
# Either side of the toe of Italy, and a wall across the Strait of Messina.
WEST, EAST, MESSINA = (15.7, 38.6), (16.8, 38.5), box(15.4, 38.15, 15.8, 38.2)
CASES = {
    # An estimated approach, a given one, the planner's own canal and a closed area that lies partly on land.
    "Calabria": ([(16.4, 38.95), (16.0, 38.2), WEST], CALABRIA, [], [CANAL], [box(16.5, 38.6, 17.0, 38.8)]),
    # Up a built-in river, with a built-in canal to another sea. Two incidents lie on the river and one on the canal.
    "Hamburg": (
        [(9.983, 53.542), (8.7, 53.87), (10.15, 54.33)],
        (7.5, 53.6, 12.0, 55.2),
        [(9.983, 53.542), (9.9, 53.53), (9.67, 54.29)],
        [],
        [],
    ),
    "Adam's Bridge": ([(79.85, 6.95), (80.0, 9.9), (78.2, 8.75)], (78.5, 8.0, 81.0, 10.5), [], [], []),
    "Fiji, across 180°": ([(178.42, -18.13), (-179.9, -16.8), (177.4, -17.6)], (177, -19, 181, -16), [], [], []),
}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MEMD_CACHE_DIR", str(tmp_path))
    sorties.forget()
    atlas.forget()


@pytest.fixture
def searched(monkeypatch):
    """For each search, the number of positions that it is for."""
    counts, tree = [], Navigator.tree
    monkeypatch.setattr(
        Navigator, "tree", lambda *given, **named: counts.append(len(given[3])) or tree(*given, **named)
    )
    return counts


def record(ports, positions, times=None, mode="sea", **sea_state):
    """A case with an incident at each position, and no points."""
    scenario = scenario_at(ports[:1], mode, **sea_state)
    times = times or ["2020-06-01"] * len(positions)
    return scenario.changed(
        ship_classes=CLASSES,
        reserves=[{"id": f"R{row}", "lon": lon, "lat": lat, "build_cost": 1} for row, (lon, lat) in enumerate(ports)],
        incidents=[
            {"id": f"I{row}", "lon": lon, "lat": lat, "time": time, "demands": []}
            for row, ((lon, lat), time) in enumerate(zip(positions, times, strict=True))
        ],
    )


def as_points(scenario):
    demands = [{"level": 1, "units": 1, "expected_h": 1, "latest_h": 2}]
    points = [{"id": each.id, "lon": each.lon, "lat": each.lat, "demands": demands} for each in scenario.incidents]
    return scenario.changed(points=points, incidents=[])


def table(scenario, reserves=None):
    """By reserve, class, field of the legs and incident."""
    reserves = range(len(scenario.reserves)) if reserves is None else reserves
    legs = sortie_legs(scenario, reserves).legs
    return np.array([[legs[row, index] for index in range(len(scenario.classes))] for row in reserves])


def table_of_points(scenario):
    """As `table`, from the travel of a case whose points are the incidents."""
    travel, count = travel_for(as_points(scenario)), len(scenario.reserves)
    by_class = [
        [each.hours[:count, count:], each.hours.T[:count, count:], (each.nm + each.nm.T)[:count, count:]]
        for each in (travel, *travel.others)
    ]
    return np.transpose(by_class, (2, 0, 1, 3))


@pytest.mark.parametrize("sea_state", [{}, CURRENT], ids=["calm", "current"])
@pytest.mark.parametrize("name", CASES)
def test_legs_and_tracks_by_sea_are_those_of_a_point_at_each_incident(name, sea_state):
    ports, region, chosen, channels, closed = CASES[name]
    scenario = record(ports, [*chosen, ports[2], *scattered(region, 25)], **sea_state)
    scenario = closing(with_channels(scenario, *channels, speed_kn=6), *closed)
    first, second, third = scenario.reserves
    scenario = scenario.changed(reserves=[first, second.changed(approach_nm=12), third])
    found = table(scenario)
    assert found == pytest.approx(table_of_points(scenario), abs=1e-5)
    assert np.isfinite(found[:, 0]).mean() > 0.7
    for ship_class in (0, 2):
        track = sortie_track(scenario, 2, len(chosen) + 1, ship_class)
        assert track[0] == ports[2]
        assert 2 * miles_along(track) == pytest.approx(found[2, ship_class, 2, len(chosen) + 1], abs=1e-3)


@pytest.mark.parametrize("sea_state", [{}, CURRENT], ids=["calm", "current"])
def test_great_circles_are_exactly_those_of_points(sea_state):
    positions = np.random.default_rng(0).uniform((-180, -89), (180, 89), (30, 2)).tolist()
    scenario = record(
        [PARIS, WEST], [PARIS, *positions], ["2020-06-01", None] * 15 + [None], "great_circle", **sea_state
    )
    assert table(scenario).tolist() == table_of_points(scenario).tolist()
    assert sortie_legs(scenario, [1]).notices == ()


def test_a_table_of_miles_has_no_incidents_so_they_go_by_great_circle_with_a_notice():
    direct = record([WEST], [EAST], mode="great_circle")
    given = direct.changed(distance={"mode": "matrix", "nm": [[0]]})
    assert table(given).tolist() == table(direct).tolist()
    (notice,) = sortie_legs(given, [0]).notices
    assert "great circles" in notice


@pytest.mark.parametrize(("month", "design_is_closed"), [(None, False), (7, False), (2, True)])
def test_each_incident_has_the_waters_of_its_own_month_or_else_of_the_sea_state(month, design_is_closed):
    scenario = record([WEST], [EAST] * 4, ["2020-01-31T23:59", "2020-03-01", None, "2021-02-01"], month=month)
    closed, open_ = table_of_points(closing(scenario, MESSINA)), table_of_points(scenario)
    assert closed[0, 0, 2, 0] > 2 * open_[0, 0, 2, 0]
    winter = scenario.changed(closed_waters=[{"name": "Ice", "polygon": MESSINA, "months": [1, 2]}])
    expected = np.where([True, False, design_is_closed, True], closed, open_)
    assert table(winter) == pytest.approx(expected)
    assert [2 * miles_along(sortie_track(winter, 0, row, 0)) for row in range(4)] == pytest.approx(expected[0, 0, 2])


def test_the_way_to_an_incident_keeps_out_of_every_piece_of_an_area():
    scenario = record([WEST], [EAST], ["2020-01-31"])
    ice = {"name": "Ice", "polygon": [(5, 40), (6, 40), (6, 41)], "pieces": [[MESSINA]]}
    assert table(scenario.changed(closed_waters=[ice])) == pytest.approx(table_of_points(closing(scenario, MESSINA)))


def test_incidents_far_inland_or_off_the_chart_are_counted_and_left_to_aircraft():
    scenario = record([WEST], [PARIS, EAST, (16.5, 39.3), (0.0, 80.0)], ["2020-06-01", "2020-06-01", None, None])
    ship, _, helicopter = table(scenario)[0]
    assert np.isfinite(ship).tolist() == [[False, True, False, False]] * 3
    assert np.isfinite(helicopter).all()
    inland, uncharted = sortie_legs(scenario, [0]).notices
    assert inland.startswith("2 incidents lie more than 3 nm") and uncharted.startswith("1 incident lies beyond 75°")
    assert sortie_track(scenario, 0, 0, 0) == (WEST, PARIS)
    assert np.isinf(table(record([WEST], [PARIS]))[0, 0]).all()


def test_only_the_reserves_that_are_asked_for_are_refused_or_remarked_on():
    scenario = record([WEST, (16.5, 39.3), (10.0, 24.0)], [EAST])
    assert sortie_legs(scenario, [0]).notices == ()
    (notice,) = sortie_legs(scenario, [1, 0]).notices
    assert "Reserve R1 lies inland" in notice
    with pytest.raises(InputError, match=r"Reserve R2 is .* inland"):
        sortie_legs(scenario, [2])


def test_there_may_be_no_incidents_and_no_reserves():
    assert table(record([WEST], [])).shape == (1, 3, 3, 0)
    assert sortie_legs(record([WEST], [EAST]), []).legs == {}


def test_a_change_searches_only_for_what_is_new(searched):
    positions = scattered(CALABRIA, 20)
    scenario = record([WEST, EAST, (15.0, 39.0)], positions, **CURRENT)
    table(scenario, [0, 1])
    assert searched.count(20) == 2
    table(scenario)
    assert searched.count(20) == 3

    searched.clear()
    needs = [{"level": 1, "units": 3, "expected_h": 1, "latest_h": 2}]
    table(scenario.changed(incidents=[each.changed(demands=needs) for each in scenario.incidents]))
    table(scenario.changed(reserves=[each.changed(stock=5, ships={"slow": 1}) for each in scenario.reserves]))
    faster = scenario.changed(fleet=scenario.fleet.changed(speed_kn=31))
    found = table(faster)
    assert searched == []
    with_spill = table(
        faster.changed(incidents=[{"id": "S", "lon": 17, "lat": 38, "demands": []}, *scenario.incidents])
    )
    assert searched.count(1) >= 3 and 20 not in searched and 21 not in searched
    assert with_spill[..., 1:].tolist() == found.tolist()
    assert found == pytest.approx(table_of_points(faster), abs=1e-5)


def test_the_disk_cache_gives_the_same_numbers_and_never_those_of_other_waters(searched):
    scenario = record([WEST, EAST], scattered(CALABRIA, 20), **CURRENT)
    first = table(scenario)
    sorties.forget()
    searched.clear()
    assert table(scenario).tolist() == first.tolist()
    assert searched == []
    with_canal = with_channels(scenario, CANAL)
    assert table(with_canal) == pytest.approx(table_of_points(with_canal), abs=1e-5)
    assert (table(with_canal) < first).any()


def test_work_may_be_abandoned_and_what_is_returned_cannot_be_changed():
    def abandon(fraction):
        raise KeyboardInterrupt

    scenario = record([WEST], [EAST])
    with pytest.raises(KeyboardInterrupt):
        sortie_legs(scenario, [0], abandon)
    legs = sortie_legs(scenario, [0]).legs[0, 0]
    assert not any(column.flags.writeable for column in legs)
    assert sortie_legs(scenario, [0], abandon).legs[0, 0] is legs


def test_memory_drops_what_was_used_longest_ago():
    recent = Recent(10)
    for key in "abb":
        recent.keep(key, key.upper(), 4)
    assert recent.get("a") == "A"
    recent.keep("c", "C", 4)
    assert [recent.get(key) for key in "abc"] == ["A", None, "C"]
