"""Whether reserves with a limited stock or fleet can supply the points that they reach."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from memd_core.leader.reach import Reach
from memd_core.limits import ROUNDING, TOLERANCE
from memd_core.model.deliveries import Delivery, worst_load
from memd_core.model.instance import Instance
from memd_core.model.surge import counted_shares

_FLOW_SCALE = 1e9  # SciPy's maximum flow takes 32-bit whole numbers.


@dataclass(frozen=True, eq=False)
class Supply:
    """`room[r]` is the most that a reserve can send; `need[p]` never overstates what a point takes of it.

    The room is a hair too large, so that rounding never makes a shortfall.
    """

    room: NDArray[np.float64]
    need: NDArray[np.float64]

    @classmethod
    def of(cls, instance: Instance, reach: Reach, fill: float = 1.0) -> Self:
        """With `fill` below 1, ships count as only so full, and a shortfall is no longer a proof."""
        scenario, deliveries = instance.scenario, instance.deliveries
        room = np.full(len(scenario.reserves), np.inf)
        for index, reserve in enumerate(scenario.reserves):
            if reserve.stock is not None:
                room[index] = reserve.stock + TOLERANCE
            if reserve.max_ships is not None:
                room[index] = min(room[index], reserve.max_ships * (fill * scenario.fleet.capacity + TOLERANCE))
        need = np.zeros(len(scenario.points))
        np.add.at(need, np.array([delivery.point for delivery in deliveries], int), use_of(instance))
        return cls(room * (1 + 10 * ROUNDING), need[reach.points])

    @property
    def limited(self) -> bool:
        return bool(np.isfinite(self.room).any())

    def offered(self, reach: Reach, group: NDArray[np.bool_]) -> NDArray[np.float64]:
        """The most that each reserve can give to this group of points."""
        return np.minimum(self.room, reach.possible[:, group] @ self.need[group])

    def starved_group(self, reach: Reach, reserves: NDArray[np.intp]) -> NDArray[np.bool_] | None:
        """Points that together need more than these reserves can give them, found as a minimum cut."""
        if not (len(self.need) and np.isfinite(self.room[reserves]).any()):
            return None
        from scipy.sparse import csr_array  # Only scenarios with limits pay for this import.
        from scipy.sparse.csgraph import breadth_first_order, maximum_flow

        points, total = len(self.need), self.need.sum()
        source, sink = points + len(reserves), points + len(reserves) + 1
        rows, columns = np.nonzero(reach.possible[reserves])
        tails = np.r_[np.full(points, source), columns, points + np.arange(len(reserves))]
        heads = np.r_[np.arange(points), points + rows, np.full(len(reserves), sink)]
        units = np.r_[self.need, np.full(len(rows), 2 * total), np.minimum(self.room[reserves], 2 * total)]
        network = csr_array(((units * _FLOW_SCALE / total).astype(np.int32), (tails, heads)), shape=(sink + 1,) * 2)
        residual = network - maximum_flow(network, source, sink).flow
        group = np.isin(np.arange(points), breadth_first_order(residual > 0, source, return_predecessors=False))
        return group if self.offered(reach, group)[reserves].sum() < self.need[group].sum() else None


def use_of(instance: Instance) -> NDArray[np.float64]:
    """For each delivery: its units and a share of its surge. Over any of them, the sum is at most their worst load."""
    deliveries = instance.deliveries
    shares = counted_shares([delivery.surge for delivery in deliveries], instance.scenario.uncertainty.gamma)
    return np.array(
        [delivery.units + share * delivery.surge for delivery, share in zip(deliveries, shares, strict=True)]
    )


def cargo_share(instance: Instance) -> float:
    """An estimate of the share of a full ship that is cargo. The rest is kept free against a surge."""
    gamma, capacity = instance.scenario.uncertainty.gamma, instance.scenario.fleet.capacity
    ships: list[list[Delivery]] = [[]]
    for delivery in instance.deliveries:
        if worst_load([*ships[-1], delivery], gamma) > capacity + TOLERANCE:
            ships.append([])
        ships[-1].append(delivery)
    return worst_load(instance.deliveries, gamma) / sum(worst_load(ship, gamma) for ship in ships)
