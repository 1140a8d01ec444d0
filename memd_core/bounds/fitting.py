"""Nearly optimal duals for a large program, by iterative proportional fitting.

The simplex method takes seconds on it and gives extreme duals, which lead pricing astray. Here each route gets a share
that falls exponentially with its reduced cost, and each row's dual moves in turn until the shares meet its limits.
"""

import numpy as np

from memd_core.compiler import entry_point
from memd_core.highs import ProgramArrays
from memd_core.search.records import Indices, Numbers

# The share of a route whose reduced cost is 0. Pricing finds the routes that would get more.
_SHARE = 0.05
# In temperatures: how far a dual may move in one step, and in one fitting.
_STEP, _REACH = 1.0, 2.0
_SWEEPS = 150


def fitted_duals(program: ProgramArrays, duals: Numbers, temperature: float) -> Numbers:
    """Improve `duals` for a program with no negative weights. A lower temperature gives a closer fit."""
    reduced_costs = program.costs - np.bincount(
        program.columns, program.weights * duals[program.rows], len(program.costs)
    )
    shares = _SHARE * np.exp(np.clip(-reduced_costs / temperature, -200, 100))
    offsets, fitted = np.searchsorted(program.rows, np.arange(len(duals) + 1)), duals / temperature
    _fit(program, offsets, shares, fitted.copy(), fitted)
    return fitted * temperature


@entry_point
def _fit(program: ProgramArrays, offsets: Indices, shares: Numbers, start: Numbers, duals: Numbers) -> None:
    for _ in range(_SWEEPS):
        for row in range(len(duals)):
            total = heaviest = 1e-300
            for entry in range(offsets[row], offsets[row + 1]):
                total += program.weights[entry] * shares[program.columns[entry]]
                heaviest = max(heaviest, program.weights[entry])
            # A dual is above 0 only to lift the row to its least, and below 0 only to hold it to its most.
            lifting = np.log(program.least[row] / total) / heaviest if program.least[row] > 0 else -np.inf
            holding = np.log(max(program.most[row], 1e-300) / total) / heaviest
            change = min(max(min(max(-duals[row], lifting), holding), -_STEP), _STEP)
            change = min(max(change, start[row] - _REACH - duals[row]), start[row] + _REACH - duals[row])
            duals[row] += change
            factor = np.exp(change)
            for entry in range(offsets[row], offsets[row + 1] if change else 0):
                weight = program.weights[entry]
                shares[program.columns[entry]] *= factor if weight == 1 else factor**weight
