"""A thin way to state linear and integer programs to HiGHS, and to read what it proved."""

import time
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

Outcome = Literal["optimal", "feasible", "infeasible", "unknown"]
INFINITY = highspy.kHighsInf
# A row on which a proof rests is scaled to about 1 and loosened by this much: ten times what HiGHS may be off by.
MARGIN = 1e-5


def well_scaled(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """The same costs in a unit that suits HiGHS's fixed tolerances, in which the smallest still counts.

    A power of two keeps ties exact.
    """
    positive = costs[costs > 0]
    if not len(positive) or 1e2 <= np.median(positive) <= 1e7:
        return costs
    factor = min(max(1e5 / np.median(positive), 1e-2 / positive.min()), 1e15 / positive.max())
    return costs * 2.0 ** np.floor(np.log2(factor))


class ProgramArrays(NamedTuple):
    """A program as arrays. `rows`, `columns` and `weights` list its entries, row by row."""

    costs: NDArray[np.float64]
    least: NDArray[np.float64]
    most: NDArray[np.float64]
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    weights: NDArray[np.float64]


class Program:
    """A minimisation that can grow between solves. One thread, so that results repeat."""

    def __init__(self, **options: float | str | bool) -> None:
        self._highs = highspy.Highs()
        self._presolve = options.get("presolve", "choose")
        self._is_integer = False
        for name, value in {"output_flag": False, "threads": 1, "parallel": "off", **options}.items():
            self._highs.setOptionValue(name, value)

    def stop_when(self, should_stop: Callable[[], bool], *, even_with_nothing: bool = False) -> None:
        """End an integer solve early, once `should_stop()` holds and there is a solution to give."""

        def interrupt(event: highspy.HighsCallbackEvent) -> None:
            event.interrupt((even_with_nothing or event.data_out.mip_primal_bound < INFINITY) and should_stop())

        self._highs.cbMipInterrupt.subscribe(interrupt)

    def add_variables(
        self, costs: ArrayLike, lower: ArrayLike = 0.0, upper: ArrayLike = INFINITY, *, whole: bool = False
    ) -> NDArray[np.int32]:
        """Add one variable for each cost, and return their columns."""
        costs = np.asarray(costs, float)
        first, count = self._highs.getNumCol(), len(costs)
        columns = np.arange(first, first + count, dtype=np.int32)
        self._highs.addVars(count, np.full(count, lower, float), np.full(count, upper, float))
        self._highs.changeColsCost(count, columns, costs)
        if whole and count:
            self._is_integer = True
            self._highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        return columns

    def add_column(self, cost: float, rows: Sequence[int], weights: Sequence[float]) -> int:
        """Add a non-negative variable that appears in existing rows, and return its column."""
        self._highs.addCol(cost, 0.0, INFINITY, len(rows), np.asarray(rows, np.int32), np.asarray(weights, float))
        return int(self._highs.getNumCol()) - 1

    def remove_columns(self, columns: ArrayLike) -> None:
        """In rising order. The later columns move up."""
        indices = np.asarray(columns, np.int32)
        self._highs.deleteCols(len(indices), indices)

    def add_row(
        self, columns: ArrayLike, weights: ArrayLike = 1.0, *, least: float = -INFINITY, most: float = INFINITY
    ) -> int:
        """Require least ≤ Σ weight × variable ≤ most, and return the row."""
        indices = np.asarray(columns, np.int32)
        self._highs.addRow(least, most, len(indices), indices, np.full(len(indices), weights, float))
        return int(self._highs.getNumRow()) - 1

    def start_from(self, values: ArrayLike) -> None:
        """Give an integer solve a solution to beat."""
        solution = highspy.HighsSolution()
        solution.col_value = np.asarray(values, float).tolist()
        self._highs.setSolution(solution)

    def set_row_limits(self, row: int, least: float, most: float) -> None:
        self._highs.changeRowBounds(row, least, most)

    def set_costs(self, columns: ArrayLike, costs: ArrayLike) -> None:
        indices = np.asarray(columns, np.int32)
        self._highs.changeColsCost(len(indices), indices, np.full(len(indices), costs, float))

    def solve(self, seconds: float = INFINITY) -> Outcome:
        """Presolve rounds, and can cut off the only solution. So "infeasible" must also stand without it."""
        deadline = time.monotonic() + seconds
        outcome = self._run(seconds)
        if outcome == "infeasible" and self._presolve != "off":
            self._highs.setOptionValue("presolve", "off")
            outcome = self._run(deadline - time.monotonic())
            self._highs.setOptionValue("presolve", self._presolve)
        return outcome

    def _run(self, seconds: float) -> Outcome:
        # HiGHS counts a linear program's time over all its runs, but an integer program's for each run.
        used = 0.0 if self._is_integer else self._highs.getRunTime()
        self._highs.setOptionValue("time_limit", used + max(seconds, 1e-3))
        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses to run if other code has started it with another number of threads. 0 accepts any number.
            self._highs.setOptionValue("threads", 0)
            if self._highs.run() == highspy.HighsStatus.kError:
                return "unknown"
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            return "optimal"
        if status == highspy.HighsModelStatus.kInfeasible:
            return "infeasible"
        has_solution = self._highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return "feasible" if has_solution else "unknown"

    @property
    def arrays(self) -> ProgramArrays:
        program = self._highs.getLp()
        every = np.arange(program.num_col_, dtype=np.int32)
        _, starts, rows, weights = self._highs.getColsEntries(len(every), every)
        columns = np.repeat(every.astype(np.int64), np.diff(starts, append=len(rows)))
        order = np.argsort(rows, kind="stable")
        costs, least, most = map(np.array, (program.col_cost_, program.row_lower_, program.row_upper_))
        return ProgramArrays(costs, least, most, rows[order].astype(np.int64), columns[order], weights[order])

    @property
    def values(self) -> NDArray[np.float64]:
        return np.array(self._highs.getSolution().col_value)

    @property
    def duals(self) -> NDArray[np.float64]:
        return np.array(self._highs.getSolution().row_dual)

    @property
    def reduced_costs(self) -> NDArray[np.float64]:
        return np.array(self._highs.getSolution().col_dual)

    @property
    def objective(self) -> float:
        return float(self._highs.getInfo().objective_function_value)

    @property
    def bound(self) -> float:
        """What an integer solve proved that the objective cannot fall below."""
        return float(self._highs.getInfo().mip_dual_bound)
