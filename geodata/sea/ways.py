"""The shortest ways between all sites: by open water, round closed waters and through channels."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from geodata.drift import Sailing
from geodata.recent import Recent
from geodata.sea.atlas import Positions, sea_legs
from geodata.sea.channel_names import charted_channels_on, is_near_charted_channel
from geodata.sea.channel_ways import BySea, ChannelWays, Crossing, Step
from geodata.sea.closed import Polygons
from geodata.sea.legs import NONE, SeaLegs
from geodata.sea.lines import TOUCH_NM
from geodata.sea.network import Sites, Stretch
from geodata.sea.placement import MAX_INLAND_NM
from geodata.sea.selection import Waters, passages_among, shortest_ways
from geodata.sea.waterways import Waterway, gates_of
from geodata.sphere import Floats, vectors_of
from memd_core.limits import MAX_CLASSES
from memd_core.travel import LonLat, Matrix

OnProgress = Callable[[float], None]
# By row, how far a site may go to join a channel, where that is not the usual.
Reaches = tuple[tuple[int, float], ...]

# The share of the progress bar that each charting takes of what is left. There is seldom a second.
_SHARE = 0.9
# A search draws the same few legs again for every better plan, and so does each check of a plan.
TRACKS_KEPT = 10_000
_SAME_PLACE = 1e-9
_ON_THE_SHORE_NM = 0.002


class SeaWays:
    """`legs` hold the sites and then the gates of the waterways."""

    def __init__(
        self, legs: SeaLegs, sites: Sites, waterways: Sequence[Waterway], own: Polygons, closed: Polygons
    ) -> None:
        self._legs = legs
        self._count = len(sites.vectors)
        self._closed = closed
        self._tracks: Recent[Sequence[LonLat]] = Recent(TRACKS_KEPT)
        self.turns = np.concatenate([legs.sites, legs.turns])
        by_sea = self._split(legs.nm)
        self._channels = ChannelWays(waterways, sites, sites, own, by_sea.to_gates) if waterways else None
        nm = self._channels.finish(by_sea) if self._channels else legs.nm
        # If two ways are equally short, rounding may choose one for the way out and the other for the way back.
        self.nm: Matrix = np.minimum(nm, nm.T)

    def hours(self, sailing: Sailing) -> Matrix:
        if sailing.calm and not (self._channels and self._channels.slows(sailing.speed_kn)):
            return self.nm / sailing.speed_kn
        return _hours(self, sailing)

    def track(self, start: int, end: int) -> Sequence[LonLat]:
        """The line that was measured; where there is no way, only the two ends."""
        return self._tracks.get((start, end)) or self._tracks.keep((start, end), self._traced(start, end), 1)

    def _traced(self, start: int, end: int) -> Sequence[LonLat]:
        first, last = ((lon, lat) for lon, lat in self._legs.positions[[start, end]].tolist())
        if len(steps := self._steps(start, end)) == 1:
            return tuple(self._legs.track(start, end))
        line = [first]
        for lon, lat in (position for step in steps for position in self._track_of(step, end)):
            if abs(lon - line[-1][0]) + abs(lat - line[-1][1]) > _SAME_PLACE:
                line.append((lon, lat))
        at_end = len(line) > 1 and abs(last[0] - line[-1][0]) + abs(last[1] - line[-1][1]) <= _SAME_PLACE
        return (*line[: -1 if at_end else None], last)

    def channels(self, start: int, end: int) -> tuple[str, ...]:
        """The names of the channels that the way uses, in order."""
        names: list[str] = []
        for step in self._steps(start, end) if np.isfinite(self.nm[start, end]) else ():
            if isinstance(step, Crossing) and self._near_charted_channel:
                names += charted_channels_on(self._track_of(step, end))
            elif self._channels and isinstance(step, Stretch) and step.waterway != NONE:
                names.append(self._channels.network.waterways[step.waterway].source.name)
        return tuple(dict.fromkeys(names))

    def bodies(self, gates: Sequence[LonLat]) -> tuple[set[int], np.ndarray]:
        from geodata.sea.open_water import open_water  # Ways that are already known do not need the mesh.

        water = open_water(self._closed)
        sites = self._legs.positions[: self._count].tolist()
        return set(water.berths([(lon, lat) for lon, lat in sites]).bodies.tolist()), water.berths(gates).bodies

    def hours_afresh(self, sailing: Sailing) -> Matrix:
        by_sea = self._legs.nm / sailing.speed_kn if sailing.calm else self._legs.hours(sailing)
        return self._channels.hours(self._split(by_sea), sailing.speed_kn) if self._channels else by_sea

    @cached_property
    def _near_charted_channel(self) -> bool:
        return is_near_charted_channel(self.turns)

    def _split(self, matrix: Matrix) -> BySea:
        return BySea(matrix[:, self._count :], matrix[:, : self._count])

    def _steps(self, start: int, end: int) -> list[Step]:
        return self._channels.steps(start, end) if self._channels else [Crossing(start, NONE)]

    def _track_of(self, step: Step, end: int) -> Sequence[LonLat]:
        if isinstance(step, Crossing):
            return self._legs.track(step.row, end if step.gate == NONE else self._count + step.gate)
        assert self._channels
        network = self._channels.network
        positions = network.track(step) if isinstance(step, Stretch) else network.position(step)[None]
        return [(lon, lat) for lon, lat in positions.tolist()]


_recent: deque[tuple[tuple[SeaLegs, Reaches, Waters], SeaWays]] = deque(maxlen=4)


def sea_ways(positions: Positions, reaches: Reaches, waters: Waters, on_progress: OnProgress) -> SeaWays:
    progress = _Progress(on_progress)
    legs = sea_legs(positions, first_closed(positions, waters), progress.of_next())
    key = (legs, reaches, waters)
    ways = next((ways for known, ways in list(_recent) if known == key), None)
    if ways is None:
        sites = Sites(legs.sites, ashore_reach(legs.ashore_nm, reaches))

        def measure(waterways: list[Waterway], closed: Polygons) -> SeaWays:
            charted = sea_legs((*positions, *gates_of(waterways)), closed, progress.of_next())
            return SeaWays(charted, sites, waterways, waters.closed, closed)

        ways = shortest_ways(sites, sites, waters, measure)
        _recent.appendleft((key, ways))
    progress.finish()
    return ways


def first_closed(positions: Positions, waters: Waters) -> Polygons:
    """What is closed when these positions are first charted."""
    return (*waters.closed, *sorted(passages_among(vectors_of(positions))))


def ashore_reach(ashore_nm: Floats, reaches: Reaches) -> Floats:
    """A site ashore may cross land to a channel, as it may to the sea. A site afloat must sail to the channel."""
    reach_nm = np.where(ashore_nm > _ON_THE_SHORE_NM, MAX_INLAND_NM, TOUCH_NM)
    for row, miles in reaches:
        reach_nm[row] = miles
    return reach_nm


@lru_cache(maxsize=MAX_CLASSES + 1)
def _hours(ways: SeaWays, sailing: Sailing) -> Matrix:
    return ways.hours_afresh(sailing)


class _Progress:
    """One rising fraction over several chartings, and silence if there are none."""

    def __init__(self, on_progress: OnProgress) -> None:
        self._on_progress = on_progress
        self._done = 0.0

    def of_next(self) -> OnProgress:
        before = self._done

        def hear(fraction: float) -> None:
            self._done = before + (1 - before) * _SHARE * fraction
            self._on_progress(self._done)

        return hear

    def finish(self) -> None:
        if self._done:
            self._on_progress(1.0)
