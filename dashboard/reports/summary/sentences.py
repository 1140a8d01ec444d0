"""The answer, what is proved of it, and the settings behind it."""

from collections.abc import Iterator, Sequence
from math import ceil

from dashboard.reports.summary.craft import craft_count, uses_classes
from dashboard.reports.summary.formatting import hours, listed, money, number, paragraph, percent
from dashboard.reports.summary.labels import DISTANCE_LABELS, MONTHS, PRIORITY_LABELS
from dashboard.reports.summary.names import point_labels, reserve_names, stored_text
from dashboard.reports.summary.routes import DeliveryRow, has_delay, tightest
from dashboard.reports.summary.unserved import unmet_proof_sentence, unserved_sentence
from geodata.travel import travel_for
from memd_core.language import tr, trn
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_MOST_PORTS_NAMED = 8


def answer(plan: Plan) -> str:
    """The answer in a few sentences."""
    return paragraph(answer_parts(plan))


def answer_parts(plan: Plan) -> tuple[str, str]:
    """The decision ("Build at Qinhuangdao.") and what follows from it, beginning with anything left out."""
    if not plan.found:
        return _no_plan(plan)
    tight = tightest(plan)
    closed, cut_off = closed_reserves(plan), cut_off_reserves(plan)
    unusable = [*closed, *cut_off]
    rest = [unserved_sentence(plan), unmet_proof_sentence(plan)]
    if tight is not None:
        lead = _decision(plan, unusable)
        rest.append(_reach_sentence(plan, tight))
    elif plan.unserved:
        lead = tr("Nothing can be delivered.") if plan.unmet_proved else tr("No way to deliver anything was found.")
    else:
        lead = tr("Nothing to deliver.")
        rest.append(
            tr("No point has any demand, so no ship is needed.")
            if plan.open_reserves
            else tr("No point has any demand, so no reserve or ship is needed.")
        )
    if idle := [key for key in _idle_reserves(plan) if key not in unusable]:
        ports = _ports(plan, idle)
        rest.append(
            trn("{ports} is open but sends no ship.", "{ports} are open but send no ship.", len(idle), ports=ports)
        )
    return paragraph([lead, *_unusable_sentences(plan, closed, cut_off)]), paragraph(rest)


def kept_reserves(plan: Plan) -> list[str]:
    """The ids of those that were open before the plan was made."""
    return [each.id for each in plan.scenario.reserves if each.status == "open" and each.id in plan.open_reserves]


def closed_reserves(plan: Plan) -> list[str]:
    """The ids of the plan's reserves that are closed in its month."""
    scenario, idle = plan.scenario, _idle_reserves(plan)
    return [each.id for each in scenario.reserves if each.id in idle and scenario.is_closed_this_month(each)]


def cut_off_reserves(plan: Plan) -> list[str]:
    """The ids of its other reserves that send nothing, and from which closed waters leave ships no way out."""
    scenario = plan.scenario
    idle = set(_idle_reserves(plan)) - set(closed_reserves(plan))
    rows = travel_for(scenario).cut_off if idle and scenario.waters_closed_now else {}
    return [each.id for row, each in enumerate(scenario.reserves) if each.id in idle and row in rows]


def ready_hours(scenario: Scenario) -> tuple[float, float]:
    """The least and the most time that a craft takes to get under way."""
    ports = [each.ready_h for each in scenario.reserves if each.status != "closed"] or [0.0]
    classes = [each.ready_h for each in scenario.classes]
    return min(classes) + min(ports), max(classes) + max(ports)


def proof_sentences(plan: Plan) -> list[str]:
    """What is proved of a found plan: first of its ports, then of its routes."""
    ports = (
        tr("The choice of ports is proved.")
        if plan.ports_proved
        else tr("The choice of ports is the best found, but not proved.")
    )
    return [stored_text(plan.ports_note, plan.scenario) or ports, _routes_proof(plan)]


def settings_caption(scenario: Scenario) -> str:
    """The settings that shape a plan, on one line."""
    uncertainty = scenario.uncertainty
    policy = scenario.policy
    sea = scenario.sea_state
    parts = [
        tr("Sailing delay δ {share}", share=percent(uncertainty.time_ratio)),
        tr("demand surge {share}", share=percent(uncertainty.demand_ratio)),
        tr("budget Γ {gamma}", gamma=number(uncertainty.gamma)),
        tr("time windows ×{scale}", scale=number(policy.window_scale)),
        tr("priority: {rule}", rule=tr(PRIORITY_LABELS[policy.priority]).lower()),
        *_fleet_settings(scenario),
        tr("distances: {mode}", mode=tr(DISTANCE_LABELS[scenario.distance.mode]).lower()),
    ]
    if sea.month:
        parts.append(tr(MONTHS[sea.month - 1]))
    if sea.wind_kn:
        parts.append(tr("wind {knots} kn from {bearing:03.0f}°", knots=number(sea.wind_kn), bearing=sea.wind_from_deg))
    if sea.current_kn:
        knots = number(sea.current_kn)
        parts.append(tr("current {knots} kn towards {bearing:03.0f}°", knots=knots, bearing=sea.current_to_deg))
    if policy.reserve_count is not None:
        parts.append(trn("exactly {count:,} reserve", "exactly {count:,} reserves", policy.reserve_count))
    if policy.survive_outage:
        parts.append(tr("survives the loss of any one port"))
    if policy.build_budget is not None:
        parts.append(tr("building budget {sum}", sum=money(policy.build_budget, scenario.currency)))
    if policy.serves_most:
        parts.append(tr("serves what can be served"))
    if policy.objective == "joint":
        parts.append(tr("least total cost"))
    return " · ".join(parts)


