"""The stock to order, in short for the first page and in full."""

from collections.abc import Iterator, Sequence

from dashboard.reports import summary
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, short_name
from dashboard.reports.plan_tables import stock_columns
from dashboard.reports.summary import Stock, StockRow
from dashboard.reports.table import Column, Table, table_of
from memd_core.language import tr
from memd_core.plan import Plan


def main_stock(plan: Plan, most: int) -> Iterator[Block]:
    """At most so many rows above the total. The reserves that hold least share the last."""
    if not plan.routes:
        return
    rows = summary.stock_rows(plan)
    notes, groups = [summary.stock_note(plan), summary.idle_craft_sentence(plan)], [[row] for row in rows]
    if len(rows) > max(1, most):
        rows.sort(key=lambda row: -row.total.worst)
        groups = [*([row] for row in rows[: most - 1]), rows[most - 1 :]] if most > 1 else []
        notes.append(tr("The next page gives every reserve."))
    yield Heading(tr("Stock and craft to hold") if summary.uses_classes(plan.scenario) else tr("Stock to hold"))
    yield _table(plan, "", groups, rows)
    yield Paragraph(summary.paragraph(notes), "note")


def whole_stock(plan: Plan) -> Iterator[Block]:
    rows = summary.stock_rows(plan)
    yield _table(plan, tr("The stock to hold at each reserve."), [[row] for row in rows], rows)
    yield Paragraph(summary.stock_note(plan), "note")


def _table(plan: Plan, caption: str, groups: Sequence[Sequence[StockRow]], every: Sequence[StockRow]) -> Table:
    """A row for each group of reserves, and one for them all."""
    named = [
        (tr("{count:,} other reserves", count=len(group)) if group[1:] else short_name(group[0].reserve), group)
        for group in groups
    ]
    if len(every) > 1:
        named.append((tr("All {count:,} reserves", count=len(every)) if every[2:] else tr("Both reserves"), every))
    rows = [_together(str(place), name, group) for place, (name, group) in enumerate(named)]
    mixed = summary.uses_classes(plan.scenario)
    columns: list[Column[StockRow]] = [
        Column(tr("Reserve"), "reserve"),
        Column(tr("Craft"), lambda row: _craft(plan, named[rows.index(row)][1]), shown=mixed),
        Column(tr("Ships"), "ships", shown=not mixed),
        *stock_columns(plan),
    ]
    return table_of(rows, columns, caption, strong=[len(groups)])


def _craft(plan: Plan, group: Sequence[StockRow]) -> str:
    counts = {
        each.ship_class: sum(each.stationed[row.reserve_id] for row in group) for each in summary.craft_rows(plan)
    }
    return (
        summary.listed([f"{short_name(name)}\u00a0×\u00a0{count:,}" for name, count in counts.items() if count]) or "–"
    )


def _together(key: str, name: str, rows: Sequence[StockRow]) -> StockRow:
    """Each reserve holds its own worst case, so they add up."""

    def added(stocks: Sequence[Stock]) -> Stock:
        return Stock(sum(stock.nominal for stock in stocks), sum(stock.worst for stock in stocks))

    levels = tuple(added(level) for level in zip(*(row.levels for row in rows), strict=True))
    return StockRow(key, name, sum(row.ships for row in rows), levels, added([row.total for row in rows]), None)
