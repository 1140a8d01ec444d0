"""The built-in data holds together, and matches the courses that it was derived from."""

import tomllib
from collections import Counter

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geodata.channels import CHANNELS_FOLDER, built_in_channels, channels_in, chinese_names, closed_passages
from geodata.sea.placement import landfall_of
from tests.geodata.voyages import miles_along


def ends_of(channel):
    return [tuple(end) for end in channel.line[[0, -1]].tolist()]


def test_every_entered_channel_and_passage_is_derived_with_its_chinese_name_and_limit():
    entered = {}
    for path in CHANNELS_FOLDER.rglob("*.toml"):
        entered |= tomllib.loads(path.read_text(encoding="utf-8"))
    assert chinese_names() == {name: entry["name_zh"] for name, entry in entered.items()}
    assert len(set(chinese_names().values())) == len(entered)
    for channel in built_in_channels():
        assert channel.speed_kn == entered[channel.name].get("speed_kn")


def test_no_line_crosses_itself_or_repeats_a_vertex():
    for channel in built_in_channels():
        assert shapely.LineString(channel.line).is_simple, channel.name
        assert np.diff(channel.line, axis=0).any(axis=1).all(), channel.name


def test_open_ends_are_afloat():
    for channel in built_in_channels():
        for end, is_open in zip(ends_of(channel), channel.open_ends, strict=True):
            assert not (is_open and landfall_of(end).inland), channel.name


def test_every_line_leads_to_open_water():
    channels = [channel for channel in built_in_channels() if not channel.in_coastline]
    nodes = {end: node for node, end in enumerate({end for channel in channels for end in ends_of(channel)})}
    links = np.array([[nodes[end] for end in ends_of(channel)] for channel in channels])
    _, groups = connected_components(coo_array((np.ones(len(links)), links.T), (len(nodes),) * 2), directed=False)
    open_ends = Counter(groups[links[np.array([channel.open_ends for channel in channels])]].tolist())
    for channel, (node, _) in zip(channels, links, strict=True):
        assert open_ends[groups[node]] >= (2 if channel.shortcut else 1), channel.name


def test_closed_passages_are_valid_and_cross_no_channel():
    lines = shapely.MultiLineString([channel.line for channel in built_in_channels()])
    for passage in closed_passages():
        polygon = shapely.Polygon(passage.polygon)
        assert polygon.is_valid and not polygon.intersects(lines), passage.name


@pytest.mark.parametrize(("name", "km"), [("Kiel Canal", 98.3), ("Corinth Canal", 6.3), ("Welland Canal", 43.4)])
def test_canals_have_their_known_lengths(name, km):
    miles = sum(miles_along(channel.line) for channel in built_in_channels() if channel.name == name)
    assert miles * 1.852 == pytest.approx(km, rel=0.1)


@pytest.mark.parametrize("box", [(170, 5, -70, 12), (170, 5, 290, 12), (-190, 5, -79.7, 9.1)])
def test_a_box_may_cross_180(box):
    assert "Panama Canal" in {channel.name for channel in channels_in(*box)}
    assert "Benin River" not in {channel.name for channel in channels_in(*box)}
