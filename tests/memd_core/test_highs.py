from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from memd_core.highs import Program, well_scaled
from tests.memd_core.test_solver import solved
from tests.memd_core.tiny import TINY


def even_sum_of_five():
    """No solution, which presolve sees at once."""
    program = Program()
    program.add_row(program.add_variables(np.zeros(30), upper=1, whole=True), 2.0, least=5, most=5)
    return program


def test_infeasible_is_claimed_when_it_stands_without_presolve():
    assert even_sum_of_five().solve() == "infeasible"


def test_a_plan_is_found_after_other_code_has_started_highs_with_two_threads():
    def solve_after_other_code():
        other = highspy.Highs()
        other.setOptionValue("output_flag", False)
        other.setOptionValue("threads", 2)
        other.addVar(0, 1)
        assert other.run() == highspy.HighsStatus.kOk
        return solved(TINY, effort=0.01)

    # HiGHS keeps its number of threads for each calling thread, so a new thread leaves the other tests alone.
    with ThreadPoolExecutor(1) as thread:
        plan = thread.submit(solve_after_other_code).result()
    assert plan.found and plan.routes == solved(TINY, effort=0.01).routes


@pytest.mark.parametrize(("whole", "limit"), [(True, 5), (False, 105)])
def test_time_already_used_is_added_to_the_limit_only_where_highs_counts_it(whole, limit, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getRunTime", lambda _: 100.0)
    program = Program()
    program.add_variables([1.0], upper=1, whole=whole)
    assert program.solve(5) == "optimal"
    assert program._highs.getOptions().time_limit == limit


def test_scaling_keeps_a_small_cost_above_the_tolerances_beside_huge_ones():
    assert well_scaled(np.array([1e10, 1e10, 0.01])).min() > 1e-3


def test_nothing_is_claimed_when_only_presolve_had_time_to_say_infeasible():
    program = even_sum_of_five()
    program.stop_when(lambda: True, even_with_nothing=True)
    assert program.solve() == "unknown"
