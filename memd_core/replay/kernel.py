"""The dispatch rule, compiled. `rule.py` says the same in plain Python, and tests hold the two equal.

A *station* is the craft of one class at one reserve. Hours are counted from the incident in hand, unless they are said
to be on the clock. Nothing here allocates, so that sizing can call it millions of times.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from memd_core.compiler import entry_point, inlined
from memd_core.limits import TOLERANCE
from memd_core.replay.outcome import Sorties

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# What became of an incident.
ON_TIME, LATE, SHORT = 0, 1, 2
# In place of a number of craft.
UNLIMITED = -1
# In place of a number of missed incidents.
LOG_IS_FULL = -1


class Demands(NamedTuple):
    """Each incident's hour on the clock, and its demands from `start[i]` up to `start[i + 1]`, in order of loading."""

    hour: Floats
    start: Indices
    level: Indices
    units: Floats
    deadline_h: Floats


class Stations(NamedTuple):
    """By station, and `lead_h` and `back_h` also by incident. `lead_h` is infinite where the craft cannot go.

    `lead_h` runs from being home to arriving, and `back_h` from the end of unloading to being home.
    """

    reserve: Indices
    ship_class: Indices
    capacity: Floats
    lead_h: Floats
    back_h: Floats
    unload_h_per_unit: float
    restock_h: float
    give_up_h: float


class Holdings(NamedTuple):
    """The craft by station, and the units by reserve: of each level, and in all."""

    craft: Indices
    stocks: Floats
    stock: Floats


class State(NamedTuple):
    """Working space. `counts` holds the numbers of stations in use, of sorties booked, and of sorties restocked.

    The craft of station `s` that are away come home at the first `away[s]` of the hours from `homes[first_home[s]]` on.
    Those are on the clock, the latest first. `free_at` is when the station next has a craft at home.
    `most_away` and `least_in_place` are the extremes since the caller last reset them.
    """

    counts: Indices
    in_use: Indices
    away: Indices
    first_home: Indices
    homes: Floats
    free_at: Floats
    in_place: Floats
    in_place_in_all: Floats
    most_away: Indices
    least_in_place: Floats
    left: Floats
    results: NDArray[np.int8]
    log: Sorties


IN_USE, BOOKED, RESTOCKED = 0, 1, 2


@inlined
def _begin(stations: Stations, holdings: Holdings, state: State) -> None:
    """All craft are at home, and all stock is in place."""
    for place in range(state.counts[IN_USE]):
        station = state.in_use[place]
        state.away[station] = 0
        state.free_at[station] = -np.inf
        reserve = stations.reserve[station]
        state.in_place_in_all[reserve] = holdings.stock[reserve]
        for level in range(holdings.stocks.shape[1]):
            state.in_place[reserve, level] = holdings.stocks[reserve, level]
    state.counts[RESTOCKED] = state.counts[BOOKED]


@inlined
def _restock(demands: Demands, stations: Stations, state: State, now: float) -> None:
    """Stock comes back in the order in which it was booked, so the log serves as the queue."""
    log, sortie = state.log, state.counts[RESTOCKED]
    while sortie < state.counts[BOOKED] and demands.hour[log.incident[sortie]] + stations.restock_h <= now + TOLERANCE:
        reserve = log.reserve[sortie]
        for level in range(log.units.shape[1]):
            state.in_place[reserve, level] += log.units[sortie, level]
            state.in_place_in_all[reserve] += log.units[sortie, level]
        sortie += 1
    state.counts[RESTOCKED] = sortie


@inlined
def _has_cargo(demands: Demands, stations: Stations, state: State, row: int, station: int, arrival_h: float) -> bool:
    reserve = stations.reserve[station]
    if min(state.in_place_in_all[reserve], stations.capacity[station]) <= TOLERANCE:
        return False
    for due in range(demands.start[row], demands.start[row + 1]):
        is_in_time = arrival_h <= demands.deadline_h[due] + stations.give_up_h + TOLERANCE
        if is_in_time and min(state.left[due], state.in_place[reserve, demands.level[due]]) > TOLERANCE:
            return True
    return False


@inlined
def _first_to_arrive(demands: Demands, stations: Stations, state: State, row: int) -> int:
    """The station to book from, or -1."""
    first, first_arrival_h = -1, np.inf
    for place in range(state.counts[IN_USE]):
        station = state.in_use[place]
        arrival_h = max(0.0, state.free_at[station] - demands.hour[row]) + stations.lead_h[station, row]
        if arrival_h < first_arrival_h - TOLERANCE and _has_cargo(demands, stations, state, row, station, arrival_h):
            first, first_arrival_h = station, arrival_h
    return first


