"""The Python API, and the one way from the page and the commands to solving, studies, importing and exporting.

The names in `__all__` are public: see docs/python.md. The modules beside this one also hold the finer steps that the
page and the commands need, which may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

import dashboard.api.notebook  # noqa: F401 - tells notebooks how to show scenarios and plans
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
    "coverage",
    "distances",
    "export",
    "import_scenario",
    "load_scenario",
    "prove",
    "read_plan",
    "replay",
    "save",
    "size",
    "solve",
    "stress",
    "study",
    "sweep",
    "to_geodataframe",
    "with_settings",
]

# Loaded on first use, so that `memd solve` never waits for them.
_MODULE_OF = {
    "coverage": "covering",
    "export": "exporting",
    "to_geodataframe": "exporting",
    "import_scenario": "importing",
    "replay": "history",
    "size": "sizing",
    "stress": "studies",
    "study": "studies",
    "sweep": "studies",
}

if TYPE_CHECKING:
    from dashboard.api.covering import coverage
    from dashboard.api.exporting import export, to_geodataframe
    from dashboard.api.history import replay
    from dashboard.api.importing import import_scenario
    from dashboard.api.sizing import size
    from dashboard.api.studies import stress, study, sweep
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
