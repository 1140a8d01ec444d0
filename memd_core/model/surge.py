"""Budgeted demand uncertainty (Bertsimas and Sim), equations 35 and 95 to 97."""

import math
from collections.abc import Iterable, Sequence

from memd_core.limits import TOLERANCE
from memd_core.scenario import Uncertainty


def top(values: Iterable[float], gamma: float) -> float:
    """The sum of the ⌊Γ⌋ largest values and the fraction Γ − ⌊Γ⌋ of the next."""
    ranked = sorted(values, reverse=True)
    return sum((min(1.0, gamma - rank) * value for rank, value in enumerate(ranked) if rank < gamma), 0.0)


def counted_shares(values: Sequence[float], gamma: float) -> list[float]:
    """The share of each value that top() counts. Over any subset, these shares of the values are at most its top()."""
    shares = [0.0] * len(values)
    for rank, index in enumerate(sorted(range(len(values)), key=lambda index: -values[index])):
        shares[index] = min(1.0, max(0.0, gamma - rank))
    return shares


def surge_of(units: float, uncertainty: Uncertainty) -> float:
    """D̂: how much more than its nominal units a delivery may need."""
    surge = uncertainty.demand_ratio * units
    # 0.28 × 25 is 7.000000000000001 in floating point, and must round up to 7.
    return float(math.ceil(surge - TOLERANCE)) if uncertainty.whole_units else surge
