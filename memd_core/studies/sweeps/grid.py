"""The settings of a sweep: every combination, checked, and which of them are neighbours."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise, product
from typing import Any

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_SWEEP_RUNS, slack
from memd_core.model.deliveries import deliveries_of, worst_load
from memd_core.model.instance import Instance
from memd_core.scenario import Scenario
from memd_core.settings import parse_value, setting_value, split_values, with_settings

Axes = Mapping[str, Sequence[Any]]
# The key of an axis whose values are whole sets of settings.
VARIANTS = "(variants)"


def parse_axes(assignments: Iterable[str]) -> dict[str, list[Any]]:
    """Read `section.key=v1,v2,...` texts, as given to --vary."""
    axes: dict[str, list[Any]] = {}
    for assignment in assignments:
        key, equals, listed = (part.strip() for part in assignment.partition("="))
        texts = [text.strip() for text in split_values(listed.removesuffix(","))]
        if not (key and equals and all(texts)):
            raise InputError(
                tr("{given!r} is not a list of values. Write section.key=value,value,...", given=assignment)
            )
        if key in axes:
            raise InputError(tr("{key}: is varied twice. Give all its values in one list.", key=key))
        axes[key] = [parse_value(key, text) for text in texts]
    return axes


def settings_of(axes: Axes) -> list[dict[str, Any]]:
    """Every combination of values, the last axis changing fastest."""
    every = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    return [settings.pop(VARIANTS, {}) | settings for settings in every]


def combinations_of(scenario: Scenario, axes: Axes) -> list[tuple[dict[str, Any], Scenario]]:
    """Each combination's settings and scenario, or what is wrong with one."""
    runs = math.prod(len(values) for values in axes.values())
    if runs > MAX_SWEEP_RUNS:
        raise InputError(
            tr("The sweep has {runs:,} combinations, and the limit is {most} runs.", runs=runs, most=MAX_SWEEP_RUNS)
        )
    for key, values in axes.items():
        if key != VARIANTS or not all(isinstance(value, dict) for value in values):
            setting_value(scenario, key)
        if not values:
            raise InputError(tr("{key}: has no values to try.", key=key))
    return [(settings, _checked(scenario, settings)) for settings in settings_of(axes)]


def neighbours_of(axes: Axes) -> Iterator[tuple[int, int]]:
    """Pairs of positions in `combinations_of` that differ by one step of one setting, the smaller first."""
    sizes = [len(values) for values in axes.values()]
    for axis, values in enumerate(axes.values()):
        stride = math.prod(sizes[axis + 1 :])
        steps = _steps(values)
        for position in range(math.prod(sizes)):
            if position // stride % sizes[axis] == 0:
                yield from ((position + low * stride, position + high * stride) for low, high in steps)


def plainest(scenario: Scenario) -> Scenario:
    """The same problem without the settings that can have no effect, so that equal problems are solved once."""
    uncertainty = scenario.uncertainty
    if uncertainty.gamma and uncertainty.demand_ratio:
        uncertainty = uncertainty.changed(gamma=min(uncertainty.gamma, len(deliveries_of(scenario))))
    else:
        uncertainty = uncertainty.changed(gamma=0.0, demand_ratio=0.0, whole_units=False)
    return scenario.changed(uncertainty=uncertainty)


def routing_form(instance: Instance) -> Scenario:
    """The same scenario with the least Γ that leaves the follower the same choice.

    Once Γ covers all the deliveries that a craft can hold, more only adds a sum to the cost of every plan. That fails
    where Γ also draws on a stock, or the sum depends on the routes.
    """
    scenario, policy = instance.scenario, instance.scenario.policy
    differ = any(reserve.limits_stock or reserve.unit_costs is not None for reserve in scenario.reserves)
    if differ or policy.serves_most or policy.objective == "joint":
        return scenario
    smallest = sorted(instance.deliveries, key=lambda delivery: delivery.units)
    room = max(craft.capacity + slack(craft.capacity) for craft in instance.classes)
    # From this Γ on, any route with more deliveries is overloaded, and any other is protected in full.
    enough = bisect_left(range(len(smallest)), True, key=lambda most: worst_load(smallest[: most + 1], most) > room)
    uncertainty = scenario.uncertainty
    return scenario.model_copy(update={"uncertainty": uncertainty.changed(gamma=min(uncertainty.gamma, enough))})


def _checked(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    try:
        changed = with_settings(scenario, settings)
        deliveries_of(changed)
    except InputError as error:
        where = ", ".join(f"{key}={value}" for key, value in settings.items())
        raise InputError(
            *(tr("With {settings}: {problem}", settings=where, problem=problem) for problem in error.problems)
        ) from None
    return changed


def _steps(values: Sequence[Any]) -> list[tuple[int, int]]:
    """Numbers are next to each other in order of size; anything else is next to everything."""
    numbers = {index for index, value in enumerate(values) if type(value) in (int, float)}
    others = [pair for pair in combinations(range(len(values)), 2) if not numbers.issuperset(pair)]
    return [*pairwise(sorted(numbers, key=lambda index: (values[index], index))), *others]
