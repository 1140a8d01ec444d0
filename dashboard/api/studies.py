"""Running studies."""

from typing import Any

from dashboard.reports.studies import risks, sweeps
from dashboard.reports.studies.chart import Study
from dashboard.reports.studies.comparison import comparison_study, rechecked
from dashboard.reports.studies.options import StudyOptions
from dashboard.reports.studies.risks import Trial
from memd_core.studies.paper import BUILD_BUDGET, GAMMA, SURGE
from memd_core.studies.sweeps.runs import FinishedRuns

__all__ = [
    "BUILD_BUDGET",
    "GAMMA",
    "SURGE",
    "FinishedRuns",
    "StudyOptions",
    "Trial",
    "comparison_study",
    "rechecked",
    "run_study",
]

_RUNNERS: dict[str, Any] = {
    "delay": sweeps.delay_study,
    "budget": sweeps.budget_study,
    "count": sweeps.count_study,
    "algorithms": sweeps.algorithm_study,
    "custom": sweeps.custom_study,
    "tipping": risks.staircase,
    "outage": risks.port_loss,
    "stress": risks.stress_test,
}


def run_study(key: str, options: StudyOptions, **choices: Any) -> Study:
    """One of the catalogue's studies. "stress" takes the choice `trial`, and "custom" takes `axes`."""
    return _RUNNERS[key](options, **choices)
