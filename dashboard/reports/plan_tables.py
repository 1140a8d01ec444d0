"""A plan's tables and their columns, declared once for the page, the terminal, notebooks and files."""

from collections.abc import Iterator

from dashboard.reports import summary
from dashboard.reports.exports.inputs import yes_or_no
from dashboard.reports.summary import CauseRow, ShipRow, Stock, StockRow, UnservedRow, number
from dashboard.reports.table import Cell, Column, Table, table_of
from memd_core.language import tr
from memd_core.plan import Costs, Plan

_MOST_LISTED_WITHOUT_SUMS = 10


def plan_tables(plan: Plan) -> Iterator[Table]:
    """The stock, the craft and the costs, and then the long lists: each only if it has something to say."""
    if plan.costs is None:
        return
    if plan.routes:
        yield stock_table(plan)
    if plan.routes and summary.uses_classes(plan.scenario):
        yield craft_table(plan)
    yield cost_table(plan.costs, plan.scenario.currency)
    unserved = unserved_table(plan)
    if len(unserved.rows) > _MOST_LISTED_WITHOUT_SUMS:
        yield causes_table(plan, tr("Left out, by cause"))
    if unserved.rows:
        yield unserved
    if plan.routes:
        yield _brief_ship_table(plan)


def ship_columns(plan: Plan) -> dict[str, Column[ShipRow]]:
    """Every column of the ships' table, by the field that it shows. Each reader takes those that it has room for."""
    scenario = plan.scenario
    columns: list[Column[ShipRow]] = [
        Column(tr("Ship"), "ship", "serial"),
        Column(tr("Class"), "ship_class", shown=summary.uses_classes(scenario)),
        Column(tr("Reserve id"), "reserve_id"),
        Column(tr("Reserve"), "reserve"),
        Column(tr("Leaves (h)"), "leaves_h", shown=summary.uses_ready_time(scenario)),
        Column(tr("Calls (levels)"), "calls"),
        Column(tr("Deliveries"), "deliveries"),
        Column(tr("Load (units)"), "load"),
        Column(tr("Distance (nm)"), "distance_nm", "tenths"),
        Column(tr("Last arrival (h)"), "last_arrival_h", "tenths"),
        Column(tr("Least time to spare (h)"), "spare_h", "tenths"),
        Column(tr("Load in the worst case (units)"), "worst_load"),
        Column(tr("Last arrival at full delay (h)"), "slowest_h", "tenths"),
    ]
    by_channel = any(route.channels for route in plan.routes)
    return {str(column.read): column for column in columns} | {
        "flies": Column(tr("Flies"), lambda row: yes_or_no(row.flies), shown=summary.has_flights(plan)),
        "channels": Column(tr("Channels"), lambda row: summary.listed(row.channels), shown=by_channel),
    }


def _brief_ship_table(plan: Plan) -> Table:
    """The worst case and the planned figure share a column."""
    delay = summary.has_delay(plan.scenario)
    surge = summary.has_surge(plan.scenario)

    def load(row: ShipRow) -> Cell:
        return f"{number(row.worst_load)} ({number(row.load)})" if surge else row.load

    def last_stop(row: ShipRow) -> Cell:
        return f"{row.slowest_h:,.1f} ({row.last_arrival_h:,.1f})" if delay else row.last_arrival_h

    every = ship_columns(plan)
    columns = [
        every["ship"],
        every["ship_class"],
        every["reserve"],
        every["calls"].changed(heading=tr("Points (levels)")),
        every["channels"],
        Column(tr("Load"), load, "figure"),
        every["distance_nm"].changed(heading=tr("Miles")),
        every["leaves_h"].changed(kind="tenths"),
        Column(tr("Last stop (h)"), last_stop, "tenths"),
        every["spare_h"].changed(heading=tr("To spare (h)")),
    ]
    title = tr("Ships, in the worst case (as planned in brackets)") if delay or surge else tr("Ships")
    return table_of(summary.ship_rows(plan), columns, title)


def stock_columns(plan: Plan) -> list[Column[StockRow]]:
    """A column for each level, and one for them all. Under a surge a cell reads "130 (118)"."""
    surge = summary.has_surge(plan.scenario)
    levels = summary.stocked_levels(plan)

    def cell(stock: Stock) -> Cell:
        return f"{number(stock.worst)} ({number(stock.nominal)})" if surge and stock.worst else stock.nominal

    def of_level(level: int) -> Column[StockRow]:
        return Column(levels[level], lambda row: cell(row.levels[level - 1]), "figure")

    return [*map(of_level, levels), Column(tr("In all"), lambda row: cell(row.total), "figure", len(levels) > 1)]


def stock_table(plan: Plan) -> Table:
    columns = [Column(tr("Reserve"), "reserve"), *stock_columns(plan)]
    return table_of(summary.stock_rows(plan), columns, tr("Stock to hold"), note=summary.stock_note(plan))


def craft_table(plan: Plan) -> Table:
    """A row for each open reserve, and one for idle craft if there are any."""
    classes = summary.craft_rows(plan)
    names = summary.reserve_names(plan.scenario, plan.open_reserves)
    rows: list[list[Cell]] = [
        [name, *(each.stationed[port] for each in classes)]
        for port, name in zip(plan.open_reserves, names, strict=True)
    ]
    if any(each.idle for each in classes):
        rows.append([tr("Left idle"), *("–" if each.owned is None else each.idle for each in classes)])
    headers = [tr("Reserve"), *(each.ship_class for each in classes)]
    return Table(headers, rows, tr("Craft at each port"), ("text", "figure"))


def cost_table(costs: Costs, currency: str) -> Table:
    """Each decision maker's cost, with its key in the files, above its parts."""
    rows = []
    for name in ("upper", "lower", "total"):
        rows.append([f"{tr(summary.COST_LABELS[name])} ({name})", getattr(costs, name)])
        parts = summary.COST_PARTS.get(name, ())
        rows += [[f"  {tr(summary.COST_LABELS[part])}", getattr(costs, part)] for part in parts]
    return Table([tr("Item"), summary.currency_name(currency)], rows, tr("Costs"), ("text", "hundredths"))


def causes_table(plan: Plan, title: str = "") -> Table:
    columns: list[Column[CauseRow]] = [
        Column(tr("Cause"), "label"),
        Column(tr("Points"), "points"),
        Column(tr("Units"), "units"),
    ]
    return table_of(summary.unserved_by_cause(plan), columns, title)


def unserved_table(plan: Plan) -> Table:
    columns: list[Column[UnservedRow]] = [
        Column(tr("Point"), "point"),
        Column(tr("Level"), "level"),
        Column(tr("Units"), "units"),
        Column(tr("Reason"), "reason"),
    ]
    return table_of(summary.unserved_rows(plan), columns, tr("Left out"))
