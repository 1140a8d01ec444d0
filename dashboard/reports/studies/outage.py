"""The loss of a port in words and a chart, and the price of surviving one."""

from collections.abc import Sequence

from dashboard.reports import palette, summary
from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Chart, Part
from dashboard.reports.studies.phrases import costs_of
from dashboard.reports.studies.samples import serves_less_sentence
from dashboard.reports.table import Table
from memd_core.language import marked, tr, trn
from memd_core.plan import OutOfReach, Plan
from memd_core.scenario import Scenario
from memd_core.studies.comparison import suppliers
from memd_core.studies.findings import PortLosses, StudyResult
from memd_core.studies.outage import Loss
from memd_core.studies.tipping import Staircase

_OTHERS = {
    "short": marked("The other ports lack the stock or craft to supply the points that they reach."),
    "supply": marked("It is not proved that the other ports have the stock and craft for the points that they reach."),
    "detour": marked(
        "Some points could be reached only by way of others, and it is not proved that they would be in time."
    ),
}
_OTHERS_IN_SHORT = {
    "enough": marked("{part} of {whole}"),
    "short": marked("{part} of {whole}, supply falls short"),
    "supply": marked("{part} of {whole}, supply unsure"),
    "detour": marked("{part} of {whole} or more"),
}
_MOST_LOSSES_SHOWN = 16


def outage_charts(study: StudyResult, findings: PortLosses) -> list[Chart]:
    plan, surviving = study.plans[:2]
    assert plan is not None
    scenario = plan.scenario
    found = sorted(findings.losses, key=harm, reverse=True)
    if found and any(harm(found[0])):
        worst = loss_sentence(plan, found[0])
    else:
        worst = tr("Whichever port is lost, every point that is served stays within reach of another.")
    price = price_sentence(plan, findings.cheapest, surviving) if findings.cheapest else ""
    short = any(loss.others == "short" for loss in findings.guarded)
    reading = summary.paragraph(
        [worst, price, tr("Even then, a loss could leave too little stock or too few craft.") if short else ""]
    )
    movable = any(each.count is not None for each in scenario.classes)
    note = summary.paragraph(
        [
            tr("Only the deliveries that each plan makes are counted.") if plan.unserved else "",
            tr("Reach is judged at the full sailing delay.") if summary.has_delay(scenario) else "",
            tr("The craft that you own are taken to outlast the port, and to be stationed anew.") if movable else "",
            tr("The {count} worst losses are shown.", count=_MOST_LOSSES_SHOWN)
            if len(found) > _MOST_LOSSES_SHOWN
            else "",
        ]
    )
    bars = _bars(plan, found, surviving, findings.guarded)
    return [Chart(tr("Points left out of reach if a port is lost"), reading, (bars,), _table(scenario, found), note)]


def plans_after_losses(study: StudyResult, findings: PortLosses) -> tuple[Plan | None, ...]:
    """The plans behind the chart: today's, the guarded one, and for each loss the points left out of reach."""
    plan, surviving = study.plans[:2]
    assert plan is not None
    return (plan, surviving, *(_after_loss(plan, loss) for loss in sorted(findings.losses, key=harm, reverse=True)))


def harm(loss: Loss) -> tuple[int, bool, bool]:
    """Orders losses from the mildest to the worst."""
    return len(loss.stranded), loss.others == "short", loss.others != "enough"


def price_sentence(plan: Plan, cheapest: Staircase, surviving: Plan | None) -> str:
    """What it costs to survive any one loss: both parties if there is a plan for that, or else in building alone."""
    scenario, currency = plan.scenario, plan.scenario.currency
    step = next(iter(cheapest.steps), None)
    # Under serve_most the rule excuses a point that only one port could reach.
    if step is not None and len(step.reserves) < 2:
        return tr("No point that is served is within reach of two ports, so no second port could guard against a loss.")
    cover = (
        tr("two ports in reach of each point served, where two can be")
        if scenario.policy.serves_most
        else tr("every point within reach of two ports")
    )
    if surviving is not None:
        said = [
            tr(
                "Building at {ports} keeps {cover}: the authority pays {upper_change} and the rescue unit "
                "{lower_change}.",
                ports=phrases.ports(scenario, surviving.open_reserves),
                cover=cover,
                **phrases.changes(plan, surviving),
            )
        ]
        said.append(serves_less_sentence(surviving, plan))
        if step and step.reserves == surviving.open_reserves and step.cause == "second port" and step.point:
            said.append(
                tr("That double cover lasts up to a sailing delay of {delay}.", delay=phrases.delay(step.bears))
            )
    elif step is None:
        said = [
            tr("No set of ports that the scenario allows makes today's deliveries and keeps {cover}.", cover=cover)
            if cheapest.proved
            else tr("No set of ports was found that keeps {cover}.", cover=cover)
        ]
        if (budget := scenario.policy.build_budget) is not None:
            said.append(tr("The building budget is {budget}.", budget=summary.money(budget, currency)))
    else:
        said = [
            tr(
                "To keep {cover}, build at {ports} for {cost}, which is {change}.",
                cover=cover,
                ports=phrases.ports(scenario, step.reserves),
                cost=summary.money(step.construction, currency),
                change=phrases.more_or_less(costs_of(plan).construction, step.construction, currency),
            ),
            tr("It is not proved that no cheaper ports would do.") if not cheapest.proved else "",
            tr("It is not proved that these ports have a plan.") if not step.exact else "",
        ]
    return summary.paragraph(said)


