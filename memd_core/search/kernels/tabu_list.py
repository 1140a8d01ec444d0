"""The tabu lists: clusters that were just tried, and ships that a delivery has just left."""

from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.random_numbers import below
from memd_core.search.records import NONE, TABU_SLOTS, LinkedSolution, Workspace

_DRAWS_FOR_A_CENTRE = 8


@inlined
def next_centre(work: Workspace) -> int:
    """A delivery to take the next cluster round: if possible, none that was used within the tenure."""
    control, deliveries = work.control[0], len(work.centre_tabu)
    centre = 0
    for _ in range(_DRAWS_FOR_A_CENTRE):
        centre = below(work, deliveries)
        if work.centre_tabu[centre] <= control.step:
            break
    work.centre_tabu[centre] = control.step + control.tenure
    return centre


@inlined
def _entry(index: int, slot: int) -> int:
    return (slot * 40503 + index * 131) % TABU_SLOTS


@inlined
def _changes_ship(current: LinkedSolution, trial: LinkedSolution, index: int) -> bool:
    old, new = current.visits[index].ship, trial.visits[index].ship
    return old != new and old != NONE and new != NONE


@kernel
def is_tabu(work: Workspace, current: LinkedSolution, trial: LinkedSolution) -> bool:
    """Whether the move only undoes recent ones: each delivery that changes ship goes back to one that it left."""
    returns = False
    for index in work.removed[: work.control[0].removed]:
        if _changes_ship(current, trial, index):
            if work.return_tabu[_entry(index, trial.visits[index].ship)] <= work.control[0].step:
                return False
            returns = True
    return returns


@kernel
def forbid_return(work: Workspace, current: LinkedSolution, trial: LinkedSolution) -> None:
    control = work.control[0]
    until = control.step + control.return_tenure // 2 + below(work, control.return_tenure)
    for index in work.removed[: control.removed]:
        if _changes_ship(current, trial, index):
            work.return_tabu[_entry(index, current.visits[index].ship)] = until
