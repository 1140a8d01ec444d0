"""Which of a scenario's figures are still inherited or assumed."""

from memd_core.errors import InputError
from memd_core.scenario import Assumption, Scenario
from memd_core.settings import setting_value


def assumptions_of(scenario: Scenario) -> list[Assumption]:
    """Those noted at import that the planner has not since replaced."""
    settings_only = scenario.model_copy(update={"reserves": (), "points": ()})
    return [each for each in scenario.assumed if _stands(each, scenario, settings_only)]


def _stands(assumption: Assumption, scenario: Scenario, settings_only: Scenario) -> bool:
    section, _, field = assumption.key.partition(".")
    if section == "points":
        return any(getattr(each, field, None) == assumption.value for p in scenario.points for each in p.demands)
    if section == "reserves":
        return any(getattr(reserve, field, None) == assumption.value for reserve in scenario.reserves)
    try:
        return bool(setting_value(settings_only, assumption.key) == assumption.value)
    except InputError:
        return False
