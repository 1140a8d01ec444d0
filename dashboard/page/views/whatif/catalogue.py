"""The studies on offer. Each key is that of the Study that it gives."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard.reports.studies import risks, sweeps
from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.options import StudyOptions

Work = Callable[[StudyOptions], Study]


class Offer(NamedTuple):
    """`work` is set for a study that needs no choices, and so runs at one click."""

    name: str
    question: str
    method: str
    work: Work | None = None


OFFERS = {
    "delay": Offer(
        "Sailing delay",
        "What does it cost to be ready for trips that take longer?",
        "A plan for each delay, from none to sailing that takes 50% longer.",
        sweeps.delay_study,
    ),
    "budget": Offer(
        "Demand surge",
        "What does it cost to be ready for more demand?",
        "A plan for surges of 10, 20 and 30%, on a few deliveries or on many. This is the longest study.",
        sweeps.budget_study,
    ),
    "count": Offer(
        "Number of reserves",
        "Would more reserves pay for themselves?",
        "A plan for each number of reserves.",
        sweeps.count_study,
    ),
    "tipping": Offer(
        "Tipping points",
        "At what delay must we build elsewhere?",
        "The delay that each set of ports can bear, worked out from which port reaches which point in time.",
        risks.staircase,
    ),
    "outage": Offer(
        "Losing a port",
        "Who is left without help if a port is lost?",
        "The points that fall out of reach without each chosen port, and the price of guarding against that.",
        risks.port_loss,
    ),
    "stress": Offer(
        "Stress test",
        "How often would the plan fail at sea?",
        "Plans are held fixed while each leg's time and each demand is drawn at random, evenly within its range.",
    ),
    "comparison": Offer(
        "Compare plans",
        "How do two plans differ?",
        "Any two of the present, pinned and saved plans: maps, costs, inputs, ports and assignments.",
    ),
    "custom": Offer(
        "Other settings",
        "What if speed, capacity, wind, a price or the budget changes?",
        "Plans across a range of any one setting, or of two as a heat map.",
    ),
    "algorithms": Offer(
        "ACO against ACO-TS",
        "What does the tabu search add?",
        "The ant colony alone and with tabu search, with unloading time, as in the paper's Tables 5 and 6.",
        sweeps.algorithm_study,
    ),
}
