"""A plan sends a whole number of ships from each reserve, so plans can be split by those numbers."""

from dataclasses import dataclass

import numpy as np

from memd_core.search.records import Indices, Numbers


@dataclass(eq=False)
class Branch:
    """The plans with from `least` to `most` ships: from each reserve, and then in all. None costs under `floor`."""

    least: Indices
    most: Indices
    floor: float = -np.inf

    def cheapest_fleet(self, route_floors: Numbers, whole_fleet: Numbers) -> float:
        """The least that its routes can add up to.

        `route_floors` holds for any route from each reserve, and `whole_fleet[n]` for any n routes together.
        """
        order, least = np.argsort(route_floors), self.least[:-1]
        further = np.repeat(route_floors[order], (self.most[:-1] - least)[order])
        totals = np.arange(max(self.least[-1], least.sum()), min(self.most[-1], least.sum() + len(further)) + 1)
        by_reserve = route_floors @ least + np.r_[0.0, np.cumsum(further)][totals - least.sum()]
        return float(np.maximum(by_reserve, whole_fleet[totals]).min(initial=np.inf))

    def split(self, index: int, ships: float) -> list["Branch"]:
        """Those with fewer than this fractional number there, and those with more."""
        fewer, more = self.most.copy(), self.least.copy()
        fewer[index], more[index] = np.floor(ships), np.ceil(ships)
        halves = Branch(self.least, fewer, self.floor), Branch(more, self.most, self.floor)
        return [half for half in halves if (half.least <= half.most).all()]
