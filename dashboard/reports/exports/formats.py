"""The kinds of file that a plan can become, and the options that each takes."""

from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import PurePath
from typing import NamedTuple

from dashboard.reports.exports.options import Options
from dashboard.reports.studies.chart import Study
from dashboard.reports.summary import listed
from memd_core.errors import InputError
from memd_core.language import tr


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


def charts_to_print(studies: Sequence[Study], all_charts: bool = False) -> list[Study]:
    """Each study with only the chart that answers it, unless all are asked for."""
    return [study if all_charts else replace(study, charts=study.charts[:1]) for study in studies]
