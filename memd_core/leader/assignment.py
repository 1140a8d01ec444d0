"""Which open reserve serves each point: the nearest; under limits, greedily or else by an integer program."""

import heapq
import math
from collections.abc import Collection, Sequence
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.highs import MARGIN, Program
from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.model.deliveries import ALL_LEVELS, Delivery, of_level, worst_load
from memd_core.model.instance import Instance
from memd_core.model.surge import top
from memd_core.progress import ShouldStop
from memd_core.travel import Matrix

_SHARES_OF_ROOM = (0.93, 0.95, 0.97, 0.985, 1.0)
# Any workable assignment will do, since the search moves points afterwards.
_GOOD_ENOUGH = {"mip_rel_gap": 0.5, "mip_max_nodes": 200}
_MOST_RETRIES = 30


class Assignment(NamedTuple):
    """`reserve_of[p]` for each column of Reach. If there is none, `impossible` says whether that is proved."""

    reserve_of: NDArray[np.intp] | None
    impossible: bool = False


def assign(
    instance: Instance,
    reach: Reach,
    supply: Supply,
    reserves: Collection[int],
    should_stop: ShouldStop,
    *,
    each_serves: bool = True,
) -> Assignment:
    """Share the points among these reserves, which must cover them. Unless `each_serves`, some may stay idle."""
    rows = np.array(instance.working(reserves), np.intp)
    # A reserve that reaches a point only by a detour is a last resort.
    hours = np.where(reach.direct[rows], reach.response_h[rows], reach.earliest_h[rows] + reach.deadline_h + 1)
    hours[~reach.possible[rows]] = np.inf
    owner: dict[int, int] = {}
    if each_serves:
        owner, crowded = own_points((reach.direct & reach.possible)[rows], hours)
        if crowded:
            owner, crowded = own_points(reach.possible[rows], hours)
        if crowded:
            return Assignment(None, impossible=True)
    choices = hours.copy()
    for column, row in owner.items():
        choices[np.arange(len(rows)) != row, column] = np.inf
    if not supply.may_run_out(rows).any():
        return Assignment(rows[choices.argmin(axis=0)])
    # Ships cannot be packed quite full, so a sharing that leaves each reserve some room is tried first.
    for share in _SHARES_OF_ROOM:
        if (chosen := _by_regret(instance, reach, choices, supply.filled_to(share), rows)) is not None:
            return Assignment(rows[chosen])
    return _assign_within_limits(instance, reach, supply, rows, hours, each_serves, should_stop)


class _Load(NamedTuple):
    """What has been taken from a stock. Only the largest surges can count, so the others are dropped."""

    units: float
    surges: list[float]

    def plus(self, deliveries: Sequence[Delivery], gamma: float) -> "_Load":
        surges = heapq.nlargest(math.ceil(gamma), [*self.surges, *(delivery.surge for delivery in deliveries)])
        return _Load(self.units + sum(delivery.units for delivery in deliveries), surges)

    def worst(self, gamma: float) -> float:
        return self.units + top(self.surges, gamma)


def _by_regret(
    instance: Instance, reach: Reach, hours: Matrix, supply: Supply, rows: NDArray[np.intp]
) -> NDArray[np.intp] | None:
    """Each point takes the nearest reserve with room; those with most to lose by their second choice go first."""
    gamma = instance.scenario.uncertainty.gamma
    deliveries_at = {point: list(group) for point, group in groupby(instance.deliveries, key=lambda each: each.point)}
    best, second = np.sort(np.vstack([hours, np.full(hours.shape[1], np.inf)]), axis=0)[:2]
    chosen = np.zeros(hours.shape[1], np.intp)
    loads = [[_Load(0.0, []) for _ in supply.parts] for _ in hours]
    for column in np.argsort(best - second, kind="stable"):
        by_part = [of_level(deliveries_at[reach.points[column]], part.level) for part in supply.parts]
        for row in np.argsort(hours[:, column], kind="stable"):
            if np.isinf(hours[row, column]):
                return None
            more = [load.plus(deliveries, gamma) for load, deliveries in zip(loads[row], by_part, strict=True)]
            if all(load.worst(gamma) <= part.room[rows[row]] for load, part in zip(more, supply.parts, strict=True)):
                loads[row], chosen[column] = more, row
                break
        else:
            return None
    return chosen


