"""Coverage: how much of the points and the water some reserves reach in time, and which would reach most."""

import logging
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from dashboard.api.coverage_result import CoverageResult
from dashboard.api.notebook import coverage_html
from dashboard.reports import summary
from dashboard.reports.coverage.files import coverage_bytes, map_bytes, require_writable, write_file
from dashboard.studies.coverage import BEST_SECONDS, coverage_of, for_documents
from geodata.coverage.area import area_from, area_of
from geodata.coverage.measured import Coverage
from geodata.polygons import Fitted, growth_notices
from memd_core.disk import read_bytes
from memd_core.display import html_of
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import check_seconds
from memd_core.plan import Plan
from memd_core.progress import ShouldStop, never
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from memd_core.validation import errors_at
from memd_core.waters import keys_for

# The page and the commands reach these through the API.
__all__ = ["BEST_SECONDS", "coverage_bytes", "for_documents", "map_bytes", "require_writable", "write_file"]

html_of.register(CoverageResult, coverage_html)


def coverage(
    case: Scenario | Plan,
    *,
    hours: float | None = None,
    reserves: Iterable[str | int] | None = None,
    area: Any = None,
    water: bool = True,
    best: bool = True,
    seconds: float = BEST_SECONDS,
    on_progress: Callable[[float, CoverageResult | None], None] | None = None,
    should_stop: ShouldStop = never,
    on_notice: Callable[[str], object] | None = None,
) -> CoverageResult:
    """The shares reached within `hours` by the `reserves` with these ids, and the best set of each size.

    The reserves default to a plan's open ones, else all that are not closed; `hours` and `area` to the scenario's.
    `area` is a GeoDataFrame or GeoSeries in any CRS, a polygon or corners in degrees, a file, or "W,S,E,N".
    `water` or `best` set to False spares that part. Sets that are not proved within `seconds` say so.
    `on_notice` hears if the area had to be simplified. Without it, that is logged as a warning.
    """
    if not isinstance(case, Scenario | Plan):
        raise InputError(tr("case: must be a scenario or a plan, such as load_scenario or solve gives."))
    check_seconds(seconds)
    scenario = case.scenario if isinstance(case, Plan) else case
    scenario = with_settings(scenario, {} if hours is None else {"coverage.hours": hours})
    if area is not None:
        scenario = with_area(scenario, _area_given(area), on_notice or logging.getLogger(__name__).warning)
    if reserves is not None:
        chosen = _known(scenario, reserves)
    elif isinstance(case, Plan) and case.found:
        chosen = list(case.open_reserves)
    else:
        chosen = [reserve.id for reserve in scenario.reserves if reserve.status != "closed"]

    def report(fraction: float, so_far: Coverage | None) -> None:
        if on_progress is not None:
            on_progress(fraction, None if so_far is None else CoverageResult(**vars(so_far)))

    found = coverage_of(
        scenario, chosen, water=water, best=best, seconds=seconds, on_progress=report, should_stop=should_stop
    )
    return CoverageResult(**vars(found))


def compared(first: Plan, second: Plan, on_progress: Callable[[float], None]) -> tuple[Coverage, Coverage]:
    """Both by the second's hours and in its area, so that the water won and lost can be told."""
    after = coverage(second, best=False, on_progress=lambda fraction, _: on_progress(fraction / 2))
    before = coverage_of(
        first.scenario.model_copy(update={"coverage": after.scenario.coverage}),
        first.open_reserves,
        area=after.water.area if after.water else None,
        best=False,
        on_progress=lambda fraction, _: on_progress((1 + fraction) / 2),
    )
    return before, after


def with_area(scenario: Scenario, area: Any, on_notice: Callable[[str], object] = lambda _: None) -> Scenario:
    """With this area of responsibility: corners, a file's area, or None. One that is crossed or dry is refused."""
    keys = keys_for(area.polygons, "area") if isinstance(area, Fitted) else {"area": area}
    changed = with_settings(scenario, {f"coverage.{key}": value for key, value in keys.items()})
    if area is not None:
        area_of(changed)
    for notice in growth_notices(tr("Area of responsibility"), area) if isinstance(area, Fitted) else ():
        on_notice(notice)
    return changed


def area_in_file(content: bytes, source: str) -> Fitted:
    """All the polygons of a GeoJSON, KML, GeoPackage or zipped shapefile, as one area."""
    from geodata.tables.sources.polygons import polygons_in  # Its readers are slow to load.

    return area_from(polygons_in(content, source), source)


def _area_given(area: Any) -> Any:
    from geodata.tables.area import box_in

    with errors_at("area"):
        box = box_in(area) if isinstance(area, str) else None
    if box is not None:
        return area_from(box.shape, "area")
    if isinstance(area, str | Path):
        return area_in_file(read_bytes(area), str(area))
    if not hasattr(area, "__geo_interface__"):
        return area
    from geodata.tables.sources import frames

    return area_from(frames.area_of(area, "area"), "area")


def _known(scenario: Scenario, reserves: Iterable[str | int]) -> list[str]:
    given = [str(each) for each in ([reserves] if isinstance(reserves, str | int) else reserves)]
    ids = [reserve.id for reserve in scenario.reserves]
    if unknown := [each for each in given if each not in ids]:
        names = summary.reserve_names(scenario, ids)
        choices = [key if name == key else f"{key} ({name})" for key, name in zip(ids, names, strict=True)]
        raise InputError(
            tr(
                "reserves: there is no reserve with id {unknown}. The ids are: {known}.",
                unknown=", ".join(map(repr, unknown[:10])),
                known=summary.listed(choices, most=12),
            )
        )
    return given
