"""The ways in which one more craft could join a limited fleet."""

from itertools import chain, zip_longest
from typing import Any, NamedTuple

from memd_core.fleet import STANDARD, ShipClass
from memd_core.plan import Plan
from memd_core.scenario import Scenario


class ExtraCraft(NamedTuple):
    """Ids. With no reserve, it may be stationed wherever there is room for its class."""

    ship_class: str
    reserve: str | None = None


def extra_craft(scenario: Scenario, plan: Plan | None = None) -> list[ExtraCraft]:
    """The likeliest of each class first, so that a list cut short still has every class. Empty if none is limited."""
    by_class = (_of_class(scenario, craft, plan.open_reserves if plan else ()) for craft in scenario.classes)
    return [extra for extra in chain.from_iterable(zip_longest(*by_class)) if extra is not None]


def settings_with(scenario: Scenario, extra: ExtraCraft) -> dict[str, Any]:
    """One more is owned, and its reserve has room for one more. A reserve's `max_ships` stays."""
    settings: dict[str, Any] = {}
    craft = next(each for each in scenario.classes if each.id == extra.ship_class)
    if craft.count is not None:
        settings["fleet.count" if craft.id == STANDARD else f"ship_classes.{craft.id}.count"] = craft.count + 1
    for reserve in scenario.reserves:
        if reserve.id == extra.reserve and reserve.ships is not None:
            settings[f"reserves.{reserve.id}.ships"] = reserve.ships | {craft.id: reserve.ships[craft.id] + 1}
    return settings


def _of_class(scenario: Scenario, craft: ShipClass, opened: tuple[str, ...]) -> list[ExtraCraft]:
    if scenario.is_too_windy_for(craft):
        return []
    usable = [each for each in scenario.reserves if each.status != "closed" and not scenario.is_closed_this_month(each)]
    places = {reserve.id: reserve.ships.get(craft.id) for reserve in usable if reserve.ships is not None}
    ways = []
    if craft.count is not None and (len(places) < len(usable) or sum(filter(None, places.values())) > craft.count):
        ways.append(ExtraCraft(craft.id))
    # A reserve that has room for all that are owned, and one more, is not what limits the class.
    full = [key for key, most in places.items() if most is not None and (craft.count is None or most <= craft.count)]
    return [*ways, *(ExtraCraft(craft.id, key) for key in sorted(full, key=lambda key: key not in opened))]
