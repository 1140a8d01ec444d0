"""The scenario: everything a planner states, read-only and checked on construction."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, Literal, Self

from pydantic import StrictBool, model_validator

from memd_core.display import Displayed
from memd_core.fields import Amount, Bearing, Count, Id, Month, Positive, Ratio, Version
from memd_core.fleet import STANDARD, Fleet, ShipClass
from memd_core.incidents import Finance, IncidentList, Incidents, Operations
from memd_core.language import tr
from memd_core.limits import MAX_CLASSES, MAX_INCIDENTS, MAX_LEVELS, MAX_POINTS, MAX_RESERVES, TOLERANCE
from memd_core.sites import Demand, Site
from memd_core.validation import Record
from memd_core.waters import MAX_CHANNELS, MAX_CLOSED_WATERS, Channel, ClosedWaters, CoverageStandard


class Level(Record):
    name: str
    unit_cost: Amount
    price: Amount | None = None


class Penalty(Record):
    early_per_h: Amount
    late_per_h: Amount


class SeaState(Record):
    wind_kn: Amount = 0.0
    wind_from_deg: Bearing = 0.0
    leeway: Ratio = 0.03
    current_kn: Amount = 0.0
    current_to_deg: Bearing = 0.0
    month: Month | None = None

    @property
    def drift(self) -> tuple[float, float]:
        """Knots towards the east and the north: the current plus the leeway's share of the wind."""
        current, wind = math.radians(self.current_to_deg), math.radians(self.wind_from_deg)
        push = self.leeway * self.wind_kn
        return (
            self.current_kn * math.sin(current) - push * math.sin(wind),
            self.current_kn * math.cos(current) - push * math.cos(wind),
        )


class Uncertainty(Record):
    time_ratio: Ratio = 0.0
    demand_ratio: Ratio = 0.0
    gamma: Amount = 0.0
    whole_units: StrictBool = False


class Policy(Record):
    priority: Literal["point", "ship", "none"] = "point"
    window_scale: Amount = 1.0
    satisfaction: Literal["step", "linear"] = "step"
    satisfaction_weight: Amount = 1.0
    on_time_h: Amount = 0.0
    objective: Literal["bilevel", "joint"] = "bilevel"
    reserve_count: Count | None = None
    survive_outage: StrictBool = False
    shortfall: Literal["refuse", "serve_most"] = "refuse"
    build_budget: Amount | None = None
    largest_load: Positive | None = None

    @property
    def serves_most(self) -> bool:
        """Whether a delivery may be left out, rather than leave the case with no plan."""
        return self.shortfall == "serve_most"


class Distance(Record):
    mode: Literal["sea", "great_circle", "matrix"] = "sea"
    nm: tuple[tuple[Amount, ...], ...] | None = None

    @model_validator(mode="after")
    def _matrix_matches_mode(self) -> Self:
        if self.mode == "matrix" and self.nm is None:
            raise ValueError(tr("mode 'matrix' needs the square table 'nm'."))
        if self.mode != "matrix" and self.nm is not None:
            raise ValueError(
                tr("'nm' is given, but mode '{mode}' would not use it. Use mode 'matrix'.", mode=self.mode)
            )
        return self


class Reserve(Site):
    build_cost: Amount
    status: Literal["candidate", "open", "closed"] = "candidate"
    unit_costs: tuple[Amount | None, ...] | None = None
    stock: Amount | None = None
    max_ships: Count | None = None
    approach_nm: Amount | None = None
    ready_h: Amount = 0.0
    ships: dict[Id, Count] | None = None
    stocks: tuple[Amount | None, ...] | None = None
    closed_months: tuple[Month, ...] = ()

    @property
    def limits_stock(self) -> bool:
        return any(units is not None for units in (self.stock, *(self.stocks or ())))

    def most_of(self, ship_class: ShipClass) -> float:
        """How many craft of the class it may send, by every limit; infinite if there is none."""
        own = None if self.ships is None else self.ships.get(ship_class.id, 0)
        return min((each for each in (own, self.max_ships, ship_class.count) if each is not None), default=math.inf)

    def __hash__(self) -> int:
        # `ships` is a dict, and scenarios are keys of caches.
        return hash((self.id, self.lon, self.lat, self.build_cost, self.status))


