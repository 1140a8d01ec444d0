"""The pheromone that good plans lay on their arcs, and that guides later ants and tabu search."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from memd_core.search.records import Indices, SearchRoute, Trail

_FAINTEST = 0.01
Arc = tuple[int, int]


class Pheromone:
    """Sparse, so that it grows with the deliveries and not with their square. Reserve k is node n + k."""

    def __init__(self, deliveries: int, reserves: int) -> None:
        self._reserves = range(deliveries, deliveries + reserves)
        # An arc belongs to the delivery that it leads to, or to the delivery that it leaves for home.
        self._arcs: list[dict[Arc, float]] = [{} for _ in range(deliveries)]

    def lay(self, routes: Iterable[SearchRoute], evaporation: float) -> None:
        """Let the trails round these routes' deliveries fade by a share, and lay as much anew on their arcs."""
        for route in routes:
            for delivery in route.deliveries:
                faded = ((arc, amount * (1 - evaporation)) for arc, amount in self._arcs[delivery].items())
                self._arcs[delivery] = {arc: amount for arc, amount in faded if amount > _FAINTEST}
            reserve = self._reserves[route.reserve]
            owners = (*route.deliveries, route.deliveries[-1])
            for owner, arc in zip(owners, pairwise((reserve, *route.deliveries, reserve)), strict=True):
                self._arcs[owner][arc] = self._arcs[owner].get(arc, 0.0) + evaporation

    def trail(self, members: Indices, *, both_ways: bool = False) -> Trail:
        """The arcs among these deliveries and the reserves, numbered as in their problem.

        Where the hour of a stop costs nothing, a route is as good backwards, so its arcs count `both_ways`.
        """
        local = {node: index for index, node in enumerate([*members.tolist(), *self._reserves])}
        laid = {
            (local[tail], local[head]): amount
            for delivery in members
            for (tail, head), amount in self._arcs[delivery].items()
            if tail in local
        }
        if both_ways:
            laid |= {
                arc: min(1.0, amount + laid.get((head, tail), 0.0))
                for (tail, head), amount in laid.items()
                for arc in ((tail, head), (head, tail))
            }
        arcs = sorted((*arc, amount) for arc, amount in laid.items())
        tails, heads, amounts = np.array(arcs, float).reshape(-1, 3).T
        return Trail(np.searchsorted(tails, np.arange(len(local) + 1)), heads.astype(np.int64), amounts.copy())
