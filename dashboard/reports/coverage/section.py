"""The report's section on coverage."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from dashboard.reports import summary
from dashboard.reports.coverage import wording
from dashboard.reports.coverage.picture import coverage_map
from dashboard.reports.coverage.result import Coverage
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture, Table
from dashboard.reports.exports.report.chinese import sums_for_table
from dashboard.reports.exports.wording import with_unit
from memd_core.coverage.best_sets import BestSet
from memd_core.language import tr

_MOST_SETS, _MOST_PORTS_NAMED = 12, 6


def coverage_section(coverage: Coverage) -> Iterator[Block]:
    """Nothing, if neither points nor water can be measured."""
    if coverage.shares is None and coverage.water is None:
        return
    hours = wording.limit(coverage.hours)
    yield Heading(tr("How much is reached within {hours}?", hours=hours))
    words = [wording.ports_sentence(coverage), wording.answer(coverage), wording.times_sentence(coverage)]
    yield Paragraph(summary.paragraph([*words, *wording.notices(coverage)]), "intro")
    if coverage.water is not None:
        yield Picture(tr("Response times from the open reserves."), 0.42, partial(coverage_map, coverage))
    yield Paragraph(summary.paragraph(wording.method_sentences(coverage)), "note")
    if not coverage.best_sets:
        return
    if advice := wording.next_port_sentence(coverage):
        yield Paragraph(advice)
    shown = _abridged(coverage.best_sets)
    table = wording.best_table(replace(coverage, best_sets=shown), _MOST_PORTS_NAMED)
    caption = [
        tr("For each number of ports, the cheapest of the sets that reach most points within {hours}.", hours=hours),
        tr("A set need not meet the deadlines of the deliveries."),
        tr("The workbook lists every number.") if len(shown) < len(coverage.best_sets) else "",
    ]
    costs, unit = sums_for_table([each.construction for each in shown], coverage.scenario.currency)
    headers = [*table.headers[:2], with_unit(tr(summary.COST_LABELS["construction"]), unit), table.headers[3]]
    rows = [[*row[:2], cost, row[3]] for row, cost in zip(table.rows, costs, strict=True)]
    strong = [row for row, each in enumerate(shown) if each.reserves == coverage.reserves]
    yield Table(summary.paragraph(caption), headers, rows, "rlrr", strong)


def _abridged(sets: tuple[BestSet, ...]) -> tuple[BestSet, ...]:
    return sets if len(sets) <= _MOST_SETS else (*sets[: _MOST_SETS - 1], sets[-1])
