"""The dispatch rule in plain Python, in the five steps of docs/history-model.md. `kernel.py` is its compiled twin.

Hours are counted from the incident in hand, unless they are said to be on the clock.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from memd_core.fleet import ShipClass
from memd_core.incidents import hour_of
from memd_core.limits import MAX_SORTIES, TOLERANCE
from memd_core.model.deliveries import deadline_of
from memd_core.replay.legs import SortieLegs
from memd_core.replay.network import Network
from memd_core.replay.outcome import IncidentVerdict, ReplayOutcome, too_many_sorties
from memd_core.scenario import Scenario


class Sortie(NamedTuple):
    """One craft going direct to one incident and home again. `units` is its cargo, by level."""

    incident: int
    reserve: int
    ship_class: int
    start_h: float
    arrival_h: float
    home_h: float
    units: list[float]


@dataclass
class _Due:
    """One demand, and how much of it is not yet booked."""

    deadline_h: float
    level: int
    left: float


@dataclass
class _Bookings:
    """What earlier sorties hold, on the clock: when each craft that has sailed is home, and when stock is back."""

    homes: dict[tuple[int, int], list[float]] = field(default_factory=lambda: defaultdict(list))
    stock_out: dict[int, list[tuple[float, list[float]]]] = field(default_factory=lambda: defaultdict(list))


@dataclass(frozen=True)
class PlainRule:
    scenario: Scenario
    legs: SortieLegs
    network: Network

    def replay(self, dated: Sequence[int], design: Sequence[int]) -> ReplayOutcome:
        """Take the dated incidents in the order given, and each design incident alone. All have some demand."""
        bookings = _Bookings()
        verdicts: dict[int, IncidentVerdict] = {}
        complete = set()
        sorties: list[Sortie] = []
        for row in (*dated, *design):
            is_design = self.scenario.incidents[row].time is None
            booked, is_on_time, is_complete = self._respond(row, _Bookings() if is_design else bookings)
            verdicts[row] = IncidentVerdict.ON_TIME if is_on_time else self._cause(row)
            if is_complete:
                complete.add(row)
            sorties += booked
            if len(sorties) > MAX_SORTIES:
                raise too_many_sorties(self.scenario, row)
        return ReplayOutcome.of_rows(self.scenario, verdicts, complete, sorties)

    def _cause(self, row: int) -> IncidentVerdict:
        earliest_deadline = self._demands(row)[0].deadline_h
        if not any(self._lead_h(row, *craft) <= earliest_deadline + TOLERANCE for craft in self._can_go(row)):
            return IncidentVerdict.TOO_FAR
        _, is_on_time_alone, _ = self._respond(row, _Bookings())
        return IncidentVerdict.BUSY if is_on_time_alone else IncidentVerdict.TOO_BIG

    def _respond(self, row: int, bookings: _Bookings) -> tuple[list[Sortie], bool, bool]:
        """Book sorties until nothing is left to send or none can go. Also says if all was on time, and all was sent."""
        time = self.scenario.incidents[row].time
        now = 0.0 if time is None else hour_of(time)
        for out in bookings.stock_out.values():
            out[:] = [(back, units) for back, units in out if back > now + TOLERANCE]
        demands = self._demands(row)
        sorties: list[Sortie] = []
        is_late = False
        while any(due.left > TOLERANCE for due in demands) and len(sorties) <= MAX_SORTIES:
            first = self._first_to_arrive(row, now, demands, bookings)
            if first is None:
                break
            reserve, ship_class, start_h, cargo = first
            arrival_h = start_h + self._lead_h(row, reserve, ship_class)
            units = [0.0] * len(self.scenario.levels)
            for due, taken in zip(demands, cargo, strict=True):
                due.left -= taken
                units[due.level - 1] += taken
                is_late = is_late or (taken > 0 and arrival_h > due.deadline_h + TOLERANCE)
            home_h = self._home_h(row, reserve, ship_class, arrival_h, sum(cargo))
            homes = bookings.homes[reserve, ship_class]
            if len(homes) == self.network[reserve].craft[ship_class]:
                homes.remove(min(homes))
            if math.isfinite(self.network[reserve].craft[ship_class]):
                homes.append(now + home_h)
            bookings.stock_out[reserve].append((now + self.scenario.operations.restock_h, units))
            sorties.append(Sortie(row, reserve, ship_class, start_h, arrival_h, home_h, units))
        is_complete = all(due.left <= TOLERANCE for due in demands)
        return sorties, is_complete and not is_late, is_complete

    def _demands(self, row: int) -> list[_Due]:
        """In order of deadline, and then of level."""
        needed = [demand for demand in self.scenario.incidents[row].demands if demand.units > 0]
        demands = [_Due(deadline_of(demand, self.scenario), demand.level, demand.units) for demand in needed]
        return sorted(demands, key=lambda due: (due.deadline_h, due.level))

    def _can_go(self, row: int) -> Iterator[tuple[int, int]]:
        """Step 1: the reserves and classes whose craft can go, in order of listing."""
        incident, sea = self.scenario.incidents[row], self.scenario.sea_state
        month = sea.month if incident.time is None else incident.time.month
        wind_kn = sea.wind_kn if incident.wind_kn is None else incident.wind_kn
        for reserve, holding in self.network.items():
            for index, ship_class in enumerate(self._classes):
                if holding.craft[index] == 0 or month in self.scenario.reserves[reserve].closed_months:
                    continue
                nm = self.legs.legs[reserve, index].nm[row]
                is_too_windy = ship_class.max_wind_kn is not None and wind_kn > ship_class.max_wind_kn + TOLERANCE
                is_out_of_range = ship_class.range_nm is not None and nm > ship_class.range_nm + TOLERANCE
                if math.isfinite(nm) and not is_too_windy and not is_out_of_range:
                    yield reserve, index

    def _lead_h(self, row: int, reserve: int, ship_class: int) -> float:
        """Step 2: r + s(1 + δ), from the hour at which the craft is home."""
        ready_h = self._classes[ship_class].ready_h + self.scenario.reserves[reserve].ready_h
        return float(ready_h + self.legs.legs[reserve, ship_class].out_h[row] * self._delay)

    def _cargo(
        self, reserve: int, ship_class: int, arrival_h: float, demands: list[_Due], bookings: _Bookings
    ) -> list[float]:
        """Step 3: for each demand, the least of the room, the units not yet booked and the stock in place."""
        holding = self.network[reserve]
        out = [units for _, units in bookings.stock_out[reserve]]
        in_place = [held - sum(units[level] for units in out) for level, held in enumerate(holding.stocks)]
        room = min(self._classes[ship_class].capacity, holding.stock - sum(map(sum, out)))
        cargo = []
        for due in demands:
            is_too_late = arrival_h > due.deadline_h + self.scenario.operations.give_up_h + TOLERANCE
            taken = min(room, due.left, in_place[due.level - 1])
            if is_too_late or taken <= TOLERANCE:
                taken = 0.0
            room -= taken
            in_place[due.level - 1] -= taken
            cargo.append(taken)
        return cargo

    def _first_to_arrive(
        self, row: int, now: float, demands: list[_Due], bookings: _Bookings
    ) -> tuple[int, int, float, list[float]] | None:
        """Step 4: the reserve, class, start and cargo of the craft to book. A tie goes to the first listed."""
        first, first_arrival_h = None, math.inf
        for reserve, ship_class in self._can_go(row):
            homes = bookings.homes[reserve, ship_class]
            has_never_sailed = len(homes) < self.network[reserve].craft[ship_class]
            start_h = 0.0 if has_never_sailed else max(0.0, min(homes) - now)
            arrival_h = start_h + self._lead_h(row, reserve, ship_class)
            cargo = self._cargo(reserve, ship_class, arrival_h, demands, bookings)
            if any(cargo) and arrival_h < first_arrival_h - TOLERANCE:
                first, first_arrival_h = (reserve, ship_class, start_h, cargo), arrival_h
        return first

    def _home_h(self, row: int, reserve: int, ship_class: int, arrival_h: float, cargo: float) -> float:
        """Step 5."""
        on_scene_h = self.scenario.fleet.unload_h_per_unit * cargo + self.scenario.operations.stay_h
        return float(arrival_h + on_scene_h + self.legs.legs[reserve, ship_class].back_h[row] * self._delay)

    @cached_property
    def _classes(self) -> tuple[ShipClass, ...]:
        return self.scenario.classes

    @property
    def _delay(self) -> float:
        return 1 + self.scenario.uncertainty.time_ratio
