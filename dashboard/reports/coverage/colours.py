"""The colours of the bands. They darken in order, and what is not reached is hatched, so greyscale tells them apart."""

from collections.abc import Sequence

from geodata.coverage.bands import Band

HATCH = "#c9702e"

_SOONEST_FIRST = ("#58a6cf", "#86c6d2", "#b1dfcc", "#d9f0d0")
_BY_KIND = {
    "twice": _SOONEST_FIRST[0],
    "once": _SOONEST_FIRST[2],
    "not_reached": "#f8fafc",
    "won": _SOONEST_FIRST[0],
    "lost": "#f0a04b",
    "kept": "#d5dde3",
}


def colours_of(bands: Sequence[Band]) -> list[str]:
    """Bands with hours go by those, and the others by their kind."""
    ends = sorted({band.to_h for band in bands if band.to_h is not None})
    return [_BY_KIND[band.kind] if band.to_h is None else _SOONEST_FIRST[ends.index(band.to_h)] for band in bands]