@inlined
def _send_away(state: State, station: int, craft: int, now: float, home: float) -> None:
    """One of the station's craft, the first to be home, is now away until `home`."""
    first = state.first_home[station]
    away = min(state.away[station], craft - 1)
    while away > 0 and state.homes[first + away - 1] <= now:
        away -= 1
    place = first + away
    while place > first and state.homes[place - 1] < home:
        state.homes[place] = state.homes[place - 1]
        place -= 1
    state.homes[place] = home
    state.away[station] = away + 1
    state.most_away[station] = max(state.most_away[station], away + 1)
    state.free_at[station] = state.homes[first + away] if away + 1 == craft else -np.inf


@inlined
def _book(demands: Demands, stations: Stations, holdings: Holdings, state: State, row: int, station: int) -> bool:
    """Load and send one craft. True if any of its cargo is late."""
    log, sortie = state.log, state.counts[BOOKED]
    now, reserve = demands.hour[row], stations.reserve[station]
    start_h = max(0.0, state.free_at[station] - now)
    arrival_h = start_h + stations.lead_h[station, row]
    room = min(stations.capacity[station], state.in_place_in_all[reserve])
    for level in range(log.units.shape[1]):
        log.units[sortie, level] = 0.0
    cargo = 0.0
    is_late = False
    for due in range(demands.start[row], demands.start[row + 1]):
        level = demands.level[due]
        taken = min(room, state.left[due], state.in_place[reserve, level])
        if taken > TOLERANCE and arrival_h <= demands.deadline_h[due] + stations.give_up_h + TOLERANCE:
            room -= taken
            cargo += taken
            state.left[due] -= taken
            state.in_place[reserve, level] -= taken
            state.least_in_place[reserve, level] = min(
                state.least_in_place[reserve, level], state.in_place[reserve, level]
            )
            log.units[sortie, level] += taken
            is_late = is_late or arrival_h > demands.deadline_h[due] + TOLERANCE
    state.in_place_in_all[reserve] -= cargo
    home_h = arrival_h + stations.unload_h_per_unit * cargo + stations.back_h[station, row]
    if holdings.craft[station] != UNLIMITED:
        _send_away(state, station, holdings.craft[station], now, now + home_h)
    log.incident[sortie] = row
    log.reserve[sortie] = reserve
    log.ship_class[sortie] = stations.ship_class[station]
    log.start_h[sortie] = start_h
    log.arrival_h[sortie] = arrival_h
    log.home_h[sortie] = home_h
    state.counts[BOOKED] = sortie + 1
    return is_late


@inlined
def _is_any_left(demands: Demands, state: State, row: int) -> bool:
    for due in range(demands.start[row], demands.start[row + 1]):  # noqa: SIM110 - numba has no generators here
        if state.left[due] > TOLERANCE:
            return True
    return False


@inlined
def _respond(demands: Demands, stations: Stations, holdings: Holdings, state: State, row: int) -> int:
    """ON_TIME, LATE, SHORT if not all was sent, or LOG_IS_FULL."""
    for due in range(demands.start[row], demands.start[row + 1]):
        state.left[due] = demands.units[due]
    result = ON_TIME
    while _is_any_left(demands, state, row):
        station = _first_to_arrive(demands, stations, state, row)
        if station < 0:
            return SHORT
        if state.counts[BOOKED] == len(state.log.incident):
            return LOG_IS_FULL
        if _book(demands, stations, holdings, state, row, station):
            result = LATE
    return result


@entry_point
def dispatch(
    demands: Demands,
    stations: Stations,
    holdings: Holdings,
    state: State,
    rows: Indices,
    alone: bool,
    most_missed: Indices,
) -> int:
    """Respond to these incidents in turn, or to each `alone`, and count those missed; LOG_IS_FULL if it is.

    The log and `state.results` are filled in. It ends early, with a count above any that is possible, once more than
    `most_missed[place]` are missed up to some place in `rows`.
    """
    in_use = 0
    for station in range(len(holdings.craft)):
        if holdings.craft[station] != 0:
            state.in_use[in_use] = station
            in_use += 1
    state.counts[IN_USE] = in_use
    state.counts[BOOKED] = 0
    missed = 0
    for place in range(len(rows)):
        row = rows[place]
        if alone or place == 0:
            _begin(stations, holdings, state)
        _restock(demands, stations, state, demands.hour[row])
        result = _respond(demands, stations, holdings, state, row)
        if result == LOG_IS_FULL:
            return LOG_IS_FULL
        state.results[row] = result
        if result != ON_TIME:
            missed += 1
            if missed > most_missed[place]:
                return len(rows) + 1
    return missed
