"""What differs between two plans: their inputs, their ports, and who serves each point."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from memd_core.plan import Plan
from memd_core.scenario import Scenario


class InputChange(NamedTuple):
    """An input and its two values. For a `whole_row`, such as ("points", "7"), each says whether it is there."""

    path: tuple[str, ...]
    before: Any
    after: Any
    whole_row: bool = False

    @property
    def key(self) -> str:
        return ".".join(self.path)


@dataclass(frozen=True)
class Comparison:
    """The second plan against the first. Ports are ids; `routes_kept` counts ships with the same orders in both.

    `reassigned` holds each point with its old and its new reserve, which is None in a plan that does not serve it.
    """

    inputs: tuple[InputChange, ...]
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    reassigned: tuple[tuple[str, str | None, str | None], ...]
    routes_kept: int


def compare(first: Plan, second: Plan) -> Comparison:
    before, after = suppliers(first), suppliers(second)
    points = dict.fromkeys(point.id for point in (*first.scenario.points, *second.scenario.points))
    return Comparison(
        inputs=input_changes(first.scenario, second.scenario),
        opened=tuple(port for port in second.open_reserves if port not in first.open_reserves),
        closed=tuple(port for port in first.open_reserves if port not in second.open_reserves),
        reassigned=tuple((at, before.get(at), after.get(at)) for at in points if before.get(at) != after.get(at)),
        routes_kept=(Counter(_orders(first)) & Counter(_orders(second))).total(),
    )


def input_changes(first: Scenario, second: Scenario) -> tuple[InputChange, ...]:
    """Every input that differs. Rows are matched by id, or else by name, so their order does not count."""
    changes = list(_differences((), _by_key(first), _by_key(second)))
    if None not in (first.distance.nm, second.distance.nm) and first.distance.nm != second.distance.nm:
        changes.append(InputChange(("distance", "nm"), first.distance.nm, second.distance.nm))
    return tuple(changes)


def _by_key(scenario: Scenario) -> dict[str, Any]:
    of_no_plan = dict.fromkeys(("assumed", "incidents", "incident_list", "operations", "finance"), True)
    data = scenario.model_dump(mode="json", exclude={"distance": {"nm"}, **of_no_plan})
    data["levels"] = {str(number): level for number, level in enumerate(data["levels"], start=1)}
    for point in data["points"]:
        point["demands"] = {str(demand["level"]): demand for demand in point["demands"]}
    for section in ("closed_waters", "channels"):
        uses = Counter[str]()
        shapes = data[section]
        data[section] = {}
        for shape in shapes:
            uses[name := shape.pop("name")] += 1
            data[section][name if uses[name] == 1 else f"{name} [{uses[name]}]"] = shape
    with_ids = ("reserves", "points", "ship_classes")
    return data | {section: {row["id"]: row for row in data[section]} for section in with_ids}


def _differences(path: tuple[str, ...], before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[InputChange]:
    for key in {**before, **after}:
        if key not in before or key not in after:
            yield InputChange((*path, key), key in before, key in after, whole_row=True)
        elif isinstance(before[key], dict) and key != "ships":  # A reserve's craft are one value, which may be unset.
            yield from _differences((*path, key), before[key], after[key])
        elif before[key] != after[key]:
            yield InputChange((*path, key), before[key], after[key])


def suppliers(plan: Plan) -> dict[str, str]:
    """The reserve that serves each point, by id."""
    return {stop.point: route.reserve for route in plan.routes for stop in route.stops}


def same_orders(first: Plan, second: Plan) -> bool:
    """Whether they open the same ports, and each craft makes the same calls."""
    return set(first.open_reserves) == set(second.open_reserves) and _orders(first) == _orders(second)


def _orders(plan: Plan) -> list[tuple[object, ...]]:
    return [
        (route.reserve, route.ship_class, *((stop.point, stop.level) for stop in route.stops)) for route in plan.routes
    ]
