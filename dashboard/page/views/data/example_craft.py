"""Example classes to start from. Their figures are assumed, and are taken from no real craft."""

from typing import NamedTuple

from geodata.tables.classes import setting_key
from memd_core.fleet import ShipClass
from memd_core.language import marked, tr
from memd_core.scenario import Assumption, Scenario


class Example(NamedTuple):
    """Capacity and costs are multiples of the standard class's, so that they suit any case's units and money."""

    name: str
    multiples: dict[str, float]
    figures: dict[str, float]
    flies: bool = False


EXAMPLES = {
    "fast": Example(
        marked("Fast boat (example)"),
        {"capacity": 0.4, "dispatch_cost": 0.6, "cost_per_nm": 1.5},
        {"speed_kn": 35, "ready_h": 0.25, "count": 4, "range_nm": 250},
    ),
    "large": Example(
        marked("Large slow ship (example)"),
        {"capacity": 3, "dispatch_cost": 2, "cost_per_nm": 2},
        {"speed_kn": 15, "ready_h": 1, "count": 2},
    ),
    "heli": Example(
        marked("Helicopter (example)"),
        {"capacity": 0.3, "dispatch_cost": 4, "cost_per_nm": 10},
        {"speed_kn": 130, "ready_h": 0.5, "count": 1, "range_nm": 400},
        flies=True,
    ),
}


def with_example(scenario: Scenario, class_id: str) -> Scenario:
    """Its figures count as assumed until the planner replaces them."""
    if any(each.id == class_id for each in scenario.ship_classes):  # The second click of a double one.
        return scenario
    example = EXAMPLES[class_id]
    figures = {
        field: float(f"{times * getattr(scenario.fleet, field):.6g}") for field, times in example.multiples.items()
    }
    figures |= example.figures
    added = ShipClass.from_data({"id": class_id, "name": tr(example.name), "flies": example.flies, **figures})
    assumed = [Assumption(key=setting_key(class_id, field), value=value) for field, value in figures.items()]
    return scenario.changed(ship_classes=[*scenario.ship_classes, added], assumed=[*scenario.assumed, *assumed])
