"""A scenario as the arrays that the compiled rule reads, and a replay by that rule."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from memd_core.incidents import Incidents
from memd_core.limits import MAX_SORTIES, TOLERANCE
from memd_core.replay import kernel
from memd_core.replay.kernel import Demands, Floats, Holdings, Indices, State, Stations
from memd_core.replay.legs import Legs, SortieLegs
from memd_core.replay.network import Network
from memd_core.replay.outcome import IncidentVerdict, ReplayOutcome, Sorties, too_many_sorties
from memd_core.scenario import Scenario


def demands_of(scenario: Scenario) -> Demands:
    return _demands(scenario.incidents, scenario.policy.window_scale)


@lru_cache(maxsize=4)
def _demands(incidents: Incidents, window_scale: float) -> Demands:
    given = incidents.demands
    deadline_h = given.expected_h + (given.latest_h - given.expected_h) * window_scale
    owner = np.repeat(np.arange(len(incidents)), np.diff(given.start))
    order = np.lexsort((given.level, deadline_h, owner))
    hour = np.nan_to_num(incidents.hours, nan=0.0)
    return Demands(hour, given.start.copy(), given.level[order] - 1, given.units[order], deadline_h[order])


def demands_at(demands: Demands, rows: Indices) -> Demands:
    """Only these incidents, in this order."""
    sizes = np.diff(demands.start)[rows]
    start = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
    kept = np.repeat(demands.start[rows] - start[:-1], sizes) + np.arange(start[-1])
    return Demands(demands.hour[rows], start, demands.level[kept], demands.units[kept], demands.deadline_h[kept])


def stations_of(
    scenario: Scenario, legs: SortieLegs, pairs: Sequence[tuple[int, int]], rows: Indices | slice = slice(None)
) -> Stations:
    """A station for each pair of a reserve's row and a class's row. Steps 1 and 2 of the rule are worked out here.

    With `rows`, it knows only those incidents, in that order.
    """
    incidents = scenario.incidents
    sea = scenario.sea_state
    classes = scenario.classes
    months = np.where(incidents.months > 0, incidents.months, sea.month or 0)[rows]
    winds_kn = np.where(np.isnan(incidents.winds_kn), sea.wind_kn, incidents.winds_kn)[rows]
    delay = 1 + scenario.uncertainty.time_ratio
    lead_h, back_h = np.empty((2, len(pairs), len(months)))
    for lead, back, (row, index) in zip(lead_h, back_h, pairs, strict=True):
        reserve, ship_class = scenario.reserves[row], classes[index]
        way = Legs._make(column[rows] for column in legs.legs[row, index])
        np.multiply(way.out_h, delay, out=lead)
        lead += ship_class.ready_h + reserve.ready_h
        np.multiply(way.back_h, delay, out=back)
        back += scenario.operations.stay_h
        cannot_go = np.isinf(way.nm) if ship_class.range_nm is None else way.nm > ship_class.range_nm + TOLERANCE
        if ship_class.max_wind_kn is not None:
            cannot_go |= winds_kn > ship_class.max_wind_kn + TOLERANCE
        if reserve.closed_months:
            cannot_go |= np.isin(months, reserve.closed_months)
        np.putmask(lead, cannot_go, np.inf)
    return Stations(
        reserve=np.array([row for row, _ in pairs], np.int64),
        ship_class=np.array([index for _, index in pairs], np.int64),
        capacity=np.array([classes[index].capacity for _, index in pairs], float),
        lead_h=lead_h,
        back_h=back_h,
        unload_h_per_unit=float(scenario.fleet.unload_h_per_unit),
        restock_h=float(scenario.operations.restock_h),
        give_up_h=float(scenario.operations.give_up_h),
    )


def holdings_of(scenario: Scenario, stations: Stations, network: Network) -> Holdings:
    craft = np.zeros(len(stations.reserve), np.int64)
    for station, (row, index) in enumerate(zip(stations.reserve.tolist(), stations.ship_class.tolist(), strict=True)):
        count = network[row].craft[index] if row in network else 0
        # No replay can use more craft than it has sorties.
        craft[station] = kernel.UNLIMITED if count > MAX_SORTIES else count
    stocks = np.zeros((len(scenario.reserves), len(scenario.levels)))
    stock = np.zeros(len(scenario.reserves))
    for row, holding in network.items():
        stocks[row] = holding.stocks
        stock[row] = holding.stock
    return Holdings(craft, stocks, stock)


def blank_state(demands: Demands, holdings: Holdings, most_craft: Indices, sorties: int) -> State:
    """Working space for up to `most_craft` at each station, and for so many sorties."""
    first_home = np.concatenate([[0], np.cumsum(np.maximum(most_craft, 0))]).astype(np.int64)
    stations = len(most_craft)
    return State(
        counts=np.zeros(3, np.int64),
        in_use=np.zeros(stations, np.int64),
        away=np.zeros(stations, np.int64),
        first_home=first_home,
        homes=np.empty(first_home[-1]),
        free_at=np.zeros(stations),
        in_place=np.zeros_like(holdings.stocks),
        in_place_in_all=np.zeros_like(holdings.stock),
        most_away=np.zeros(stations, np.int64),
        least_in_place=np.zeros_like(holdings.stocks),
        left=np.zeros_like(demands.units),
        results=np.zeros(len(demands.hour), np.int8),
        log=Sorties.blank(sorties, holdings.stocks.shape[1]),
    )


def replay(scenario: Scenario, legs: SortieLegs, network: Network, dated: Indices, design: Indices) -> ReplayOutcome:
    """As `PlainRule.replay`."""
    pairs = [(row, index) for row, holding in network.items() for index, count in enumerate(holding.craft) if count]
    demands, stations = demands_of(scenario), stations_of(scenario, legs, pairs)
    holdings = holdings_of(scenario, stations, network)

    def run(rows: Indices, *, alone: bool) -> tuple[np.ndarray, Sorties]:
        room = 3 * len(rows) + 100
        any_number = np.full(len(rows), len(rows))
        while True:
            state = blank_state(demands, holdings, holdings.craft, min(room, MAX_SORTIES))
            if kernel.dispatch(demands, stations, holdings, state, rows, alone, any_number) != kernel.LOG_IS_FULL:
                return state.results[rows], state.log.where(slice(state.counts[kernel.BOOKED]))
            if room >= MAX_SORTIES:
                raise too_many_sorties(scenario, int(state.log.incident[-1]))
            room *= 8

    rows = np.concatenate([dated, design])
    in_turn, each_alone = run(dated, alone=False), run(design, alone=True)
    results = np.concatenate([in_turn[0], each_alone[0]])
    missed = rows[results != kernel.ON_TIME]
    is_too_far = _soonest_h(stations)[missed] > demands.deadline_h[demands.start[missed]] + TOLERANCE
    in_reach = missed[~is_too_far]

    verdicts = np.full(len(scenario.incidents), IncidentVerdict.NOT_COUNTED, np.int8)
    verdicts[rows] = IncidentVerdict.ON_TIME
    verdicts[missed[is_too_far]] = IncidentVerdict.TOO_FAR
    verdicts[in_reach] = np.where(
        run(in_reach, alone=True)[0] == kernel.ON_TIME, IncidentVerdict.BUSY, IncidentVerdict.TOO_BIG
    )
    is_complete = np.zeros(len(verdicts), bool)
    is_complete[rows] = results != kernel.SHORT
    return ReplayOutcome(
        verdicts, is_complete, Sorties._make(map(np.concatenate, zip(in_turn[1], each_alone[1], strict=True)))
    )


def _soonest_h(stations: Stations) -> Floats:
    """By incident, the first arrival of any craft from home."""
    return stations.lead_h.min(axis=0, initial=np.inf)
