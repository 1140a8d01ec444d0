"""Ways by sea from reserves to incidents. Each reserve's are read from the disk cache, or searched for and saved."""

import hashlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.drift import Sailing
from geodata.recent import Recent
from geodata.sea import store
from geodata.sea.approaches import Approach, Departures
from geodata.sea.ends import Ends
from geodata.sea.selection import Waters
from geodata.sphere import Floats
from memd_core.replay.legs import Legs
from memd_core.scenario import SeaState
from memd_core.travel import LonLat

if TYPE_CHECKING:
    from geodata.sea.outward import WaysOut

# Reserves that are searched from in one go. More would share more of the work on channels, but need more memory.
_BATCH = 25
# About what the searches from one reserve hold for each incident, with their share of those from the channels' gates.
_SEARCH_BYTES = 64

_ends: Recent[Ends] = Recent(30 * 2**20)
# With these, a new speed or drift needs no new search.
_searches: "Recent[tuple[Sequence[Start], WaysOut]]" = Recent(200 * 2**20)


class Start(NamedTuple):
    """All that ways by sea depend on at the reserve's end."""

    position: LonLat
    approach: Approach | None


@dataclass(frozen=True, eq=False)
class IncidentGroup:
    """The positions of some incidents that have the same waters."""

    positions: Floats
    waters: Waters

    @cached_property
    def name(self) -> str:
        """Equal for equal groups, in any process."""
        return hashlib.sha256(_name_of(self.waters).encode() + self.positions.tobytes()).hexdigest()[:32]

    @property
    def ends(self) -> Ends:
        name = f"ends-{self.name}"
        if (ends := _ends.get(name)) is not None:
            return ends
        if (arrays := store.load(name)) is None:
            arrays = Ends.at(self.positions, self.waters.channels)._asdict()
            store.save(name, arrays)
        return _ends.keep(name, Ends(**arrays), sum(each.nbytes for each in arrays.values()))


def legs_by_sea(
    group: IncidentGroup, starts: Sequence[Start], sailings: Collection[Sailing], on_progress: Callable[[float], None]
) -> dict[tuple[Start, Sailing], Legs]:
    """The same numbers whether they are read or searched for."""
    files: dict[str, store.Arrays] = {}
    unknown = []
    for start in starts:
        names = [_file_name(group, start, sailing) for sailing in (None, *sailings)]
        files |= {name: arrays for name in names if (arrays := store.load(name)) is not None}
        if not all(name in files for name in names):
            unknown.append(start)

    waiting = set(unknown)
    while waiting:
        on_progress(1 - len(waiting) / len(unknown))
        batch, ways = _ways_from_some(group, [start for start in unknown if start in waiting])
        rows = {start: row for row, start in enumerate(batch) if start in waiting}
        found: dict[str, store.Arrays] = {}
        for sailing in (None, *sailings):
            names_by_row = {row: _file_name(group, start, sailing) for start, row in rows.items()}
            if new := {row: name for row, name in names_by_row.items() if name not in files}:
                key, values = ("nm", ways.nm) if sailing is None else ("lost_h", _hours_lost(ways, sailing))
                found |= {name: {key: values[row]} for row, name in new.items()}
        store.save_all(found)
        files |= found
        waiting -= rows.keys()

    legs = {}
    for start in starts:
        nm = files[_file_name(group, start, None)]["nm"]
        both_ways_nm = 2 * nm
        for sailing in sailings:
            hours = [nm / sailing.speed_kn + lost for lost in files[_file_name(group, start, sailing)]["lost_h"]]
            legs[start, sailing] = Legs(hours[0], hours[-1], both_ways_nm)
    return legs


def departures_from(starts: Sequence[Start]) -> Departures:
    return Departures(
        tuple(start.approach.mouth if start.approach else start.position for start in starts),
        {row: start.approach for row, start in enumerate(starts) if start.approach},
    )


def forget() -> None:
    """Drop what is held in memory. The disk cache stays."""
    _ends.clear()
    _searches.clear()


def _ways_from_some(group: IncidentGroup, starts: Sequence[Start]) -> "tuple[Sequence[Start], WaysOut]":
    """The ways from a batch of starts that has at least one of these."""
    from geodata.sea.outward import ways_to  # Needs numba, which ways that are known already can do without.

    for start in starts:
        if (known := _searches.get((group.name, start))) is not None:
            return known
    batch = starts[:_BATCH]
    ways = ways_to(group.ends, departures_from(batch), group.waters, SeaState())
    for start in batch:
        _searches.keep((group.name, start), (batch, ways), _SEARCH_BYTES * len(group.positions) + 2**20)
    return batch, ways


def _hours_lost(ways: "WaysOut", sailing: Sailing) -> NDArray[np.float32]:
    """To drift and speed limits, by start: a row for the way out and, unless it is calm, one for the way back.

    These are small beside the hours themselves, so half the bytes hold them well enough.
    """
    # To sail back in a drift takes as long as to sail out in the opposite drift.
    directions = (
        [sailing] if sailing.calm else [sailing, Sailing(sailing.speed_kn, -sailing.east_kn, -sailing.north_kn)]
    )
    lost = np.zeros((len(ways.nm), len(directions), ways.nm.shape[1]), dtype=np.float32)
    for column, direction in enumerate(directions):
        np.subtract(
            ways.hours_at(direction), ways.nm / sailing.speed_kn, out=lost[:, column], where=np.isfinite(ways.nm)
        )
    return lost


def _file_name(group: IncidentGroup, start: Start, sailing: Sailing | None) -> str:
    """With no sailing, that of the miles."""
    return "sorties-" + hashlib.sha256(repr((group.name, start, sailing)).encode()).hexdigest()[:32]


@lru_cache(maxsize=16)
def _name_of(waters: Waters) -> str:
    return hashlib.sha256(repr(waters).encode()).hexdigest()
