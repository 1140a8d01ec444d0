"""Budgeted demand uncertainty (Bertsimas and Sim), equations 35 and 95 to 97."""

import math
from collections.abc import Iterable

from memd_core.limits import TOLERANCE
from memd_core.scenario import Uncertainty


def top(values: Iterable[float], gamma: float) -> float:
    """The sum of the ⌊Γ⌋ largest values and the fraction Γ − ⌊Γ⌋ of the next."""
    ranked = sorted(values, reverse=True)
    return sum((min(1.0, gamma - rank) * value for rank, value in enumerate(ranked) if rank < gamma), 0.0)


def surge_of(units: float, uncertainty: Uncertainty) -> float:
    """D̂: how much more than its nominal units a delivery may need."""
    surge = uncertainty.demand_ratio * units
    # 0.28 × 25 is 7.000000000000001 in floating point, and must round up to 7.
    return float(math.ceil(surge - TOLERANCE)) if uncertainty.whole_units else surge
