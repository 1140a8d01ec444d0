"""A plan as sentences and tables of text, for the terminal and for notebooks."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from dashboard.reports import summary
from dashboard.reports.summary import ShipRow, number
from memd_core.language import tr
from memd_core.plan import Costs, Plan

_MOST_LISTED_WITHOUT_SUMS = 10


class TextTable(NamedTuple):
    """`numeric` holds the positions of the columns to align right."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    note: str = ""


def plan_sentences(plan: Plan) -> list[str]:
    """The answer, and then its coverage and what is proved of it, or why there is none."""
    if not plan.found:
        return [summary.answer(plan), *(f"- {summary.stored_text(each, plan.scenario)}" for each in plan.reasons)]
    return [summary.answer(plan), *_coverage_sentences(plan), *summary.proof_sentences(plan)]


def _coverage_sentences(plan: Plan) -> list[str]:
    from dashboard.reports.coverage import measuring, wording  # They use this module's tables.

    return [words] if plan.open_reserves and (words := wording.answer(measuring.points_reached(plan))) else []


def plan_tables(plan: Plan) -> Iterator[TextTable]:
    """What is left out, the stock, the craft, the costs and the ships: each only if it has something to say."""
    if plan.costs is None:
        return
    if plan.unserved:
        yield from _unserved_tables(plan)
    if plan.routes:
        headers, rows = summary.stock_table(plan)
        yield TextTable(tr("Stock to hold"), headers, rows, range(1, len(headers)), summary.stock_note(plan))
        yield from craft_tables(plan)
    yield cost_table(plan.costs, plan.scenario.currency)
    if plan.routes:
        yield _ship_table(plan)


def craft_tables(plan: Plan) -> Iterator[TextTable]:
    if plan.routes and summary.uses_classes(plan.scenario):
        headers, rows = summary.craft_table(plan)
        yield TextTable(tr("Craft at each port"), headers, rows, range(1, len(headers)))


def cost_table(costs: Costs, currency: str) -> TextTable:
    """Each decision maker's cost, with its key in the files, above its parts."""
    rows = []
    for name in ("upper", "lower", "total"):
        rows.append([f"{tr(summary.COST_LABELS[name])} ({name})", f"{getattr(costs, name):,.2f}"])
        parts = summary.COST_PARTS.get(name, ())
        rows += [[f"  {tr(summary.COST_LABELS[part])}", f"{getattr(costs, part):,.2f}"] for part in parts]
    return TextTable(tr("Costs"), [tr("Item"), summary.currency_name(currency)], rows, [1])


def _unserved_tables(plan: Plan) -> Iterator[TextTable]:
    unserved = summary.unserved_rows(plan)
    if len(unserved) > _MOST_LISTED_WITHOUT_SUMS:
        causes = [[row.label, f"{row.points:,}", number(row.units)] for row in summary.unserved_by_cause(plan)]
        yield TextTable(tr("Left out, by cause"), [tr("Cause"), tr("Points"), tr("Units")], causes, [1, 2])
    rows = [[row.point, str(row.level), number(row.units), row.reason] for row in unserved]
    yield TextTable(tr("Left out"), [tr("Point"), tr("Level"), tr("Units"), tr("Reason")], rows, [1, 2])


def _ship_table(plan: Plan) -> TextTable:
    scenario = plan.scenario
    delay, surge = summary.has_delay(scenario), summary.has_surge(scenario)

    def load(row: ShipRow) -> str:
        return f"{number(row.worst_load)} ({number(row.load)})" if surge else number(row.load)

    def last_stop(row: ShipRow) -> str:
        return f"{row.slowest_h:,.1f} ({row.last_arrival_h:,.1f})" if delay else f"{row.last_arrival_h:,.1f}"

    columns: list[tuple[str, Callable[[ShipRow], str]]] = [(tr("Ship"), lambda row: str(row.ship))]
    if summary.uses_classes(scenario):
        columns.append((tr("Class"), lambda row: row.ship_class))
    columns += [(tr("Reserve"), lambda row: row.reserve), (tr("Points (levels)"), lambda row: row.calls)]
    if any(route.channels for route in plan.routes):
        columns.append((tr("Channels"), lambda row: summary.listed(row.channels) if row.channels else ""))
    first_figure = len(columns)
    columns += [(tr("Load"), load), (tr("Miles"), lambda row: f"{row.distance_nm:,.1f}")]
    if summary.uses_ready_time(scenario):
        columns.append((tr("Leaves (h)"), lambda row: f"{row.leaves_h:,.1f}"))
    columns += [(tr("Last stop (h)"), last_stop), (tr("To spare (h)"), lambda row: f"{row.spare_h:,.1f}")]
    return TextTable(
        tr("Ships, in the worst case (as planned in brackets)") if delay or surge else tr("Ships"),
        [header for header, _ in columns],
        [[show(row) for _, show in columns] for row in summary.ship_rows(plan)],
        [0, *range(first_figure, len(columns))],
    )
