import numpy as np

from memd_core.highs import Program


def even_sum_of_five():
    """No solution, which presolve sees at once."""
    program = Program()
    program.add_row(program.add_variables(np.zeros(30), upper=1, whole=True), 2.0, least=5, most=5)
    return program


def test_infeasible_is_claimed_when_it_stands_without_presolve():
    assert even_sum_of_five().solve() == "infeasible"


def test_nothing_is_claimed_when_only_presolve_had_time_to_say_infeasible():
    program = even_sum_of_five()
    program.stop_when(lambda: True, even_with_nothing=True)
    assert program.solve() == "unknown"
