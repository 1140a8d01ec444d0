"""Standards to offer as examples. They are for rescue or spill response as a whole: never say that a plan complies."""

from typing import NamedTuple

from dashboard.reports import summary
from memd_core.language import tr
from memd_core.scenario import Scenario

_HELCOM_TO_LEAVE_H = 2.0
_HELCOM_UNDER_WAY_H = 6.0


class Standard(NamedTuple):
    name: str
    hours: float
    says: str


def example_standards(scenario: Scenario) -> dict[str, Standard]:
    china = tr(
        "China's 2007 layout plan set a target for 2020: on scene in 90 minutes within 100 nm of the coast, "
        "with multiple cover of key waters."
    )
    return {
        "china": Standard(tr("China"), 1.5, china),
        "uscg": Standard(tr("US Coast Guard"), 2.0, tr("US Coast Guard stations (GAO-18-9): on scene in 2 hours.")),
        "helcom": _helcom(scenario),
    }


def _helcom(scenario: Scenario) -> Standard:
    """Coverage has one limit and this has two, so the hours under way count from the first craft to leave."""
    leaving_h = [
        reserve.ready_h + craft.ready_h
        for reserve in scenario.reserves
        for craft in scenario.classes
        if reserve.status != "closed" and scenario.most_craft(reserve, craft) >= 1
    ] or [scenario.fleet.ready_h]
    says = [
        tr(
            "HELCOM Recommendation 11/13 (1990, since replaced by 31/1): leave within 2 hours, and be on scene within "
            "6 hours of leaving."
        )
    ]
    if max(leaving_h) > _HELCOM_TO_LEAVE_H:
        says.append(
            tr("Here a craft takes up to {time} to leave, which is too long.", time=summary.hours(max(leaving_h)))
        )
    hours = min(*leaving_h, _HELCOM_TO_LEAVE_H) + _HELCOM_UNDER_WAY_H
    return Standard(tr("HELCOM"), hours, summary.paragraph(says))
