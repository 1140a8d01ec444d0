from dashboard.page.state import PageState
from dashboard.page.undo_stack import SearchOptions
from tests.support import case

QUICK = SearchOptions(effort=0.01)


def settled(state):
    if state.job is not None:
        state.job.wait()
    state.collect()
    return state


def solved_state(scenario=None):
    state = PageState(scenario or case("bohai"), QUICK)
    state.solve()
    return settled(state)
