"""What hovering over a port, a point or a route says."""

from collections.abc import Sequence

from dashboard.reports import summary
from dashboard.reports.summary import DeliveryRow, ShipRow, StockRow, UnservedRow, hours, number
from geodata.sea.approaches import Approach
from memd_core.model.deliveries import deadline_of
from memd_core.plan import OutOfReach
from memd_core.scenario import Point, Reserve, Scenario

STATUS_LABELS = {"candidate": "Candidate", "open": "Must be built", "closed": "Ruled out"}


def reserve_notes(reserve: Reserve, currency: str, stock: StockRow | None, approach: Approach | None) -> list[str]:
    """`stock` is given for an open reserve."""
    if stock is None:
        notes = [STATUS_LABELS[reserve.status]]
    elif stock.ships:
        notes = [f"Chosen: {summary.counted(stock.ships, 'ship')}", f"Holds {summary.units_with_worst(*stock.total)}"]
    else:
        notes = ["Open, but sends no ship"]
    notes.append(f"Costs {summary.money(reserve.build_cost, currency)} to build")
    if reserve.stock is not None:
        notes.append(f"At most {number(reserve.stock)} units of stock")
    if reserve.max_ships is not None:
        notes.append(f"At most {summary.counted(reserve.max_ships, 'ship')}")
    if approach is not None:
        miles = number(approach.nm, 1)
        notes.append(f"{miles} nm to open water" if approach.given else f"An estimated {miles} nm to open water")
    return notes


def point_notes(
    point: Point, rows: Sequence[DeliveryRow], unserved: Sequence[UnservedRow], miss: OutOfReach | None
) -> list[str]:
    facts = [point.severity, f"{number(point.units)} units" if point.units else "No demand"]
    facts += [f"from {row.reserve}" for row in rows[:1]]
    if point.weight != 1:
        facts.append(f"weight {number(point.weight)}")
    notes = [" · ".join(filter(None, facts)), *dict.fromkeys(f"Left out. {row.reason}" for row in unserved)]
    return [*notes, f"Out of reach. {miss.remedy}"] if miss and not unserved else notes


def point_table(
    point: Point, rows: Sequence[DeliveryRow], unserved: Sequence[UnservedRow], scenario: Scenario
) -> list[list[str]]:
    """A line for each delivery, under a line of headers. Where the point is served, with its arrival and ship."""
    demands = {demand.level: demand for demand in point.demands if demand.units}

    def due(level: int, units: float) -> list[str]:
        window = demands[level].expected_h, deadline_of(demands[level], scenario)
        return [scenario.levels[level - 1].name, number(units), *map(hours, window)]

    heads = ["Level", "Units", "Expected", "Deadline"]
    if not rows:
        return [heads, *(due(level, demand.units) for level, demand in demands.items())] if demands else []
    made = [
        [*due(row.level, row.units), hours(row.slowest_h), str(row.ship)]
        for row in sorted(rows, key=lambda row: (row.level, row.arrival_h))
    ]
    left_out = [[*due(row.level, row.units), "Left out", ""] for row in unserved]
    return [[*heads, "Arrives, worst case" if summary.has_delay(scenario) else "Arrives", "Ship"], *made, *left_out]


def ship_notes(row: ShipRow, scenario: Scenario, approach: Approach | None) -> list[str]:
    """The load and the miles, and how many of those are an estimate."""
    load = f"{number(row.worst_load)} of {number(scenario.fleet.capacity)} units"
    if summary.has_surge(scenario):
        load = f"{load} in the worst case ({number(row.load)} nominal)"
    notes = [f"{load} · {number(row.distance_nm, 0)} nm"]
    if approach is not None and not approach.given:
        notes.append(f"That includes an estimated {number(approach.nm, 1)} nm each way between port and open water.")
    return notes
