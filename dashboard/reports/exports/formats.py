"""The kinds of file that a plan can become, and the one way in for the page and the command line."""

from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import PurePath
from typing import NamedTuple

from dashboard.reports.exports.options import Options
from dashboard.reports.exports.recheck import rechecked
from dashboard.reports.studies.chart import Study
from dashboard.reports.summary import listed
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.plan import Plan


class Format(NamedTuple):
    """`options` are the fields of Options that apply to it."""

    media_type: str
    options: tuple[str, ...]


_ALL = tuple(field.name for field in fields(Options))
_OFFICE = "application/vnd.openxmlformats-officedocument"

PICTURES = ("png", "svg", "pdf")
FORMATS = {
    "png": Format("image/png", _ALL),
    "svg": Format("image/svg+xml", _ALL),
    "pdf": Format("application/pdf", _ALL),
    "html": Format("text/html", ("title",)),
    "geojson": Format("application/geo+json", ()),
    "xlsx": Format(f"{_OFFICE}.spreadsheetml.sheet", ("title",)),
    "docx": Format(f"{_OFFICE}.wordprocessingml.document", ("title", "page")),
}


def ending_of(path: str | PurePath) -> str:
    """The key in FORMATS that a file's name asks for."""
    ending = PurePath(path).suffix.lower().lstrip(".")
    if ending not in FORMATS:
        known = ", ".join(f".{each}" for each in FORMATS)
        raise InputError(
            tr("{path}: memd cannot export .{ending}. Use one of: {known}.", path=path, ending=ending, known=known)
            if ending
            else tr(
                "{path}: the name has no ending to tell the format by. Use one of: {known}.", path=path, known=known
            )
        )
    return ending


def given_options(options: Options) -> dict[str, str]:
    """The flag of each field that is set."""
    values = {name: getattr(options, name) for name in _ALL}
    return {
        name: f"--{name.replace('_', '-')}"
        for name, value in values.items()
        if value is not None and value is not False
    }


def require_applicable(ending: str, options: Options) -> None:
    """Refuse an option that this format would have to ignore."""
    problems = [
        tr(
            "{flag} does not apply to .{ending} files, only to {others}.",
            flag=flag,
            ending=ending,
            others=listed([f".{other}" for other, known in FORMATS.items() if name in known.options]),
        )
        for name, flag in given_options(options).items()
        if name not in FORMATS[ending].options
    ]
    if ending == "docx" and options.page not in (None, "a4", "letter"):
        problems.append(tr("--page: a report is set on a4 or letter, not {page}.", page=options.page))
    if problems:
        raise InputError(*problems)


def export(
    plan: Plan, ending: str, options: Options | None = None, studies: Sequence[Study] = (), *, all_charts: bool = False
) -> bytes:
    """The file's content, once the plan has passed the model's check. Studies go in the report and the workbook."""
    options = options or Options()
    require_applicable(ending, options)
    studies = [study for study in studies if study.is_current(plan.scenario, plan)]
    plan = rechecked(plan)
    # Each maker is imported when wanted: together their libraries take seconds to load.
    if ending in PICTURES:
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

        return workbook_bytes(plan, options.title, studies)
    from dashboard.reports.exports.report.content import report_blocks
    from dashboard.reports.exports.report.word import word_bytes

    page = options.page or "a4"
    return word_bytes(report_blocks(plan, options.title, charts_to_print(studies, all_charts), page), page)


def charts_to_print(studies: Sequence[Study], all_charts: bool = False) -> list[Study]:
    """Each study with only the chart that answers it, unless all are asked for."""
    return [study if all_charts else replace(study, charts=study.charts[:1]) for study in studies]
