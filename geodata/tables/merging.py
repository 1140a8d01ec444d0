"""Putting new lists into a scenario, and what that does to the rest of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from geodata.tables.choices import Question
from geodata.tables.declarations import RESERVES, TABLES
from geodata.tables.phrases import listed
from geodata.tables.plausibility import miles_apart
from geodata.tables.positions import AXES
from geodata.tables.reading import Reading
from memd_core.incidents import Incident
from memd_core.language import marked, tr
from memd_core.limits import MAX_POINTS
from memd_core.scenario import Distance, Level, Point, Reserve, Scenario, Site

_OTHER_WATERS_NM = 1_000


class Merged(NamedTuple):
    scenario: Scenario
    notices: list[str]


def with_lists(
    base: Scenario,
    *,
    reserves: Sequence[Reserve] | None = None,
    points: Sequence[Point] | None = None,
    incidents: Sequence[Incident] | None = None,
) -> Merged:
    """The base with these lists in place of its own, and with any levels that they need."""
    reserves = base.reserves if reserves is None else reserves
    points = base.points if points is None else points
    notices = []
    needed = {demand.level for point in points for demand in point.demands}
    needed |= {demand.level for incident in incidents or () for demand in incident.demands}
    count = max(
        [len(base.levels), *needed, *(len(values) for reserve in reserves for values in level_lists(reserve).values())]
    )
    cost = base.levels[-1].unit_cost
    added = [Level(name=f"Level {number}", unit_cost=cost) for number in range(len(base.levels) + 1, count + 1)]
    if added:
        message = marked("The table has more levels than the scenario. Added at a unit cost of {cost:g}: {names}.")
        notices.append(tr(message, cost=cost, names=listed([level.name for level in added], len(added))))
    distance = distance_for(base, reserves, points)
    if distance.mode != base.distance.mode:
        notices.append(
            tr(
                "The scenario's own table of distances does not cover the new positions, so distances are now "
                "measured by sea (distance.mode)."
            )
        )
    reserves = [with_level_count(reserve, count) for reserve in reserves]
    lists = {"reserves": reserves, "points": points, "incidents": base.incidents if incidents is None else incidents}
    scenario = base.changed(levels=(*base.levels, *added), distance=distance, **lists)
    return Merged(scenario, notices)


def with_readings(base: Scenario, readings: Sequence[Reading]) -> Merged:
    """As `with_lists`, for what was read from files. The user is asked if latitude and longitude look swapped."""
    lists: dict[str, Any] = {reading.kind: reading.sites for reading in readings}
    scenario, notices = with_lists(base, **lists)
    if miles := miles_if_apart(scenario):
        message = marked(
            "Most points are {miles:,.0f} nm or more from any reserve. Are both lists for the same waters?"
        )
        notices.append(tr(message, miles=miles))
        for reading in readings:
            _ask_if_swapped(reading, _other_list(scenario, reading))
    return Merged(scenario, notices)


def in_other_waters(base: Scenario, reading: Reading, nm: float | None = None) -> bool:
    """Whether the base's other list lies far from what was read, as it does halfway through a change of region."""
    others = _other_list(base, reading)
    if not others:
        return False
    miles = _miles_between(some_positions(reading.sites), others)
    if miles > _OTHER_WATERS_NM:
        _ask_if_swapped(reading, others)
    return miles > (nm or _OTHER_WATERS_NM)


def lie_apart(sites: Sequence[Site], readings: Sequence[Reading], nm: float | None) -> bool:
    """Whether the sites lie in other waters than every list that was read."""
    miles = (_miles_between(some_positions(sites), some_positions(each.sites)) for each in readings)
    return bool(sites) and min(miles) > (nm or _OTHER_WATERS_NM)


def some_positions(sites: Sequence[Site]) -> list[tuple[float, float]]:
    """Enough to say where a list lies, however long it is."""
    return _positions(sites[:: len(sites) // (MAX_POINTS + 1) + 1])


def _miles_between(own: Sequence[tuple[float, float]], others: Sequence[tuple[float, float]]) -> float:
    # One list may cover a whole coast and the other a small part of it, so the distance is measured both ways.
    return min(miles_apart(own, others), miles_apart(others, own))


def _other_list(scenario: Scenario, reading: Reading) -> list[tuple[float, float]]:
    return some_positions((scenario.points or scenario.incidents) if reading.kind == "reserves" else scenario.reserves)


def _ask_if_swapped(reading: Reading, others: Sequence[tuple[float, float]]) -> None:
    turned = [(lat, lon) for lon, lat in some_positions(reading.sites)]
    if miles_apart(turned, others) < _OTHER_WATERS_NM and all(abs(lat) <= 90 for _, lat in turned):
        kind = tr(TABLES[reading.kind].name)
        text = tr("With latitude and longitude swapped, these {kind} would lie near the other list.", kind=kind)
        reading.findings.ask(Question.of("axes", text, AXES, "as-read"))


def miles_if_apart(scenario: Scenario) -> float | None:
    """How far the points usually are from a reserve, if so far that the two lists are of different waters."""
    if not (scenario.reserves and scenario.points):
        return None
    miles = miles_apart(_positions(scenario.points), _positions(scenario.reserves))
    return miles if miles > _OTHER_WATERS_NM else None


def level_lists(reserve: Reserve) -> dict[str, tuple[float | None, ...]]:
    """Those of its lists by level that it has, such as its unit costs, by attribute."""
    return {field.attribute: values for field in RESERVES.level_lists if (values := getattr(reserve, field.attribute))}


def with_level_count(reserve: Reserve, count: int) -> Reserve:
    """The reserve with a value, or a blank, for each of so many levels."""
    lists = {
        key: [*values, *[None] * count][:count] for key, values in level_lists(reserve).items() if len(values) != count
    }
    return reserve.changed(**lists) if lists else reserve


def _positions(sites: Sequence[Site]) -> list[tuple[float, float]]:
    return [(site.lon, site.lat) for site in sites]


def distance_for(base: Scenario, reserves: Sequence[Site], points: Sequence[Site]) -> Distance:
    """A matrix is kept, reordered, as long as every site stands where one of the base's did."""
    if base.distance.nm is None:
        return base.distance
    rows = []
    for sites, before, offset in ((reserves, base.reserves, 0), (points, base.points, len(base.reserves))):
        known: dict[tuple[float, float], dict[str, int]] = {}
        for row, (site, position) in enumerate(zip(before, _positions(before), strict=True), start=offset):
            known.setdefault(position, {})[site.id] = row
        for site in sites:
            here = known.get((site.lon, site.lat), {})
            if site.id not in here and len(here) != 1:
                return Distance(mode="sea")
            rows.append(here.get(site.id, next(iter(here.values()))))
    if rows == list(range(len(base.sites))):
        return base.distance
    return base.distance.changed(nm=[[base.distance.nm[row][column] for column in rows] for row in rows])
