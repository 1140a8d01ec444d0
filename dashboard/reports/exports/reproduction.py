"""How a plan was found, and whether and how it can be found again."""

import json
from typing import NamedTuple

from dashboard.api import load_scenario
from dashboard.reports.exports.inputs import settings_of
from dashboard.reports.summary import listed, number
from geodata.bundled import preset_files
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import setting_value

_SECTIONS = {"fleet", "penalty", "sea_state", "uncertainty", "policy", "distance"}
_SAVED_AS = "plan.json"


class Reproduction(NamedTuple):
    """`explanation` says what `command` gives."""

    explanation: str
    command: str


def reproduction_of(plan: Plan) -> Reproduction:
    search, source = plan.search, _preset_with_settings(plan.scenario)
    options = f"--seed {search.seed} --effort {search.effort:.15g} --algorithm {search.algorithm}"
    command = f"memd solve {source or _SAVED_AS} {options}" + " --bound" * (plan.lower_bound is not None)
    given = "" if source else f", taking the scenario from the plan file, here {_SAVED_AS}"
    if not search.version:
        explanation = (
            "The plan file does not record how this plan was found, so only that file gives it again. "
            f"This command searches afresh{given}."
        )
    elif search.repeatable:
        explanation = f"With memd {search.version}, this command gives the same plan again{given}."
    else:
        causes = [
            *["started from an earlier plan"] * search.warm_start,
            *[f"ran against a time limit of {number(search.time_limit_s or 0)} s"] * (search.time_limit_s is not None),
            *["was stopped early"] * search.stopped,
        ]
        explanation = (
            f"The search {listed(causes)}, so the seed alone does not give this plan again: keep the plan file, "
            f"which does. This command searches afresh{given}, and its plan may differ."
        )
    return Reproduction(explanation, command)


def _preset_with_settings(scenario: Scenario) -> str | None:
    """The arguments that name this scenario, if it is a preset with only settings changed."""
    for name, path in preset_files().items():
        preset = load_scenario(path)
        if scenario.distance.nm is None and all(
            value == getattr(preset, key) for key, value in scenario if key not in _SECTIONS
        ):
            keys = [setting.key for setting in settings_of(scenario)]
            changed = [key for key in keys if setting_value(scenario, key) != setting_value(preset, key)]
            return " ".join([name, *(f"--set {key}={_typed(setting_value(scenario, key))}" for key in changed)])
    return None


def _typed(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
