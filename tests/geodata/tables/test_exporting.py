import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.tables.exporting import input_tables, keys_of, table_csv, tables_workbook, template
from geodata.tables.importing import TableFile, import_tables
from geodata.tables.mapped import likely_kind
from geodata.tables.merging import with_lists
from geodata.tables.sources.opening import open_sheets
from geodata.tables.writing import workbook_bytes
from memd_core.language import LANGUAGES, in_language
from memd_core.scenario import Demand, Distance, Point, Reserve
from tests.geodata.tables.readings import sites
from tests.support import case

KINDS = ("reserves", "points")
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
    ready_h=AMOUNTS,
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


def assert_round_trip(read, scenario, language="en", labelled=False):
    with in_language(language):
        book = workbook_bytes(input_tables(scenario, labelled))
        texts = {kind: table_csv(scenario, kind) for kind in KINDS}
    for kind in KINDS:
        assert sites(read(texts[kind], kind)) == list(getattr(scenario, kind))
        assert sites(read(book, kind)) == list(getattr(scenario, kind))


@settings(max_examples=60)
@given(some(RESERVES), some(POINTS), st.sampled_from(LANGUAGES), st.booleans())
def test_any_lists_come_back_exactly(read, reserves, points, language, labelled):
    assert_round_trip(read, BOHAI.changed(reserves=reserves, points=points), language, labelled)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("scenario", [BOHAI, template(BOHAI)], ids=["bohai", "template"])
def test_our_own_tables_come_back_with_no_notice(read, scenario, language):
    with in_language(language):
        book = tables_workbook(scenario)
        back = import_tables(BOHAI, [TableFile("book", book, kind) for kind in KINDS]).scenario
        assert back.sites == scenario.sites
        assert ("秦皇岛" in table_csv(scenario, "reserves").decode()) == (language == "zh" and scenario is BOHAI)
        for kind in KINDS:
            findings = read(table_csv(scenario, kind), kind).findings
            assert (findings.all_notices(), findings.questions) == ([], {})


def test_a_users_own_name_for_a_presets_port_is_left_alone():
    port = BOHAI.reserves[0]
    table = f"编号,名称,纬度,经度\n{port.id},大连,{port.lat},{port.lon}".encode()
    assert import_tables(BOHAI, [TableFile("ports", table, "reserves")]).scenario.reserves[0].name == "大连"


def test_a_sheet_left_empty_is_not_replaced_by_another(read):
    book = tables_workbook(BOHAI.changed(reserves=()))
    assert "no rows" in read(book, "reserves").refusal and likely_kind(open_sheets(book, "a"), "a") == "points"


def test_a_currency_that_is_a_multiple_does_not_scale_its_own_amounts():
    scenario = case("bohai", {"currency": "万元"})
    with in_language("zh"):
        book = workbook_bytes(input_tables(scenario, labelled=True))
    assert import_tables(scenario, [TableFile("book", book, "reserves")]).scenario.reserves == scenario.reserves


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


def test_a_plain_case_has_no_optional_columns_and_no_sheet_of_classes():
    keys = {key for kind in KINDS for key in keys_of(BOHAI, kind)}
    assert not {"weight", "approach_nm", "ready_h", "ships"} & keys and len(input_tables(BOHAI)) == 2


def test_bad_rows_are_told_in_chinese(read):
    with in_language("zh"):
        reading = read("编号,纬度,经度,需求量\nA,38°75′,120,五")
        assert reading.bad_rows == ["第 2 行：纬度“38°75′”有 75 分，而分必须小于 60。需求量 “五”不是数字。"]
