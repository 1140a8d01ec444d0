"""Sea legs for any list of positions: remembered, read from disk, or charted from the nearest known list."""

import hashlib
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import fields
from functools import lru_cache

import numpy as np

from geodata.sea import store
from geodata.sea.closed import Polygons
from geodata.sea.legs import SeaLegs
from memd_core.travel import LonLat

Positions = tuple[LonLat, ...]

_recent: deque[tuple[str, SeaLegs]] = deque(maxlen=6)


def sea_legs(positions: Positions, closed: Polygons, on_progress: Callable[[float], None]) -> SeaLegs:
    """The same numbers whichever way they are come by. A position far inland or in closed water has no way."""
    name = _name_of(positions, closed)
    with _lock_for(name):
        if (legs := known_legs(positions, closed)) is None:
            legs = _charted(_normalised(positions), closed, on_progress)
            store.save(name, vars(legs))
            _recent.appendleft((name, legs))
        return legs


def known_legs(positions: Positions, closed: Polygons) -> SeaLegs | None:
    """Those between just these positions, if they have been charted before."""
    name = _name_of(positions, closed)
    legs = dict(list(_recent)).get(name)
    if legs is None and (legs := _stored(name)):
        _recent.appendleft((name, legs))
    return legs


def forget() -> None:
    """Drop the legs held in memory. The disk cache stays."""
    _recent.clear()


def _normalised(positions: Positions) -> Positions:
    return tuple((180.0 if lon == -180 else lon, lat) for lon, lat in positions)


def _name_of(positions: Positions, closed: Polygons) -> str:
    return _prefix_for(closed) + hashlib.sha256(np.array(_normalised(positions)).tobytes()).hexdigest()[:32]


@lru_cache(maxsize=16)
def _prefix_for(closed: Polygons) -> str:
    """Legs are only ever used again with just the same waters closed."""
    return hashlib.sha256(repr(closed).encode()).hexdigest()[:24] + "-"


@lru_cache(maxsize=16)
def _lock_for(name: str) -> threading.Lock:
    """Two callers that want the same legs share the work, and neither holds up one that wants others."""
    return threading.Lock()


def _stored(name: str | None) -> SeaLegs | None:
    arrays = store.load(name) if name else None
    if arrays is None or arrays.keys() != {field.name for field in fields(SeaLegs)}:
        return None
    return SeaLegs(**arrays)


def _charted(positions: Positions, closed: Polygons, on_progress: Callable[[float], None]) -> SeaLegs:
    wanted, prefix = set(positions), _prefix_for(closed)
    candidates = [legs for name, legs in list(_recent) if name.startswith(prefix)]
    candidates = candidates or [_stored(store.latest(prefix)) or SeaLegs.empty()]
    legs = max(candidates, key=lambda candidate: len(wanted & _rows_of(candidate).keys()))
    known = _rows_of(legs)
    if added := sorted(wanted - known.keys()):
        on_progress(0.0)
        from geodata.sea.charting import extended  # Needs numba, which legs that are known already can do without.

        kept = np.array([row for position, row in known.items() if position in wanted], dtype=np.int32)
        legs = extended(legs.only(kept), added, closed, on_progress)
        on_progress(1.0)
    rows = _rows_of(legs)
    return legs.only(np.array([rows[position] for position in positions], dtype=np.int32))


def _rows_of(legs: SeaLegs) -> dict[LonLat, int]:
    """A position that is listed twice goes by its last row, as in `SeaLegs.only`."""
    return {(lon, lat): row for row, (lon, lat) in enumerate(legs.positions.tolist())}
