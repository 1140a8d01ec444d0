"""What hovering over a port, a point or a route says."""

from collections.abc import Collection, Sequence

from dashboard.reports import summary
from dashboard.reports.summary import CraftRow, DeliveryRow, ShipRow, StockRow, UnservedRow, hours, number
from geodata.sea.approaches import Approach
from geodata.tables.declarations import FIELDS, POINTS, RESERVES
from geodata.tables.exporting import cell_of
from geodata.tables.fields import FieldList
from memd_core.language import tr, trn
from memd_core.model.deliveries import deadline_of
from memd_core.scenario import Point, Reserve, Scenario, Site


def reserve_notes(
    reserve: Reserve, scenario: Scenario, stock: StockRow | None, craft: Sequence[CraftRow], approach: Approach | None
) -> list[str]:
    """`stock` is given for an open reserve."""
    if reserve.status != "closed" and scenario.is_closed_this_month(reserve):
        notes = [tr("Closed this month")]
    elif stock is None:
        notes = [tr(FIELDS["status"].option_of(reserve.status).label)]
    elif stock.ships:
        ships = trn("{count:,} ship", "{count:,} ships", stock.ships)
        notes = [
            tr("Chosen: {ships}", ships=stationed(reserve.id, craft) if summary.uses_classes(scenario) else ships),
            tr("Holds {units}", units=summary.units_with_worst(*stock.total)),
        ]
    else:
        notes = [tr("Open, but sends no ship")]
    notes.append(tr("Costs {sum} to build", sum=summary.money(reserve.build_cost, scenario.currency)))
    if reserve.stock is not None:
        notes.append(tr("At most {units} units of stock", units=number(reserve.stock)))
    for level, units in zip(scenario.levels, reserve.stocks or (), strict=False):
        if units is not None:
            notes.append(tr("At most {units} units of {level}", units=number(units), level=level.name))
    if reserve.max_ships is not None:
        notes.append(trn("At most {count:,} ship", "At most {count:,} ships", reserve.max_ships))
    if reserve.ships is not None:
        names = summary.class_names(scenario)
        allowed = [f"{names[key]} × {most:,}" for key, most in reserve.ships.items() if most]
        notes.append(tr("May send only {craft}", craft=summary.listed(allowed)) if allowed else tr("May send no craft"))
    if reserve.ready_h:
        notes.append(tr("Takes {hours} h longer to get under way", hours=number(reserve.ready_h)))
    if approach is not None and approach.given:
        notes.append(tr("{miles} nm to open water", miles=number(approach.nm, 1)))
    elif approach is not None:
        notes.append(tr("An estimated {miles} nm to open water", miles=number(approach.nm, 1)))
    worded = ("status", "build_cost", "stock", "max_ships", "ships", "ready_h", "approach_nm")
    return notes + _other_fields(reserve, RESERVES, worded)


def _other_fields(site: Site, declared: FieldList, worded: Collection[str]) -> list[str]:
    """A field that has no sentence of its own is given with its label, if it is set."""
    return [
        tr("{field}: {value}", field=tr(field.label), value=number(cell) if field.is_number else cell)
        for field in declared.own_fields(besides=worded)
        if getattr(site, field.key) != declared.default(field) and (cell := cell_of(site, field.key)) is not None
    ]


def stationed(reserve_id: str, craft: Sequence[CraftRow]) -> str:
    """Such as "Fast boat × 3 and Helicopter × 1"."""
    return summary.listed([f"{row.ship_class} × {count:,}" for row in craft if (count := row.stationed[reserve_id])])


def point_notes(point: Point, rows: Sequence[DeliveryRow], unserved: Sequence[UnservedRow], remedy: str) -> list[str]:
    """`remedy` is given for a point that is out of reach."""
    facts = [point.severity, summary.units(point.units) if point.units else tr("No demand")]
    facts += [tr("from {port}", port=row.reserve) for row in rows[:1]]
    if point.weight != 1:
        facts.append(tr("weight {weight}", weight=number(point.weight)))
    facts += _other_fields(point, POINTS, worded=("severity", "weight"))
    reasons = [summary.paragraph([tr("Left out."), reason]) for reason in dict.fromkeys(row.reason for row in unserved)]
    if remedy and not unserved:
        reasons.append(summary.paragraph([tr("Out of reach."), remedy]))
    return [" · ".join(filter(None, facts)), *reasons]


def point_table(
    point: Point, rows: Sequence[DeliveryRow], unserved: Sequence[UnservedRow], scenario: Scenario
) -> list[list[str]]:
    """A line for each delivery, under a line of headers. Where the point is served, with its arrival and ship."""
    demands = {demand.level: demand for demand in point.demands if demand.units}

    def due(level: int, units: float) -> list[str]:
        window = demands[level].expected_h, deadline_of(demands[level], scenario)
        return [scenario.levels[level - 1].name, number(units), *map(hours, window)]

    heads = [tr("Level"), tr("Units"), tr("Expected"), tr("Deadline")]
    if not rows:
        return [heads, *(due(level, demand.units) for level, demand in demands.items())] if demands else []
    made = [
        [*due(row.level, row.units), hours(row.slowest_h), str(row.ship)]
        for row in sorted(rows, key=lambda row: (row.level, row.arrival_h))
    ]
    left_out = [[*due(row.level, row.units), tr("Left out"), ""] for row in unserved]
    return [
        [*heads, tr("Arrives, worst case") if summary.has_delay(scenario) else tr("Arrives"), tr("Ship")],
        *made,
        *left_out,
    ]


def ship_title(row: ShipRow) -> str:
    return tr("{ship} from {port}", ship=row.title, port=row.reserve)


def ship_notes(row: ShipRow, scenario: Scenario, approach: Approach | None) -> list[str]:
    """The class, the load, the miles and the hour of leaving; and how many of the miles are an estimate."""
    loads = {"load": number(row.worst_load), "capacity": number(row.capacity)}
    facts = [
        row.ship_class if summary.uses_classes(scenario) else "",
        tr("{load} of {capacity} units in the worst case ({nominal} nominal)", nominal=number(row.load), **loads)
        if summary.has_surge(scenario)
        else tr("{load} of {capacity} units", **loads),
        tr("{miles} nm", miles=number(row.distance_nm, 0)),
        tr("leaves at {hours} h", hours=number(row.leaves_h)) if row.leaves_h else "",
    ]
    notes = [" · ".join(filter(None, facts))]
    if row.channels:
        notes.append(tr("By way of {channels}", channels=summary.listed(row.channels)))
    if approach is not None and not approach.given and not row.flies:
        miles = number(approach.nm, 1)
        notes.append(tr("That includes an estimated {miles} nm each way between port and open water.", miles=miles))
    return notes
