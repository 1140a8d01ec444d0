"""Only a plan that the model vouches for is exported."""

import math
from collections import Counter
from collections.abc import Iterator

from dashboard.reports import summary
from geodata.travel import travel_for, with_approach_notices
from memd_core.errors import InputError
from memd_core.limits import TOLERANCE
from memd_core.model.assembly import carry_over
from memd_core.model.verdict import check
from memd_core.plan import Plan

_MOST_LISTED = 10


def rechecked(plan: Plan) -> Plan:
    """The plan, with its tracks and its reasons for what is left out made afresh: the line drawn is the line costed.

    Raises InputError if there is no plan, if it breaks a rule of its own scenario, or if a figure in it is wrong.
    """
    if not plan.found:
        raise InputError(f"There is no plan to export. {summary.answer(plan)}")
    travel = travel_for(plan.scenario)
    fresh = carry_over(plan.scenario, travel, plan)
    if fresh is None:
        problems = [violation.message for violation in check(plan.scenario, travel, plan).violations]
    else:
        problems = [*_wrong_figures(plan, fresh)]
    if fresh is None or problems:
        more = [f"... and {len(problems) - _MOST_LISTED:,} more."] if len(problems) > _MOST_LISTED else []
        heading = "The plan does not match its own scenario, so it is not exported. Solve the scenario again."
        raise InputError(heading, *problems[:_MOST_LISTED], *more)
    return with_approach_notices(plan).model_copy(
        update={key: getattr(fresh, key) for key in ("routes", "open_reserves", "unserved")}
    )


def _wrong_figures(plan: Plan, fresh: Plan) -> Iterator[str]:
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
        if not _same(stated, actual):
            yield f"{field}: the file says {stated:.10g}, but the routes give {actual:.10g}."
    stated_out, truly_out = (Counter((each.point, each.level) for each in one.unserved) for one in (plan, fresh))
    for point, level in truly_out - stated_out:
        yield f"unserved: no ship takes level {level} to point {point!r}, but the file does not list it."
    for point, level in stated_out - truly_out:
        yield f"unserved: the file lists level {level} at point {point!r}, which the routes do not leave out."
    bound, lower = plan.lower_bound, fresh.costs.lower
    if bound is not None and bound > lower and not _same(bound, lower):
        yield f"lower_bound: {bound:.10g} cannot be a floor, since the routes cost {lower:.10g}."


def _same(stated: float, actual: float) -> bool:
    return math.isclose(stated, actual, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
