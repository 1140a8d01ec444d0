"""Which open reserve serves each point: the nearest, or by an integer program where reserves have limits."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.highs import Program
from memd_core.leader.matching import own_points
from memd_core.leader.reach import Reach
from memd_core.leader.supply import Supply
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import Instance

# Any workable assignment will do, since the search moves points afterwards.
_GOOD_ENOUGH = {"mip_rel_gap": 0.2, "mip_max_nodes": 200, "mip_feasibility_tolerance": 1e-9}


class Assignment(NamedTuple):
    """`reserve_of[p]` for each column of Reach. If there is none, `impossible` says whether that is proved."""

    reserve_of: NDArray[np.intp] | None
    impossible: bool = False


def assign(
    instance: Instance, reach: Reach, supply: Supply, reserves: Collection[int], *, each_serves: bool = True
) -> Assignment:
    """Share the points among these reserves, which must cover them. Unless `each_serves`, some may stay idle."""
    rows = np.array(sorted(reserves), np.intp)
    # A reserve that reaches a point only by a detour is a last resort.
    hours = np.where(reach.direct[rows], reach.direct_h[rows], reach.quickest_h[rows] + reach.deadline_h + 1)
    hours[~reach.possible[rows]] = np.inf
    nearest = hours.argmin(axis=0)
    if each_serves:
        owner, crowded = own_points(reach.direct[rows], hours)
        if crowded:
            owner, crowded = own_points(reach.possible[rows], hours)
        if crowded:
            return Assignment(None, impossible=True)
        nearest[list(owner)] = list(owner.values())
    if not supply.limited or _fits(instance, reach, supply, rows[nearest]):
        return Assignment(rows[nearest])
    return _assign_within_limits(instance, reach, supply, rows, hours, each_serves)


def _fits(instance: Instance, reach: Reach, supply: Supply, reserve_of: NDArray[np.intp]) -> bool:
    supplier = dict(zip(reach.points.tolist(), reserve_of.tolist(), strict=True))
    gamma = instance.scenario.uncertainty.gamma
    return all(
        worst_load((load for load in instance.deliveries if supplier[load.point] == reserve), gamma)
        <= supply.room[reserve]
        for reserve in set(supplier.values())
    )


def _assign_within_limits(
    instance: Instance,
    reach: Reach,
    supply: Supply,
    rows: NDArray[np.intp],
    hours: NDArray[np.float64],
    each_serves: bool,
) -> Assignment:
    program = Program(**_GOOD_ENOUGH)
    allowed = np.isfinite(hours)
    serves = np.full(hours.shape, -1)
    serves[allowed] = program.add_variables(hours[allowed], upper=1, whole=True)
    for choices in serves.T:
        program.add_row(choices[choices >= 0], least=1, most=1)
    for reserve, choices in zip(rows, serves, strict=True):
        if each_serves:
            program.add_row(choices[choices >= 0], least=1)
        if np.isfinite(supply.room[reserve]):
            _limit_worst_load(program, instance, reach, choices, supply.room[reserve])
    outcome = program.solve()
    if outcome in ("infeasible", "unknown"):
        return Assignment(None, impossible=outcome == "infeasible")
    return Assignment(rows[np.where(allowed, program.values[serves], 0).argmax(axis=0)])


def _limit_worst_load(
    program: Program, instance: Instance, reach: Reach, serves: NDArray[np.intp], room: float
) -> None:
    """Σ D + top(D̂) ≤ room, with top() in its dual form: Γz + Σ q, where q + z ≥ D̂ for each delivery served."""
    variable = dict(zip(reach.points.tolist(), serves.tolist(), strict=True))
    loads = [load for load in instance.deliveries if variable[load.point] >= 0]
    gamma = instance.scenario.uncertainty.gamma
    weights = dict.fromkeys(serves[serves >= 0].tolist(), 0.0)
    for load in loads:
        weights[variable[load.point]] += load.units + (load.surge if gamma >= len(loads) else 0.0)
    surging = [load for load in loads if load.surge > 0]
    if surging and 0 < gamma < len(loads):
        bar, *excesses = program.add_variables(np.zeros(1 + len(surging))).tolist()
        weights |= {bar: gamma} | dict.fromkeys(excesses, 1.0)
        for load, excess in zip(surging, excesses, strict=True):
            program.add_row([excess, bar, variable[load.point]], [1, 1, -load.surge], least=0)
    program.add_row(list(weights), list(weights.values()), most=room)
