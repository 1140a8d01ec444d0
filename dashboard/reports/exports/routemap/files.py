"""The route map as a file, by the user's options."""

from dashboard.reports import summary
from dashboard.reports.exports.drawing.canvas import Paper
from dashboard.reports.exports.drawing.output import PRINT_DPI, picture_bytes
from dashboard.reports.exports.options import Options, PageSize
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from dashboard.reports.exports.routemap.ship_sheets import sheets_of, ship_sheets
from memd_core.errors import InputError
from memd_core.language import tr, trn
from memd_core.plan import Plan

_MM = 72 / 25.4
_LANDSCAPE: dict[PageSize, Paper] = {
    "a4": Paper(297 * _MM, 210 * _MM),
    "a3": Paper(420 * _MM, 297 * _MM, zoom=1.15),
    "letter": Paper(792, 612),
    "slide": Paper(960, 540, margin=18, zoom=1.2),
}


def map_bytes(plan: Plan, ending: str, options: Options, dpi: int = PRINT_DPI) -> bytes:
    """A checked plan's map as "png", "svg" or "pdf"."""
    require_map_options(plan, ending, options)
    title = default_title(plan, options) if options.title is None else options.title
    selection, paper = selection_of(plan, options), paper_of(options)
    pages = (
        ship_sheets(selection, paper, title, options.sheet) if options.each_ship else main_map(selection, paper, title)
    )
    return picture_bytes(pages, ending, title, dpi)


def default_title(plan: Plan, options: Options) -> str:
    selection = selection_of(plan, options)
    home = selection.home
    if options.each_ship:
        subject = tr("each ship's route from {port}", port=home.name) if home else tr("each ship's route")
    elif selection.one_ship and selection.flies(selection.routes[0]):
        subject = tr("route of flight {number}", number=options.ship)
    elif selection.one_ship:
        subject = tr("route of ship {number}", number=options.ship)
    else:
        subject = tr("routes from {port}", port=home.name) if home else tr("reserve ports and ship routes")
    name = summary.case_name(plan.scenario).strip()
    return tr("{label}: {value}", label=name, value=subject) if name else subject[0].upper() + subject[1:]


def sheet_count(plan: Plan, options: Options) -> int:
    """How many sheets a map for each ship takes."""
    return len(sheets_of(selection_of(plan, options), paper_of(options)))


def require_map_options(plan: Plan, ending: str, options: Options) -> None:
    """Raise InputError for options that contradict each other or the plan."""
    if options.page == "slide" and options.portrait:
        raise InputError(tr("--portrait does not apply to --page slide."))
    if options.each_ship and options.ship is not None:
        raise InputError(tr("--ship and --each-ship cannot be used together."))
    if options.sheet is not None and not options.each_ship:
        raise InputError(tr("--sheet applies only with --each-ship."))
    sheets = sheet_count(plan, options)
    if not options.each_ship:
        return
    if not sheets:
        raise InputError(tr("--each-ship: the plan has no ships."))
    if options.sheet is not None and not 1 <= options.sheet <= sheets:
        raise InputError(
            trn(
                "--sheet: there is no sheet {sheet}; these ships fill {count:,} sheet.",
                "--sheet: there is no sheet {sheet}; these ships fill {count:,} sheets.",
                sheets,
                sheet=options.sheet,
            )
        )
    if options.sheet is None and sheets > 1 and ending != "pdf":
        raise InputError(
            tr(
                "--each-ship: these ships fill {sheets} sheets, and a .{ending} file holds one. "
                "Export a .pdf for them all, or pick one with --sheet 1 to {sheets}.",
                sheets=sheets,
                ending=ending,
            )
        )


def paper_of(options: Options) -> Paper:
    paper = _LANDSCAPE[options.page or "a4"]
    return paper._replace(width=paper.height, height=paper.width) if options.portrait else paper
