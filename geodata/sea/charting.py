"""Adds sites to a set of sea legs, searching only from the new ones."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait

import numpy as np

from geodata.sea import uncompiled
from geodata.sea.closed import Polygons
from geodata.sea.legs import NONE, SeaLegs, grained
from geodata.sea.open_water import open_water
from geodata.sea.search import Tree, navigator, search_threads
from geodata.sphere import Floats, arc_nm, vectors_of
from memd_core.travel import LonLat

# The shares of the progress bar that have passed once the mesh is loaded, and once every site has its berth.
_LOADED, _BERTHED = 0.15, 0.4
_POLL_S = 0.2


def extended(
    known: SeaLegs,
    added: Sequence[LonLat],
    closed: Polygons,
    on_progress: Callable[[float], None],
    *,
    compile_now: bool = False,
) -> SeaLegs:
    """The known sites followed by the added ones, with the ways between all of them."""
    water = open_water(closed)
    positions = np.concatenate([known.positions, added])
    size, old = len(positions), len(known.positions)
    compiled = compile_now or not uncompiled.is_quicker(size * len(added))
    afloat, triangles, bodies = water.berths(
        [(lon, lat) for lon, lat in positions.tolist()],
        lambda row: on_progress(_LOADED + (_BERTHED - _LOADED) * row / size),
    )
    by_triangle = np.argsort(triangles, kind="stable")
    sites = vectors_of(positions)
    approach_nm = grained(arc_nm(sites, afloat))

    nm = np.where(np.eye(size), 0.0, np.inf)
    last_turn = np.full((size, size), NONE, dtype=np.int32)
    nm[:old, :old], last_turn[:old, :old] = known.nm, known.last_turn
    turns, turn_before, turn_owner = [known.turns], [known.turn_before], [known.turn_owner]
    turn_count = len(known.turns)
    sources = old + _outermost_first(sites[old:], sites)
    # Each site is searched for by the sources that come before it. The known sites come after them all.
    place = np.full(size, size)
    place[sources] = np.arange(len(sources))
    abandoned = threading.Event()

    def stop_if_abandoned() -> None:
        if abandoned.is_set():
            raise CancelledError

    def search_from(source: int) -> tuple[np.ndarray, Tree]:
        targets = by_triangle[((place > place[source]) & (bodies == bodies[source]) & (bodies != NONE))[by_triangle]]
        with navigator(water.mesh) as searcher:
            ends = afloat[targets], triangles[targets].astype(np.int32)
            tree = searcher.tree(afloat[source], int(triangles[source]), *ends, stop_if_abandoned, compiled=compiled)
        return targets, tree

    # How long a search will take is not known, so each wait covers a share of what is left of the progress bar.
    left = 1 - _BERTHED
    threads = ThreadPoolExecutor(search_threads() if compiled else 1)
    try:
        searches = [threads.submit(search_from, source) for source in sources.tolist()]
        for done, (source, search) in enumerate(zip(sources.tolist(), searches, strict=True)):
            share = 1 / (len(added) - done + 1)
            while not wait([search], _POLL_S).done:
                left *= 1 - 0.02 * share
                on_progress(1 - left)
            targets, tree = search.result()
            nm[source, targets] = nm[targets, source] = approach_nm[source] + tree.miles + approach_nm[targets]
            last_turn[source, targets] = tree.last_turn + turn_count
            turns.append(tree.turns)
            turn_before.append(np.where(tree.turn_before == NONE, NONE, tree.turn_before + turn_count))
            turn_owner.append(np.full(len(tree.turns), source, dtype=np.int32))
            turn_count += len(tree.turns)
            left *= 1 - share
            on_progress(1 - left)
    finally:
        abandoned.set()
        threads.shutdown(wait=False, cancel_futures=True)
    return SeaLegs(
        positions,
        sites,
        afloat,
        nm,
        last_turn,
        np.concatenate(turns),
        np.concatenate(turn_before),
        np.concatenate(turn_owner),
    )


def _outermost_first(added: Floats, sites: Floats) -> np.ndarray:
    """A pair is searched from whichever comes first, so a stray site costs one long search, not one for every other."""
    return np.argsort((added * sites.mean(axis=0)).sum(axis=1), kind="stable")
