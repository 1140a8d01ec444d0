"""Keys that a replay obeys and the paper's model does not. A plan that ignored one would mislead."""

from collections.abc import Iterator

from memd_core.errors import InputError
from memd_core.fleet import STANDARD
from memd_core.language import tr
from memd_core.scenario import Scenario


def refuse_unsupported(scenario: Scenario) -> None:
    problems = [
        tr("{key}: only a replay obeys this so far. Take it away to make a plan.", key=key) for key in _keys(scenario)
    ]
    if problems:
        raise InputError(*problems)


def _keys(scenario: Scenario) -> Iterator[str]:
    if scenario.policy.largest_load is not None:
        yield "policy.largest_load"
    for each in scenario.classes:
        if each.max_wind_kn is not None and scenario.sea_state.wind_kn > each.max_wind_kn:
            yield "fleet.max_wind_kn" if each.id == STANDARD else f"ship_classes.{each.id}.max_wind_kn"
    for reserve in scenario.reserves:
        if reserve.stocks is not None:
            yield f"reserves.{reserve.id}.stocks"
        if reserve.closed_months:
            yield f"reserves.{reserve.id}.closed_months"
    for area in scenario.closed_waters:
        if area.active and area.months is not None:
            yield f"closed_waters.{area.name}.months"
