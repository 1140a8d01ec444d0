import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.tables.exporting import KINDS, keys_of, table_csv, tables_workbook, template
from geodata.tables.merging import with_lists
from memd_core.scenario import Demand, Distance, Point, Reserve
from tests.geodata.tables.readings import sites
from tests.support import case

BOHAI = case("bohai")
AWKWARD = ["007", "=1+1", "+x", "-5", "@a", "'=x", "Total", "NULL", "#1", "1e5", 'a,"b";\nc', "秦皇岛", "id", "_x000A_"]
TEXTS = st.sampled_from(AWKWARD) | st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8)
AMOUNTS = st.floats(0, 1e6) | st.sampled_from([1.25, 1.125, 200.001, 0.0])
SITE = {"id": TEXTS, "name": TEXTS, "lon": st.floats(-180, 180), "lat": st.floats(-90, 90)}
COSTS = st.tuples(AMOUNTS, st.none() | AMOUNTS, st.none() | AMOUNTS)
RESERVES = st.builds(
    Reserve,
    **SITE,
    build_cost=AMOUNTS,
    status=st.sampled_from(["candidate", "open", "closed"]),
    stock=st.none() | AMOUNTS,
    max_ships=st.none() | st.integers(0, 5000),
    unit_costs=st.none() | COSTS,
    approach_nm=st.none() | AMOUNTS,
)
DEMANDS = st.lists(st.integers(1, 3), unique=True).flatmap(
    lambda levels: st.tuples(
        *(
            st.builds(
                Demand, level=st.just(level), units=AMOUNTS, expected_h=st.floats(0, 9), latest_h=st.floats(9, 99)
            )
            for level in sorted(levels)
        )
    )
)
POINTS = st.builds(Point, **SITE, severity=st.just("") | TEXTS, weight=st.just(1.0) | AMOUNTS, demands=DEMANDS)


def some(kind):
    return st.lists(kind, min_size=1, max_size=4, unique_by=lambda site: site.id)


def assert_round_trip(read, scenario):
    book = tables_workbook(scenario)
    for kind in KINDS:
        assert sites(read(table_csv(scenario, kind), kind)) == list(getattr(scenario, kind))
        assert sites(read(book, kind)) == list(getattr(scenario, kind))


@settings(max_examples=60)
@given(some(RESERVES), some(POINTS))
def test_any_lists_come_back_exactly(read, reserves, points):
    assert_round_trip(read, BOHAI.changed(reserves=reserves, points=points))


@pytest.mark.parametrize("scenario", [BOHAI, template(BOHAI)], ids=["bohai", "template"])
def test_our_own_tables_come_back_with_no_notice(read, scenario):
    assert_round_trip(read, scenario)
    for kind in KINDS:
        findings = read(table_csv(scenario, kind), kind).findings
        assert (findings.all_notices(), findings.questions) == ([], {})


def test_more_levels_are_added_and_unit_costs_follow(read):
    base = case("bohai", {"reserves.1.unit_costs": [1, 2, 3]})
    scenario, (notice,) = with_lists(base, points=read("id,lat,lon,level,units\nA,38,120,5,1").sites)
    assert [level.unit_cost for level in scenario.levels] == [5, 4, 3, 3, 3] and "Level 4, Level 5" in notice
    assert scenario.reserves[0].unit_costs == (1, 2, 3, None, None)


def test_a_matrix_follows_its_sites_or_gives_way_with_a_notice():
    first, second = BOHAI.points[:2]
    matrix = Distance(mode="matrix", nm=((0, 1, 2), (3, 0, 4), (5, 6, 0)))
    base = BOHAI.changed(reserves=BOHAI.reserves[:1], points=[first, second], distance=matrix)
    reordered, notices = with_lists(base, points=[second, first.changed(id="renamed")])
    assert (reordered.distance.nm, notices) == (((0, 2, 1), (5, 0, 6), (3, 4, 0)), [])
    moved, (notice,) = with_lists(base, points=[first.changed(lat=38.0), second])
    assert moved.distance == Distance(mode="sea") and "does not cover" in notice


def test_a_case_without_weights_or_approaches_has_no_such_columns():
    assert not {"weight", "approach_nm"} & {key for kind in KINDS for key in keys_of(BOHAI, kind)}
