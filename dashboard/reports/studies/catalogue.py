"""The studies on offer, and a study's result as charts in the reader's language."""

import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

from dashboard.reports.studies.chart import Chart, Study
from dashboard.reports.studies.closure import closure_charts
from dashboard.reports.studies.comparison import comparison_charts
from dashboard.reports.studies.extra_craft import craft_charts
from dashboard.reports.studies.outage import outage_charts, plans_after_losses
from dashboard.reports.studies.stress import stress_charts
from dashboard.reports.studies.sweep_charts import sweep_charts
from dashboard.reports.studies.tipping import staircase_chart
from dashboard.reports.studies.year import year_charts
from memd_core.language import Language, language, marked, tr
from memd_core.model.conditions import has_seasons
from memd_core.scenario import Scenario
from memd_core.studies.extra_craft import extra_craft
from memd_core.studies.findings import Closed, Compared, MoreCraft, PortLosses, StudyResult, Swept, Tested, Year
from memd_core.studies.tipping import Staircase


class Offer(NamedTuple):
    """A study that needs no choices runs at one click, and one that few people need is `folded` away.

    The texts are to be passed to `tr`.
    """

    name: str
    question: str
    method: str
    needs_choices: bool = False
    applies_to: Callable[[Scenario], bool] = lambda scenario: True
    folded: bool = False


# Each key is that of the result that it gives.
OFFERS = {
    "delay": Offer(
        marked("Sailing delay"),
        marked("What does it cost to be ready for trips that take longer?"),
        marked("A plan for each delay, from none to sailing that takes 50% longer."),
    ),
    "budget": Offer(
        marked("Demand surge"),
        marked("What does it cost to be ready for more demand?"),
        marked("A plan for surges of 10, 20 and 30%, on a few deliveries or on many."),
    ),
    "ready": Offer(
        marked("Getting under way"),
        marked("What does each hour of getting under way cost?"),
        marked("A plan for each half hour before ships leave, and the times at which the ports must change."),
    ),
    "count": Offer(
        marked("Number of reserves"),
        marked("Would more reserves pay for themselves?"),
        marked("A plan for each number of reserves."),
    ),
    "tipping": Offer(
        marked("Tipping points"),
        marked("At what delay must we build elsewhere?"),
        marked("The delay that each set of ports can bear, worked out from which port reaches which point in time."),
    ),
    "outage": Offer(
        marked("Losing a port"),
        marked("Who is left without help if a port is lost?"),
        marked("The points that fall out of reach without each chosen port, and the price of guarding against that."),
    ),
    "craft": Offer(
        marked("One more craft"),
        marked("What would one more craft of each class buy?"),
        marked("A plan with one more of each class that is limited in number."),
        applies_to=lambda scenario: bool(extra_craft(scenario)),
    ),
    "closure": Offer(
        marked("Closed waters"),
        marked("What if these waters close?"),
        marked("What the present plan would lose, and the best plan with the waters closed."),
        applies_to=lambda scenario: bool(scenario.closed_waters),
    ),
    "year": Offer(
        marked("Month by month"),
        marked("How does the year go?"),
        marked("What the same ports can deliver in each month, as reserves and waters close and open."),
        applies_to=has_seasons,
    ),
    "stress": Offer(
        marked("Stress test"),
        marked("How often would the plan fail at sea?"),
        marked(
            "Plans are held fixed while each leg's time and each demand is drawn at random, evenly within its range."
        ),
        needs_choices=True,
    ),
    "comparison": Offer(
        marked("Compare plans"),
        marked("How do two plans differ?"),
        marked("Any two of the present, pinned and saved plans: maps, costs, inputs, ports and assignments."),
        needs_choices=True,
    ),
    "custom": Offer(
        marked("Other settings"),
        marked("What if speed, capacity, wind, a price or the budget changes?"),
        marked("Plans across a range of any one setting, or of two as a heat map."),
        needs_choices=True,
    ),
    "algorithms": Offer(
        marked("ACO against ACO-TS"),
        marked("What does the tabu search add?"),
        marked("The ant colony alone and with tabu search, with unloading time, as in the paper's Tables 5 and 6."),
        folded=True,
    ),
}
# Those that can be run by their key alone.
NAMED = tuple(key for key, offer in OFFERS.items() if not offer.needs_choices)
_CHARTS: dict[type, Callable[[StudyResult, Any], list[Chart]]] = {
    Swept: sweep_charts,
    Staircase: lambda result, found: [staircase_chart(result.scenario, found, result.today)],
    PortLosses: outage_charts,
    Tested: stress_charts,
    MoreCraft: craft_charts,
    Closed: closure_charts,
    Year: year_charts,
    Compared: comparison_charts,
}
# By the id of a result that still exists, since a result cannot be hashed.
_PRESENTED: dict[int, dict[Language, Study]] = {}


def offers_for(scenario: Scenario) -> dict[str, Offer]:
    """A case is not offered the study of a feature that it does not use."""
    return {key: offer for key, offer in OFFERS.items() if offer.applies_to(scenario)}


def presented(result: StudyResult) -> Study:
    """The result with its charts, in the present language. Nothing is solved, and each call gives the same object."""
    if id(result) not in _PRESENTED:
        weakref.finalize(result, _PRESENTED.pop, id(result), None)
    made = _PRESENTED.setdefault(id(result), {})
    if language() not in made:
        made[language()] = _with_charts(result)
    return made[language()]


def _with_charts(result: StudyResult) -> Study:
    found = result.findings
    title = tr("Two plans compared") if isinstance(found, Compared) else tr(OFFERS[result.key].name)
    plans = plans_after_losses(result, found) if isinstance(found, PortLosses) else result.plans
    charts = tuple(_CHARTS[type(found)](result, found))
    return Study(result.key, result.scenario, found, plans, result.complete, result.today, title=title, charts=charts)
