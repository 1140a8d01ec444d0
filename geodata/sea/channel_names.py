"""What channels are called, and which lines go by a name."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from geodata.channels import built_in_channels, chinese_names
from geodata.sea.lines import Line, ball_round
from geodata.sphere import Floats, arc_nm, vectors_of
from memd_core.language import language
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

# A way that keeps this near to a canal for this long is in it, and is not just passing its entrance.
_NEAR_NM = 1.0
_FOLLOWED_NM = 5


class NamedLine(NamedTuple):
    """`name` is as stored in a plan. The longitudes of `line` are in [-180, 180]."""

    name: str
    line: list[LonLat]
    approximate: bool
    built_in: bool
    speed_kn: float | None


def shown_name(name: str, scenario: Scenario | None = None) -> str:
    """A built-in channel's name in the present language. The scenario's own are never touched."""
    own = scenario is not None and any(channel.name == name for channel in scenario.channels)
    return chinese_names().get(name, name) if language() == "zh" and not own else name


def lines_named(scenario: Scenario, names: Collection[str]) -> list[NamedLine]:
    """The scenario's own, or else the built-in ones, of which several may share a name."""
    own = [NamedLine(each.name, list(each.line), False, False, each.speed_kn) for each in scenario.channels]
    others = set(names) - {each.name for each in own}
    return [each for each in own if each.name in names] + [
        NamedLine(each.name, [(lon, lat) for lon, lat in each.line.tolist()], each.approximate, True, each.speed_kn)
        for each in (built_in_channels() if others else ())
        if each.name in others
    ]


def is_near_charted_channel(places: Floats) -> bool:
    """A way that follows such a canal must turn in it, so only the places where ways turn need be tested."""
    return any((arc_nm(centre, places) <= radius_nm).any() for _, _, centre, radius_nm in _charted_channels())


def charted_channels_on(track: Sequence[LonLat]) -> list[str]:
    """The canals that the coastline shows as water, such as Suez and Panama, and that the track follows."""
    vectors = vectors_of(track)
    names = []
    for name, marks, centre, radius_nm in _charted_channels():
        if arc_nm(centre, vectors).min() <= radius_nm:
            followed, _, _ = Line.through(track).nearest_to(marks, _NEAR_NM)
            if len(followed) >= min(_FOLLOWED_NM, len(marks)):
                names.append(name)
    return names


@cache
def _charted_channels() -> list[tuple[str, Floats, Floats, float]]:
    """For each canal: its name, a mark at every mile, and the centre and radius of a ball round it."""
    lines = [(each.name, Line(vectors_of(each.line))) for each in built_in_channels() if each.in_coastline]
    return [(name, line.at(np.arange(line.miles[-1])), *ball_round(line.vectors)) for name, line in lines]
