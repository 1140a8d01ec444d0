"""A ship's robust capacity as a few ordinary knapsacks in whole numbers, which together allow every valid delivery.

Σ D + top(D̂) ≤ Q holds exactly when Σ (D + max(0, D̂ − z)) ≤ Q − Γz for some z among 0 and the surges
(Bertsimas and Sim, 2003). Grouping the values of z and rounding the weights down can only allow more.
"""

from typing import NamedTuple

import numpy as np

from memd_core.limits import slack
from memd_core.search.records import Indices, Numbers, Records

_MOST_KNAPSACKS = 10
_DIGITS = 5  # Below the capacity's first


class Knapsack(NamedTuple):
    """Each weight is at least 1. `most_stops[c]` is how many different deliveries can fit into c cells."""

    weights: Indices
    cells: int
    most_stops: Indices


def knapsacks_of(deliveries: Records, capacity: float, gamma: float, most_cells: int) -> list[Knapsack]:
    units, surges = deliveries["units"], np.where(gamma > 0, deliveries["surge"], 0.0)
    room = capacity + 2 * slack(capacity)
    most_stops = int(np.searchsorted(np.cumsum(np.sort(units)), room, side="right"))
    # The best z is the ⌈Γ⌉-th largest surge on the ship, or 0 if the ship has fewer stops.
    z_values = np.unique(np.r_[0.0, surges if gamma < most_stops else []])
    z_values = z_values[gamma * z_values < room]
    groups = np.array_split(z_values, min(len(z_values), _MOST_KNAPSACKS))
    return [
        _in_cells(units + np.maximum(0, surges - group[-1]), room - gamma * group[0], most_cells) for group in groups
    ]


def _in_cells(sizes: Numbers, room: float, most_cells: int) -> Knapsack:
    scale = 10.0 ** (_DIGITS - np.floor(np.log10(room)))
    common = np.gcd.reduce(np.round(np.minimum(sizes * scale, 1e15)).astype(np.int64)) / scale
    cell = max(common, room / most_cells)
    # The margins cancel: they only keep 2.9999999 cells from counting as 2.
    weights, cells = np.floor(sizes / cell * (1 + 1e-12)).astype(np.int64), int(room / cell * (1 + 1e-11))
    if not weights.all():
        # A weightless delivery could be visited for ever. Give each such delivery a cell, and the ship as many more.
        tiny = weights == 0
        cells += int(np.searchsorted(np.cumsum(np.sort(sizes[tiny])), room, side="right"))
        weights[tiny] = 1
    return Knapsack(weights, cells, np.searchsorted(np.cumsum(np.sort(weights)), np.arange(cells + 1), side="right"))
