"""The closed waters that a plan keeps out of, and the channels and river approaches that its routes use."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dashboard.reports import summary
from dashboard.reports.exports.inputs import yes_or_no
from geodata.sea.approaches import Approach, approaches_of
from geodata.sea.channel_names import NamedLine, lines_named, shown_name
from memd_core.language import tr, trn
from memd_core.plan import Plan, Route
from memd_core.scenario import Scenario
from memd_core.waters import ClosedWaters, Polygons

_MOST_NAMED = 5


class WatersRow(NamedTuple):
    """`polygons` hold the vertices that the planner gave; a built-in channel has none."""

    name: str
    kind: str
    applies: str
    speed_kn: float | None
    polygons: Polygons


def closed_in_force(scenario: Scenario) -> list[ClosedWaters]:
    return scenario.waters_closed_now if scenario.distance.mode == "sea" else []


def channels_used(scenario: Scenario, routes: Iterable[Route]) -> list[NamedLine]:
    """A river may be several lines of one name."""
    return lines_named(scenario, {name for route in routes for name in route.channels})


def channel_labels(scenario: Scenario, routes: Iterable[Route]) -> list[str]:
    """In the order sailed, such as "Kiel Canal (built in, approximate)"."""
    labels = []
    for name in dict.fromkeys(name for route in routes for name in route.channels):
        lines, label = lines_named(scenario, [name]), shown_name(name, scenario)
        if any(line.approximate for line in lines):
            label = tr("{channel} (built in, approximate)", channel=label)
        elif any(line.built_in for line in lines):
            label = tr("{channel} (built in)", channel=label)
        labels.append(label)
    return labels


def waters_sentence(scenario: Scenario, routes: Iterable[Route]) -> str:
    """Empty if no waters are closed and these routes use no channel."""
    closed = summary.listed([area.name for area in closed_in_force(scenario)], _MOST_NAMED)
    used = summary.listed(channel_labels(scenario, routes), _MOST_NAMED)
    return summary.paragraph(
        [closed and tr("Closed to ships: {names}.", names=closed), used and tr("Channels used: {names}.", names=used)]
    )


def waters_rows(plan: Plan) -> list[WatersRow]:
    """The planner's own, whether or not they bear on the plan, and then the built-in channels that it uses."""
    scenario = plan.scenario
    closed, used = closed_in_force(scenario), channels_used(scenario, plan.routes)
    rows = [
        WatersRow(each.name, _kind_of(each), yes_or_no(each in closed), None, each.polygons)
        for each in scenario.closed_waters
    ]
    for channel in scenario.channels:
        is_used = any(line.name == channel.name for line in used)
        rows.append(WatersRow(channel.name, tr("Channel"), yes_or_no(is_used), channel.speed_kn, ((channel.line,),)))
    for name in dict.fromkeys(line.name for line in used if line.built_in):
        lines = [line for line in used if line.name == name]
        kind = (
            tr("Built-in channel, approximate") if any(line.approximate for line in lines) else tr("Built-in channel")
        )
        slowest = min((line.speed_kn for line in lines if line.speed_kn), default=None)
        rows.append(WatersRow(shown_name(name), kind, yes_or_no(True), slowest, ()))
    return rows


def _kind_of(area: ClosedWaters) -> str:
    if area.months is None:
        return tr("Closed waters")
    return tr("Closed waters, in the months {months}", months=months_text(area) or "–")


def months_text(area: ClosedWaters) -> str:
    """As a form or an imported file takes them."""
    return "; ".join(map(str, area.months or ()))


def waters_headers() -> tuple[str, ...]:
    """For the fields of a row, but its polygons."""
    return tr("Name"), tr("Kind of waters"), tr("In force or used"), tr("Speed limit (kn)")


def approaches_sailed(plan: Plan, routes: Iterable[Route] | None = None) -> dict[str, Approach]:
    """By reserve id, for these routes or else all the plan's."""
    approaches = approaches_of(plan.scenario)
    sending = {route.reserve for route in (plan.routes if routes is None else routes) if sails(route, approaches, plan)}
    return {reserve: each for reserve, each in approaches.items() if reserve in sending}


def sails(route: Route, approaches: Mapping[str, Approach], plan: Plan) -> bool:
    """Whether the route sails one of these approaches. A flight does not."""
    return route.reserve in approaches and not summary.class_of(route, plan.scenario).flies


def estimate_sentence(plan: Plan, routes: Iterable[Route] | None = None) -> str:
    """Names the reserves whose miles and times rest on an estimate. Empty if there are none."""
    estimated = [reserve for reserve, each in approaches_sailed(plan, routes).items() if not each.given]
    if not estimated:
        return ""
    return trn(
        "Miles and times from {ports} include an estimate of its approach to open water.",
        "Miles and times from {ports} include estimates of their approaches to open water.",
        len(estimated),
        ports=summary.listed(summary.reserve_names(plan.scenario, estimated), most=4),
    )
