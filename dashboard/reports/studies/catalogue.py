"""The studies on offer, and a finished study in the reader's language."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.closure import closure_study
from dashboard.reports.studies.comparison import comparison_study
from dashboard.reports.studies.extra_craft import craft_study
from dashboard.reports.studies.findings import Closed, Compared, MoreCraft, PortLosses, Swept, Tested
from dashboard.reports.studies.outage import losses_study
from dashboard.reports.studies.stress import tested_study
from dashboard.reports.studies.sweep_charts import swept_study
from dashboard.reports.studies.tipping import staircase_study
from memd_core.language import language, marked
from memd_core.scenario import Scenario
from memd_core.studies.extra_craft import extra_craft
from memd_core.studies.tipping import Staircase


class Offer(NamedTuple):
    """A study that needs no choices runs at one click. The texts are to be passed to `tr`."""

    name: str
    question: str
    method: str
    needs_choices: bool = False
    applies_to: Callable[[Scenario], bool] = lambda scenario: True


# Each key is that of the Study that it gives.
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
    ),
}
# Those that can be run by their key alone.
NAMED = tuple(key for key, offer in OFFERS.items() if not offer.needs_choices)


def offers_for(scenario: Scenario) -> dict[str, Offer]:
    """A case is not offered the study of a feature that it does not use."""
    return {key: offer for key, offer in OFFERS.items() if offer.applies_to(scenario)}


def worded(study: Study) -> Study:
    """The study in the present language. Nothing is solved, and each call gives the same object."""
    if study.language == language():
        return study
    if language() not in study.translations:
        study.translations[language()] = reworded(study)
    return study.translations[language()]


def reworded(study: Study) -> Study:
    """Worded afresh from its findings, with the names that its scenario and plans have now."""
    findings, plans, today = study.findings, study.plans, study.today
    found = [plan for plan in plans if plan is not None]
    match findings:
        case Swept():
            return swept_study(study.key, study.scenario, today, findings, plans, complete=study.complete)
        case Staircase():
            return staircase_study(study.scenario, findings, today)
        case PortLosses():
            return losses_study(found[0], findings, plans[1], complete=study.complete)
        case Tested():
            return tested_study(findings, found, complete=study.complete)
        case MoreCraft():
            return craft_study(study.scenario, findings, plans, complete=study.complete)
        case Closed():
            return closure_study(study.scenario, findings, plans, complete=study.complete)
        case Compared():
            return comparison_study(findings.names, (found[0], found[1]), study.scenario)
    return study
