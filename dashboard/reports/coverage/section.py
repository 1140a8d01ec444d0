"""The report's section on coverage."""

from collections.abc import Iterator
from functools import partial

from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.coverage.picture import coverage_map
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture
from dashboard.reports.exports.report.chinese import sums_column
from dashboard.reports.table import table_of
from geodata.coverage.measured import Coverage
from memd_core.language import tr

_MOST_SETS, _MOST_PORTS_NAMED = 12, 6


def coverage_section(coverage: Coverage) -> Iterator[Block]:
    """Nothing, if neither points nor water can be measured."""
    if coverage.shares is None and coverage.water is None:
        return
    hours = description.limit(coverage.hours)
    yield Heading(tr("How much is reached within {hours}?", hours=hours))
    words = [description.ports_sentence(coverage), description.answer(coverage), description.times_sentence(coverage)]
    yield Paragraph(summary.paragraph([*words, *description.notices(coverage)]), "intro")
    if coverage.water is not None:
        yield Picture(tr("Response times from the open reserves."), 0.42, partial(coverage_map, coverage))
    yield Paragraph(summary.paragraph(description.method_sentences(coverage)), "note")
    if not coverage.best_sets:
        return
    if advice := description.next_port_sentence(coverage):
        yield Paragraph(advice)
    sets = coverage.best_sets
    shown = sets if len(sets) <= _MOST_SETS else (*sets[: _MOST_SETS - 1], sets[-1])
    caption = [
        tr("For each number of ports, the cheapest of the sets that reach most points within {hours}.", hours=hours),
        tr("A set need not meet the deadlines of the deliveries."),
        tr("The workbook lists every number.") if len(shown) < len(coverage.best_sets) else "",
    ]
    count, ports, _, reached = description.best_columns(coverage, _MOST_PORTS_NAMED)
    building = tr(summary.COST_LABELS["construction"])
    cost = sums_column(building, shown, lambda each: each.construction, coverage.scenario.currency)
    strong = [row for row, each in enumerate(shown) if each.reserves == coverage.reserves]
    yield table_of(shown, [count, ports, cost, reached], summary.paragraph(caption), strong=strong)
