"""The stock that each open reserve must hold."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard.reports.summary.formatting import listed, number, paragraph
from dashboard.reports.summary.names import level_names, reserve_names
from dashboard.reports.summary.routes import has_surge, worst_units
from memd_core.language import tr
from memd_core.limits import slack
from memd_core.plan import Plan, Stop
from memd_core.scenario import Scenario


class Stock(NamedTuple):
    nominal: float
    worst: float


class StockRow(NamedTuple):
    """One open reserve. `levels[0]` is level 1, and `limit` is the scenario's cap on the reserve's stock."""

    reserve_id: str
    reserve: str
    ships: int
    levels: tuple[Stock, ...]
    total: Stock
    limit: float | None


def stock_rows(plan: Plan) -> list[StockRow]:
    """Each worst case takes the whole budget Γ, as the model's rule on stock does."""
    scenario, rows = plan.scenario, []
    limits = {reserve.id: reserve.stock for reserve in scenario.reserves}
    for reserve_id, name in zip(plan.open_reserves, reserve_names(scenario, plan.open_reserves), strict=True):
        routes = [route for route in plan.routes if route.reserve == reserve_id]
        stops = [stop for route in routes for stop in route.stops]
        levels = tuple(
            _stock([stop for stop in stops if stop.level == level], scenario)
            for level in range(1, len(scenario.levels) + 1)
        )
        rows.append(StockRow(reserve_id, name, len(routes), levels, _stock(stops, scenario), limits.get(reserve_id)))
    return rows


def stocked_levels(plan: Plan) -> dict[int, str]:
    """By number, the names of the levels that some ship carries."""
    carried = {stop.level for route in plan.routes for stop in route.stops}
    names = level_names(plan.scenario)
    return {level: names[level - 1] for level in sorted(carried)}


def stock_note(plan: Plan) -> str:
    """How to read a table of the stock."""
    if not has_surge(plan.scenario):
        return paragraph([tr("Units to hold for the planned demand, with no surge."), stock_caveat(plan)])
    return paragraph([tr("Units to hold in the worst case, with nominal units in brackets."), stock_caveat(plan)])


def stock_caveat(plan: Plan) -> str:
    """What the figures must be read with. Empty in a plain case."""
    return paragraph([_surge_sentence(plan), _used_up_sentence(plan)])


def _used_up_sentence(plan: Plan) -> str:
    """Names each level that a reserve holds right up to its limit."""
    limits, names = {reserve.id: reserve.stocks or () for reserve in plan.scenario.reserves}, level_names(plan.scenario)
    used_up = [
        tr("{level} at {reserve}", level=name, reserve=row.reserve)
        for row in stock_rows(plan)
        for name, held, limit in zip(names, row.levels, limits[row.reserve_id], strict=False)
        if limit and held.worst >= limit - slack(limit)
    ]
    return tr("All the stock is used: {stocks}.", stocks=listed(used_up)) if used_up else ""


def _surge_sentence(plan: Plan) -> str:
    """Why the levels' worst cases add up to more than the total's. Empty where they add up."""
    if all(number(sum(level.worst for level in row.levels)) == number(row.total.worst) for row in stock_rows(plan)):
        return ""
    return tr(
        "Each level is given its own worst case, as if the whole surge fell on it, "
        "so the levels add up to more than the worst case in all."
    )


def _stock(stops: Sequence[Stop], scenario: Scenario) -> Stock:
    units = [stop.units for stop in stops]
    return Stock(sum(units, 0.0), worst_units(units, scenario))
