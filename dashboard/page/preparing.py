"""Loading or compiling kernels in the background before they are needed. Each step is taken once in a process."""

from functools import cache
from importlib import import_module

from dashboard.api.solving import prepare_sea, prepare_search
from dashboard.page.jobs import Job
from memd_core.kernel_folder import is_first_start


@cache
def prepare_on_first_start() -> None:
    """Compiling takes longer than all else, so it begins before the page is loaded.

    On later starts that would only hold up the first map.
    """
    if is_first_start():
        # Two threads that import one library at the same time can find it half loaded.
        import_module("memd_core.solver")
        prepare_for_search()


@cache
def prepare_for_search() -> None:
    """The workers start while the sea routes are charted."""
    Job(lambda job: prepare_search(), label="")


@cache
def prepare_for_moves() -> None:
    """This makes the first drag of a site as quick as the rest. It would slow a search, so it follows one."""
    Job(lambda job: prepare_sea(), label="")
