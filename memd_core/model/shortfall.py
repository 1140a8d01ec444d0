"""What a plan leaves out under `serve_most`."""

import math
from collections.abc import Iterable

from memd_core.model.instance import Instance, Solution

# The nominal units left out at each level, the most urgent first.
Unmet = tuple[float, ...]


def left_out(instance: Instance, solution: Solution) -> list[int]:
    """The deliveries that no ship makes."""
    made = {index for route in solution.routes for index in route.deliveries}
    return [index for index in range(len(instance.deliveries)) if index not in made]


def units_by_level(instance: Instance, deliveries: Iterable[int]) -> Unmet:
    units: list[list[float]] = [[] for _ in instance.scenario.levels]
    for index in deliveries:
        units[instance.deliveries[index].level - 1].append(instance.deliveries[index].units)
    return tuple(map(math.fsum, units))


def unmet_of(instance: Instance, solution: Solution) -> Unmet:
    return units_by_level(instance, left_out(instance, solution))
