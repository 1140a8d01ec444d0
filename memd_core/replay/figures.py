"""What a replay shows of its reserves, its busiest days and its costs."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE
from memd_core.replay.result import Mask, Replay, Tally

HOURS_IN_A_YEAR = 365.25 * 24


class ReserveUse(NamedTuple):
    """One open reserve over the dated incidents: its sorties, and the most that it had out at once."""

    reserve: int
    sorties: int
    craft_by_class: tuple[int, ...]
    craft: int
    units_by_level: tuple[float, ...]
    units: float


class Day(NamedTuple):
    """The counted incidents of one day, by row."""

    day: date
    rows: tuple[int, ...]
    units: float
    tally: Tally


def reserve_uses(replayed: Replay, among: Mask | None = None) -> list[ReserveUse]:
    scenario = replayed.scenario
    counted = replayed.counted_among(among)
    dated = replayed.sorties.where(counted[replayed.sorties.incident])
    uses = []
    for reserve in replayed.network:
        own = dated.where(np.flatnonzero(dated.reserve == reserve))
        booked = scenario.incidents.hours[own.incident]
        of_class = own.ship_class[:, None] == np.arange(len(scenario.classes))
        *by_class, craft = _most_at_once(booked + own.start_h, booked + own.home_h, of_class.astype(float))
        *by_level, units = _most_units_out(own.incident, booked, scenario.operations.restock_h, own.units)
        uses.append(ReserveUse(reserve, len(booked), tuple(map(round, by_class)), round(craft), tuple(by_level), units))
    return uses


def _most_at_once(start: NDArray[np.float64], end: NDArray[np.float64], amounts: NDArray[np.float64]) -> list[float]:
    """For each column of `amounts`, and then for their sum. What comes back at an hour can go again at that hour."""
    amounts = np.column_stack([amounts, amounts.sum(axis=1)])
    # Even a sortie that takes no time is out for a moment.
    end = np.maximum(end - TOLERANCE, start)
    order = np.argsort(np.concatenate([start, end]), kind="stable")
    most: list[float] = np.concatenate([amounts, -amounts])[order].cumsum(axis=0).max(axis=0, initial=0.0).tolist()
    return most


def _most_units_out(
    incident: NDArray[np.int64], booked: NDArray[np.float64], restock_h: float, units: NDArray[np.float64]
) -> list[float]:
    if restock_h <= TOLERANCE:
        # Stock is then back for the next incident, even one at the same hour, so each incident stands alone.
        return _most_at_once(incident.astype(float), incident.astype(float) + 0.5, units)
    return _most_at_once(booked, booked + restock_h, units)


def busiest_days(replayed: Replay, count: int = 10, among: Mask | None = None) -> list[Day]:
    """The days with the most incidents; of equals, those that needed the most units, and then the earliest."""
    incidents = replayed.scenario.incidents
    rows = np.flatnonzero(replayed.counted_among(among))
    _, day_of, sizes = np.unique(incidents.hours[rows] // 24, return_inverse=True, return_counts=True)
    units = np.bincount(day_of, incidents.units[rows], len(sizes))
    days = []
    for index in np.lexsort((-units, -sizes))[:count]:
        own = rows[day_of == index]
        time = incidents[own[0]].time
        assert time is not None, "only dated incidents are counted"
        days.append(Day(time.date(), tuple(own.tolist()), float(units[index]), Tally.of(replayed.verdicts[own])))
    return days


def years_of(replayed: Replay) -> float:
    """The length of the record: from its first counted incident to its last, and at least one year."""
    hours = replayed.scenario.incidents.hours[replayed.is_counted]
    return max(1.0, float(np.ptp(hours)) / HOURS_IN_A_YEAR) if len(hours) else 1.0


def yearly_cost(replayed: Replay) -> float:
    """The dispatch, sailing and goods of the sorties, in an average year of the record."""
    scenario = replayed.scenario
    is_dated = replayed.is_counted[replayed.sorties.incident]
    sorties = replayed.sorties.where(is_dated)
    dispatch = np.array([each.dispatch_cost for each in scenario.classes])[sorties.ship_class]
    per_nm = np.array([each.cost_per_nm for each in scenario.classes])[sorties.ship_class]
    levels = range(1, len(scenario.levels) + 1)
    unit_costs = np.array(
        [[scenario.unit_cost(row, level) for level in levels] for row in range(len(scenario.reserves))]
    )
    goods = unit_costs.reshape(-1, len(levels))[sorties.reserve] * sorties.units
    return float(dispatch.sum() + per_nm @ replayed.sortie_nm[is_dated] + goods.sum()) / years_of(replayed)
