"""What a plan's answer assumes and what its words mean, a line each."""

from functools import cache

from dashboard.reports.summary.formatting import listed, money, number, paragraph
from dashboard.reports.summary.names import class_names, reserve_names
from dashboard.reports.summary.routes import delivery_rows, has_delay
from dashboard.reports.summary.sentences import closed_reserves, cut_off_reserves, kept_reserves, ready_hours
from geodata.bundled import preset_files
from memd_core.assumptions import DATED_POINTS
from memd_core.formats import read_scenario
from memd_core.language import tr
from memd_core.limits import TOLERANCE
from memd_core.plan import Costs, Plan
from memd_core.scenario import Scenario
from memd_core.sentences import codes_of

# The top of force 7 on the Beaufort scale.
_GALE_ABOVE_KN = 33
# The codes of the reasons for no plan that rest on each of two rules, which History does not have.
_FROM_ONE_RESERVE = {"forced_partly_in_time", "point_short", "no_assignment", "no_reserve_has_every_level"}
_FROM_ONE_TRIP = {"limit_is_craft", "limit_is_class_count", "classes_short"}


def term_sentences(plan: Plan) -> list[str]:
    """The first line is the one that no reader should miss. Empty if no point needs anything."""
    if not any(point.units for point in plan.scenario.points):
        return []
    lines = [paragraph([_at_once(plan.scenario), _overstated(plan.scenario)]), wind_sentence(plan.scenario)]
    if plan.costs is not None and plan.routes:
        lines += [_in_time(plan), _already_built(plan, plan.costs), _total(plan, plan.costs), _paper(plan)]
    return list(filter(None, lines))


def wind_sentence(scenario: Scenario) -> str:
    """Empty unless some class would go out in a gale because it has no wind limit."""
    names = class_names(scenario)
    unlimited = [names[each.id] for each in scenario.classes if each.max_wind_kn is None]
    if scenario.sea_state.wind_kn <= _GALE_ABOVE_KN or not unlimited:
        return ""
    knots = number(scenario.sea_state.wind_kn)
    if len(unlimited) == len(names):
        return tr(
            "No wind limit is set, so a wind of {knots} kn is only drift here: nothing stays in port.", knots=knots
        )
    return tr(
        "No wind limit is set for {craft}, so for them a wind of {knots} kn is only drift here.",
        craft=listed(unlimited),
        knots=knots,
    )


def rules_sentence(plan: Plan) -> str:
    """The model's rules on which a refusal rests, if any. It does not say that they are the only cause."""
    codes = {code for reason in plan.reasons for code in codes_of(reason)}
    rules = []
    if codes & _FROM_ONE_RESERVE and sum(each.status != "closed" for each in plan.scenario.reserves) > 1:
        rules.append(tr("A plan supplies each point from one reserve."))
    if codes & _FROM_ONE_TRIP:
        rules.append(tr("A plan sends each craft on one trip."))
    remedy = tr("To let reserves share a point, and craft go back for more, enter it as a design spill in History.")
    return paragraph([*rules, remedy]) if rules else ""


def _at_once(scenario: Scenario) -> str:
    speeds = [each.speed_kn for each in scenario.classes]
    soonest, latest = ready_hours(scenario)
    knots = _span(min(speeds), max(speeds))
    if latest:
        pace = tr("a speed of {knots} kn and {hours} h to get under way", knots=knots, hours=_span(soonest, latest))
    else:
        pace = tr("a speed of {knots} kn and no time to get under way", knots=knots)
    count = sum(point.units > 0 for point in scenario.points)
    if count == 1:
        return tr("Assumes {pace}.", pace=pace)
    return tr("Assumes that the {count:,} points all need help at once, with {pace}.", count=count, pace=pace)


def _span(least: float, most: float) -> str:
    return f"{number(least)}–{number(most)}" if least < most else number(most)


def _overstated(scenario: Scenario) -> str:
    """Gathering gives a point the weight of all the accidents that it stands for."""
    is_dated = any(each.key == DATED_POINTS for each in scenario.assumed)
    is_gathered = any(point.weight > 1 for point in scenario.points)
    if len(scenario.points) < 2 or not (is_dated or is_gathered):
        return ""
    return tr(
        "The points are accidents of different times, so ships and stock are overstated: "
        "History (memd replay) takes them one by one."
    )


def _in_time(plan: Plan) -> str:
    rows = delivery_rows(plan)
    level = min(row.level for row in rows)
    urgent = [row for row in rows if row.level == level]
    late = sum(row.slowest_h > row.expected_h + TOLERANCE for row in urgent)
    counts = {"late": late, "total": len(urgent)}
    if has_delay(plan.scenario):
        return tr(
            "“In time” means by the deadline. Urgent deliveries that come after their expected hour in the worst "
            "case: {late:,} of {total:,}.",
            **counts,
        )
    return tr(
        "“In time” means by the deadline. Urgent deliveries that come after their expected hour: "
        "{late:,} of {total:,}.",
        **counts,
    )


def _already_built(plan: Plan, costs: Costs) -> str:
    """The model charges for every open reserve, new or not, and whether or not it can send anything."""
    scenario = plan.scenario
    prices = {each.id: each.build_cost for each in scenario.reserves}
    kept = sum(prices[key] for key in kept_reserves(plan))
    unusable = sum(prices[key] for key in (*closed_reserves(plan), *cut_off_reserves(plan)))
    sentences = []
    if kept:
        sentences.append(
            tr(
                "New spending on building is {new}; the other {kept} is for reserves that are already open.",
                new=money(costs.construction - kept, scenario.currency),
                kept=money(kept, scenario.currency),
            )
        )
    if unusable:
        cost = money(unusable, scenario.currency)
        sentences.append(tr("Reserves that are closed or cut off make up {sum} of the building cost.", sum=cost))
    return paragraph(sentences)


def _total(plan: Plan, costs: Costs) -> str:
    currency = plan.scenario.currency
    return tr(
        "“Proved” holds for the model only. Its total mixes {building} for building, paid once; {sailing} for one "
        "day's sailing and supplies; and {penalties} of notional penalties.",
        building=money(costs.construction, currency),
        sailing=money(costs.distribution + costs.dispatch + costs.sailing, currency),
        penalties=money(costs.satisfaction_loss + costs.time_penalty, currency),
    )


def _paper(plan: Plan) -> str:
    """Said only of a plan that shows it: one port that serves all, on the paper's own figures."""
    if len(plan.open_reserves) > 1 or plan.unserved or _printed(plan.scenario) != _printed(_bohai()):
        return ""
    return tr(
        "The paper chose three ports. We build one, because on its printed figures {port} alone meets every urgent "
        "deadline.",
        port=reserve_names(plan.scenario, plan.open_reserves)[0],
    )


def _printed(scenario: Scenario) -> tuple[object, ...]:
    return scenario.sites, scenario.classes, scenario.sea_state, scenario.policy.window_scale


@cache
def _bohai() -> Scenario:
    return read_scenario(preset_files()["bohai"])
