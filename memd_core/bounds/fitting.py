"""Nearly optimal prices for a large program, by iterative proportional fitting.

The simplex method takes seconds on it and gives extreme prices, which lead pricing astray. Here each route gets a share
that falls exponentially with its reduced cost, and each row's price moves in turn until the shares meet its limits.
"""

import numpy as np

from memd_core.highs import Table
from memd_core.search.kernels.compiler import entry_point
from memd_core.search.records import Indices, Numbers

# Of a route with no reduced cost. Pricing finds the routes that would get more.
_SHARE = 0.05
# In temperatures: how far a price may move in one step, and in one fitting.
_STEP, _REACH = 1.0, 2.0
_SWEEPS = 150


def fitted_prices(table: Table, prices: Numbers, temperature: float) -> Numbers:
    """From `prices`, towards the best for a table with no negative weights. They are the better the colder it is."""
    reduced_costs = table.costs - np.bincount(table.columns, table.weights * prices[table.rows], len(table.costs))
    shares = _SHARE * np.exp(np.clip(-reduced_costs / temperature, -200, 100))
    offsets, fitted = np.searchsorted(table.rows, np.arange(len(prices) + 1)), prices / temperature
    _fit(table, offsets, shares, fitted.copy(), fitted)
    return fitted * temperature


@entry_point
def _fit(table: Table, offsets: Indices, shares: Numbers, start: Numbers, prices: Numbers) -> None:
    for _ in range(_SWEEPS):
        for row in range(len(prices)):
            total = heaviest = 1e-300
            for entry in range(offsets[row], offsets[row + 1]):
                total += table.weights[entry] * shares[table.columns[entry]]
                heaviest = max(heaviest, table.weights[entry])
            # A price is above 0 only to lift the row to its least, and below 0 only to hold it to its most.
            lifting = np.log(table.least[row] / total) / heaviest if table.least[row] > 0 else -np.inf
            holding = np.log(max(table.most[row], 1e-300) / total) / heaviest
            change = min(max(min(max(-prices[row], lifting), holding), -_STEP), _STEP)
            change = min(max(change, start[row] - _REACH - prices[row]), start[row] + _REACH - prices[row])
            prices[row] += change
            factor = np.exp(change)
            for entry in range(offsets[row], offsets[row + 1] if change else 0):
                weight = table.weights[entry]
                shares[table.columns[entry]] *= factor if weight == 1 else factor**weight