class Point(Site):
    severity: str = ""
    weight: Amount = 1.0
    demands: tuple[Demand, ...]

    @property
    def units(self) -> float:
        """Nominal demand over all levels."""
        return sum(demand.units for demand in self.demands)


class Assumption(Record):
    """A figure that the planner did not give. It stops being an assumption once they change it.

    `key` is a dotted setting, or `points.units`, `points.expected_h`, `points.latest_h` or `reserves.build_cost` for
    a default that filled `rows` gaps in a table. `source` names the case that it came from, and is empty for a default.
    """

    key: str
    value: Amount | str
    source: str = ""
    rows: Count | None = None


class Scenario(Displayed, Record):
    """One case to plan for. A what-if is a changed copy: see `changed` and `with_settings`."""

    format: Literal["memd-scenario"] = "memd-scenario"
    version: Version = 3
    name: str
    currency: str = "CNY"
    levels: tuple[Level, ...]
    fleet: Fleet
    ship_classes: tuple[ShipClass, ...] = ()
    penalty: Penalty
    sea_state: SeaState = SeaState()
    uncertainty: Uncertainty = Uncertainty()
    policy: Policy = Policy()
    distance: Distance = Distance()
    coverage: CoverageStandard = CoverageStandard()
    closed_waters: tuple[ClosedWaters, ...] = ()
    channels: tuple[Channel, ...] = ()
    reserves: tuple[Reserve, ...]
    points: tuple[Point, ...] = ()
    operations: Operations = Operations()
    finance: Finance = Finance()
    incident_list: IncidentList = IncidentList()
    incidents: Incidents = Incidents()
    assumed: tuple[Assumption, ...] = ()

    def __str__(self) -> str:
        return f"Scenario({self.name!r}, reserves={len(self.reserves)}, points={len(self.points)})"

    @property
    def sites(self) -> tuple[Site, ...]:
        """Reserves first and then points: the order of every distance and time matrix."""
        return (*self.reserves, *self.points)

    @property
    def classes(self) -> tuple[ShipClass, ...]:
        """The standard class first and then the others: the order of `Travel.of_class`."""
        return (self.fleet.as_class(), *self.ship_classes)

    @property
    def waters_closed_now(self) -> list[ClosedWaters]:
        """Those that are closed in the scenario's month, or with no month, all the year."""
        return [area for area in self.closed_waters if area.is_closed_in(self.sea_state.month)]

    @property
    def largest_load(self) -> float:
        """Demands are split into loads of at most this much."""
        return self.policy.largest_load or self.fleet.capacity

    def is_closed_this_month(self, reserve: Reserve) -> bool:
        return self.sea_state.month in reserve.closed_months

    def is_too_windy_for(self, ship_class: ShipClass) -> bool:
        return ship_class.max_wind_kn is not None and self.sea_state.wind_kn > ship_class.max_wind_kn + TOLERANCE

    def most_craft(self, reserve: Reserve, ship_class: ShipClass) -> float:
        """How many craft of the class the reserve may send in this month and this wind."""
        stays_in = self.is_closed_this_month(reserve) or self.is_too_windy_for(ship_class)
        return 0 if stays_in else reserve.most_of(ship_class)

    def unit_cost(self, reserve: int, level: int) -> float:
        """c: what one unit of the level costs from the reserve in that row."""
        own = self.reserves[reserve].unit_costs
        cost = None if own is None else own[level - 1]
        return self.levels[level - 1].unit_cost if cost is None else cost

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, data: Any) -> Any:
        # Before the rows are read, so that an oversized list is refused at once.
        limits = {"reserves": MAX_RESERVES, "points": MAX_POINTS, "levels": MAX_LEVELS, "ship_classes": MAX_CLASSES}
        limits |= {"closed_waters": MAX_CLOSED_WATERS, "channels": MAX_CHANNELS, "incidents": MAX_INCIDENTS}
        for key, limit in limits.items():
            rows = data.get(key) if isinstance(data, Mapping) else None
            if isinstance(rows, list | tuple) and len(rows) > limit:
                raise ValueError(
                    tr(
                        "{key}: there are {count:,}, and the limit is {limit:,} {key}.",
                        key=key,
                        count=len(rows),
                        limit=limit,
                    )
                )
        return data

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        problems = [*self._id_problems(), *self._level_problems(), *self._class_problems(), *self._sailing_problems()]
        problems += self.incidents.size_problems(max(each.capacity for each in self.classes))
        if problems:
            raise ValueError("\n".join(problems))
        return self

    def _id_problems(self) -> Iterator[str]:
        for key, sites in (("reserves", self.reserves), ("points", self.points), ("ship_classes", self.ship_classes)):
            for site_id, uses in Counter(site.id for site in sites).items():
                if uses > 1:
                    yield tr(
                        "{key}: duplicate id {id!r}, used {uses} times. Ids must be unique.",
                        key=key,
                        id=site_id,
                        uses=uses,
                    )

    def _level_problems(self) -> Iterator[str]:
        count = len(self.levels)
        if not count:
            yield tr("levels: at least one level is needed.")
        for row, reserve in enumerate(self.reserves):
            for key, by_level in (("unit_costs", reserve.unit_costs), ("stocks", reserve.stocks)):
                if by_level is not None and len(by_level) != count:
                    yield tr(
                        "reserves[{row}] (id {id!r}).{key}: has {given} values for {count} levels.",
                        row=row,
                        id=reserve.id,
                        key=key,
                        given=len(by_level),
                        count=count,
                    )
        yield from self.incidents.level_problems(count)
        for row, point in enumerate(self.points):
            for level, uses in Counter(demand.level for demand in point.demands).items():
                if level > count:
                    yield tr(
                        "points[{row}] (id {id!r}).demands: level {level} does not exist; "
                        "the scenario has {count} levels.",
                        row=row,
                        id=point.id,
                        level=level,
                        count=count,
                    )
                if uses > 1:
                    yield tr(
                        "points[{row}] (id {id!r}).demands: level {level} is given {uses} times.",
                        row=row,
                        id=point.id,
                        level=level,
                        uses=uses,
                    )

    def _class_problems(self) -> Iterator[str]:
        known = [each.id for each in self.classes]
        if STANDARD in known[1:]:
            yield tr("ship_classes: the id 'standard' belongs to the class in fleet. Choose another.")
        for row, reserve in enumerate(self.reserves):
            for class_id in reserve.ships or ():
                if class_id not in known:
                    yield tr(
                        "reserves[{row}] (id {id!r}).ships: there is no class {unknown!r}. The classes are: {known}.",
                        row=row,
                        id=reserve.id,
                        unknown=class_id,
                        known=", ".join(known),
                    )

    def _sailing_problems(self) -> Iterator[str]:
        drift = math.hypot(*self.sea_state.drift)
        for each in self.classes:
            if not each.flies and drift >= each.speed_kn - TOLERANCE and drift > 0:
                yield tr(
                    "sea_state: wind and current make a drift of {drift:.4g} kn, which a ship with "
                    "{key} {speed:g} cannot sail against.",
                    drift=drift,
                    key="fleet.speed_kn" if each.id == STANDARD else f"ship_classes.{each.id}.speed_kn",
                    speed=each.speed_kn,
                )
        matrix, size = self.distance.nm, len(self.sites)
        if matrix is None:
            return
        if len(matrix) != size:
            yield tr(
                "distance.nm: has {rows} rows, but there are {size} reserves and points.", rows=len(matrix), size=size
            )
            return
        for row, miles in enumerate(matrix):
            if len(miles) != size:
                yield tr(
                    "distance.nm[{row}]: has {given} values, but the matrix needs {size} in each row.",
                    row=row,
                    given=len(miles),
                    size=size,
                )
                return
            if miles[row] != 0:
                yield tr(
                    "distance.nm[{row}][{row}]: a place is 0 miles from itself, not {given:g}.",
                    row=row,
                    given=miles[row],
                )
                return
