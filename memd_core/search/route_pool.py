"""Recombining plans: the cheapest plan that can be put together from routes that colonies have met."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from memd_core.highs import Program, well_scaled
from memd_core.model.deliveries import ALL_LEVELS
from memd_core.progress import ShouldStop
from memd_core.search.records import FAR, Indices, Problem, SearchRoute

_MOST_KEPT = 12_000
_MOST_COLUMNS = 700
_MOST_NODES = 30


class RoutePool:
    """Set partitioning within the limits on craft and stock. The other rules between ships are left to a colony."""

    def __init__(self) -> None:
        self._routes: dict[Hashable, tuple[float, SearchRoute]] = {}

    def add(self, costs: Mapping[SearchRoute, float]) -> None:
        """Of routes that make the same deliveries, only the cheapest order is kept. The oldest are forgotten."""
        for route, cost in costs.items():
            known = self._routes.pop(_key(route), (cost, route))
            self._routes[_key(route)] = min(known, (cost, route))
        for key in list(islice(self._routes, max(0, len(self._routes) - _MOST_KEPT))):
            del self._routes[key]

    def recombine(
        self, problem: Problem, members: Indices, best: Sequence[SearchRoute], should_stop: ShouldStop
    ) -> list[SearchRoute] | None:
        """Routes that make the deliveries of `best` for less, if any are found. `problem` is that of the `members`."""
        made, own = {delivery for route in best for delivery in route.deliveries}, set(map(_key, best))
        entries = [entry for entry in self._routes.values() if made.issuperset(entry[1].deliveries)]
        costs, routes = well_scaled(np.array([cost for cost, _ in entries])), [route for _, route in entries]
        is_own = np.array([_key(route) in own for route in routes], bool)
        if not len(own) == is_own.sum() < len(routes):
            return None
        relaxed = _partitioning(problem, members, routes, costs, whole=False)
        if relaxed.solve() != "optimal" or should_stop():
            return None
        # A route whose reduced cost is above the gap is in no better plan.
        ceiling, reduced = costs[is_own].sum(), np.where(is_own, -np.inf, relaxed.reduced_costs)
        useful = np.count_nonzero(reduced < ceiling - relaxed.objective)
        kept = np.argsort(reduced, kind="stable")[: min(_MOST_COLUMNS, useful)]
        program = _partitioning(problem, members, [routes[index] for index in kept], costs[kept], whole=True)
        program.start_from(is_own[kept])
        program.stop_when(should_stop)
        if program.solve() in ("infeasible", "unknown") or program.objective >= ceiling * (1 - 1e-9):
            return None
        return [routes[index] for index in kept[program.values > 0.5]]


def _key(route: SearchRoute) -> Hashable:
    return route.reserve, route.ship_class, frozenset(route.deliveries)


def _partitioning(
    problem: Problem, members: Indices, routes: list[SearchRoute], costs: np.ndarray, *, whole: bool
) -> Program:
    program = Program(mip_rel_gap=1e-5, mip_max_nodes=_MOST_NODES, mip_allow_restart=False, mip_pscost_minreliable=0)
    columns = program.add_variables(costs, upper=1 if whole else np.inf, whole=whole)
    makers = defaultdict(list)
    for column, route in enumerate(routes):
        for delivery in route.deliveries:
            makers[delivery].append(column)
    for each in makers.values():
        program.add_row(each, least=1, most=1)
    for weights, least, most in _limits(problem, members, routes):
        if least > 0 or most < min(weights.sum(), len(members)):
            program.add_row(columns[weights > 0], weights[weights > 0], least=least, most=most)
    return program


def _limits(problem: Problem, members: Indices, routes: list[SearchRoute]) -> Iterator[tuple[np.ndarray, float, float]]:
    reserves, classes = np.array([(route.reserve, route.ship_class) for route in routes]).T
    stocks = problem.stocks.reshape(-1, len(problem.reserves))
    loads = []
    for level in range(len(stocks)):
        drawn = problem.deliveries["units"] * ((problem.deliveries["level"] == level) | (level == ALL_LEVELS))
        units = dict(zip(members.tolist(), drawn.tolist(), strict=True))
        loads.append(np.array([sum(units[delivery] for delivery in route.deliveries) for route in routes]))
    for index, craft in enumerate(problem.classes):
        yield classes == index, 0, craft["count"]
    for row, reserve in enumerate(problem.reserves):
        yield reserves == row, reserve["must_send"], reserve["max_ships"]
        for load, stock in zip(loads, stocks[:, row], strict=True):
            if stock < FAR:
                yield (reserves == row) * (load / stock if stock > 0 else 2.0 * (load > 0)), 0, 1
        for index, station in enumerate(problem.stations[row]):
            yield (reserves == row) & (classes == index), 0, station["most"]