def _fleet_settings(scenario: Scenario) -> list[str]:
    fleet = scenario.fleet
    if uses_classes(scenario):
        parts = [tr("{count} classes of craft", count=len(scenario.classes))]
    else:
        parts = [tr("ships of {units} units at {knots} kn", units=number(fleet.capacity), knots=number(fleet.speed_kn))]
        if fleet.count is not None:
            parts.append(trn("at most {count:,} ship", "at most {count:,} ships", fleet.count))
        if fleet.range_nm is not None:
            parts.append(tr("range {miles} nm", miles=number(fleet.range_nm)))
    first, last = ready_hours(scenario)
    if first < last:
        parts.append(tr("under way in {first} to {last} h", first=number(first), last=number(last)))
    elif last:
        parts.append(tr("under way in {hours} h", hours=number(last)))
    return parts


def _idle_reserves(plan: Plan) -> list[str]:
    sending = {route.reserve for route in plan.routes}
    return [key for key in plan.open_reserves if key not in sending]


def _ports(plan: Plan, ids: Sequence[str]) -> str:
    return listed(reserve_names(plan.scenario, ids), most=_MOST_PORTS_NAMED)


def _decision(plan: Plan, unusable: Sequence[str]) -> str:
    """A reserve that is already open but cannot be used has a sentence of its own."""
    already_open = kept_reserves(plan)
    kept = [key for key in already_open if key not in unusable]
    new = [key for key in plan.open_reserves if key not in already_open]
    keep = tr("Keep {ports}.", ports=_ports(plan, kept)) if kept else ""
    return paragraph([keep, tr("Build at {ports}.", ports=_ports(plan, new)) if new else ""])


def _unusable_sentences(plan: Plan, closed: Sequence[str], cut_off: Sequence[str]) -> Iterator[str]:
    if closed and (month := plan.scenario.sea_state.month):
        words = {"ports": _ports(plan, closed), "month": tr(MONTHS[month - 1])}
        yield trn("{ports} is closed in {month}.", "{ports} are closed in {month}.", len(closed), **words)
    if cut_off:
        yield trn("{ports} is cut off.", "{ports} are cut off.", len(cut_off), ports=_ports(plan, cut_off))


def _reach_sentence(plan: Plan, tight: DeliveryRow) -> str:
    visited = len({stop.point for route in plan.routes for stop in route.stops})
    spare = hours(tight.spare_h) if tight.spare_h >= 0.1 else tr("under 0.1 h")
    words = {
        "ships": craft_count(plan),
        "point": point_labels(plan.scenario)[tight.point_id],
        "margin": tr("{time} to spare in the worst case", time=spare)
        if has_delay(plan.scenario)
        else tr("{time} to spare", time=spare),
    }
    if visited == 1:
        return trn(
            "{ships} reaches {point} in time, with {margin}.",
            "{ships} reach {point} in time, with {margin}.",
            len(plan.routes),
            **words,
        )
    if plan.unserved:
        points = trn("{count:,} point", "{count:,} points", visited)
    else:
        points = tr("all {count:,} points", count=visited) if visited > 2 else tr("both points")
    return trn(
        "{ships} reaches {points} in time; the tightest is {point}, with {margin}.",
        "{ships} reach {points} in time; the tightest is {point}, with {margin}.",
        len(plan.routes),
        points=points,
        **words,
    )


def _routes_proof(plan: Plan) -> str:
    if not plan.routes:
        return tr("No ship sails, so the rescue unit has no cost.")
    # A bound says nothing of plans that leave out other deliveries.
    if plan.status == "optimal" or plan.gap == 0:
        if plan.unserved:
            return tr(
                "The rescue unit's cost is proved the least possible for these ports and the deliveries that this "
                "plan makes."
            )
        return tr("The rescue unit's cost is proved the least possible for these ports.")
    if plan.gap is None:
        return tr("The routes are the best found; how close they are to the best possible is not proved.")
    gap = percent(ceil(plan.gap * 10_000) / 10_000, 2)  # Rounded up, so that "at most" stays true.
    if plan.unserved:
        return tr(
            "The rescue unit's cost is at most {gap} above the best possible for these ports and the deliveries that "
            "this plan makes.",
            gap=gap,
        )
    return tr("The rescue unit's cost is at most {gap} above the best possible for these ports.", gap=gap)


def _no_plan(plan: Plan) -> tuple[str, str]:
    if plan.status == "unknown":
        return tr("No plan was found."), tr("That does not prove that none exists: a longer search may find one.")
    if plan.out_of_reach:
        return tr("No plan is possible."), trn(
            "{count:,} point cannot be reached in time.",
            "{count:,} points cannot be reached in time.",
            len(plan.out_of_reach),
        )
    return tr("No plan is possible."), tr("These requirements cannot all be met.")
