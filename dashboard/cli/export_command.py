"""`memd export`: a plan file as a map, a chart, a workbook or a report."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli.terminal import EXIT_NO_PLAN, notice, progress_bar, say
from dashboard.reports import summary
from dashboard.reports.exports import formats
from dashboard.reports.exports.options import Options, PageSize
from dashboard.reports.exports.recheck import rechecked
from dashboard.reports.exports.wording import caveat
from dashboard.reports.studies.chart import Study
from geodata.travel import travel_for
from memd_core.disk import write_atomically
from memd_core.errors import InputError
from memd_core.formats import read_plan
from memd_core.plan import Plan

_STUDIES = ("delay", "budget", "count", "tipping", "outage", "algorithms")
_TAKE_STUDIES = (*formats.PICTURES, "xlsx", "docx")


def command(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file, from memd solve -o.")],
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="FILE", help=f"Its ending is the format: {' '.join(formats.FORMATS)}."),
    ],
    title: Annotated[str | None, typer.Option(help="In place of the usual title.")] = None,
    page: Annotated[
        PageSize | None, typer.Option(case_sensitive=False, help="The page's size.", show_default="a4")
    ] = None,
    portrait: Annotated[bool, typer.Option("--portrait", help="Set a map on an upright page.")] = False,
    reserve: Annotated[str | None, typer.Option(metavar="ID|NAME", help="Map only this reserve's ships.")] = None,
    ship: Annotated[int | None, typer.Option(metavar="N", help="Map only this ship, counted from 1.")] = None,
    each_ship: Annotated[bool, typer.Option("--each-ship", help="Draw a small map for each ship.")] = False,
    sheet: Annotated[int | None, typer.Option(metavar="N", help="With --each-ship: only this sheet.")] = None,
    study: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help=f"Run a study: {', '.join(_STUDIES)}. A picture shows its chart in place of the map; "
            "a report or workbook includes it, and may take several.",
        ),
    ] = None,
    all_charts: Annotated[
        bool, typer.Option("--all-charts", help="With --study: also its further charts, such as the paper's form.")
    ] = False,
) -> None:
    """Write a plan as a route map, an interactive map, GeoJSON, a workbook or a Word report."""
    ending, keys = formats.ending_of(output), list(dict.fromkeys(study or []))
    options = Options(title, page, portrait, reserve, ship, each_ship, sheet)
    formats.require_applicable(ending, options)
    _require_studies_apply(keys, ending, options, all_charts)
    plan = read_plan(plan_file)
    if not plan.found:
        notice(" ".join([f"{plan_file} holds no plan to export.", summary.answer(plan)]))
        raise typer.Exit(EXIT_NO_PLAN)
    if not output.parent.is_dir():  # Found out now, not after the studies have run.
        raise InputError(f"{output}: cannot be written: there is no folder {output.parent}.")
    with progress_bar() as show:
        travel_for(plan.scenario, lambda fraction: show(summary.STAGE_LABELS["charting"], fraction))
        plan = rechecked(plan)
        studies = [_run(key, plan, show) for key in keys]
    if studies and ending in formats.PICTURES:
        from dashboard.reports.exports.charts import chart_bytes  # matplotlib is loaded only for pictures.

        content = chart_bytes(studies[0], formats.charts_to_print(studies, all_charts)[0].charts, ending, title)
    else:
        content = formats.export(plan, ending, options, studies, all_charts=all_charts)
    write_atomically(output, content)
    if caveat(plan):
        notice(caveat(plan))
    say(f"Wrote {output}")


def _require_studies_apply(keys: list[str], ending: str, options: Options, all_charts: bool) -> None:
    problems = [
        f"--study: there is no study {key!r}. Use one of: {', '.join(_STUDIES)}." for key in keys if key not in _STUDIES
    ]
    if all_charts and not keys:
        problems.append("--all-charts applies only with --study.")
    if keys and ending not in _TAKE_STUDIES:
        problems.append(f"--study does not apply to .{ending} files.")
    if keys and ending in formats.PICTURES:
        flags = [flag for name, flag in formats.given_options(options).items() if name != "title"]
        problems += [f"{flag} applies to maps, not to a study's charts." for flag in flags]
        problems += [f"--study: a .{ending} file shows one study. A .docx takes several."] * (len(keys) > 1)
    if problems:
        raise InputError(*problems)


def _run(key: str, plan: Plan, show: Callable[[str, float], None]) -> Study:
    """With the seed, effort and algorithm that found the plan."""
    # The studies bring in the solver, which a plain export can do without.
    from dashboard.page.views.whatif.catalogue import OFFERS
    from dashboard.reports.studies.options import StudyOptions

    offer, search = OFFERS[key], plan.search
    assert offer.work is not None
    options = StudyOptions(
        plan.scenario,
        plan,
        seed=search.seed,
        effort=search.effort,
        algorithm=search.algorithm,
        report=lambda fraction, _: show(f"Studying: {offer.name}", fraction),
    )
    return offer.work(options)
