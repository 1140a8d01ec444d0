"""What the month and the wind keep in port, in words."""

from collections.abc import Iterator

from memd_core.scenario import Scenario
from memd_core.sentences import stored


def has_seasons(scenario: Scenario) -> bool:
    """Whether a reserve that may open, or some waters, are closed for only part of the year."""
    return any(reserve.closed_months for reserve in scenario.reserves if reserve.status != "closed") or any(
        area.active and area.months is not None for area in scenario.closed_waters
    )


def condition_notices(scenario: Scenario) -> Iterator[str]:
    """Nothing for a case that has no seasons and no class kept in by the wind."""
    reserves = [reserve for reserve in scenario.reserves if reserve.status != "closed"]
    if classes := [each.name for each in scenario.classes if scenario.is_too_windy_for(each)]:
        yield stored("too_windy", wind=scenario.sea_state.wind_kn, classes=classes)
    if closed := [reserve.name for reserve in reserves if scenario.is_closed_this_month(reserve)]:
        yield stored("closed_this_month", month=scenario.sea_state.month, reserves=closed)
    if has_seasons(scenario) and scenario.sea_state.month is None:
        yield stored("no_month")
