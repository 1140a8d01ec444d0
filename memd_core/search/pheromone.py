"""The pheromone that good plans lay on their arcs, and that later ants follow."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from memd_core.search.records import Indices, Trail, Voyage

_FAINTEST = 0.01
Arc = tuple[int, int]


class Pheromone:
    """Sparse, so that it grows with the deliveries and not with their square. Depot k is node n + k."""

    def __init__(self, deliveries: int, depots: int) -> None:
        self._depots = range(deliveries, deliveries + depots)
        # An arc belongs to the load that it leads to, or to the load that it leaves for home.
        self._arcs: list[dict[Arc, float]] = [{} for _ in range(deliveries)]

    def lay(self, voyages: Iterable[Voyage], evaporation: float) -> None:
        """Let the trails round these voyages' loads fade by a share, and lay as much anew on their arcs."""
        for voyage in voyages:
            for load in voyage.loads:
                faded = ((arc, amount * (1 - evaporation)) for arc, amount in self._arcs[load].items())
                self._arcs[load] = {arc: amount for arc, amount in faded if amount > _FAINTEST}
            for owner, arc in self._arcs_of(voyage):
                self._arcs[owner][arc] = self._arcs[owner].get(arc, 0.0) + evaporation

    def trail(self, members: Indices) -> Trail:
        """The arcs among these loads and the depots, numbered as in their problem."""
        local = {node: index for index, node in enumerate([*members.tolist(), *self._depots])}
        arcs = sorted(
            (local[tail], local[head], amount)
            for load in members
            for (tail, head), amount in self._arcs[load].items()
            if tail in local
        )
        tails, heads, amounts = np.array(arcs, float).reshape(-1, 3).T
        return Trail(np.searchsorted(tails, np.arange(len(local) + 1)), heads.astype(np.int64), amounts.copy())

    def _arcs_of(self, voyage: Voyage) -> Iterator[tuple[int, Arc]]:
        depot = self._depots[voyage.depot]
        return zip((*voyage.loads, voyage.loads[-1]), pairwise((depot, *voyage.loads, depot)), strict=True)
