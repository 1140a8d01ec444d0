"""Making a whole layout out of a partial one."""

from memd_core.search.kernels.compiler import kernel
from memd_core.search.kernels.insertion import cheapest_launch, insert, order_waiting
from memd_core.search.kernels.layout import launch, lift, place
from memd_core.search.kernels.picking import overloaded_ship
from memd_core.search.kernels.removal import lift_point, list_unplaced, settle
from memd_core.search.kernels.timetable import home_of
from memd_core.search.records import HARD_PRICE, NONE, SLACK, Layout, Problem, Workspace

_ATTEMPTS = 3


@kernel
def complete(problem: Problem, work: Workspace, layout: Layout) -> None:
    """Insert every load that is on no ship. One that fits nowhere makes its whole point start again.

    At the hard price, a place on an overloaded ship counts as none, until nothing else is left.
    A choosing colony leaves out what does not fit.
    """
    control = work.control[0]
    for _ in range(_ATTEMPTS):
        list_unplaced(work, layout)
        order_waiting(problem, work, control.choosing != 0)
        for rank in range(control.removed):
            insert(problem, work, layout, work.removed[rank])
        if control.choosing:
            return
        list_unplaced(work, layout)
        if control.overload_price >= HARD_PRICE:
            _lift_overloads(problem, work, layout)
        if control.removed == 0:
            return
        for rank in range(control.removed):
            lift_point(problem, work, layout, work.removed[rank])
        settle(problem, work, layout)
    # Direct trips all arrive together, so they keep the priority rule whatever the other ships do.
    for index in range(len(problem.loads)):
        if layout.visits[index].ship == NONE:
            depot = cheapest_launch(problem, work, layout, index, home_of(problem, layout, index))[1]
            if depot == NONE:
                insert(problem, work, layout, index)
            else:
                place(problem, work, layout, index, launch(layout, depot), NONE)


@kernel
def _lift_overloads(problem: Problem, work: Workspace, layout: Layout) -> None:
    """Take the last stop off each ship that is over its capacity, if its depot could send another."""
    for slot in range(layout.fleet[0].slots):
        ship = layout.ships[slot]
        has_ship = layout.bases[ship.depot].ships < problem.depots[ship.depot].max_ships
        if ship.stops and has_ship and ship.load > problem.rules[0].capacity + SLACK:
            lift(work, layout, ship.last)


@kernel
def shed_overloads(problem: Problem, work: Workspace, layout: Layout) -> None:
    """Take off least urgent stops until every ship and stock is within its limit."""
    slot = overloaded_ship(problem, work, layout)
    while slot != NONE:
        list_unplaced(work, layout)
        index = least_urgent = layout.ships[slot].first
        while index != NONE:
            if problem.loads[index].level >= problem.loads[least_urgent].level:
                least_urgent = index
            index = layout.visits[index].after
        lift(work, layout, least_urgent)
        settle(problem, work, layout)
        slot = overloaded_ship(problem, work, layout)
