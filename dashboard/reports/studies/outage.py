"""The loss of a port in words and a chart, and the price of surviving one."""

from dashboard.reports import palette
from dashboard.reports.studies import wording
from dashboard.reports.studies.chart import Axis, Bars, Chart, Part, Row, Study, Table
from dashboard.reports.studies.samples import serves_less
from dashboard.reports.studies.wording import costs_of, more_or_less, sentences
from dashboard.reports.summary import (
    counted,
    display_names,
    has_delay,
    hours,
    listed,
    money,
    number,
    point_labels,
    reserve_names,
    unmet_units,
)
from geodata.travel import travel_for
from memd_core.model.instance import Instance
from memd_core.plan import OutOfReach, Plan
from memd_core.scenario import Scenario
from memd_core.studies.outage import Loss, losses, surviving_ports
from memd_core.studies.tipping import Staircase

KEY, TITLE = "outage", "Losing a port"

_OTHERS = {
    "enough": "",
    "short": "The other ports lack the stock or ships to supply the points that they reach.",
    "supply": "It is not proved that the other ports have the stock and ships for the points that they reach.",
    "detour": "Some points could be reached only by way of others, and it is not proved that they would be in time.",
}
_OTHERS_IN_SHORT = {
    "enough": "{}",
    "short": "{}, supply falls short",
    "supply": "{}, supply unsure",
    "detour": "{} or more",
}
_MOST_LOSSES_SHOWN = 16


def outage_sentences(plan: Plan) -> list[str]:
    """What the loss of each open port would do."""
    return [_loss_sentence(plan, loss) for loss in losses(plan, travel_for(plan.scenario))]


def price_sentence(plan: Plan, study: Study | None = None) -> str:
    """What surviving any one loss costs: both parties if the study found routes for it, else in building alone."""
    cheapest = surviving_ports(Instance(plan.scenario, travel_for(plan.scenario)), plan=plan)
    return _price(plan, cheapest, study and surviving_plan(study))


def outage_study(plan: Plan) -> Study:
    """The losses, and what it costs to build ports that survive one. No routes are searched for."""
    return losses_study(plan, surviving_ports(Instance(plan.scenario, travel_for(plan.scenario)), plan=plan))


def losses_study(plan: Plan, cheapest: Staircase | None = None, surviving: Plan | None = None) -> Study:
    """Its plans are the present one, the `surviving` one, and for each loss the points left out of reach."""
    scenario = plan.scenario
    found = sorted(losses(plan, travel_for(scenario)), key=_harm, reverse=True)
    if found and any(_harm(found[0])):
        worst = _loss_sentence(plan, found[0])
    else:
        worst = "Whichever port is lost, every point that is served stays within reach of another."
    reading = sentences(worst, _price(plan, cheapest, surviving) if cheapest else "")
    note = sentences(
        "Only the deliveries that each plan makes are counted." * bool(plan.unserved),
        "Reach is judged at the full sailing delay." * has_delay(scenario),
        f"The {_MOST_LOSSES_SHOWN} worst losses are shown." * (len(found) > _MOST_LOSSES_SHOWN),
    )
    bars = _bars(plan, found, surviving)
    chart = Chart("Points left out of reach if a port is lost", reading, (bars,), _table(scenario, found), note)
    plans = (plan, surviving, *(_after_loss(plan, loss) for loss in found))
    return Study(KEY, TITLE, scenario, (chart,), plans, complete=cheapest is not None)


def surviving_plan(study: Study) -> Plan | None:
    """The plan that this study found under `policy.survive_outage`, if it searched for one."""
    return study.plans[1]


def _harm(loss: Loss) -> tuple[int, bool, bool]:
    return len(loss.stranded), loss.others == "short", loss.others != "enough"


def _price(plan: Plan, cheapest: Staircase, surviving: Plan | None) -> str:
    scenario, currency, before = plan.scenario, plan.scenario.currency, costs_of(plan)
    step = next(iter(cheapest.steps), None)
    # Under serve_most the rule excuses a point that only one port could reach.
    serves_most = scenario.policy.serves_most
    cover = (
        "two ports in reach of each point served, where two can be"
        if serves_most
        else "every point within reach of two ports"
    )
    if surviving is not None:
        after = costs_of(surviving)
        lasts = step and step.reserves == surviving.open_reserves and step.cause == "second port" and step.point
        return sentences(
            f"Building at {wording.ports(scenario, surviving.open_reserves)} keeps {cover}: the authority pays "
            f"{more_or_less(before.upper, after.upper, currency)} and the rescue unit "
            f"{more_or_less(before.lower, after.lower, currency)}.",
            f"That plan serves less: it leaves out {number(unmet_units(surviving))} units, against "
            f"{number(unmet_units(plan))} today." * serves_less(surviving, plan),
            f"That double cover lasts up to a sailing delay of {wording.delay(step.delay)}." if step and lasts else "",
        )
    if step is None:
        budget = scenario.policy.build_budget
        return sentences(
            f"No set of ports that the scenario allows makes today's deliveries and keeps {cover}."
            if cheapest.proved
            else f"No set of ports was found that keeps {cover}.",
            "" if budget is None else f"The building budget is {money(budget, currency)}.",
        )
    extra = more_or_less(before.construction, step.construction, currency)
    return sentences(
        f"To keep {cover}, build at {wording.ports(scenario, step.reserves)} for "
        f"{money(step.construction, currency)}, which is {extra}.",
        "It is not proved that no cheaper ports would do." * (not cheapest.proved),
        "It is not proved that these ports have a plan." * (not step.exact),
    )


