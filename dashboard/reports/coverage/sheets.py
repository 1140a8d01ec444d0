"""Coverage in a workbook: one sheet of figures and best ports, and on its own also one of every point."""

import math
from collections.abc import Iterator
from typing import Any

from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.exports.worksheet import book_of
from dashboard.reports.table import Table
from geodata.coverage.measured import Coverage
from memd_core.coverage.response import NO_RESERVE
from memd_core.language import tr


def workbook_bytes(coverage: Coverage, title: str) -> bytes:
    return book_of([coverage_sheet(coverage), _points_sheet(coverage)], title)


def coverage_sheet(coverage: Coverage) -> Table:
    building = description.building_header(coverage)
    headers = [tr("What"), tr("Hours"), tr("Points (%)"), tr("Water (%)"), tr("Water (km²)"), building, tr("Details")]
    rows = [[*row, *[None] * (len(headers) - len(row))] for row in _rows(coverage)]
    return Table(headers, rows, tr("Coverage"), strong=[0])


def _rows(coverage: Coverage) -> Iterator[tuple[Any, ...]]:
    shares = coverage.shares
    water = coverage.water
    hours = coverage.hours
    built = math.fsum(each.build_cost for each in coverage.scenario.reserves if each.id in coverage.reserves)

    def reached(key: str) -> tuple[float | None, ...]:
        of_water = (100 * getattr(water, key), getattr(water, key) * water.area.km2) if water else (None, None)
        return hours, 100 * getattr(shares, key) if shares else None, *of_water

    def note(what: str, words: str) -> tuple[Any, ...]:
        return what, None, None, None, None, None, words

    yield tr("Reached in time"), *reached("once"), built, description.ports_of(coverage, coverage.reserves)
    yield tr("Reached twice"), *reached("twice")
    if shares is not None:
        yield tr("Mean response"), _hours(shares.mean_h), *[None] * 4, description.times_sentence(coverage)
        yield tr("Longest response"), _hours(shares.worst_h)
    if water is not None:
        for band in water.by_time:
            yield description.band_name(band), band.to_h, None, 100 * band.km2 / water.area.km2, band.km2
        yield tr("All the water"), None, None, 100.0, water.area.km2, None, description.area_name(coverage)
    for best in coverage.best_sets:
        ports = description.ports_of(coverage, best.reserves)
        yield description.best_name(best), hours, 100 * best.once, None, None, best.construction, ports
    yield note(
        tr("Method"), summary.paragraph([*description.method_sentences(coverage), description.conditions(coverage)])
    )
    yield from (note(tr("Notice"), notice) for notice in description.notices(coverage))


def _points_sheet(coverage: Coverage) -> Table:
    scenario, response = summary.with_display_names(coverage.scenario), coverage.response
    names = {NO_RESERVE: None} | {row: reserve.name for row, reserve in enumerate(scenario.reserves)}
    counts = [tr("Not reached"), tr("Reached once"), tr("Reached twice")]
    headers = [tr("Point"), tr("Weight"), tr("Coverage"), tr("Response (h)"), tr("Soonest port")]
    columns = zip(scenario.points, coverage.times_reached, *(column.tolist() for column in response), strict=True)
    rows = [
        (point.name, point.weight, counts[times], _hours(first_h), names[first], _hours(second_h), names[second])
        for point, times, first_h, first, second_h, second in columns
    ]
    return Table([*headers, tr("Next response (h)"), tr("Next port")], rows, tr("Response times"), filters=True)


def _hours(hours: float) -> float | None:
    return hours if math.isfinite(hours) else None
