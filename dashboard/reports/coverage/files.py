"""The files that a coverage can become."""

from pathlib import Path
from typing import get_args

from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.exports.formats import PICTURES, given_options
from dashboard.reports.exports.options import PAGE_NAMES, Options, Shading
from geodata.coverage.measured import Coverage
from memd_core import disk
from memd_core.errors import InputError
from memd_core.language import tr, translated

ENDINGS = (*PICTURES, "geojson", "xlsx")


def write_file(coverage: Coverage, path: Path, options: Options, shading: Shading | None = None) -> None:
    disk.write_atomically(path, coverage_bytes(coverage, ending_of(path), options, shading or "time"))


def ending_of(path: Path) -> str:
    return path.suffix.lower().lstrip(".")


def require_writable(paths: list[Path], options: Options, shading: Shading | None) -> None:
    """Refuse, before any work, what cannot be written and an option that every file would have to ignore."""
    for path in paths:
        if ending_of(path) not in ENDINGS:
            known = ", ".join(f".{ending}" for ending in ENDINGS)
            raise InputError(tr("{path}: coverage is written as one of: {known}.", path=path, known=known))
        disk.require_writable(path)
    if shading not in (None, *get_args(Shading)):
        raise InputError(tr("shading: must be time or twice, but is {given!r}.", given=shading))
    if options.page not in (None, *PAGE_NAMES):
        raise InputError(tr("page: must be one of: {known}.", known=", ".join(PAGE_NAMES)))
    if options.page == "slide" and options.portrait:
        raise InputError(tr("--portrait does not apply to --page slide."))
    flags = [*given_options(options).values(), *([] if shading is None else ["--shading"])]
    if flags and not any(ending_of(path) in PICTURES for path in paths):
        raise InputError(*(tr("{flag} applies only to a map: a .png, .svg or .pdf file.", flag=flag) for flag in flags))


def coverage_bytes(coverage: Coverage, ending: str, options: Options | None = None, shading: Shading = "time") -> bytes:
    """Each maker is imported when wanted, since their libraries are slow to load."""
    if ending in PICTURES:
        return map_bytes(coverage, ending, options, shading)
    if ending == "xlsx":
        from dashboard.reports.coverage.sheets import workbook_bytes

        return workbook_bytes(coverage, default_title(coverage))
    from dashboard.reports.coverage.polygons import geojson_bytes

    if coverage.water is None:
        raise InputError(summary.paragraph([tr("There are no bands to write."), translated(coverage.no_water)]))
    return geojson_bytes(coverage)


def map_bytes(
    coverage: Coverage, ending: str, options: Options | None = None, shading: Shading = "time", dpi: int | None = None
) -> bytes:
    from dashboard.reports.coverage.picture import coverage_map
    from dashboard.reports.exports.drawing.output import PRINT_DPI, picture_bytes
    from dashboard.reports.exports.routemap.files import paper_of

    options = options or Options()
    title = default_title(coverage) if options.title is None else options.title
    return picture_bytes(coverage_map(coverage, paper_of(options), shading, title), ending, title, dpi or PRINT_DPI)


def default_title(coverage: Coverage) -> str:
    name, hours = summary.case_name(coverage.scenario).strip(), description.limit(coverage.hours)
    if not name:
        return tr("Coverage within {hours}", hours=hours)
    return tr("{name}: coverage within {hours}", name=name, hours=hours)