def _name(scenario: Scenario, reserve_id: str) -> str:
    return summary.reserve_names(scenario, [reserve_id])[0]


def loss_sentence(plan: Plan, loss: Loss) -> str:
    port = _name(plan.scenario, loss.reserve)
    labels = summary.point_labels(plan.scenario)
    lost = [labels[each.point] for each in loss.stranded]
    points = len(suppliers(plan))
    if not lost and loss.others == "detour":
        outcome = tr("Without {port}, no point is proved to be out of reach.", port=port)
    elif not lost:
        outcome = tr("Without {port}, every point that is served stays within reach.", port=port)
    elif len(lost) == points:
        outcome = tr("Without {port}, no point can be reached in time.", port=port)
    else:
        outcome = trn(
            "Without {port}, {count:,} of the {served:,} points served is out of reach ({points}).",
            "Without {port}, {count:,} of the {served:,} points served are out of reach ({points}).",
            len(lost),
            port=port,
            served=points,
            points=summary.listed(lost, 4),
        )
    return summary.paragraph([outcome, tr(_OTHERS[loss.others]) if loss.others in _OTHERS else ""])


def _bars(plan: Plan, found: Sequence[Loss], surviving: Plan | None, guarded: Sequence[Loss]) -> Bars:
    """Each of today's ports, then the worst loss that the guarded plan can suffer."""
    scenario = plan.scenario

    def row(of: Plan, title: str, lost: str, loss: Loss, position: int | None) -> BarRow:
        extra = phrases.signed_with_share(costs_of(plan).total, costs_of(of).total)
        cells = (title, f"{len(of.routes):,}", "" if of is plan else extra) if title else ("", "", "")
        figure = tr(_OTHERS_IN_SHORT[loss.others], part=f"{len(loss.stranded):,}", whole=f"{len(suppliers(of)):,}")
        serves = trn("It serves {count:,} point today.", "It serves {count:,} points today.", loss.served)
        hover = (tr("Without {port}", port=lost), serves)
        lines = hover if of is plan else (tr("The guarded plan"), *phrases.plan_lines(of))
        return BarRow((*cells, lost), (len(loss.stranded),), figure, lines, position, (0,), bool(title), of is plan)

    today = tr("Today's: {ports}", ports=phrases.ports_after(scenario, plan.open_reserves, None))
    rows = [
        row(plan, "" if index else today, _name(scenario, loss.reserve), loss, 2 + index if loss.stranded else None)
        for index, loss in enumerate(found[:_MOST_LOSSES_SHOWN])
    ]
    if surviving is not None and guarded and surviving.open_reserves != plan.open_reserves:
        title = tr("Guarded: {ports}", ports=phrases.ports_after(scenario, surviving.open_reserves, None))
        rows.append(row(surviving, title, tr("any, at worst"), max(guarded, key=harm), 1))
    headers = (
        tr("Plan"),
        phrases.craft_header(scenario),
        phrases.money_axis(tr("Extra cost"), scenario).title,
        tr("Port lost"),
    )
    axis = Axis(tr("Points out of reach"))
    return Bars(headers, axis, (Part(axis.label, palette.OUT_OF_REACH),), tuple(rows), len(suppliers(plan)))


def _table(scenario: Scenario, found: Sequence[Loss]) -> Table:
    point_names, port_names = summary.display_names(scenario.points), summary.display_names(scenario.reserves)
    rows = tuple(
        (
            port_names[loss.reserve],
            point_names[each.point],
            each.units,
            each.deadline_h,
            each.nearest_reserve and port_names[each.nearest_reserve],
            each.earliest_h,
        )
        for loss in found
        for each in loss.stranded
    )
    earliest = tr("Earliest at the full delay (h)") if summary.has_delay(scenario) else tr("Earliest (h)")
    point = tr("Point out of reach"), tr("Nominal units"), tr("Deadline (h)")
    return Table((tr("Port lost"), *point, tr("Nearest port left"), earliest), rows)


def _after_loss(plan: Plan, loss: Loss) -> Plan | None:
    """The proof that the remaining ports cannot serve every point, in the form that the map shows."""
    if not loss.stranded:
        return None
    scenario = plan.scenario
    left = set(plan.open_reserves) - {loss.reserve}
    reserves = [each.changed(status="candidate" if each.id in left else "closed") for each in scenario.reserves]
    out_of_reach = [
        OutOfReach(
            point=each.point,
            deadline_h=each.deadline_h,
            nearest_reserve=each.nearest_reserve,
            earliest_h=each.earliest_h,
            remedy=tr(
                "Its {units} units need another port within {hours}.",
                units=summary.number(each.units),
                hours=summary.hours(each.deadline_h),
            ),
        )
        for each in loss.stranded
    ]
    return Plan(
        status="infeasible",
        reasons=(loss_sentence(plan, loss),),
        out_of_reach=tuple(out_of_reach),
        scenario=scenario.changed(reserves=reserves, policy=scenario.policy.changed(shortfall="refuse")),
    )
