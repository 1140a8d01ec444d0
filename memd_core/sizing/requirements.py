"""What any network must have if an incident is to be on time, whatever the dispatch rule and the other incidents.

By each deadline, the craft that are in time must be able to carry all that is due, in as many trips as fit, and their
reserves must hold the units due of that level. Incidents that are alike are grouped, and a group requires only what
each of its members requires. So every network that serves an incident meets the requirements of its group.

Incidents that come close together must also share: their stock is out at the same time, and so are their craft.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.limits import TOLERANCE
from memd_core.replay.kernel import Demands, Floats, Indices
from memd_core.sizing.problem import FIRST_ITEM, SizingProblem

# More groups give a tighter program, and a slower one.
_MOST_GROUPS = 700
# So many incidents, those nearest in time to another, stand in groups of their own so that their sharing can be stated.
_MOST_SHARING = 450
# Both numbers hold up to this many stations. With more, the program's rows are longer, so it must have fewer.
_USUAL_STATIONS = 60
# Demands are taken to share reserves if each adds no more than this many to those of the latest.
_MOST_FURTHER_RESERVES = 2


class Sharing(NamedTuple):
    """The units of those of these groups that are served cannot pass the weighted sum of what the network holds.

    `weights` has the shape of a purchase.
    """

    groups: Indices
    units: Floats
    weights: Floats


class Requirements(NamedTuple):
    """`group_of` is by incident. `group`, `level`, `units` and `carried` have a row for each requirement.

    `carried[row, station]` is the part of all that is due, at most 1, that one craft can bring in time.
    """

    group_of: Indices
    group: Indices
    level: Indices
    units: Floats
    carried: Floats
    sharing: list[Sharing]


class Tiers(NamedTuple):
    """By demand: its incident, its place among that incident's demands of its level, and the units due by its hour."""

    incident: Indices
    place: Indices
    due_of_level: Floats
    due_in_all: Floats


def tiers_of(demands: Demands) -> Tiers:
    incident = np.repeat(np.arange(len(demands.hour)), np.diff(demands.start))
    place = np.zeros(len(incident), np.int64)
    of_level = demands.units.copy()
    in_all = demands.units.copy()
    # Each step adds the demand so many places earlier in the same incident. A running total would lose small amounts.
    later = np.arange(len(incident))
    for back in range(1, np.diff(demands.start).max(initial=0)):
        later = later[later - back >= demands.start[incident[later]]]
        is_same = demands.level[later] == demands.level[later - back]
        place[later] += is_same
        of_level[later] += np.where(is_same, demands.units[later - back], 0.0)
        in_all[later] += demands.units[later - back]
    # The rule takes a remainder within the tolerance as nothing.
    ignored = TOLERANCE * np.diff(demands.start)[incident]
    return Tiers(incident, place, np.maximum(of_level - ignored, 0.0), np.maximum(in_all - ignored, TOLERANCE**2))


def carried_by(problem: SizingProblem, tiers: Tiers, station: int) -> Floats:
    """By demand, as `Requirements.carried`."""
    stations = problem.stations
    capacity, unload_h = stations.capacity[station], stations.unload_h_per_unit
    lead_h = stations.lead_h[station, tiers.incident]
    in_time = np.flatnonzero(lead_h <= problem.demands.deadline_h + TOLERANCE)
    spare_h = problem.demands.deadline_h[in_time] + 2 * TOLERANCE - lead_h[in_time]
    round_trip_h = np.maximum(lead_h[in_time] + stations.back_h[station, tiers.incident[in_time]], TOLERANCE**2)
    # So many more trips fit with full loads. One more may fit if less is unloaded on the earlier ones.
    further = np.floor(spare_h / (round_trip_h + unload_h * capacity))
    units = (further + 1) * capacity
    if unload_h > 0:
        left_h = spare_h - (further + 1) * round_trip_h
        units = np.where(left_h >= 0, np.maximum(units, capacity + left_h / unload_h), units)
    carried = np.zeros(len(lead_h))
    carried[in_time] = np.minimum(1.0, units / tiers.due_in_all[in_time])
    return carried


def requirements_of(problem: SizingProblem) -> Requirements:
    demands, tiers = problem.demands, tiers_of(problem.demands)
    close = _close_in_time(problem)
    apart = np.concatenate([close, problem.design])
    for labels in _labellings(problem, tiers):
        labels[apart] = -1.0 - apart
        group_of = np.unique(labels, return_inverse=True)[1]
        if group_of.max(initial=0) < _MOST_GROUPS * size_allowance(problem) + len(apart):
            break
    keys = np.column_stack([group_of[tiers.incident], demands.level, tiers.place])
    distinct, key_of, members = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    units = np.full(len(distinct), np.inf)
    np.minimum.at(units, key_of, tiers.due_of_level)
    carried = np.zeros((len(problem.stations.reserve), len(distinct)))
    for station, own in enumerate(carried):
        np.maximum.at(own, key_of, carried_by(problem, tiers, station))
    is_common = members == np.bincount(group_of)[distinct[:, 0]]
    group, level, _ = distinct[is_common].T
    sharing = list(_sharing(problem, tiers, group_of, close))
    return Requirements(group_of, group, level, units[is_common], carried.T[is_common], sharing)


def size_allowance(problem: SizingProblem) -> float:
    """The part of the usual rows and nodes that the program of this problem may have, at most 1."""
    return min(1.0, _USUAL_STATIONS / max(1, len(problem.stations.reserve))) ** 2


def _close_in_time(problem: SizingProblem) -> Indices:
    gaps = np.diff(problem.demands.hour[problem.dated], prepend=-np.inf, append=np.inf)
    to_nearest = np.minimum(gaps[:-1], gaps[1:])
    nearest_first = np.argsort(to_nearest, kind="stable")[: int(_MOST_SHARING * size_allowance(problem))]
    return np.sort(nearest_first[to_nearest[nearest_first] <= problem.stations.restock_h])


