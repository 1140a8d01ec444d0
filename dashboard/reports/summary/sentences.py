"""The answer, what is proved of it, and the settings behind it."""

from math import ceil

from dashboard.reports.summary.formatting import counted, hours, listed, money, number, percent
from dashboard.reports.summary.labels import DISTANCE_LABELS, PRIORITY_LABELS
from dashboard.reports.summary.names import point_labels, reserve_names
from dashboard.reports.summary.routes import DeliveryRow, has_delay, tightest
from dashboard.reports.summary.unserved import unmet_proof_sentence, unserved_sentence
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_MOST_PORTS_NAMED = 8


def answer(plan: Plan) -> str:
    """The answer in a few sentences."""
    return " ".join(answer_parts(plan))


def answer_parts(plan: Plan) -> tuple[str, str]:
    """The decision ("Build at Qinhuangdao.") and what follows from it, beginning with anything left out."""
    if not plan.found:
        return _no_plan(plan)
    tight = tightest(plan)
    rest = [unserved_sentence(plan), unmet_proof_sentence(plan)]
    if tight is not None:
        ports = listed(reserve_names(plan.scenario, plan.open_reserves), most=_MOST_PORTS_NAMED)
        lead = f"Build at {ports}."
        rest.append(_reach_sentence(plan, tight))
    elif plan.unserved:
        lead = "Nothing can be delivered." if plan.unmet_proved else "No way to deliver anything was found."
    else:
        lead = "Nothing to deliver."
        rest.append(f"No point has any demand, so no {'ship' if plan.open_reserves else 'reserve or ship'} is needed.")
    return lead, " ".join(filter(None, [*rest, idle_sentence(plan)]))


def idle_sentence(plan: Plan) -> str:
    """Names the open reserves that send no ship. Empty if there are none."""
    sending = {route.reserve for route in plan.routes}
    idle = reserve_names(plan.scenario, [reserve for reserve in plan.open_reserves if reserve not in sending])
    if len(idle) > 1:
        return f"{listed(idle, most=_MOST_PORTS_NAMED)} are open but send no ship."
    return f"{idle[0]} is open but sends no ship." if idle else ""


def proof_sentences(plan: Plan) -> list[str]:
    """What is proved of a found plan: first of its ports, then of its routes."""
    ports = (
        "The choice of ports is proved."
        if plan.ports_proved
        else "The choice of ports is the best found, but not proved."
    )
    return [plan.ports_note or ports, _routes_proof(plan)]


def settings_caption(scenario: Scenario) -> str:
    """The settings that shape a plan, on one line."""
    uncertainty, policy, sea = scenario.uncertainty, scenario.policy, scenario.sea_state
    parts = [
        f"Sailing delay δ {percent(uncertainty.time_ratio)}",
        f"demand surge {percent(uncertainty.demand_ratio)}",
        f"budget Γ {number(uncertainty.gamma)}",
        f"time windows ×{number(policy.window_scale)}",
        f"priority: {PRIORITY_LABELS[policy.priority].lower()}",
        f"ships of {number(scenario.fleet.capacity)} units at {number(scenario.fleet.speed_kn)} kn",
        f"distances: {DISTANCE_LABELS[scenario.distance.mode].lower()}",
    ]
    if sea.wind_kn:
        parts.append(f"wind {number(sea.wind_kn)} kn from {sea.wind_from_deg:03.0f}°")
    if sea.current_kn:
        parts.append(f"current {number(sea.current_kn)} kn towards {sea.current_to_deg:03.0f}°")
    if policy.reserve_count is not None:
        parts.append(f"exactly {counted(policy.reserve_count, 'reserve')}")
    if policy.survive_outage:
        parts.append("survives the loss of any one port")
    if policy.build_budget is not None:
        parts.append(f"building budget {money(policy.build_budget, scenario.currency)}")
    if policy.serves_most:
        parts.append("serves what can be served")
    if policy.objective == "joint":
        parts.append("least total cost")
    return " · ".join(parts)


def _reach_sentence(plan: Plan, tight: DeliveryRow) -> str:
    ships = "1 ship reaches" if len(plan.routes) == 1 else f"{len(plan.routes):,} ships reach"
    visited = len({stop.point for route in plan.routes for stop in route.stops})
    binding = point_labels(plan.scenario)[tight.point_id]
    spare = hours(tight.spare_h) if tight.spare_h >= 0.1 else "under 0.1 h"
    margin = f"{spare} to spare in the worst case" if has_delay(plan.scenario) else f"{spare} to spare"
    if visited == 1:
        return f"{ships} {binding} in time, with {margin}."
    if plan.unserved:
        return f"{ships} {visited:,} points in time; the tightest is {binding}, with {margin}."
    reached = f"all {visited:,} points" if visited > 2 else "both points"
    return f"{ships} {reached} in time; the tightest is {binding}, with {margin}."


def _routes_proof(plan: Plan) -> str:
    if not plan.routes:
        return "No ship sails, so the rescue unit has no cost."
    # A bound says nothing of plans that leave out other deliveries.
    scope = "these ports and the deliveries that this plan makes" if plan.unserved else "these ports"
    if plan.status == "optimal" or plan.gap == 0:
        return f"The rescue unit's cost is proved the least possible for {scope}."
    if plan.gap is None:
        return "The routes are the best found; how close they are to the best possible is not proved."
    gap = percent(ceil(plan.gap * 10_000) / 10_000, 2)  # Rounded up, so that "at most" stays true.
    return f"The rescue unit's cost is at most {gap} above the best possible for {scope}."


def _no_plan(plan: Plan) -> tuple[str, str]:
    if plan.status == "unknown":
        return "No plan was found.", "That does not prove that none exists: a longer search may find one."
    if plan.out_of_reach:
        return "No plan is possible.", f"{counted(len(plan.out_of_reach), 'point')} cannot be reached in time."
    return "No plan is possible.", "These requirements cannot all be met."
