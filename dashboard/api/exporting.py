"""Plans as files and as GeoDataFrames."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args

from dashboard.api.arguments import noting_keywords, require_type, require_whole
from dashboard.api.rechecking import rechecked
from dashboard.reports.exports import formats
from dashboard.reports.exports.options import Options, PageSize
from dashboard.reports.studies.chart import Study
from memd_core import language as languages
from memd_core.disk import require_writable, write_atomically
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import Plan

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

__all__ = ["Options", "export", "file_bytes", "rechecked", "to_geodataframe"]

FeatureKind = Literal["reserve", "point", "route"]

_TAKE_STUDIES = (*formats.PICTURES, "xlsx", "docx")


@noting_keywords()
def export(
    plan: Plan,
    path: str | Path,
    *,
    language: str | None = None,
    title: str | None = None,
    page: PageSize | None = None,
    portrait: bool = False,
    reserve: str | None = None,
    ship: int | None = None,
    each_ship: bool = False,
    sheet: int | None = None,
    studies: str | Sequence[str] = (),
    all_charts: bool = False,
    on_progress: Callable[[float], object] | None = None,
) -> Path:
    """Write the plan in the format that the path's ending names, once it has passed the model's check.

    `language` is "en" or "zh". The other keywords are the options of `memd export`. `on_progress` hears the
    fraction of the studies that is done.
    """
    with languages.in_language(language or languages.language()):
        require_type(plan, Plan, "plan")
        if page is not None and page not in get_args(PageSize):
            sizes = ", ".join(get_args(PageSize))
            raise InputError(tr("--page: there is no size {given!r}. Use one of: {sizes}.", given=page, sizes=sizes))
        require_whole(0 if ship is None else ship, "ship")
        require_whole(0 if sheet is None else sheet, "sheet")
        ending = formats.ending_of(path)
        keys = list(dict.fromkeys([studies] if isinstance(studies, str) else studies))
        options = Options(title, page, portrait, None if reserve is None else str(reserve), ship, each_ship, sheet)
        formats.require_applicable(ending, options)
        if keys or all_charts:
            _require_studies_apply(keys, ending, options, all_charts)
        require_writable(path)
        done = _run_studies(rechecked(plan), keys, on_progress or (lambda _: None)) if keys else []
        if done and ending in formats.PICTURES:
            from dashboard.reports.exports.charts import chart_bytes  # matplotlib is loaded only for pictures.

            content = chart_bytes(done[0], formats.charts_to_print(done, all_charts)[0].charts, ending, title)
        elif ending == "geojson":
            content = _english_geojson(plan)
        else:
            content = file_bytes(plan, ending, options, done, all_charts=all_charts)
        write_atomically(path, content)
    return Path(path)


def file_bytes(
    plan: Plan, ending: str, options: Options | None = None, studies: Sequence[Study] = (), *, all_charts: bool = False
) -> bytes:
    """The file's content, once the plan has passed the model's check. Studies go in the report and the workbook."""
    options = options or Options()
    formats.require_applicable(ending, options)
    studies = [study for study in studies if study.is_current(plan.scenario, plan)]
    plan = rechecked(plan)
    # Each maker is imported when wanted: together their libraries take seconds to load.
    if ending in formats.PICTURES:
        from dashboard.reports.exports.routemap.files import map_bytes

        return map_bytes(plan, ending, options)
    if ending == "html":
        from dashboard.reports.map.standalone import standalone_html

        return standalone_html(plan, options.title).encode(errors="replace")
    if ending == "geojson":
        from dashboard.reports.exports.geojson import geojson_bytes

        return geojson_bytes(plan)
    if ending == "xlsx":
        from dashboard.reports.exports.workbook import workbook_bytes
        from dashboard.studies.coverage import for_documents

        return workbook_bytes(plan, for_documents(plan) if plan.open_reserves else None, options.title, studies)
    from dashboard.api.previews import report_blocks
    from dashboard.reports.exports.report.word import word_bytes

    page = options.page or "a4"
    return word_bytes(report_blocks(plan, options.title, formats.charts_to_print(studies, all_charts), page), page)


def to_geodataframe(plan: Plan, *, kind: FeatureKind | None = None, crs: Any = None) -> "GeoDataFrame":
    """The features of the GeoJSON export, or those of one kind with only their own columns; in WGS 84 or `crs`."""
    from geopandas import GeoDataFrame
    from pyproj.exceptions import CRSError

    require_type(plan, Plan, "plan")
    features = json.loads(_english_geojson(plan))["features"]
    kinds = dict.fromkeys([*get_args(FeatureKind), *(each["properties"]["kind"] for each in features)])
    if kind is not None and kind not in kinds:
        raise InputError(tr("kind: must be one of {kinds}, but is {given!r}.", kinds=", ".join(kinds), given=kind))
    chosen = [each for each in features if kind in (None, each["properties"]["kind"])]
    frame = GeoDataFrame.from_features(chosen) if chosen else GeoDataFrame(columns=["kind", "id", "name"], geometry=[])
    frame = frame[[*frame.columns.drop("geometry"), "geometry"]].set_crs("EPSG:4326")
    try:
        return frame if crs is None else frame.to_crs(crs)
    except CRSError:
        raise InputError(tr("crs: {given!r} is not a known coordinate system.", given=crs)) from None


def _english_geojson(plan: Plan) -> bytes:
    """Programs read it, so it is the same in every language. A plan that fails its check is refused in the user's."""
    from dashboard.reports.exports.geojson import geojson_bytes

    plan = rechecked(plan)
    with languages.in_language("en"):
        return geojson_bytes(plan)


def _require_studies_apply(keys: list[str], ending: str, options: Options, all_charts: bool) -> None:
    from dashboard.reports.studies.catalogue import NAMED

    problems = [
        tr("--study: there is no study {given!r}. Use one of: {studies}.", given=key, studies=", ".join(NAMED))
        for key in keys
        if key not in NAMED
    ]
    if all_charts and not keys:
        problems.append(tr("--all-charts applies only with --study."))
    if keys and ending not in _TAKE_STUDIES:
        problems.append(tr("--study does not apply to .{ending} files.", ending=ending))
    if keys and ending in formats.PICTURES:
        flags = [flag for name, flag in formats.given_options(options).items() if name != "title"]
        problems += [tr("{flag} applies to maps, not to a study's charts.", flag=flag) for flag in flags]
        if len(keys) > 1:
            problems.append(tr("--study: a .{ending} file shows one study. A .docx takes several.", ending=ending))
    if problems:
        raise InputError(*problems)


def _run_studies(plan: Plan, keys: list[str], on_progress: Callable[[float], object]) -> list[Study]:
    from dashboard.api.studies import study  # The studies bring in HiGHS, which an export with no study does not need.

    done: list[Study] = []
    for key in keys:
        done.append(study(plan, key, on_progress=lambda fraction: on_progress((len(done) + fraction) / len(keys))))
    return done
