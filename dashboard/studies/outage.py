"""The loss of a port in words and charts, and the price of surviving one."""

from dashboard.studies import wording
from dashboard.studies.chart import Axis, Cell, Chart, Panel, Series, Study, Table
from dashboard.summary import counted, hours, listed, money, number, reserve_names
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import OutOfReach, Plan
from memd_core.scenario import Scenario
from memd_core.studies.outage import Loss, losses, surviving_ports
from memd_core.studies.tipping import Staircase

KEY, TITLE = "outage", "Losing a port"

_CHOICES = ("Present plan", "Survives any one loss")
_PRICE_TITLE = "The price of surviving the loss of any one port"


def outage_sentences(plan: Plan) -> list[str]:
    """What the loss of each open port would do."""
    return [_loss_sentence(plan.scenario, loss) for loss in losses(plan, travel_for(plan.scenario))]


def outage_study(plan: Plan) -> Study:
    """The losses, and what it costs to build ports that survive one. No routes are searched for."""
    cheapest = surviving_ports(Instance(plan.scenario, travel_for(plan.scenario)))
    return losses_study(plan, building_price_chart(plan, cheapest))


def losses_study(plan: Plan, price: Chart | None = None, surviving: Plan | None = None) -> Study:
    """Its plans are the present one, the `surviving` one, and for each loss the points left out of reach."""
    scenario = plan.scenario
    found = losses(plan, travel_for(scenario))
    plans = (plan, surviving, *(_after_loss(plan, loss) for loss in found))
    charts = (_losses_chart(scenario, found), *([price] if price else []))
    return Study(KEY, TITLE, scenario, charts, plans, complete=price is not None)


def surviving_plan(study: Study) -> Plan | None:
    """The plan that this study found under `policy.survive_outage`, if it searched for one."""
    return study.plans[1]


def building_price_chart(plan: Plan, cheapest: Staircase) -> Chart:
    """The price as far as covering gives it: the cost of building."""
    scenario, now = plan.scenario, wording.costs_of(plan).construction
    rows: list[tuple[Cell, ...]] = [(_CHOICES[0], wording.ports(scenario, plan.open_reserves, None), now)]
    if step := next(iter(cheapest.steps), None):
        rows.append((_CHOICES[1], wording.ports(scenario, step.reserves, None), step.construction))
        reading = (
            f"To keep every point within reach of two ports, build at {wording.ports(scenario, step.reserves)} for "
            f"{'' if cheapest.exact else 'at least '}{money(step.construction, scenario.currency)}, which is "
            f"{wording.more_or_less(now, step.construction, scenario.currency)}."
        )
    else:
        reading = (
            f"No set of ports {'keeps' if cheapest.exact else 'was found to keep'} every point within reach of two."
        )
    bars = Series("Building reserves", _CHOICES, (now, step.construction if step else None), "bars")
    panel = Panel(Axis("Plan"), wording.cost_axis("construction", scenario), (bars,))
    table = Table(("Plan", "Ports", wording.cost_axis("construction", scenario).title), tuple(rows))
    return Chart(_PRICE_TITLE, reading, (panel,), table)


def full_price_chart(plan: Plan, surviving: Plan, cheapest: Staircase) -> Chart:
    """The price to both parties, from a plan found under `policy.survive_outage`."""
    scenario, both = plan.scenario, (plan, surviving)
    before, after = wording.costs_of(plan), wording.costs_of(surviving)
    notes = tuple(wording.ports(scenario, each.open_reserves) for each in both)
    axes = {part: wording.cost_axis(part, scenario) for part in ("upper", "lower")}
    panels = tuple(
        Panel(
            Axis("Plan"),
            axis,
            (Series(axis.label, _CHOICES, (getattr(before, part), getattr(after, part)), "bars", notes, plans=(0, 1)),),
        )
        for part, axis in axes.items()
    )
    reading = (
        f"Building at {notes[1]} keeps every point within reach of two ports: the authority pays "
        f"{wording.more_or_less(before.upper, after.upper, scenario.currency)} and the rescue unit "
        f"{wording.more_or_less(before.lower, after.lower, scenario.currency)}"
    )
    step = next((step for step in cheapest.steps if step.reserves == surviving.open_reserves), None)
    if step and step.cause == "second port" and step.point is not None:
        reading += f"; that double cover lasts up to a sailing delay of {wording.delay(step.delay)}"
    rows = tuple(
        (choice, wording.ports(scenario, each.open_reserves, None), len(each.routes), costs.upper, costs.lower)
        for choice, each, costs in zip(_CHOICES, both, (before, after), strict=True)
    )
    table = Table(("Plan", "Ports", "Ships", *(axis.title for axis in axes.values())), rows)
    return Chart(_PRICE_TITLE, reading + ".", panels, table)


