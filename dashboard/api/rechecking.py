"""Only a plan that the model vouches for is exported."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from dashboard.reports import summary
from dashboard.reports.exports.file_notes import OUTDATED
from dashboard.reports.exports.tracks import legs_between
from geodata.drift import Sailing, hours_on_arcs
from geodata.sphere import arc_nm, vectors_of
from geodata.travel import travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.language import english, joined, tr
from memd_core.limits import TOLERANCE
from memd_core.model.assembly import carry_over
from memd_core.model.verdict import check
from memd_core.plan import Plan
from memd_core.travel import Travel

_MOST_LISTED = 10
_SAME_PLACE_NM = 1e-3
# Hours in a drift depend a little on the pieces that a path is timed in.
_TOLERANCE_ALONG_PATHS = 1e-5


def rechecked(plan: Plan) -> Plan:
    """The plan, with its tracks and its reasons for what is left out made afresh: the line drawn is the line costed.

    A plan that holds only along its own saved paths, as one from an earlier release may, is kept as it is, with a
    notice of what today's sea routes make of it. Raises InputError if there is no plan, if it breaks a rule of its
    own scenario, or if a figure in it is wrong.
    """
    if not plan.found:
        raise InputError(summary.paragraph([tr("There is no plan to export."), summary.answer(plan)]))
    scenario, travel = plan.scenario, travel_for(plan.scenario)
    fresh = carry_over(scenario, travel, plan)
    if fresh is None:
        problems = [summary.stored_text(each.message, scenario) for each in check(scenario, travel, plan).violations]
    elif not (problems := [*_wrong_figures(plan, fresh)]):
        made_afresh = {key: getattr(fresh, key) for key in ("routes", "open_reserves", "unserved")}
        return with_approach_notices(plan).model_copy(update=made_afresh)
    if _holds_as_saved(plan, travel):
        others = (notice for notice in plan.notices if not notice.startswith(OUTDATED))
        return plan.model_copy(update={"notices": (_outdated_notice(plan, travel), *others)})
    if (more := len(problems) - _MOST_LISTED) > 0:
        problems[_MOST_LISTED:] = [tr("... and {count:,} more.", count=more)]
    raise InputError(
        tr("The plan does not match its own scenario, so it is not exported. Solve the scenario again."), *problems
    )


def _holds_as_saved(plan: Plan, today: Travel) -> bool:
    scenario = plan.scenario
    # Release 0.1.0 had none of these, so a plan that does has been altered rather than outdated.
    if scenario.distance.mode != "sea" or scenario.ship_classes or scenario.closed_waters or scenario.channels:
        return False
    travel = _along_saved_paths(plan, today)
    as_saved = None if travel is None else carry_over(scenario, travel, plan)
    return as_saved is not None and not any(_wrong_figures(plan, as_saved, _TOLERANCE_ALONG_PATHS))


def _along_saved_paths(plan: Plan, today: Travel) -> Travel | None:
    """Today's travel for a plan of one class, but with each leg that it sails measured along its own path.

    None if a path misses one of its calls.
    """
    scenario = plan.scenario
    nm = today.nm.copy()
    hours = today.hours.copy()
    reserves = {each.id: row for row, each in enumerate(scenario.reserves)}
    points = {each.id: row for row, each in enumerate(scenario.points, start=len(reserves))}
    positions = [(site.lon, site.lat) for site in scenario.sites]
    sailing = Sailing(scenario.fleet.speed_kn, *scenario.sea_state.drift)
    for route in plan.routes:
        if not route.path or route.reserve not in reserves or any(stop.point not in points for stop in route.stops):
            return None
        calls, home = [points[stop.point] for stop in route.stops], reserves[route.reserve]
        legs = legs_between(route.path, [positions[call] for call in calls])
        for (start, end), leg in zip(pairwise([home, *calls, home]), legs, strict=True):
            line = vectors_of(leg)
            if arc_nm(line[[0, -1]], vectors_of([positions[start], positions[end]])).max() > _SAME_PLACE_NM:
                return None
            nm[start, end] = arc_nm(line[:-1], line[1:]).sum()
            hours[start, end] = hours_on_arcs(line[:-1], line[1:], sailing)[0].sum()
    return replace(today, nm=nm, hours=hours)


def _outdated_notice(plan: Plan, today: Travel) -> str:
    assert plan.costs is not None
    verdict, sentences = check(plan.scenario, today, plan), [english(OUTDATED)]
    if verdict.costs is not None:
        sentences.append(
            english(
                "By today's sea routes its total cost is {now}, against {saved} as saved.",
                now=format(verdict.costs.total, ",.2f"),
                saved=format(plan.costs.total, ",.2f"),
            )
        )
    if verdict.violations:
        sentences += [english("It no longer keeps every rule."), verdict.violations[0].message]
    return joined(*sentences, english("Solve it again before it is used."))


def _wrong_figures(plan: Plan, fresh: Plan, tolerance: float = TOLERANCE) -> Iterator[str]:
    assert plan.costs is not None and fresh.costs is not None
    figures = [(f"costs.{part}", stated, getattr(fresh.costs, part)) for part, stated in plan.costs]
    for row, (route, true) in enumerate(zip(plan.routes, fresh.routes, strict=True)):
        figures += [
            (f"routes[{row}].{key}", getattr(route, key), getattr(true, key)) for key in ("load", "distance_nm")
        ]
        figures += [
            (f"routes[{row}].stops[{call}].arrival_h", stop.arrival_h, true_stop.arrival_h)
            for call, (stop, true_stop) in enumerate(zip(route.stops, true.stops, strict=True))
        ]
    for field, stated, actual in figures:
        if not _same(stated, actual, tolerance):
            yield tr(
                "{field}: the file says {stated:.10g}, but the routes give {actual:.10g}.",
                field=field,
                stated=stated,
                actual=actual,
            )
    stated_out, truly_out = (Counter((each.point, each.level) for each in one.unserved) for one in (plan, fresh))
    for point, level in truly_out - stated_out:
        yield tr(
            "unserved: no ship takes level {level} to point {point!r}, but the file does not list it.",
            level=level,
            point=point,
        )
    for point, level in stated_out - truly_out:
        yield tr(
            "unserved: the file lists level {level} at point {point!r}, which the routes do not leave out.",
            level=level,
            point=point,
        )
    bound, lower = plan.lower_bound, fresh.costs.lower
    if bound is not None and bound > lower and not _same(bound, lower, tolerance):
        yield tr(
            "lower_bound: {bound:.10g} cannot be a lower bound, since the routes cost {lower:.10g}.",
            bound=bound,
            lower=lower,
        )


def _same(stated: float, actual: float, tolerance: float) -> bool:
    return math.isclose(stated, actual, rel_tol=tolerance, abs_tol=tolerance)