def _sharing(problem: SizingProblem, tiers: Tiers, group_of: Indices, close: Indices) -> Iterator[Sharing]:
    """For each demand of these incidents: it, with those just before it that draw on much the same reserves."""
    demands = problem.demands
    stations = problem.stations
    market = problem.market
    dues = np.flatnonzero(np.isin(tiers.incident, close))
    incident, level = tiers.incident[dues], demands.level[dues]
    hour, units = demands.hour[incident], np.maximum(demands.units[dues] - TOLERANCE, 0.0)
    is_in_time = stations.lead_h[:, incident] <= demands.deadline_h[dues] + TOLERANCE
    reaches = np.logical_or.reduce(is_in_time.reshape(len(market.held), market.classes, len(dues)), axis=1)
    for latest in np.flatnonzero(reaches.any(axis=0)):
        further = (reaches & ~reaches[:, [latest]]).sum(axis=0)
        is_near = (further <= _MOST_FURTHER_RESERVES) & reaches.any(axis=0) & (incident <= incident[latest])
        is_out = (hour + stations.restock_h > hour[latest] + 2 * TOLERANCE) & (level == level[latest])
        if len(near := np.flatnonzero(is_near & is_out)) > 1:
            weights = np.zeros_like(market.held)
            weights[reaches[:, near].any(axis=1), FIRST_ITEM + market.classes + level[latest]] = 1.0
            yield Sharing(group_of[incident[near]], units[near], weights)
        is_first_tier = dues == demands.start[incident]
        if is_first_tier[latest] and len(near := np.flatnonzero(is_near & is_first_tier & (hour == hour[latest]))) > 1:
            weights = np.zeros_like(market.held)
            carried = _carried_to_several(problem, incident[near], dues[near], is_in_time[:, near])
            weights[:, FIRST_ITEM : FIRST_ITEM + market.classes] = carried.reshape(-1, market.classes)
            yield Sharing(group_of[incident[near]], units[near], weights)


def _carried_to_several(
    problem: SizingProblem, incidents: Indices, dues: Indices, is_in_time: NDArray[np.bool_]
) -> Floats:
    """By station: the most that one craft can bring in time to these demands, whose incidents are all at one hour."""
    demands, stations = problem.demands, problem.stations
    able = np.flatnonzero(is_in_time.any(axis=1))
    lead_h = np.where(is_in_time[able], stations.lead_h[np.ix_(able, incidents)], np.inf)
    round_trip_h = np.maximum((lead_h + stations.back_h[np.ix_(able, incidents)]).min(axis=1), TOLERANCE**2)
    spare_h = (demands.deadline_h[dues] - lead_h).max(axis=1) + 2 * TOLERANCE
    largest_load = np.minimum(stations.capacity[able], demands.units[dues].max())
    carried = np.zeros(len(stations.reserve))
    carried[able] = (1 + np.floor(spare_h / round_trip_h)) * largest_load
    return carried


def _labellings(problem: SizingProblem, tiers: Tiers) -> Iterator[Floats]:
    """A number for each incident, equal where they are alike: the finest grouping first. Any grouping is valid."""
    demands, stations = problem.demands, problem.stations
    weights = np.random.default_rng(0).uniform(1, 2, (2, len(stations.reserve)))
    by_carried, by_reach = np.zeros((2, len(tiers.incident)))
    for station in range(len(stations.reserve)):
        carried = carried_by(problem, tiers, station)
        by_carried += weights[0, station] * carried
        by_reach += weights[1, station] * (carried > 0)

    def label(by_demand: Floats) -> Floats:
        mixed = np.sqrt(by_demand + 2) * np.sqrt(demands.level + 3) * np.sqrt(tiers.place + 5.5)
        return np.asarray(np.bincount(tiers.incident, mixed, len(demands.hour)), float)

    size = np.floor(np.log2(1 + tiers.due_of_level)) * np.pi
    yield label(by_carried + tiers.due_of_level * np.pi)
    yield label(by_reach + size)
    nearest = stations.reserve[stations.lead_h.argmin(axis=0)]
    is_in_reach = by_reach[demands.start[:-1]] > 0
    place = np.where(is_in_reach, 1 + nearest, 0)
    yield label(size) + math.e * place
    yield place.astype(float)


def out_of_reach(problem: SizingProblem) -> Indices:
    """The incidents that would be missed even if each reserve were open, and had all that its limits allow."""
    market, tiers = problem.market, tiers_of(problem.demands)
    craft_columns = slice(FIRST_ITEM, FIRST_ITEM + market.classes)
    held_craft, held_units = market.held[:, craft_columns], market.held[:, FIRST_ITEM + market.classes :]
    more_craft = np.maximum(0, market.most_craft - held_craft.sum(axis=1))[:, None]
    most_craft = np.minimum(
        held_craft + np.where(market.is_for_sale[craft_columns], more_craft, 0), market.most_of_class
    )
    most_units = held_units + np.maximum(0, market.most_units - held_units.sum(axis=1))[:, None]
    carried, stocked = np.zeros((2, len(tiers.incident)))
    for reserve, by_class in enumerate(most_craft):
        is_reached = np.zeros(len(carried), bool)
        for index in np.flatnonzero(by_class):
            by_one = carried_by(problem, tiers, reserve * market.classes + index)
            carried[by_one > 0] += by_one[by_one > 0] * by_class[index]
            is_reached |= by_one > 0
        stocked[is_reached] += most_units[reserve, problem.demands.level[is_reached]]
    return np.unique(tiers.incident[(carried < 1 - TOLERANCE) | (stocked < tiers.due_of_level)])
