"""The legs from reserves to every node of a grid. They are kept, since hours, delay and readiness do not alter them."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.coverage.area import CoverageArea
from geodata.coverage.grid import Grid
from geodata.drift import Sailing, hours_on_arcs
from geodata.sea.approaches import approaches_of
from geodata.sea.selection import Waters
from geodata.sphere import arc_nm, vectors_of
from memd_core.coverage.response import Hours, Response, ResponseLegs, response_hours
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

# Two rows: the miles to each node, and the hours.
Legs = NDArray[np.float32]

_MOST_BYTES_KEPT = 200 * 2**20
# Reserves that are searched from in one go.
_BATCH = 16
# Longer ways by sea are not searched for unless the standard allows them: that spares a search round the world.
_HORIZON_NM = 1_500.0


class _Start(NamedTuple):
    """All that a reserve's legs depend on. `waters` is None for legs that follow the great circle."""

    position: LonLat
    sailing: Sailing
    waters: Hashable = None


# By row of the reserves and position in `Scenario.classes`.
Starts = dict[tuple[int, int], _Start]


class Survey:
    """Its `size` nodes are those of the grid that are on the water."""

    def __init__(self, area: CoverageArea, *, by_sea: bool) -> None:
        self.grid = Grid(area)
        nodes = self.grid.wet.copy()
        if by_sea:
            from geodata.sea.outward import afloat  # Needs numba, which great circles can do without.

            nodes[nodes] = afloat(self.grid.positions(nodes))
        self._positions = self.grid.positions(nodes)
        self._vectors = vectors_of(self._positions)
        self._nearest = self.grid.nearest_of(nodes)
        self.size = len(self._positions)
        self._kept: OrderedDict[_Start, Legs] = OrderedDict()
        self._lock = threading.Lock()

    def response(self, scenario: Scenario, reserves: Sequence[int], on_progress: Callable[[float], None]) -> Response:
        """From these rows of the reserves to the whole grid: a node ashore has the values of the nearest afloat."""
        if not self.size:
            return Response._make(
                np.reshape(np.asarray(each), self._nearest.shape) for each in Response.of(self._nearest.size, ())
            )
        found = Response.of(self.size, self._hours(scenario, reserves, on_progress))
        return Response._make(np.asarray(values)[self._nearest] for values in found)

    def _hours(
        self, scenario: Scenario, reserves: Sequence[int], on_progress: Callable[[float], None]
    ) -> Iterator[tuple[int, Hours]]:
        starts = _starts_of(scenario, reserves)
        for first in range(0, len(reserves), _BATCH):
            on_progress(first / len(reserves))
            rows = reserves[first : first + _BATCH]
            legs = self._legs(scenario, {start: pair for pair, start in starts.items() if pair[0] in rows})
            for row in rows:
                yield row, response_hours(scenario, row, self.size, partial(_of_class, legs, starts, row))

    def _legs(self, scenario: Scenario, wanted: dict[_Start, tuple[int, int]]) -> dict[_Start, Legs]:
        with self._lock:
            legs = {start: self._kept[start] for start in wanted if start in self._kept}
        legs |= {start: self._direct(start) for start in wanted if start not in legs and start.waters is None}
        if by_sea := {start: pair for start, pair in wanted.items() if start not in legs}:
            legs |= self._by_sea(scenario, by_sea)
        with self._lock:
            for start, found in legs.items():
                self._kept[start] = found
                self._kept.move_to_end(start)
            while len(self._kept) * 8 * self.size > _MOST_BYTES_KEPT:
                self._kept.popitem(last=False)
        return legs

    def _direct(self, start: _Start) -> Legs:
        home, sailing = np.broadcast_to(vectors_of(start.position), self._vectors.shape), start.sailing
        miles = arc_nm(home, self._vectors)
        hours = miles / sailing.speed_kn if sailing.calm else hours_on_arcs(home, self._vectors, sailing)[0]
        return np.array([miles, hours], dtype=np.float32)

    def _by_sea(self, scenario: Scenario, wanted: dict[_Start, tuple[int, int]]) -> dict[_Start, Legs]:
        from geodata.sea.outward import ways_out

        rows, classes = (sorted(set(column)) for column in zip(*wanted.values(), strict=True))
        ways = ways_out(scenario, [scenario.reserves[row].id for row in rows], self._positions, _horizon_nm(scenario))
        hours = {index: ways.hours(scenario.classes[index]) for index in classes}
        return {
            start: np.array([ways.nm[rows.index(row)], hours[index][rows.index(row)]], dtype=np.float32)
            for start, (row, index) in wanted.items()
        }


def survey_of(scenario: Scenario, area: CoverageArea) -> Survey:
    return _survey(area, by_sea=scenario.distance.mode == "sea")


@lru_cache(maxsize=2)
def _survey(area: CoverageArea, *, by_sea: bool) -> Survey:
    return Survey(area, by_sea=by_sea)


def _starts_of(scenario: Scenario, rows: Sequence[int]) -> Starts:
    """For every class that these reserves may send."""
    approaches = approaches_of(scenario)
    horizon_nm = _horizon_nm(scenario)
    starts = {}
    for row, (index, craft) in product(rows, enumerate(scenario.classes)):
        home, by_sea = scenario.reserves[row], scenario.distance.mode == "sea" and not craft.flies
        if scenario.most_craft(home, craft) >= 1:
            sailing = Sailing(craft.speed_kn, *((0.0, 0.0) if craft.flies else scenario.sea_state.drift))
            waters = (Waters.of(scenario), approaches.get(home.id), home.approach_nm, horizon_nm) if by_sea else None
            starts[row, index] = _Start((home.lon, home.lat), sailing, waters)
    return starts


def _horizon_nm(scenario: Scenario) -> float:
    """It grows by doubling, so that few changes of the hours need a new search."""
    speed_kn = max((each.speed_kn for each in scenario.classes if not each.flies), default=0.0)
    reach_nm = 1.1 * scenario.coverage.hours * (speed_kn + math.hypot(*scenario.sea_state.drift))
    return _HORIZON_NM * 2.0 ** math.ceil(math.log2(max(reach_nm / _HORIZON_NM, 1.0)))


def _of_class(legs: dict[_Start, Legs], starts: Starts, reserve: int, ship_class: int) -> ResponseLegs:
    miles, hours = legs[starts[reserve, ship_class]].astype(np.float64)
    return ResponseLegs(hours, 2 * miles)
