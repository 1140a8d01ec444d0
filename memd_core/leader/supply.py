"""Whether reserves with a limited stock or fleet can supply the points that they reach."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from memd_core.leader.reach import Reach
from memd_core.limits import ROUNDING, TOLERANCE
from memd_core.model.deliveries import ALL_LEVELS, Delivery, worst_load
from memd_core.model.instance import Instance
from memd_core.model.surge import counted_shares

_FLOW_SCALE = 1e9  # SciPy's maximum flow takes 32-bit whole numbers.


@dataclass(frozen=True, eq=False)
class Supply:
    """`room[r]` is the most that a reserve can send; `need[p]` never overstates what a point takes of it.

    `total` is the most that all the craft can carry. Rooms are slightly too large, so that rounding never makes a
    shortfall. A case is `limited` if stock or craft can run out.

    `by_level` has the same for each level whose stock is limited somewhere. A point takes every level from one
    reserve, so `fits[r, p]` is then false where the reserve has too little of any.
    """

    room: NDArray[np.float64]
    need: NDArray[np.float64]
    total: float
    limited: bool
    fits: NDArray[np.bool_]
    level: int = ALL_LEVELS
    by_level: tuple["Supply", ...] = ()

    @classmethod
    def of(cls, instance: Instance, reach: Reach, fill: float = 1.0) -> Self:
        """With `fill` below 1, ships count as only so full, and a shortfall is no longer a proof."""
        scenario = instance.scenario
        room, holds = np.zeros(len(scenario.reserves)), fill * _capacities(instance) + TOLERANCE
        for index, reserve in enumerate(scenario.reserves):
            ships = np.inf if reserve.max_ships is None else reserve.max_ships
            for ship_class in np.argsort(-holds):
                sent = min(ships, instance.most_craft[ship_class, index])
                room[index] += sent * holds[ship_class]
                ships = 0 if np.isinf(sent) else ships - sent
        total = float(most_of_each_class(instance, range(len(room))) @ holds) * (1 + 10 * ROUNDING)
        rooms = instance.stocks + TOLERANCE
        rooms[ALL_LEVELS] = np.minimum(rooms[ALL_LEVELS], room)
        rooms *= 1 + 10 * ROUNDING
        needs = np.zeros((len(rooms), len(reach.points)))
        np.add.at(needs.T, reach.columns, stock_use_of(instance).T)
        levels = [level for level in range(1, len(rooms)) if needs[level].any() and np.isfinite(rooms[level]).any()]
        fits = np.asarray((needs[:, None, :] <= rooms[:, :, None]).all(axis=0)) | (not levels)
        by_level = tuple(cls(rooms[level], needs[level], np.inf, True, fits, level) for level in levels)
        limited = bool(levels or np.isfinite(rooms[ALL_LEVELS]).any()) or instance.limits_craft
        return cls(rooms[ALL_LEVELS], needs[ALL_LEVELS], total, limited, fits, by_level=by_level)

    @property
    def parts(self) -> tuple["Supply", ...]:
        """All levels together, and then each limited level. A plan must keep within every part."""
        return (self, *self.by_level)

    def may_run_out(self, reserves: NDArray[np.intp] | list[int]) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite([part.room[reserves] for part in self.parts]).any(axis=0))

    def filled_to(self, fill: float) -> Self:
        return replace(self, room=self.room * fill, by_level=tuple(part.filled_to(fill) for part in self.by_level))

    def offered(self, reach: Reach, group: NDArray[np.bool_]) -> NDArray[np.float64]:
        """The most that each reserve can give to this group of points."""
        return np.minimum(self.room, (reach.possible & self.fits)[:, group] @ self.need[group])

    def starved_group(self, reach: Reach, reserves: NDArray[np.intp]) -> NDArray[np.bool_] | None:
        """Points that together need more than these reserves can give them, found as a minimum cut."""
        if not (self.need.any() and np.isfinite(self.room[reserves]).any()):
            return None
        from scipy.sparse import csr_array  # Only scenarios with limits pay for this import.
        from scipy.sparse.csgraph import breadth_first_order, maximum_flow

        points, total = len(self.need), self.need.sum()
        source, sink = points + len(reserves), points + len(reserves) + 1
        rows, columns = np.nonzero((reach.possible & self.fits)[reserves])
        tails = np.r_[np.full(points, source), columns, points + np.arange(len(reserves))]
        heads = np.r_[np.arange(points), points + rows, np.full(len(reserves), sink)]
        units = np.r_[self.need, np.full(len(rows), 2 * total), np.minimum(self.room[reserves], 2 * total)]
        network = csr_array(((units * _FLOW_SCALE / total).astype(np.int32), (tails, heads)), shape=(sink + 1,) * 2)
        residual = network - maximum_flow(network, source, sink).flow
        group = np.isin(np.arange(points), breadth_first_order(residual > 0, source, return_predecessors=False))
        return group if self.offered(reach, group)[reserves].sum() < self.need[group].sum() else None


class Shortage(NamedTuple):
    """Deliveries that only these classes can make, and that need more than all their craft can carry."""

    classes: list[int]
    deliveries: NDArray[np.bool_]
    need: float
    room: float


def craft_shortage(instance: Instance, reach: Reach, reserves: Collection[int]) -> Shortage | None:
    """A proof that these reserves have too few craft, however they are stationed."""
    if not instance.limits_craft:
        return None
    able = np.asarray(reach.class_reaches[:, sorted(reserves)].any(axis=1))
    return next(class_shortages(instance, reserves, able, stock_use_of(instance)[ALL_LEVELS]), None)


def class_shortages(
    instance: Instance, reserves: Collection[int], able: NDArray[np.bool_], use: NDArray[np.float64]
) -> Iterator[Shortage]:
    """What only some classes can deliver must fit into all their craft together. `able` is by class and delivery."""
    rooms = most_of_each_class(instance, reserves) * (_capacities(instance) + TOLERANCE) * (1 + 10 * ROUNDING)
    for group in (*np.unique(able.T, axis=0), able.any(axis=1)):
        confined = np.asarray(~able[~group].any(axis=0))
        if group.any() and use[confined].sum() > rooms[group].sum():
            yield Shortage(np.flatnonzero(group).tolist(), confined, use[confined].sum(), rooms[group].sum())


def most_of_each_class(instance: Instance, reserves: Collection[int]) -> NDArray[np.float64]:
    owned = [np.inf if craft.count is None else craft.count for craft in instance.classes]
    return np.minimum(owned, instance.most_craft[:, sorted(reserves)].sum(axis=1))


def _capacities(instance: Instance) -> NDArray[np.float64]:
    return np.array([craft.capacity for craft in instance.classes])


def stock_use_of(instance: Instance) -> NDArray[np.float64]:
    """By row of `Instance.stocks` and delivery: its units and a share of its surge, or 0 if it is of another level.

    Over any deliveries, the sum is at most their worst load.
    """
    units = instance.draws_on * [delivery.units for delivery in instance.deliveries]
    surges = instance.draws_on * [delivery.surge for delivery in instance.deliveries]
    shares = np.array([counted_shares(row, instance.scenario.uncertainty.gamma) for row in surges.tolist()])
    return np.asarray(units + shares * surges)


def cargo_share(instance: Instance) -> float:
    """An estimate of the share of a full ship that is cargo. The rest is kept free against a surge."""
    gamma, capacity = instance.scenario.uncertainty.gamma, instance.scenario.fleet.capacity
    ships: list[list[Delivery]] = [[]]
    for delivery in instance.deliveries:
        if worst_load([*ships[-1], delivery], gamma) > capacity + TOLERANCE:
            ships.append([])
        ships[-1].append(delivery)
    return worst_load(instance.deliveries, gamma) / sum(worst_load(ship, gamma) for ship in ships)
