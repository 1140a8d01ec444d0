"""A route's saved path, read as the legs between its calls."""

from collections.abc import Sequence
from itertools import pairwise

from geodata.sphere import arc_nm, vectors_of
from memd_core.travel import LonLat

Leg = tuple[LonLat, ...]


def legs_between(path: Leg, calls: Sequence[LonLat]) -> list[Leg]:
    """The path cut at each call. The last leg is the way home."""
    vectors, cuts = vectors_of(path), [0]
    for call in vectors_of(calls):
        # A place may have two longitudes, so distances are compared. Rounding them finds the first passing.
        cuts.append(cuts[-1] + int(arc_nm(call, vectors[cuts[-1] :]).round(6).argmin()))
    return [path[start : end + 1] for start, end in pairwise([*cuts, len(path) - 1])]