def _name(scenario: Scenario, reserve_id: str) -> str:
    return reserve_names(scenario, [reserve_id])[0]


def _loss_sentence(scenario: Scenario, loss: Loss) -> str:
    points = sum(point.units > 0 for point in scenario.points)
    lost = [wording.point_named(scenario, each.point) for each in loss.stranded]
    shortage = "the other ports lack the stock or ships to supply those that they reach"
    if not lost:
        outcome = "every point stays within reach" + (f", but {shortage}" if loss.short_of_supply else "")
    elif len(lost) == points:
        outcome = "no point can be reached in time"
    else:
        outcome = f"{len(lost):,} of {counted(points, 'point')} cannot be reached in time ({listed(lost, 6)})"
        outcome += f", and {shortage}" if loss.short_of_supply else ""
    return f"Without {_name(scenario, loss.reserve)}, {outcome}."


def _losses_chart(scenario: Scenario, found: tuple[Loss, ...]) -> Chart:
    names = tuple(_name(scenario, loss.reserve) for loss in found)
    behind = tuple(2 + index if loss.stranded else None for index, loss in enumerate(found))
    series = (
        Series("Served from it now", names, tuple(loss.served for loss in found), "bars", plans=(0,) * len(found)),
        Series("Out of reach without it", names, tuple(len(loss.stranded) for loss in found), "bars", plans=behind),
    )
    point_names = {point.id: point.name for point in scenario.points}
    rows = tuple(
        (
            name,
            point_names[each.point],
            each.units,
            each.deadline_h,
            each.nearest_reserve and _name(scenario, each.nearest_reserve),
            each.earliest_h,
        )
        for name, loss in zip(names, found, strict=True)
        for each in loss.stranded
    )
    headers = ("Port lost", "Point out of reach", "Demand (units)", "Deadline (h)", "Nearest port left", "Earliest (h)")
    worst = max(found, key=lambda loss: (len(loss.stranded), loss.short_of_supply), default=None)
    if worst is None or not (worst.stranded or worst.short_of_supply):
        reading = "Whichever port is lost, every point stays within reach of another."
    else:
        reading = _loss_sentence(scenario, worst)
    panel = Panel(Axis("Port lost"), Axis("Number of points"), series)
    return Chart("Points left out of reach if a port is lost", reading, (panel,), Table(headers, rows))


def _after_loss(plan: Plan, loss: Loss) -> Plan | None:
    """The proof that the remaining ports have no plan, in the form that the map shows."""
    if not loss.stranded:
        return None
    scenario, left = plan.scenario, set(plan.open_reserves) - {loss.reserve}
    reserves = [each.changed(status="candidate" if each.id in left else "closed") for each in scenario.reserves]
    out_of_reach = [
        OutOfReach(
            point=each.point,
            deadline_h=each.deadline_h,
            nearest_reserve=each.nearest_reserve,
            earliest_h=each.earliest_h,
            remedy=f"Its {number(each.units)} units need another port within {hours(each.deadline_h)}.",
        )
        for each in loss.stranded
    ]
    return Plan(
        status="infeasible",
        reasons=(_loss_sentence(scenario, loss),),
        out_of_reach=tuple(out_of_reach),
        scenario=scenario.changed(reserves=reserves),
    )
