"""A plan as readable text and tables."""

from dashboard import summary
from dashboard.cli.terminal import print_table, say
from memd_core.plan import Costs, Plan


def print_plan(plan: Plan) -> None:
    """The answer first, then what is proved of it, the costs and the ships."""
    say(summary.answer(plan))
    if plan.costs is None:
        for reason in plan.reasons:
            say(f"- {reason}")
        return
    for sentence in summary.proof_sentences(plan):
        say(sentence)
    say()
    print_costs(plan.costs, plan.scenario.currency)
    figures = ["Load", "Miles", "Last stop (h)", "To spare (h)"]
    rows = [
        [
            str(row.ship),
            row.reserve,
            row.calls,
            summary.number(row.load),
            *(f"{figure:,.1f}" for figure in (row.distance_nm, row.last_arrival_h, row.spare_h)),
        ]
        for row in summary.ship_rows(plan)
    ]
    if rows:
        print_table("Ships", ["Ship", "Reserve", "Points (levels)", *figures], rows, numeric=["Ship", *figures])


def print_costs(costs: Costs, currency: str) -> None:
    """Each decision maker's cost above its parts."""
    rows = []
    for name in ("upper", "lower", "total"):
        rows.append([f"{summary.COST_LABELS[name]} ({name})", f"{getattr(costs, name):,.2f}"])
        parts = summary.COST_PARTS.get(name, ())
        rows += [[f"  {summary.COST_LABELS[part]}", f"{getattr(costs, part):,.2f}"] for part in parts]
    print_table("Costs", ["Item", currency], rows, numeric=[currency])
