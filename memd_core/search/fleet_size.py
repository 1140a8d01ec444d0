"""How few ships could carry a set of deliveries. A ship is the dearest thing that a search can save."""

import math

import numpy as np

from memd_core.limits import slack
from memd_core.search.records import Numbers, Records


def fewest_ships(deliveries: Records, capacity: float, gamma: float) -> int:
    """A lower bound: no valid plan carries these deliveries in fewer ships."""
    units, surges = deliveries["units"], deliveries["surge"]
    room = capacity + 2 * slack(capacity)
    if not len(deliveries):
        return 0
    # No two deliveries fit together if each fills more than half a ship, with its half of the budget.
    ships = max(math.ceil(units.sum() / room - 1e-9), int(np.sum(units + min(1.0, gamma / 2) * surges > room / 2)))
    while ships < len(deliveries) and units.sum() + _least_protection(units, surges, gamma, room, ships) > ships * room:
        ships += 1
    return ships


def _least_protection(units: Numbers, surges: Numbers, gamma: float, room: float, ships: int) -> float:
    """A lower bound on the sum of top() over this many ships."""
    if gamma == 0:
        return 0.0
    # On a ship with k stops, top() is at least the share Γ/k of every surge.
    most_stops = max(1, int(np.searchsorted(np.cumsum(np.sort(units)), room, side="right")))
    by_share = min(1.0, gamma / most_stops) * float(surges.sum())
    # Each ship protects its largest surge. These are least when the large surges sail together, k to a ship.
    leaders = -np.sort(-surges)[::most_stops][:ships]
    return max(by_share, min(1.0, gamma) * float(leaders.sum()))
