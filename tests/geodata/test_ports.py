import numpy as np
import pytest

from dashboard import api
from dashboard.reports.assumptions import assumption_rows, assumption_sentence
from geodata.ports import HARBOUR_SIZES, parse_sizes, ports_in
from geodata.sea.approaches import approaches_of
from geodata.sorties import sortie_legs
from geodata.tables.area import FilterArea
from memd_core.assumptions import assumptions_of
from memd_core.errors import InputError
from memd_core.replay.result import replay


@pytest.fixture(scope="module")
def gulf():
    return api.load_scenario("gulf")


def names(area, *sizes):
    return [port.name for port in ports_in(area, sizes or HARBOUR_SIZES)]


def test_every_port_has_its_own_id_a_name_and_a_size_and_the_largest_come_first():
    ports = ports_in(None)
    assert len({port.id for port in ports}) == len(ports) > 3_700
    assert all(port.name and abs(port.lon) <= 180 and abs(port.lat) <= 90 for port in ports)
    ranks = [list(HARBOUR_SIZES).index(port.size) for port in ports]
    assert ranks == sorted(ranks) and len(set(ranks)) == len(HARBOUR_SIZES)


def test_ports_are_chosen_by_size_and_by_box_or_polygon():
    texas = FilterArea.of_box(-96, 29, -94, 30.2)
    assert names(texas, "large") == ["Galveston", "Houston"]
    assert names(texas, "medium", "large") == ["Galveston", "Houston", "Beaumont"]
    assert names(FilterArea.of_outline([(-96, 29), (-94, 29), (-94, 30.2)]), "large") == ["Galveston"]
    assert names(FilterArea.of_box(10, 20, 12, 22)) == ports_in(texas, ()) == []


@pytest.mark.parametrize(
    "area",
    [FilterArea.of_box(175, -23, -170, -12), FilterArea.of_outline([(175, -23), (190, -23), (190, -12), (175, -12)])],
)
def test_an_area_across_180_has_the_ports_on_both_sides(area):
    assert {"Suva Harbor", "Apia"} <= set(names(area))
    assert all(abs(port.lon) >= 170 for port in ports_in(area))


def test_sizes_are_read_as_people_write_them():
    assert parse_sizes("Medium, large,very small，very-small") == ("large", "medium", "very_small")
    assert parse_sizes("all") == tuple(HARBOUR_SIZES)
    with pytest.raises(InputError, match=r"huge.* is not a harbour size.*large, medium"):
        parse_sizes("large,huge")


def test_every_port_of_the_gulf_reaches_the_sea_and_its_network_misses_for_every_cause(gulf):
    legs = sortie_legs(gulf, range(len(gulf.reserves)))
    assert all(np.isfinite(each.nm).mean() > 0.9 for each in legs.legs.values())
    assert all(approach.nm < 6 for approach in approaches_of(gulf).values())
    tally = replay(gulf, legs, compiled=False).tally
    assert tally.incidents == 1_368 and 0.65 < tally.share < 0.75 and min(tally) > 0


def test_the_gulfs_figures_are_marked_as_assumed_in_words_until_they_are_changed(gulf):
    assert assumptions_of(gulf) == list(gulf.assumed)
    assert "other settings" not in assumption_sentence(gulf)
    flags = {row.label: row.flag for row in assumption_rows(gulf)}
    assert flags["Craft at a reserve (Fast boat)"] == "--set reserves.ID.ships.fast=VALUE"
    assert flags["Stock of Bulk equipment at a reserve"] == "--set reserves.ID.stocks.2=VALUE"
    assert flags["Price (Supply ship)"] == "--set fleet.price=VALUE"
    own = gulf.changed(
        reserves=[each.changed(ships={"fast": 2}, stocks=[30, 7]) for each in gulf.reserves], incidents=[]
    )
    replaced = {each.key for each in gulf.assumed} - {each.key for each in assumptions_of(own)}
    needs = {"incidents.units", "incidents.expected_h", "incidents.latest_h"}
    assert replaced == {"reserves.ships.standard", "reserves.stocks.2", *needs}
