"""The stock to order, in short for the first page and in full."""

from collections.abc import Iterator, Sequence

from dashboard.reports import summary
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Table, short_name
from dashboard.reports.summary import Stock, StockRow
from memd_core.plan import Plan


def main_stock(plan: Plan, most: int) -> Iterator[Block]:
    """At most so many rows above the total. The reserves that hold least share the last."""
    rows = summary.stock_rows(plan)
    if not plan.routes:
        return
    note = summary.stock_note(plan)
    if len(rows) > max(1, most):
        rows.sort(key=lambda row: -row.total.worst)
        kept, others = rows[: max(0, most - 1)], rows[max(0, most - 1) :]
        shown = [*kept, _together(f"{len(others):,} other reserves", others)] if kept else []
        note += " The next page gives every reserve."
    else:
        shown = rows
    yield Heading("Stock to hold", 2)
    yield _table(plan, "", shown, rows)
    yield Paragraph(note, "note")


def whole_stock(plan: Plan) -> Iterator[Block]:
    rows = summary.stock_rows(plan)
    yield _table(plan, f"The stock to hold at each reserve. {summary.stock_note(plan)}", rows, rows)


def _table(plan: Plan, caption: str, shown: Sequence[StockRow], every: Sequence[StockRow]) -> Table:
    total = [_together(f"All {len(every):,} reserves" if len(every) > 2 else "Both reserves", every)] * (len(every) > 1)
    surge = summary.has_surge(plan.scenario)

    def cell(stock: Stock) -> str:
        nominal = summary.number(stock.nominal)
        return f"{summary.number(stock.worst)} ({nominal})" if surge and stock.worst else nominal

    # A level that no reserve holds needs no column, and a single one would repeat the total.
    used = [index for index in range(len(plan.scenario.levels)) if any(row.levels[index].nominal for row in every)]
    names = [plan.scenario.levels[index].name for index in used]
    last = ["In all"] * (len(used) > 1)
    rows = [
        (
            short_name(row.reserve),
            f"{row.ships:,}",
            *(cell(row.levels[index]) for index in used),
            *[cell(row.total)] * len(last),
        )
        for row in [*shown, *total]
    ]
    headers = ("Reserve", "Ships", *names, *last)
    return Table(caption, headers, rows, "l" + "r" * (len(headers) - 1), [len(shown)] * len(total))


def _together(name: str, rows: Sequence[StockRow]) -> StockRow:
    """Each reserve holds its own worst case, so they add up."""

    def added(stocks: Sequence[Stock]) -> Stock:
        return Stock(sum(stock.nominal for stock in stocks), sum(stock.worst for stock in stocks))

    levels = tuple(added(level) for level in zip(*(row.levels for row in rows), strict=True))
    return StockRow("", name, sum(row.ships for row in rows), levels, added([row.total for row in rows]), None)
