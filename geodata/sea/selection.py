"""Which built-in channels and closed passages can bear on some ways. The others are never searched."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from geodata.channels import closed_passages
from geodata.sea.closed import Polygons, polygons_of
from geodata.sea.legs import NONE
from geodata.sea.lines import TOUCH_NM, ball_round
from geodata.sea.network import Sites, joins_of, meetings
from geodata.sea.waterways import System, Waterway, built_in_near, built_in_systems, gates_of, own_waterway
from geodata.sphere import Floats, arc_nm, vectors_of
from memd_core.scenario import Scenario
from memd_core.travel import LonLat, Matrix
from memd_core.waters import Channel, Rings

# A river with two mouths is no way through, unless water as near as this is closed.
_NEAR_CLOSED_NM = 100.0
_NEAR_SITE_NM = 50.0
# To try every canal on an ocean passage would take minutes, so those far from where it turns are passed over.
_OCEAN_PASSAGE_NM = 3_000.0
_NEAR_TURN_NM = 300.0
# Longer than any piece of a line.
_PIECE_NM = 10.0


class Waters(NamedTuple):
    """All that ways by sea depend on besides positions, so a key for any cache of them."""

    closed: Polygons = ()
    channels: tuple[Channel, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario) -> "Waters":
        return cls(polygons_of(scenario.waters_closed_now), scenario.channels)


class Ways(Protocol):
    nm: Matrix
    # The sites, and every headland at which a way turns.
    turns: Floats

    def bodies(self, gates: Sequence[LonLat]) -> tuple[set[int], np.ndarray]:
        """The bodies of water that the sites are on, and that of each of these gates."""


Measured = TypeVar("Measured", bound=Ways)


def shortest_ways(
    starts: Sites, ends: Sites, waters: Waters, measure: Callable[[list[Waterway], Polygons], Measured]
) -> Measured:
    """Measure with what the sites touch, then again with whatever lies near enough to matter, until nothing does."""
    own = [own_waterway(channel) for channel in waters.channels]
    systems = list(dict.fromkeys([*_joined_by(starts), *_joined_by(ends), *systems_touched_by(own)]))
    passages = passages_among(np.concatenate([starts.vectors, ends.vectors]))
    while True:
        waterways = [*own, *(waterway for system in systems for waterway in system.waterways)]
        ways = measure(waterways, (*waters.closed, *sorted(passages)))
        passes = _Ellipses(starts.vectors, ends.vectors, ways).meet
        through = [each for each in built_in_systems() if len(each.gates) > 1 and each not in systems]
        more_passages = [each for each, ball in _passages().items() if each not in passages and passes(*ball)]
        more_systems = [
            system
            for system in through
            if (system.shortcut or _is_near(system, waters.closed))
            and sum(passes(gate, 0) for gate in vectors_of(system.gates)) > 1
        ]
        if np.isinf(ways.nm).any():
            more_systems += [each for each in _ways_out(through, ways, waterways) if each not in more_systems]
        if not more_passages and not more_systems:
            return ways
        passages, systems = passages + more_passages, systems + more_systems


def passages_among(places: Floats) -> list[Rings]:
    """The closed passages near these places. They are likely to matter, so they are closed from the first search."""
    return [
        each
        for each, (centre, radius) in _passages().items()
        if arc_nm(centre, places).min(initial=np.inf) <= radius + _NEAR_SITE_NM
    ]


class _Ellipses:
    """A way stays inside an ellipse: the distances from any place on it to its ends add up to at most its length."""

    def __init__(self, starts: Floats, ends: Floats, ways: Ways) -> None:
        self._starts = starts
        self._ends = ends
        self._turns = ways.turns
        self._nm = np.where(np.isfinite(ways.nm), ways.nm, -np.inf)
        self._longest = self._nm.max(axis=1, initial=-np.inf)

    def meet(self, centre: Floats, radius_nm: float) -> bool:
        out = arc_nm(self._starts, centre) - 2 * radius_nm
        if (out > self._longest).all():
            return False
        on = arc_nm(self._ends, centre)
        rows = out + on.min() <= self._longest
        held = self._nm[rows][out[rows, None] + on <= self._nm[rows]]
        return len(held) > 0 and bool(
            held.min() <= _OCEAN_PASSAGE_NM or arc_nm(self._turns, centre).min() <= radius_nm + _NEAR_TURN_NM
        )


def _joined_by(sites: Sites) -> Iterator[System]:
    for waterway, system in built_in_near(sites.vectors, sites.reach_nm.max(initial=0)):
        if joins_of(sites, [waterway], ()):
            yield system


def systems_touched_by(own: Sequence[Waterway]) -> Iterator[System]:
    for channel in own:
        for waterway, system in built_in_near(channel.line.vectors, _PIECE_NM + TOUCH_NM):
            if any(meetings(channel, waterway)):
                yield system


def _is_near(system: System, closed: Polygons) -> bool:
    balls = (ball_round(vectors_of(outline)) for outline, *_ in closed)
    return any(arc_nm(centre, vectors_of(system.gates)).min() <= radius + _NEAR_CLOSED_NM for centre, radius in balls)


def _ways_out(systems: Sequence[System], ways: Ways, used: Sequence[Waterway]) -> Iterator[System]:
    """The systems that lead out of a lake, or a closed-off bay, that the ways have reached."""
    if not systems:
        return
    reached, bodies = ways.bodies([*(gate for system in systems for gate in system.gates), *gates_of(used)])
    *by_system, of_used = np.split(bodies, np.cumsum([len(system.gates) for system in systems]))
    ((ocean, _),) = Counter(bodies.tolist()).most_common(1)
    enclosed = (reached | set(of_used.tolist())) - {ocean, NONE}
    for system, gates in zip(systems, by_system, strict=True):
        if len(joined := set(gates.tolist()) - {NONE}) > 1 and joined & enclosed:
            yield system


@cache
def _passages() -> dict[Rings, tuple[Floats, float]]:
    polygons = (tuple((lon, lat) for lon, lat in passage.polygon.tolist()) for passage in closed_passages())
    return {(polygon,): ball_round(vectors_of(polygon)) for polygon in polygons}
