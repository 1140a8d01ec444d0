"""The water of an area by response time: its bands as polygons, and the shares reached once and twice."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import shapely
from shapely import Geometry, MultiPolygon

from geodata.coverage.area import CoverageArea, true_km2
from geodata.coverage.grid import Grid
from geodata.coverage.survey import survey_of
from geodata.polygons import polygon_parts
from memd_core.coverage.response import Response
from memd_core.limits import slack
from memd_core.scenario import Scenario

Kind = Literal["time", "twice", "once", "not_reached", "won", "lost", "kept"]

_MOST_BANDS = 4
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


class Band(NamedTuple):
    """Some of the area's water. If it has hours, it is reached after more than `from_h` and within `to_h`."""

    kind: Kind
    shape: MultiPolygon
    km2: float
    from_h: float | None = None
    to_h: float | None = None


@dataclass(frozen=True, eq=False)
class WaterCoverage:
    """`response` has a value for each node of the grid. `pace` is the most hours that a mile can take."""

    area: CoverageArea
    grid: Grid
    response: Response
    hours: float
    pace: float

    @property
    def once(self) -> float:
        return min(1.0, self._reached.km2 / self.area.km2)

    @property
    def twice(self) -> float:
        return min(self.once, self._reached_twice.km2 / self.area.km2)

    @cached_property
    def by_time(self) -> list[Band]:
        """The soonest first, and last the water that is not reached. Here and below, a band may be empty."""
        return [*(_band("time", self.area, *ring) for ring in self._rings), self._not_reached]

    @cached_property
    def by_time_and_count(self) -> list[Band]:
        """As `by_time`, with each band parted into what is reached twice and just once."""
        bands = []
        for ring, *limits in self._rings:
            bands.append(_band("twice", self.area, ring.intersection(self._twice_in_time), *limits))
            bands.append(_band("once", self.area, ring.difference(self._twice_in_time), *limits))
        return [*bands, self._not_reached]

    @cached_property
    def by_count(self) -> list[Band]:
        """The water reached twice, just once, and not at all."""
        once = _band("once", self.area, self._in_time.difference(self._twice_in_time))
        return [self._reached_twice, once, self._not_reached]

    def since(self, other: "WaterCoverage") -> list[Band]:
        """The water won, lost and kept since the other coverage, which is of the same area; and the rest."""
        return _change(self.area, other._in_time, self._in_time)

    def _within(self, hours: float) -> MultiPolygon:
        return self.grid.at_most(self.response.first_h, hours + slack(hours), self.pace)

    @cached_property
    def _rings(self) -> list[tuple[Geometry, float, float]]:
        limits = band_limits(self.hours)
        within = [MultiPolygon(), *map(self._within, limits[1:-1]), self._in_time]
        pairs = zip(pairwise(within), pairwise(limits), strict=True)
        return [(outer.difference(inner), *hours) for (inner, outer), hours in pairs]

    @cached_property
    def _in_time(self) -> MultiPolygon:
        return self._within(self.hours)

    @cached_property
    def _twice_in_time(self) -> MultiPolygon:
        return self.grid.at_most(self.response.second_h, self.hours + slack(self.hours), self.pace)

    @cached_property
    def _reached(self) -> Band:
        return _band("once", self.area, self._in_time)

    @cached_property
    def _reached_twice(self) -> Band:
        return _band("twice", self.area, self._twice_in_time)

    @cached_property
    def _not_reached(self) -> Band:
        return _band("not_reached", self.area, self.area.outline.difference(self._in_time))


def water_coverage(
    scenario: Scenario,
    area: CoverageArea,
    reserves: Sequence[int],
    on_progress: Callable[[float], None] = lambda _: None,
) -> WaterCoverage:
    """From these rows of the scenario's reserves. `on_progress` hears a fraction, and may raise to abandon the work."""
    on_progress(0.0)
    survey = survey_of(scenario, area)
    drift_kn = math.hypot(*scenario.sea_state.drift)
    slowest_kn = min(each.speed_kn - (0.0 if each.flies else drift_kn) for each in scenario.classes)
    pace = (1 + scenario.uncertainty.time_ratio) / slowest_kn
    return WaterCoverage(
        area, survey.grid, survey.response(scenario, reserves, on_progress), scenario.coverage.hours, pace
    )


def band_limits(hours: float) -> list[float]:
    """From 0 to the standard, in three or four equal steps if those are round, and else with a short last one."""
    if not hours:
        return [0.0, 0.0]
    power = 10.0 ** math.floor(math.log10(hours / _MOST_BANDS))
    steps = [power * step for step in _ROUND_STEPS if power * step * _MOST_BANDS >= hours * (1 - 1e-9)]
    step = next((step for step in steps if round(hours / step, 9) in (3, 4)), steps[0])
    return [*(round(step * count, 9) for count in range(math.ceil(hours / step - 1e-9))), hours]


@lru_cache(maxsize=1)
def _change(area: CoverageArea, before: MultiPolygon, now: MultiPolygon) -> list[Band]:
    return [
        _band("won", area, now.difference(before)),
        _band("lost", area, before.difference(now)),
        _band("kept", area, now.intersection(before)),
        _band("not_reached", area, area.outline.difference(now).difference(before)),
    ]


def _band(kind: Kind, area: CoverageArea, shape: Geometry, *hours: float) -> Band:
    water = MultiPolygon(polygon_parts(shapely.intersection(area.water, MultiPolygon(polygon_parts(shape)))))
    return Band(kind, water, true_km2(water), *hours)
