"""The Python API, and the one way from the page and the commands to solving, studies, importing and exporting.

The names in `__all__` are public: see docs/python.md. The modules beside this one also hold the finer steps that the
page and the commands need, which may change.
"""

from dashboard.api.solving import PROOF_SECONDS as PROOF_SECONDS
from dashboard.api.solving import check, distances, load_scenario, prove, solve
from memd_core.errors import InputError
from memd_core.formats import read_plan, save
from memd_core.model.verdict import Verdict
from memd_core.plan import Plan
from memd_core.progress import Progress
from memd_core.scenario import Scenario
from memd_core.settings import with_settings

__all__ = [
    "InputError",
    "Plan",
    "Progress",
    "Scenario",
    "Verdict",
    "check",
    "distances",
    "load_scenario",
    "prove",
    "read_plan",
    "save",
    "solve",
    "with_settings",
]
