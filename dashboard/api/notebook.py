"""Scenarios, plans and studies as notebooks show them. All text is escaped, since it holds users' names."""

from base64 import b64encode
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from typing import TYPE_CHECKING

from dashboard.api.solving import plan_sentences
from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports.options import Options
from dashboard.reports.plan_tables import plan_tables
from dashboard.reports.table import Table
from memd_core.display import html_of
from memd_core.errors import InputError
from memd_core.language import tr, without_direction_controls
from memd_core.plan import Plan
from memd_core.scenario import Scenario

if TYPE_CHECKING:
    from dashboard.reports.studies.chart import Study
    from geodata.coverage.measured import Coverage

_SCREEN_DPI = 96
_MOST_ROWS_UNFOLDED = 12


@html_of.register
def _scenario_html(scenario: Scenario) -> str:
    size = tr(
        "Reserves: {reserves:,}. Points: {points:,}. Units needed: {units}.",
        reserves=len(scenario.reserves),
        points=len(scenario.points),
        units=summary.number(sum(point.units for point in scenario.points)),
    )
    return _heading(summary.case_name(scenario)) + _paragraphs([size, *_about(scenario)])


@html_of.register
def _plan_html(plan: Plan) -> str:
    from dashboard.api.rechecking import rechecked
    from dashboard.reports.exports.routemap.files import map_bytes

    scenario = plan.scenario
    heading = _heading(summary.case_name(scenario))
    try:
        plan = rechecked(plan) if plan.found else plan
    except InputError as error:
        return heading + _paragraphs(error.problems)
    notices = [summary.stored_text(each, scenario) for each in plan.notices]
    if plan.search.stopped:
        notices.append(tr("The search was stopped early."))
    picture = _picture(map_bytes(plan, "png", Options(), _SCREEN_DPI), tr("Route map")) if plan.routes else ""
    tables = "".join(map(_table, plan_tables(plan)))
    return heading + _paragraphs([*plan_sentences(plan), *notices]) + picture + tables + _paragraphs(_about(scenario))


def study_html(study: "Study") -> str:
    """`studies.py` registers this, because the studies are slow to load."""
    from dashboard.reports.exports.charts import chart_bytes

    if not study.charts:
        return _heading(study.title)
    chart = study.charts[0]
    picture = _picture(
        chart_bytes(study, [chart], "png", dpi=_SCREEN_DPI), summary.paragraph([chart.title, chart.reading])
    )
    table = replace(chart.table, title=study.title)
    return picture + (_table(table) if table.rows else "")


def coverage_html(found: "Coverage") -> str:
    """`covering.py` registers this when coverage is first used."""
    from dashboard.reports.coverage import description, files

    title = files.default_title(found)
    picture = _picture(
        files.map_bytes(found, "png", dpi=_SCREEN_DPI), summary.paragraph([title, description.answer(found)])
    )
    words = _paragraphs(
        [description.times_sentence(found), description.next_port_sentence(found), *description.notices(found)]
    )
    return picture + words + (_table(description.best_table(found)) if found.best_sets else "")


def _about(scenario: Scenario) -> list[str]:
    return [summary.settings_caption(scenario), assumption_sentence(scenario) or ""]


def _escaped(text: str) -> str:
    # Jupyter typesets whatever stands between two dollar signs, unless they are in elements of their own.
    return escape(without_direction_controls(text)).replace("$", "<span>$</span>")


def _heading(text: str) -> str:
    return f"<h4>{_escaped(text)}</h4>"


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{_escaped(text)}</p>" for text in texts if text)


def _picture(png: bytes, about: str) -> str:
    source = f"data:image/png;base64,{b64encode(png).decode()}"
    return f'<img src="{source}" alt="{escape(about)}" style="display:block;max-width:100%">'


def _table(table: Table) -> str:
    def row_of(cells: Iterable[str], tag: str) -> str:
        styles = "white-space:pre-wrap;text-align:left", "text-align:right"
        return "".join(
            f'<{tag} style="{styles[table.numeric[at]]}">{_escaped(cell)}</{tag}>' for at, cell in enumerate(cells)
        )

    body = "".join(f"<tr>{row_of(row, 'td')}</tr>" for row in table.texts)
    unfolded = " open" if len(table.rows) <= _MOST_ROWS_UNFOLDED else ""
    return (
        f"<details{unfolded}><summary><b>{_escaped(table.title)}</b></summary>"
        f"<table><thead><tr>{row_of(table.headers, 'th')}</tr></thead><tbody>{body}</tbody></table>"
        f"{_paragraphs([table.note])}</details>"
    )
