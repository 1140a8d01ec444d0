"""Tabu search over moves that remove a cluster of loads and put it back."""

import math

from memd_core.search.kernels.chance import below, uniform
from memd_core.search.kernels.compiler import inlined, kernel
from memd_core.search.kernels.insertion import insert, order_waiting
from memd_core.search.kernels.layout import copy_layout
from memd_core.search.kernels.removal import remove_cluster
from memd_core.search.kernels.standing import could_match, faults_of, keep_if_best, measure, surge_cost
from memd_core.search.records import FAR, NONE, TABU_SLOTS, Colony, Layout, Problem, Workspace

_MOVES_BETWEEN_PRICES = 25
_PRICE_STEP = 1.08


@inlined
def _guide(problem: Problem, work: Workspace, layout: Layout, excess: float, cost: float) -> float:
    """What the search minimises: the cost, with overload priced in and no reward for too few ships."""
    control = work.control[0]
    spare = max(0, control.fewest_ships - layout.fleet[0].ships)
    return cost + problem.rules[0].dispatch * spare + control.overload_price * excess


@inlined
def _refill(problem: Problem, work: Workspace, layout: Layout, allowed_faults: int, limit: float) -> bool:
    """Re-insert the waiting loads; give up as soon as the move is bound to be refused."""
    excess, cost = measure(problem, layout)
    value = _guide(problem, work, layout, excess, cost)
    order_waiting(problem, work)
    for rank in range(work.control[0].removed):
        added = insert(problem, work, layout, work.removed[rank])
        if added >= FAR:
            allowed_faults -= 1
        else:
            value += added
        if allowed_faults < 0 or value > limit:
            return False
    return True


@inlined
def _arc(layout: Layout, index: int) -> int:
    visit = layout.visits[index]
    origin = visit.before if visit.before != NONE else len(layout.visits) + layout.ships[visit.ship].depot
    return (origin * 40503 + index * 131) % TABU_SLOTS


@inlined
def _is_tabu(work: Workspace, current: Layout, trial: Layout) -> bool:
    control = work.control[0]
    changed = banned = 0
    for rank in range(control.removed):
        index = work.removed[rank]
        if trial.visits[index].ship == NONE or current.visits[index].ship == NONE:
            continue
        if control.variant == 1 or control.variant == 2:
            if _arc(trial, index) != _arc(current, index):
                changed += 1
                banned += work.tabu_until[_arc(trial, index)] > control.step
        elif trial.visits[index].ship != current.visits[index].ship:
            changed += 1
            banned += work.tabu_until[(trial.visits[index].ship * 40503 + index * 131) % TABU_SLOTS] > control.step
    return banned > 0 and (control.variant % 2 == 1 or banned == changed)


@inlined
def _forbid_return(work: Workspace, current: Layout, trial: Layout) -> None:
    control = work.control[0]
    until = control.step + control.tenure // 2 + below(work, control.tenure)
    for rank in range(control.removed):
        index = work.removed[rank]
        if trial.visits[index].ship == NONE or current.visits[index].ship == NONE:
            continue
        if control.variant == 1 or control.variant == 2:
            if _arc(trial, index) != _arc(current, index):
                work.tabu_until[_arc(current, index)] = until
        elif trial.visits[index].ship != current.visits[index].ship:
            work.tabu_until[(current.visits[index].ship * 40503 + index * 131) % TABU_SLOTS] = until


@kernel
def tabu_search(colony: Colony) -> None:
    """Walk on from `colony.current`, and keep the best valid layout met in `colony.best`."""
    problem, work, current, trial = colony.problem, colony.work, colony.current, colony.trial
    control, varies = work.control[0], problem.rules[0].surge_cost_varies
    heat, cooling = control.first_heat, (control.last_heat / control.first_heat) ** (1 / max(control.moves, 1))
    faults, surge = faults_of(problem, current), surge_cost(problem, work, current)
    excess, cost = measure(problem, current)
    # A short walk must be able to find the right price too.
    price_step, valid_moves = _PRICE_STEP ** min(max(10_000 / max(control.moves, 1), 1.0), 8.0), 0
    for move in range(1, control.moves + 1):
        heat *= cooling
        limit = _guide(problem, work, current, excess, cost) - heat * math.log(1 - uniform(work))
        copy_layout(current, trial)
        remove_cluster(problem, work, trial)
        if _refill(
            problem,
            work,
            trial,
            faults,
            math.inf if faults else limit + control.p4 * control.typical_cost + (surge if varies else 0.0),
        ):
            new_faults, (new_excess, new_cost) = faults_of(problem, trial), measure(problem, trial)
            new_surge = surge_cost(problem, work, trial) if varies or faults else surge
            aspires = could_match(colony.standings[1], new_faults, new_excess, new_cost + new_surge) and keep_if_best(
                problem, work, trial, colony.best, colony.standings
            )
            value = _guide(problem, work, trial, new_excess, new_cost) + new_surge - surge
            good_enough = new_faults < faults or (new_faults == faults and value <= limit)
            if good_enough and (aspires or not _is_tabu(work, current, trial)):
                _forbid_return(work, current, trial)
                copy_layout(trial, current)
                faults, excess, cost, surge = new_faults, new_excess, new_cost, new_surge
        valid_moves += excess == 0
        if move % _MOVES_BETWEEN_PRICES == 0:
            # Strategic oscillation: overload grows dearer while the walk stays invalid, and cheaper otherwise.
            too_few = valid_moves < control.valid_share * _MOVES_BETWEEN_PRICES
            factor = price_step ** (control.valid_share if too_few else control.valid_share - 1)
            control.overload_price = min(max(control.overload_price * factor, 1e-9), 1e12)
            valid_moves = 0
