"""The settings that the paper studies, as axes for a sweep of any scenario."""

from memd_core.model.deliveries import deliveries_of
from memd_core.plan import Algorithm
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from memd_core.studies.sweeps.grid import Axes

DELAY = "uncertainty.time_ratio"
SURGE = "uncertainty.demand_ratio"
GAMMA = "uncertainty.gamma"
COUNT, BUILD_BUDGET = "policy.reserve_count", "policy.build_budget"
READY = "fleet.ready_h"

TABLE_7: Axes = {DELAY: (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)}
TABLE_8: Axes = {SURGE: (0.1, 0.2, 0.3), GAMMA: tuple(range(10, 100, 10))}
# A ship makes only a few deliveries, so most of Γ's effect comes before the paper's first step.
SMALL_GAMMAS = (0, 1, 2, 3, 4, 5)
FIGURE_6: Axes = {**TABLE_8, GAMMA: (*SMALL_GAMMAS, *TABLE_8[GAMMA])}
ALGORITHMS: tuple[Algorithm, ...] = ("aco-ts", "aco")

_MOST_COUNTS = 9
_READY_HOURS = (0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0)
_UNLOAD_H_PER_UNIT = 0.05  # Tables 5 and 6


def reserve_counts(scenario: Scenario, near: int = 0) -> Axes:
    """Table 3: every number of reserves that their statuses allow, or if those are many, the nearest few."""
    fewest = max(1, sum(reserve.status == "open" for reserve in scenario.reserves))
    most = max(1, sum(reserve.status != "closed" for reserve in scenario.reserves))
    nearest = sorted(range(fewest, most + 1), key=lambda count: abs(count - near))[:_MOST_COUNTS]
    return {COUNT: tuple(sorted(nearest))}


def ready_times(scenario: Scenario) -> Axes:
    """Not the paper's, whose ships leave at once: the usual times to get under way, and an hour more than today's."""
    later = scenario.fleet.ready_h + 1
    return {READY: (*_READY_HOURS, later) if later > _READY_HOURS[-1] else _READY_HOURS}


def with_unloading(scenario: Scenario) -> Scenario:
    """The paper's unloading time, unless the scenario has its own."""
    hours = scenario.fleet.unload_h_per_unit or _UNLOAD_H_PER_UNIT
    return with_settings(scenario, {"fleet.unload_h_per_unit": hours})


def nominal(scenario: Scenario) -> Scenario:
    """The same case with no protection against delay or surge."""
    return with_settings(scenario, {DELAY: 0.0, SURGE: 0.0, GAMMA: 0.0})


def robust(scenario: Scenario, time_ratio: float, demand_ratio: float, gamma: float | None = None) -> Scenario:
    """The same case protected at these ratios: in full, unless a budget Γ is given."""
    protected = with_settings(scenario, {DELAY: time_ratio, SURGE: demand_ratio, GAMMA: 1.0})
    return with_settings(protected, {GAMMA: len(deliveries_of(protected)) if gamma is None else gamma})
