"""Choosing the next region of a large routing: ships that sail near each other."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from memd_core.search.records import NONE, Indices
from memd_core.search.routing import Routing, Voyage
from memd_core.search.tables import Tables

_FEWEST_SHIPS = 4


def choose_region(
    tables: Tables, routing: Routing, centre: int, locked: NDArray[np.bool_], size: int, rng: np.random.Generator
) -> tuple[list[Voyage], Indices]:
    """Whole voyages round the centre load, and their loads with any unplaced ones among them.

    Voyages that call at a `locked` site are left out, so that regions searched at once share no point.
    """
    sites = tables.loads["site"]
    unplaced = [Voyage(NONE, (load,)) for load in np.flatnonzero(routing.depot == NONE).tolist()]
    groups = [*routing.voyages, *unplaced]
    loads = np.fromiter(chain.from_iterable(group.loads for group in groups), np.int64)
    stops = np.array([len(group.loads) for group in groups])
    starts = np.cumsum(stops) - stops
    miles = tables.instance.travel.nm[sites[centre], sites[loads]]
    apart = np.minimum.reduceat(miles, starts) + np.add.reduceat(miles, starts) / stops
    # Ships with room to spare are drawn in from farther away: only together can their slack free a ship.
    fullness = np.add.reduceat(tables.loads["units"][loads], starts) / tables.rules["capacity"][0]
    apart *= rng.uniform(1, 1.5, len(groups)) * np.minimum(1.0, fullness / np.median(fullness)) ** 2
    free = np.flatnonzero(~np.logical_or.reduceat(locked[sites[loads]], starts))
    ranked = free[np.argsort(apart[free], kind="stable")]
    enough = max(int(np.searchsorted(np.cumsum(stops[ranked]), size)) + 1, _FEWEST_SHIPS)
    chosen = [groups[index] for index in ranked[:enough]]
    members = np.sort(np.fromiter(chain.from_iterable(group.loads for group in chosen), np.int64))
    return [group for group in chosen if group.depot != NONE], members
