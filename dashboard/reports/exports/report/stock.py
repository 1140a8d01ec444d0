"""The stock to order, in short for the first page and in full."""

from collections.abc import Iterator, Sequence

from dashboard.reports import summary
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Table, short_name
from dashboard.reports.summary import Stock, StockRow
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
    levels, mixed = summary.stocked_levels(plan), summary.uses_classes(plan.scenario)
    # With one level, the total would repeat its column.
    last = [tr("In all")] * (len(levels) > 1)

    def cells(name: str, group: Sequence[StockRow]) -> list[str]:
        row = _together(group)
        stocks = [*(row.levels[level - 1] for level in levels), *[row.total] * len(last)]
        craft = _craft(plan, group) if mixed else f"{row.ships:,}"
        return [name, craft, *(summary.stock_cell(stock, plan.scenario) for stock in stocks)]

    rows = [
        cells(tr("{count:,} other reserves", count=len(group)) if group[1:] else short_name(group[0].reserve), group)
        for group in groups
    ]
    if len(every) > 1:
        rows.append(cells(tr("All {count:,} reserves", count=len(every)) if every[2:] else tr("Both reserves"), every))
    headers = (tr("Reserve"), tr("Craft") if mixed else tr("Ships"), *levels.values(), *last)
    sides = ("ll" if mixed else "lr") + "r" * (len(headers) - 2)
    return Table(caption, headers, rows, sides, [len(groups)] * (len(every) > 1))


def _craft(plan: Plan, group: Sequence[StockRow]) -> str:
    counts = {
        each.ship_class: sum(each.stationed[row.reserve_id] for row in group) for each in summary.craft_rows(plan)
    }
    return (
        summary.listed([f"{short_name(name)}\u00a0×\u00a0{count:,}" for name, count in counts.items() if count]) or "–"
    )


def _together(rows: Sequence[StockRow]) -> StockRow:
    """Each reserve holds its own worst case, so they add up."""

    def added(stocks: Sequence[Stock]) -> Stock:
        return Stock(sum(stock.nominal for stock in stocks), sum(stock.worst for stock in stocks))

    levels = tuple(added(level) for level in zip(*(row.levels for row in rows), strict=True))
    return StockRow("", "", sum(row.ships for row in rows), levels, added([row.total for row in rows]), None)
