"""Which of a scenario's figures are still inherited or assumed."""

from memd_core.errors import InputError
from memd_core.scenario import Assumption, Reserve, Scenario
from memd_core.settings import setting_value

# The key that notes that the points were read from a dated list. It is no figure, so `assumptions_of` leaves it out.
DATED_POINTS = "points.dated"


def assumptions_of(scenario: Scenario) -> list[Assumption]:
    """Those noted at import that the planner has not since replaced."""
    settings_only = scenario.model_copy(update={"reserves": (), "points": ()})
    return [each for each in scenario.assumed if _stands(each, scenario, settings_only)]


def _stands(assumption: Assumption, scenario: Scenario, settings_only: Scenario) -> bool:
    section, _, field = assumption.key.partition(".")
    if section == "points":
        return any(getattr(each, field, None) == assumption.value for p in scenario.points for each in p.demands)
    if section == "incidents":
        values = scenario.incidents.demands._asdict().get(field, ())
        return not isinstance(assumption.value, str) and assumption.value in values
    if section == "reserves":
        return any(_figure_of(reserve, field) == assumption.value for reserve in scenario.reserves)
    try:
        return bool(setting_value(settings_only, assumption.key) == assumption.value)
    except InputError:
        return False


def _figure_of(reserve: Reserve, field: str) -> object:
    """A field such as `build_cost`, `ships.tug` or `stocks.1`; None if the reserve has no such figure."""
    name, _, part = field.partition(".")
    if name == "ships":
        return (reserve.ships or {}).get(part)
    if name == "stocks":
        return {str(level): units for level, units in enumerate(reserve.stocks or (), start=1)}.get(part)
    return getattr(reserve, field, None)
