"""Sentences that several kinds of file share."""

from collections.abc import Sequence

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports.waters_used import channels_used, estimate_sentence, waters_sentence
from geodata.channels import CHANNELS_CREDIT
from geodata.coast.land import COASTLINE_CREDIT
from geodata.places import PLACES_CREDIT
from memd_core.language import language, marked, tr
from memd_core.plan import Plan, Route
from memd_core.scenario import Scenario
from memd_core.version import VERSION

NOT_FOR_NAVIGATION = marked("For planning, not navigation.")
OUTDATED = marked("This plan was made with earlier sea routes, and its figures are those that were saved.")

_DRAWN_OVER_LAND = {
    "sea": "",
    "great_circle": marked("Legs are great circles and may cross land."),
    "matrix": marked("Miles come from the scenario's table; legs are drawn direct and may cross land."),
}


def sentence(phrase: str) -> str:
    """A caption or a label, closed with a full stop."""
    return phrase + ("。" if language() == "zh" else ".")


def with_unit(label: str, unit: str) -> str:
    """A header, such as "Amount (CNY)"."""
    return tr("{label} ({unit})", label=label, unit=unit) if unit else label


def with_currency(label: str, scenario: Scenario) -> str:
    return with_unit(label, summary.currency_name(scenario.currency))


def caveat(plan: Plan) -> str:
    """What a reader of only a part of the plan must still know; usually nothing."""
    return summary.paragraph([summary.unserved_sentence(plan), warning(plan)])


def warning(plan: Plan) -> str:
    """Says so if the search was stopped or the sea routes have changed since."""
    stopped = tr("The search was stopped early: this is the best plan found so far.")
    return summary.paragraph([stopped if plan.search.stopped else "", outdated_sentence(plan)])


def outdated_sentence(plan: Plan) -> str:
    """What `rechecked` found of a plan that was made with earlier sea routes. Empty for any other."""
    return summary.paragraph(
        summary.stored_text(notice, plan.scenario) for notice in plan.notices if notice.startswith(OUTDATED)
    )


def notices(plan: Plan) -> list[str]:
    """Those that `warning` does not give."""
    return [summary.stored_text(notice, plan.scenario) for notice in plan.notices if not notice.startswith(OUTDATED)]


def verdict(plan: Plan) -> str:
    return summary.paragraph([summary.answer(plan), warning(plan)])


def worst_case_sentence(scenario: Scenario) -> str:
    """What the worst case is. Empty if there is no what-if."""
    uncertainty = scenario.uncertainty
    delay, surge = summary.percent(uncertainty.time_ratio), summary.percent(uncertainty.demand_ratio)
    gamma = summary.number(uncertainty.gamma)
    if summary.has_delay(scenario) and summary.has_surge(scenario):
        return tr(
            "In the worst case, every leg takes {delay} longer and up to {gamma} of the deliveries need {surge} more.",
            delay=delay,
            gamma=gamma,
            surge=surge,
        )
    if summary.has_surge(scenario):
        return tr("In the worst case, up to {gamma} of the deliveries need {surge} more.", gamma=gamma, surge=surge)
    return tr("In the worst case, every leg takes {delay} longer.", delay=delay) if summary.has_delay(scenario) else ""


def weight_sentence(plan: Plan) -> str:
    """How much of the points' weight is served in full. Empty if they all weigh 1."""
    points = [point for point in plan.scenario.points if point.units]
    if all(point.weight == 1 for point in points):
        return ""
    short = {each.point for each in plan.unserved}
    return tr(
        "By weight, the points that are served in full stand for {served} of {total} accidents.",
        served=summary.number(sum(point.weight for point in points if point.id not in short)),
        total=summary.number(sum(point.weight for point in points)),
    )


def map_notes(plan: Plan, routes: Sequence[Route]) -> list[str]:
    """The small print of a map that stands alone."""
    assumed = [assumption_sentence(plan.scenario) or "", estimate_sentence(plan, routes), weight_sentence(plan)]
    return [
        sentence(summary.settings_caption(plan.scenario)),
        summary.paragraph(assumed),
        waters_sentence(plan.scenario, routes),
    ]


def map_credit(plan: Plan, *, alone: bool = True) -> str:
    """A map in a report leaves its use and its maker to the report."""
    sentences = [tr(_DRAWN_OVER_LAND[plan.scenario.distance.mode]), credit() if alone else _sources()]
    if any(line.built_in for line in channels_used(plan.scenario, plan.routes)):
        sentences.append(sentence(tr(CHANNELS_CREDIT)))
    return summary.paragraph(sentences)


def credit() -> str:
    """For any map."""
    return summary.paragraph([tr(NOT_FOR_NAVIGATION), made_with(), _sources()])


def _sources() -> str:
    return summary.paragraph(sentence(tr(source)) for source in (COASTLINE_CREDIT, PLACES_CREDIT))


def made_with() -> str:
    return tr("Made with memd {version}.", version=VERSION)
