"""Sea legs for any list of positions: remembered, read from disk, or charted from the nearest known list."""

import hashlib
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import fields
from functools import lru_cache

import numpy as np

from geodata.sea import store
from geodata.sea.legs import SeaLegs
from memd_core.travel import LonLat

Positions = tuple[LonLat, ...]

_recent: deque[tuple[Positions, SeaLegs]] = deque(maxlen=4)


def sea_legs(positions: Positions, on_progress: Callable[[float], None]) -> SeaLegs:
    """The same numbers whichever way they are come by. Every position must be on the water or the coast."""
    positions = _normalised(positions)
    with _lock_for(positions):
        for known, legs in list(_recent):
            if known == positions:
                return legs
        name = _name_of(positions)
        stored = _stored(name)
        legs = stored or _charted(positions, on_progress)
        if not stored:
            store.save(name, vars(legs))
        _recent.appendleft((positions, legs))
        return legs


def is_charted(positions: Positions) -> bool:
    """Whether legs between just these positions have been charted before."""
    positions = _normalised(positions)
    return any(known == positions for known, _ in list(_recent)) or store.holds(_name_of(positions))


def forget() -> None:
    """Drop the legs held in memory. The disk cache stays."""
    _recent.clear()


def _normalised(positions: Positions) -> Positions:
    return tuple((180.0 if lon == -180 else lon, lat) for lon, lat in positions)


def _name_of(positions: Positions) -> str:
    return hashlib.sha256(np.array(positions).tobytes()).hexdigest()[:32]


@lru_cache(maxsize=16)
def _lock_for(positions: Positions) -> threading.Lock:
    """Two callers that want the same legs share the work, and neither holds up one that wants others."""
    return threading.Lock()


def _stored(name: str | None) -> SeaLegs | None:
    arrays = store.load(name) if name else None
    if arrays is None or arrays.keys() != {field.name for field in fields(SeaLegs)}:
        return None
    return SeaLegs(**arrays)


def _charted(positions: Positions, on_progress: Callable[[float], None]) -> SeaLegs:
    wanted = set(positions)
    candidates = [legs for _, legs in list(_recent)] or [_stored(store.latest()) or SeaLegs.empty()]
    legs = max(candidates, key=lambda candidate: len(wanted & _rows_of(candidate).keys()))
    known = _rows_of(legs)
    if added := sorted(wanted - known.keys()):
        on_progress(0.0)
        from geodata.sea.charting import extended  # Needs numba, which legs that are known already can do without.

        kept = np.array([row for position, row in known.items() if position in wanted], dtype=np.int32)
        legs = extended(legs.only(kept), added, on_progress)
        on_progress(1.0)
    rows = _rows_of(legs)
    return legs.only(np.array([rows[position] for position in positions], dtype=np.int32))


def _rows_of(legs: SeaLegs) -> dict[LonLat, int]:
    """A position that is listed twice goes by its last row, as in `SeaLegs.only`."""
    return {(lon, lat): row for row, (lon, lat) in enumerate(legs.positions.tolist())}