def _assign_within_limits(
    instance: Instance,
    reach: Reach,
    supply: Supply,
    rows: NDArray[np.intp],
    hours: NDArray[np.float64],
    each_serves: bool,
    should_stop: ShouldStop,
) -> Assignment:
    """The model allows a little more than the limits do, so that "impossible" is safe. Its answers are checked."""
    program = Program(**_GOOD_ENOUGH)
    program.stop_when(should_stop, even_with_nothing=True)
    allowed, gamma = np.isfinite(hours), instance.scenario.uncertainty.gamma
    serves = np.full(hours.shape, -1)
    serves[allowed] = program.add_variables(hours[allowed], upper=1, whole=True)
    for choices in serves.T:
        program.add_row(choices[choices >= 0], least=1, most=1)
    deliveries, columns = instance.deliveries, reach.columns
    for reserve, choices in zip(rows, serves, strict=True):
        if each_serves:
            program.add_row(choices[choices >= 0], least=1)
        limit_supply(program, deliveries, choices[columns], gamma, supply, reserve)
    for _ in range(_MOST_RETRIES):
        outcome = program.solve()
        if outcome in ("infeasible", "unknown"):
            return Assignment(None, impossible=outcome == "infeasible")
        chosen = np.where(allowed, program.values[serves], 0).argmax(axis=0)
        overdrawn = [
            row
            for row, reserve in enumerate(rows)
            if any(
                worst_load(of_level(compress(deliveries, chosen[columns] == row), part.level), gamma)
                > part.room[reserve]
                for part in supply.parts
            )
        ]
        if not overdrawn:
            return Assignment(rows[chosen])
        for row in overdrawn:
            program.add_row(serves[row, chosen == row], most=int(np.count_nonzero(chosen == row)) - 1)
    return Assignment(None)


def limit_supply(
    program: Program,
    deliveries: Sequence[Delivery],
    serves: NDArray[np.intp],
    gamma: float,
    supply: Supply,
    reserve: int,
) -> None:
    """Keep a reserve within every part of the supply. `serves` has each delivery's variable, or −1 for none."""
    served = [(each, variable) for each, variable in zip(deliveries, serves.tolist(), strict=True) if variable >= 0]
    for part in supply.parts:
        if math.isfinite(room := part.room[reserve]):
            drawing = [(each, variable) for each, variable in served if part.level in (ALL_LEVELS, each.level)]
            _limit_worst_load(program, drawing, gamma, room)


def _limit_worst_load(program: Program, served: list[tuple[Delivery, int]], gamma: float, room: float) -> None:
    """Σ D + top(D̂) ≤ room, in shares of the room.

    top() is in its dual form: Γz + Σ q, where q + z ≥ D̂ for each delivery served.
    """
    weights = {variable: 0.0 for _, variable in served}
    for delivery, variable in served:
        weights[variable] += (delivery.units + (delivery.surge if gamma >= len(served) else 0.0)) / room
    # Any weight above 1 bars its delivery, and a huge one would only trouble the arithmetic.
    weights = {variable: min(weight, 2.0) for variable, weight in weights.items()}
    surging = [(min(delivery.surge / room, 1e3), variable) for delivery, variable in served if delivery.surge > 0]
    if surging and 0 < gamma < len(served):
        z, *excesses = program.add_variables(np.zeros(1 + len(surging))).tolist()
        weights |= {z: gamma} | dict.fromkeys(excesses, 1.0)
        for (surge, variable), excess in zip(surging, excesses, strict=True):
            program.add_row([excess, z, variable], [1, 1, -surge], least=0)
    program.add_row(list(weights), list(weights.values()), most=1 + MARGIN)


def own_points(reaches: NDArray[np.bool_], hours: NDArray[np.float64]) -> tuple[dict[int, int], list[int]]:
    """Give each reserve (row) a near point (column) of its own. Returns {column: row}, and rows that share too few.

    The second part is empty when every row has a column. Otherwise those rows reach fewer columns than
    there are rows among them (Hall's condition), so they can never all be open.
    """
    owner: dict[int, int] = {}

    def claim(row: int, tried: set[int]) -> bool:
        columns = np.flatnonzero(reaches[row])
        for column in columns[np.argsort(hours[row, columns], kind="stable")].tolist():
            if column not in tried:
                tried.add(column)
                if column not in owner or claim(owner[column], tried):
                    owner[column] = row
                    return True
        return False

    for row in range(len(reaches)):
        tried: set[int] = set()
        if not claim(row, tried):
            return owner, [row, *(owner[column] for column in tried)]
    return owner, []