def _name(scenario: Scenario, reserve_id: str) -> str:
    return reserve_names(scenario, [reserve_id])[0]


def _points_served(plan: Plan) -> int:
    return len({stop.point for route in plan.routes for stop in route.stops})


def _loss_sentence(plan: Plan, loss: Loss) -> str:
    name, labels = _name(plan.scenario, loss.reserve), point_labels(plan.scenario)
    lost, points = [labels[each.point] for each in loss.stranded], _points_served(plan)
    if not lost and loss.others == "detour":
        outcome = f"Without {name}, no point is proved to be out of reach."
    elif not lost:
        outcome = f"Without {name}, every point that is served stays within reach."
    elif len(lost) == points:
        outcome = f"Without {name}, no point can be reached in time."
    else:
        outcome = f"Without {name}, {len(lost):,} of the {points:,} points served are out of reach ({listed(lost, 4)})."
    return sentences(outcome, _OTHERS[loss.others])


def _bars(plan: Plan, found: list[Loss], surviving: Plan | None) -> Bars:
    """Each of today's ports, then the worst loss that the guarded plan can suffer."""
    scenario = plan.scenario

    def row(of: Plan, title: str, lost: str, loss: Loss, position: int | None) -> Row:
        extra = wording.signed_with_share(costs_of(plan).total, costs_of(of).total)
        cells = (title, f"{len(of.routes):,}", "" if of is plan else extra) if title else ("", "", "")
        figure = _OTHERS_IN_SHORT[loss.others].format(f"{len(loss.stranded):,} of {_points_served(of):,}")
        hover = (f"Without {lost}", f"It serves {counted(loss.served, 'point')} today.")
        hover_lines = hover if of is plan else ("The guarded plan", *wording.plan_lines(of))
        return Row((*cells, lost), (len(loss.stranded),), figure, hover_lines, position, (0,), bool(title), of is plan)

    today = f"Today's: {wording.ports_after(scenario, plan.open_reserves, None)}"
    rows = [
        row(plan, "" if index else today, _name(scenario, loss.reserve), loss, 2 + index if loss.stranded else None)
        for index, loss in enumerate(found[:_MOST_LOSSES_SHOWN])
    ]
    if surviving is not None and surviving.open_reserves != plan.open_reserves:
        title = f"Guarded: {wording.ports_after(scenario, surviving.open_reserves, None)}"
        worst = sorted(losses(surviving, travel_for(scenario)), key=_harm)[-1:]
        rows += [row(surviving, title, "any, at worst", loss, 1) for loss in worst]
    headers = ("Plan", "Ships", f"Extra cost ({scenario.currency})", "Port lost")
    axis = Axis("Points out of reach")
    return Bars(headers, axis, (Part(axis.label, palette.OUT_OF_REACH),), tuple(rows), _points_served(plan))


def _table(scenario: Scenario, found: list[Loss]) -> Table:
    point_names = display_names(scenario.points)
    rows = tuple(
        (
            _name(scenario, loss.reserve),
            point_names[each.point],
            each.units,
            each.deadline_h,
            each.nearest_reserve and _name(scenario, each.nearest_reserve),
            each.earliest_h,
        )
        for loss in found
        for each in loss.stranded
    )
    earliest = "Earliest at the full delay (h)" if has_delay(scenario) else "Earliest (h)"
    return Table(
        ("Port lost", "Point out of reach", "Nominal units", "Deadline (h)", "Nearest port left", earliest), rows
    )


def _after_loss(plan: Plan, loss: Loss) -> Plan | None:
    """The proof that the remaining ports cannot serve every point, in the form that the map shows."""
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
        reasons=(_loss_sentence(plan, loss),),
        out_of_reach=tuple(out_of_reach),
        scenario=scenario.changed(reserves=reserves, policy=scenario.policy.changed(shortfall="refuse")),
    )
