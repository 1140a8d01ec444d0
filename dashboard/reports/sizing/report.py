"""What the investment report says, in order. Its first page is for a reader who must sign and has no time for more."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports.charts import aspect_of, bare_chart
from dashboard.reports.exports.file_notes import credit, sentence
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture, signatures, today
from dashboard.reports.exports.report.chinese import in_official_form
from dashboard.reports.exports.report.page_fill import share_of_page
from dashboard.reports.exports.report.word_styles import text_size
from dashboard.reports.history import basis
from dashboard.reports.history import sentences as replay_sentences
from dashboard.reports.history import tables as replay_tables
from dashboard.reports.history.picture import replay_map
from dashboard.reports.sizing import sentences, tables
from dashboard.reports.table import Table
from memd_core.language import language, tr
from memd_core.sizing.appraisal import Appraisal
from memd_core.sizing.questions import sizing_notices

_PAGE = "a4"
# Shares of the page.
_LEAST_MAP, _MOST_MAP = 0.2, 0.45
_MOST_PLACES = 8


def report_blocks(appraisal: Appraisal, title: str) -> list[Block]:
    sizing, option = appraisal.sizing, appraisal.option
    blocks = [*_first_page(appraisal, title), Heading(tr("What is proposed"), new_page=True)]
    blocks += _tables(tables.purchases(sizing.case, option), tables.prices(sizing.case, option))
    if option.used.incidents:
        if len(appraisal.steps) > 1:
            blocks += _tables(tables.steps(appraisal))
        blocks += _other_options(appraisal)
    blocks += _design_incidents(appraisal)
    if option.used.incidents:
        blocks += _risks(appraisal)
    blocks += _assumptions(appraisal)
    blocks += [Heading(tr("Approval")), signatures()]
    return list(in_official_form(blocks)) if language() == "zh" else blocks


def _first_page(appraisal: Appraisal, title: str) -> list[Block]:
    """The map takes the room that the rest leaves."""
    sizing, option = appraisal.sizing, appraisal.option
    above: list[Block] = [
        Heading(title, 0),
        Paragraph(tr("Reserves, craft and stock · {date}", date=today()), "subtitle"),
        Paragraph(sentences.decision(sizing.case, option), "lead"),
        Paragraph(sentences.service(sizing, option), "answer"),
    ]
    below: list[Block] = [Heading(tr("Today and proposed")), tables.today_and_proposed(sizing, option)]
    below += [Heading(tr("Costs")), *_tables(tables.costs(appraisal))]
    stopped = sentences.standing(sizing) if sizing.is_stopped else ""
    if cautions := [*sentences.trust(appraisal), *filter(None, [stopped, assumption_sentence(sizing.case)])]:
        below += [Heading(tr("How far to trust it")), *(Paragraph(each, "risk") for each in cautions)]
    caption = tr("The proposed reserves, and how they would have served each incident of the record.")
    draw = partial(replay_map, appraisal.whole, is_proposal=True)
    room = 1 - share_of_page([*above, Picture(caption, 0, draw), *below], _PAGE)
    return [*above, Picture(caption, min(max(room, _LEAST_MAP), _MOST_MAP), draw), *below]


def _other_options(appraisal: Appraisal) -> Iterator[Block]:
    sizing, option = appraisal.sizing, appraisal.option
    yield Heading(tr("What more or less money would buy"))
    about = tr("Each point is the cheapest network found for its share. The proposed one is in bold in the table.")
    yield Paragraph(summary.paragraph([about, sentences.standing(sizing) if option == sizing.chosen else ""]), "intro")
    if len(sizing.curve) > 1:
        chart = tables.curve(sizing, option)
        width, height = text_size(_PAGE)
        yield Picture(
            summary.paragraph([_closed(chart.title), chart.note]),
            aspect_of(chart) * width / height,
            partial(bare_chart, chart),
        )
    yield from _tables(tables.options(sizing, tables.neighbours(sizing, option), option))


def _design_incidents(appraisal: Appraisal) -> Iterator[Block]:
    whole = appraisal.whole
    yield Heading(tr("Design spills"))
    if not whole.design_rows:
        yield Paragraph(
            tr("No design spill was set. So the network is not required to be ready for any one great spill.")
        )
    for row in whole.design_rows:
        yield Heading(replay_sentences.incident_name(whole.scenario.incidents[row]), 2)
        yield Paragraph(summary.paragraph(replay_sentences.incident_sentences(whole, row)), "intro")
        yield from _tables(replay_tables.tiers(whole, row), replay_tables.contributions(whole, row))


def _risks(appraisal: Appraisal) -> Iterator[Block]:
    if given_up := sentences.given_up(appraisal):
        yield Heading(tr("What is given up"))
        yield Paragraph(summary.paragraph(given_up))
        places = tables.places(appraisal)
        if len(places.rows) > _MOST_PLACES:
            places = replace(places, rows=places.rows[:_MOST_PLACES], note=tr("The workbook lists the other places."))
        by_size = replace(replay_tables.by_size(appraisal.whole), title=tr("Incidents and misses by size"))
        causes = tr(
            "Too far: no craft could arrive in time. Too big: not enough could. "
            "Busy: other incidents had the craft or the stock."
        )
        yield from _tables(replace(by_size, note=causes), places)
    yield Heading(tr("Risks"))
    yield Paragraph(summary.paragraph(sentences.risks(appraisal)), "intro")
    yield from _tables(tables.risks(appraisal))


def _assumptions(appraisal: Appraisal) -> Iterator[Block]:
    sizing, scenario = appraisal.sizing, appraisal.sizing.case
    yield Heading(tr("What this rests on"))
    yield Heading(tr("The record and the needs"), 2)
    yield Paragraph(summary.paragraph([*basis.record_sentences(appraisal.whole), *_question(appraisal)]))
    if not scenario.incident_list.needs:
        yield Paragraph(tr("Each incident came with its own demands and deadlines."))
    yield from _tables(basis.needs(scenario))
    yield Heading(tr("The craft, and how they are sent"), 2)
    for line in [*basis.rule_sentences(scenario), *sizing_notices(scenario), *appraisal.whole.notices]:
        yield Paragraph(line, "bullet")
    yield from _tables(basis.craft(scenario))
    if (assumed := basis.assumed(scenario)).rows:
        yield Heading(tr("Figures to confirm"), 2)
        yield from _tables(assumed)
    length = tr("an effort of {effort:g}", effort=sizing.effort)
    if sizing.seconds is not None:
        length = tr("a limit of {seconds:g} s", seconds=sizing.seconds)
    search = tr("The search had the seed {seed} and {length}.", seed=sizing.seed, length=length)
    yield Paragraph(summary.paragraph([search, credit()]), "note")


def _question(appraisal: Appraisal) -> Iterator[str]:
    sizing = appraisal.sizing
    target, budget, until = sizing.question
    if not sizing.incidents:
        return
    if until is not None:
        yield tr(
            "The network was chosen on the {count:,} before {until} alone.",
            count=sizing.incidents,
            until=sentences.until_text(until),
        )
    if appraisal.option != sizing.chosen:
        yield tr("It was picked from the curve of investment against share.")
    elif budget is not None:
        yield tr("The aim was to serve the most on time within {sum}.", sum=summary.money(budget, sizing.case.currency))
    else:
        yield tr("The aim was to serve {share} on time for the least investment.", share=summary.percent(target or 0))


def _tables(*listed: Table) -> Iterator[Block]:
    for table in listed:
        if table.rows:
            yield replace(table, title=_closed(table.title))
            if table.note:
                yield Paragraph(table.note, "note")


def _closed(title: str) -> str:
    """A caption is a sentence, and ends with a stop."""
    return title and sentence(title)
