"""A plan as readable text and tables."""

from collections.abc import Callable

from dashboard.cli.terminal import print_table, say
from dashboard.reports import summary
from dashboard.reports.summary import ShipRow, number
from memd_core.plan import Costs, Plan

_MOST_LISTED_WITHOUT_SUMS = 10


def print_plan(plan: Plan) -> None:
    """The answer first, then what is proved of it, what is left out, the stock, the costs and the ships."""
    say(summary.answer(plan))
    if plan.costs is None:
        for reason in plan.reasons:
            say(f"- {reason}")
        return
    for sentence in summary.proof_sentences(plan):
        say(sentence)
    say()
    if plan.unserved:
        _print_unserved(plan)
    if plan.routes:
        headers, rows = summary.stock_table(plan)
        print_table("Stock to hold", headers, rows, numeric=headers[1:])
        say(summary.stock_note(plan))
        say()
    print_costs(plan.costs, plan.scenario.currency)
    if plan.routes:
        _print_ships(plan)


def print_costs(costs: Costs, currency: str) -> None:
    """Each decision maker's cost above its parts."""
    rows = []
    for name in ("upper", "lower", "total"):
        rows.append([f"{summary.COST_LABELS[name]} ({name})", f"{getattr(costs, name):,.2f}"])
        parts = summary.COST_PARTS.get(name, ())
        rows += [[f"  {summary.COST_LABELS[part]}", f"{getattr(costs, part):,.2f}"] for part in parts]
    print_table("Costs", ["Item", currency], rows, numeric=[currency])


def _print_unserved(plan: Plan) -> None:
    unserved = summary.unserved_rows(plan)
    if len(unserved) > _MOST_LISTED_WITHOUT_SUMS:
        causes = [[row.label, f"{row.points:,}", number(row.units)] for row in summary.unserved_by_cause(plan)]
        print_table("Left out, by cause", ["Cause", "Points", "Units"], causes, numeric=["Points", "Units"])
    rows = [[row.point, str(row.level), number(row.units), row.reason] for row in unserved]
    print_table("Left out", ["Point", "Level", "Units", "Reason"], rows, numeric=["Level", "Units"])


def _print_ships(plan: Plan) -> None:
    delay, surge = summary.has_delay(plan.scenario), summary.has_surge(plan.scenario)

    def load(row: ShipRow) -> str:
        return f"{number(row.worst_load)} ({number(row.load)})" if surge else number(row.load)

    def last_stop(row: ShipRow) -> str:
        return f"{row.slowest_h:,.1f} ({row.last_arrival_h:,.1f})" if delay else f"{row.last_arrival_h:,.1f}"

    figures: dict[str, Callable[[ShipRow], str]] = {
        "Load": load,
        "Miles": lambda row: f"{row.distance_nm:,.1f}",
        "Last stop (h)": last_stop,
        "To spare (h)": lambda row: f"{row.spare_h:,.1f}",
    }
    rows = [
        [str(row.ship), row.reserve, row.calls, *(show(row) for show in figures.values())]
        for row in summary.ship_rows(plan)
    ]
    title = "Ships, in the worst case (as planned in brackets)" if delay or surge else "Ships"
    print_table(title, ["Ship", "Reserve", "Points (levels)", *figures], rows, numeric=["Ship", *figures])
