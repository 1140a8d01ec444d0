"""Whether a sizing can be asked of a scenario, and what it should say about how it reads the scenario."""

import math
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from memd_core.errors import InputError
from memd_core.fleet import STANDARD
from memd_core.incidents import time_text
from memd_core.language import tr
from memd_core.replay.result import ALL_TIME, Period, rows_in_turn
from memd_core.scenario import Scenario
from memd_core.sizing.result import SizingQuestion

HELD_BACK = 0.25


def usable_reserves(scenario: Scenario) -> list[int]:
    """The rows of the reserves that a sizing may open."""
    return [row for row, reserve in enumerate(scenario.reserves) if reserve.status != "closed"]


def check_question(scenario: Scenario, question: SizingQuestion) -> None:
    if problems := list(_problems(scenario, question)):
        raise InputError(*problems)


def _problems(scenario: Scenario, question: SizingQuestion) -> Iterator[str]:
    target, budget, until = question
    if (target is None) == (budget is None):
        yield tr("Give a target or a budget, but not both.")
    if target is not None and not 0 <= target <= 1:
        yield tr("target: must be a share from 0 to 1, such as 0.95, but is {given:g}.", given=target)
    if budget is not None and not 0 <= budget < math.inf:
        yield tr("budget: must be a finite amount, 0 or more, but is {given:g}.", given=budget)
    if all(each.price is None for each in scenario.classes):
        keys = ["fleet.price" if each.id == STANDARD else f"ship_classes.{each.id}.price" for each in scenario.classes]
        yield tr("No class of craft has a price, so none can be bought. Set {keys}.", keys=" / ".join(keys))
    if not usable_reserves(scenario):
        yield tr("There is no reserve that may open.")
    dated, design = rows_in_turn(scenario.incidents, ALL_TIME.holds(scenario.incidents))
    if not len(dated) and not len(design):
        yield tr("There is no incident that needs anything. Import a dated list, or add a design spill.")
    elif until is not None and len(dated) and not Period(None, until).holds(scenario.incidents)[dated].any():
        yield tr("until: no incident is earlier than {until}, so there is none to choose by.", until=time_text(until))


def usual_until(scenario: Scenario) -> datetime | None:
    """The start of a year that holds back about the last quarter of the incidents; of a day, in a short record."""
    incidents = scenario.incidents
    dated, _ = rows_in_turn(incidents, ALL_TIME.holds(incidents))
    if len(dated) < 1 / HELD_BACK:
        return None
    time = incidents[dated[math.floor(len(dated) * (1 - HELD_BACK))]].time
    assert time is not None, "these are the dated incidents"

    def error(until: datetime) -> float:
        return abs(float(np.mean(Period(until, None).holds(incidents)[dated])) - HELD_BACK)

    year = min((datetime(min(time.year + later, datetime.max.year), 1, 1) for later in (0, 1)), key=error)
    until = year if error(year) <= 0.4 * HELD_BACK else datetime(time.year, time.month, time.day)
    return until if error(until) < 1 - HELD_BACK else None


def sizing_notices(scenario: Scenario) -> list[str]:
    """Figures that are not given, and are therefore read as none."""
    notices = []
    reserves = [reserve for reserve in scenario.reserves if reserve.status == "open"]
    if names := [each.name for each in reserves if each.ships is None]:
        notices.append(
            tr("No craft are given for {reserves}, so the sizing starts them with none.", reserves=", ".join(names))
        )
    if names := [each.name for each in reserves if each.stocks is None or None in each.stocks]:
        notices.append(
            tr("No stock is given for {reserves}, so the sizing starts them with none.", reserves=", ".join(names))
        )
    if names := [each.name for each in scenario.classes if each.price is None]:
        notices.append(tr("These classes have no price, so none is bought: {classes}.", classes=", ".join(names)))
    return notices
