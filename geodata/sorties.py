"""From a scenario to the miles and hours between its reserves and its incidents. No leg joins two incidents."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product

import numpy as np

from geodata.direct import DirectLegs
from geodata.drift import Sailing, hours_on_arcs
from geodata.recent import Recent
from geodata.sea import incident_ways
from geodata.sea.approaches import approaches_of
from geodata.sea.closed import polygons_of
from geodata.sea.incident_ways import IncidentGroup, Start, departures_from, legs_by_sea
from geodata.sea.placement import MAX_INLAND_NM, MAX_LATITUDE
from geodata.sea.selection import Waters
from geodata.sea.ways import sea_ways
from geodata.sphere import Floats, arc_nm, vectors_of
from geodata.travel import approach_notices, refuse_misplaced
from memd_core.fleet import ShipClass
from memd_core.language import tr, translated, trn
from memd_core.replay.legs import Legs, SortieLegs
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

OnProgress = Callable[[float], None]
LegsByStart = dict[tuple[Start, Sailing], Legs]

_BYTES_BESIDES_VALUES = 1_000
# By the name of a group or of all groups, whether by sea, the start and the sailing.
_legs: Recent[Legs] = Recent(600 * 2**20)


def sortie_legs(scenario: Scenario, reserves: Sequence[int], on_progress: OnProgress | None = None) -> SortieLegs:
    """For these rows of the reserves, and every class.

    `on_progress` hears a fraction from 0 to 1 while new ways are searched for, and may raise to abandon the work.
    """
    chosen = _with_reserves(scenario, reserves)
    starts, groups = _starts_of(chosen), _Groups(scenario)
    legs = {}
    for by_sea in (False, True):
        sailings = {
            index: _sailing_of(scenario, craft)
            for index, craft in enumerate(scenario.classes)
            if _goes_by_sea(scenario, craft) == by_sea
        }
        found = groups.legs(starts, list(sailings.values()), on_progress or (lambda _: None), by_sea=by_sea)
        for (row, start), (index, sailing) in product(zip(reserves, starts, strict=True), sailings.items()):
            legs[row, index] = found[start, sailing]
    inland = groups.inland() if scenario.distance.mode == "sea" else []
    return SortieLegs(legs, tuple(_notices(chosen, len(inland))), inland)


def sortie_track(scenario: Scenario, reserve: int, incident: int, ship_class: int) -> Sequence[LonLat]:
    """The line that was measured, from the reserve out; where there is no way, only the two ends.

    The three are rows of `Scenario.reserves`, `incidents` and `classes`.
    """
    (start,) = _starts_of(_with_reserves(scenario, [reserve]))
    scene = scenario.incidents[incident]
    end = (scene.lon, scene.lat)
    if not _goes_by_sea(scenario, scenario.classes[ship_class]):
        return DirectLegs([start.position, end]).track(0, 1)
    return _track_by_sea(start, end, _waters_in(scenario, scene.time.month if scene.time else None))


def forget() -> None:
    """Drop the legs held in memory. The disk cache stays."""
    _legs.clear()
    incident_ways.forget()


class _Groups:
    """The incidents, grouped by their waters. Design incidents stand apart, so that adding one spares the rest."""

    def __init__(self, scenario: Scenario) -> None:
        incidents = scenario.incidents
        months_of: dict[tuple[Waters, bool], list[int]] = {}
        for month in np.flatnonzero(np.bincount(incidents.months)).tolist():
            months_of.setdefault((_waters_in(scenario, month or None), month == 0), []).append(month)
        self._count = len(incidents)
        self._rows = [np.flatnonzero(np.isin(incidents.months, months)) for months in months_of.values()]
        self.groups = [
            IncidentGroup(incidents.positions[rows], waters)
            for rows, (waters, _) in zip(self._rows, months_of, strict=True)
        ]
        order = hashlib.sha256(b"".join(rows.tobytes() for rows in self._rows)).hexdigest()
        self._name = " ".join([order, *(group.name for group in self.groups)])

    def legs(
        self, starts: Sequence[Start], sailings: Sequence[Sailing], on_progress: OnProgress, *, by_sea: bool
    ) -> LegsByStart:
        def of_group(index: int, starts: Sequence[Start], sailings: Sequence[Sailing]) -> LegsByStart:
            group, hear = self.groups[index], partial(self._hear, on_progress, index)
            measure = partial(legs_by_sea, group, on_progress=hear) if by_sea else partial(_direct_legs, group)
            return _remembered((group.name, by_sea), starts, sailings, measure)

        def joined(starts: Sequence[Start], sailings: Sequence[Sailing]) -> LegsByStart:
            parts = [of_group(index, starts, sailings) for index in range(len(self.groups))]
            legs = {}
            for start, sailing in product(starts, sailings):
                out_h = self._in_order([part[start, sailing].out_h for part in parts])
                back_h = self._in_order([part[start, sailing].back_h for part in parts])
                nm = self._in_order([part[start, sailing].nm for part in parts])
                legs[start, sailing] = Legs(out_h, out_h if np.array_equal(out_h, back_h) else back_h, nm)
            return legs

        if len(self.groups) == 1:
            return of_group(0, starts, sailings)
        return _remembered((self._name, by_sea), starts, sailings, joined)

    def inland(self) -> list[int]:
        """The rows of the incidents that are far from open water and from every channel."""
        is_inland = [
            (group.ends.reach_nm < 0) & (np.abs(group.positions[:, 1]) <= MAX_LATITUDE) for group in self.groups
        ]
        return np.flatnonzero(self._in_order([each.astype(float) for each in is_inland])).tolist()

    def _hear(self, on_progress: OnProgress, index: int, fraction: float) -> None:
        on_progress((sum(map(len, self._rows[:index])) + fraction * len(self._rows[index])) / self._count)

    def _in_order(self, parts: Sequence[Floats]) -> Floats:
        """The values of every group, in the order of the incidents."""
        whole = np.empty(self._count)
        for rows, values in zip(self._rows, parts, strict=True):
            whole[rows] = values
        return whole


def _remembered(
    name: tuple[str, bool],
    starts: Sequence[Start],
    sailings: Sequence[Sailing],
    measure: Callable[[Sequence[Start], Sequence[Sailing]], LegsByStart],
) -> LegsByStart:
    """Only the starts and the sailings that lack some legs in memory are measured."""
    wanted = list(product(starts, sailings))
    found = {key: legs for key in wanted if (legs := _legs.get((name, key))) is not None}
    if missing := [key for key in wanted if key not in found]:
        new_starts = list(dict.fromkeys(start for start, _ in missing))
        new_sailings = list(dict.fromkeys(sailing for _, sailing in missing))
        for key, legs in measure(new_starts, new_sailings).items():
            for column in legs:
                column.flags.writeable = False
            size = legs.nm.nbytes * len(set(map(id, legs))) + _BYTES_BESIDES_VALUES
            found[key] = _legs.keep((name, key), legs, size)
    return found


def _direct_legs(group: IncidentGroup, starts: Sequence[Start], sailings: Sequence[Sailing]) -> LegsByStart:
    ends, legs = vectors_of(group.positions), {}
    for start in starts:
        home: Floats = np.broadcast_to(vectors_of(start.position), ends.shape)
        nm = arc_nm(home, ends)
        both_ways_nm = 2 * nm
        for sailing in sailings:
            hours = [nm / sailing.speed_kn] if sailing.calm else hours_on_arcs(home, ends, sailing)
            legs[start, sailing] = Legs(hours[0], hours[-1], both_ways_nm)
    return legs


@lru_cache(maxsize=1_000)
def _track_by_sea(start: Start, end: LonLat, waters: Waters) -> tuple[LonLat, ...]:
    departures = departures_from([start, Start(end, None)])
    ways = sea_ways(departures.positions, departures.reaches, waters, lambda _: None)
    if abs(end[1]) > MAX_LATITUDE or np.isinf(ways.nm[0, 1] + departures.approach_nm(waters.closed)[0]):
        return start.position, end
    return departures.track(ways, 0, 1)


def _with_reserves(scenario: Scenario, rows: Sequence[int]) -> Scenario:
    return scenario.model_copy(update={"reserves": tuple(scenario.reserves[row] for row in rows)})


def _starts_of(scenario: Scenario) -> list[Start]:
    refuse_misplaced(scenario.model_copy(update={"points": ()}))
    approaches = approaches_of(scenario)
    return [Start((reserve.lon, reserve.lat), approaches.get(reserve.id)) for reserve in scenario.reserves]


def _goes_by_sea(scenario: Scenario, craft: ShipClass) -> bool:
    return scenario.distance.mode == "sea" and not craft.flies


def _sailing_of(scenario: Scenario, craft: ShipClass) -> Sailing:
    return Sailing(craft.speed_kn, *((0.0, 0.0) if craft.flies else scenario.sea_state.drift))


def _waters_in(scenario: Scenario, month: int | None) -> Waters:
    """For an incident of that month, or of none."""
    if scenario.distance.mode != "sea":
        return Waters()
    closed = [area for area in scenario.closed_waters if area.is_closed_in(month or scenario.sea_state.month)]
    return Waters(polygons_of(closed), scenario.channels)


def _notices(scenario: Scenario, inland: int) -> Iterator[str]:
    if scenario.distance.mode == "matrix" and scenario.incidents:
        yield tr("The distance table has no incidents, so the miles to them are great circles.")
    if scenario.distance.mode == "sea":
        yield from _unreachable(scenario, inland)
    yield from map(translated, approach_notices(scenario, {reserve.id for reserve in scenario.reserves}))


def _unreachable(scenario: Scenario, inland: int) -> Iterator[str]:
    uncharted = int((np.abs(scenario.incidents.positions[:, 1]) > MAX_LATITUDE).sum())
    if inland:
        yield trn(
            "{count:,} incident lies more than {limit:g} nm from open water or a channel, so no ship can reach it.",
            "{count:,} incidents lie more than {limit:g} nm from open water or a channel, so no ship can reach them.",
            inland,
            limit=MAX_INLAND_NM,
        )
    if uncharted:
        yield trn(
            "{count:,} incident lies beyond {most:g}° of latitude, where no sea routes are charted.",
            "{count:,} incidents lie beyond {most:g}° of latitude, where no sea routes are charted.",
            uncharted,
            most=MAX_LATITUDE,
        )
