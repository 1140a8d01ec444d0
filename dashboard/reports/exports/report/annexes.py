"""The back of the report: a larger map, the orders, what is left out, the assumptions and the command."""

from collections.abc import Iterator
from functools import partial
from string import ascii_uppercase

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_rows
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.provenance import PAPER, provenance_of
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture, short_name
from dashboard.reports.exports.report.orders import orders
from dashboard.reports.exports.report.settings import settings_section
from dashboard.reports.exports.reproduction import reproduction_of
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from dashboard.reports.plan_tables import causes_table
from dashboard.reports.summary import UnservedRow
from dashboard.reports.table import Column, Table, table_of
from memd_core.language import language, marked, tr, trn
from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.version import VERSION

_MOST_NOTICES, _MOST_LEFT_OUT = 12, 40
_DISTANCES = {
    "sea": marked("Ships take the shortest way round the coast."),
    "great_circle": marked("Distances are great circles. They ignore land, so real passages may be longer and later."),
    "matrix": marked("Distances come from the scenario's own table. The map draws each leg direct."),
}


def annexes(plan: Plan, *, with_map: bool) -> Iterator[Block]:
    """Lettered in order, or numbered in Chinese, leaving out any that this plan has no use for."""
    parts = [
        (tr("Route map"), _large_map, with_map),
        (tr("The ships' orders"), orders, bool(plan.routes)),
        (tr("What is left out"), _left_out, bool(plan.unserved)),
        (tr("Data, assumptions and settings"), _assumptions, True),
        (tr("Reproducing this plan"), _reproduction, True),
    ]
    for index, (title, blocks_of) in enumerate((title, blocks_of) for title, blocks_of, wanted in parts if wanted):
        letter = index + 1 if language() == "zh" else ascii_uppercase[index]
        # GB/T 9704 begins the annexes on a new page.
        new_page = not index and language() == "zh"
        yield Heading(tr("Annex {letter}. {title}", letter=letter, title=title), new_page=new_page, annex=True)
        yield from blocks_of(plan)


def _large_map(plan: Plan) -> Iterator[Block]:
    yield Picture(tr("Ports and routes."), 0.68, partial(main_map, selection_of(plan, Options())))
    yield Paragraph(file_notes.sentence(summary.settings_caption(plan.scenario)), "note")


def _left_out(plan: Plan) -> Iterator[Block]:
    counts = [summary.unserved_sentence(plan), summary.unmet_proof_sentence(plan), file_notes.weight_sentence(plan)]
    yield Paragraph(summary.paragraph(counts), "intro")
    causes = causes_table(plan, tr("What is left out, by cause."))
    if len(causes.rows) > 1:
        yield causes
    weights = {point.id: point.weight for point in plan.scenario.points}
    every = sorted(summary.unserved_rows(plan), key=lambda row: (row.level, -row.units * weights[row.point_id]))
    rows = every[:_MOST_LEFT_OUT]
    columns: list[Column[UnservedRow]] = [
        Column(tr("Point"), lambda row: short_name(row.point)),
        Column(tr("Weight"), lambda row: weights[row.point_id], shown=bool(file_notes.weight_sentence(plan))),
        Column(tr("Level"), "level"),
        Column(tr("Units"), "units"),
        Column(tr("Reason"), "reason"),
    ]
    yield table_of(rows, columns, tr("The deliveries that are left out, the most urgent and largest first."))
    if len(every) > len(rows):
        rest = tr(
            "These are {shown:,} of {total:,}: the workbook's Left out sheet has them all.",
            shown=len(rows),
            total=len(every),
        )
        yield Paragraph(rest, "note")


def _assumptions(plan: Plan) -> Iterator[Block]:
    yield from _data(plan.scenario)
    yield from _model(plan)
    yield from settings_section(plan)


def _data(scenario: Scenario) -> Iterator[Block]:
    standings = provenance_of(scenario)
    yield Heading(tr("The data"), 2)
    sentences = [
        tr(
            "The scenario “{case}” has {ports} and {points}.",
            case=summary.case_name(scenario),
            ports=trn("{count:,} port", "{count:,} ports", len(scenario.reserves)),
            points=trn("{count:,} accident point", "{count:,} accident points", len(scenario.points)),
        )
    ]
    if len(standings) == 1:
        sentences.append(
            tr(
                "All its inputs are taken as they were supplied: memd has not verified them, and cannot tell observed "
                "figures from estimates."
            )
        )
    if assumption_rows(scenario):
        sentences.append(tr("The figures marked Assumed were not given for this case, and the plan rests on them."))
    yield Paragraph(summary.paragraph(sentences), "intro")
    if len(standings) > 1:
        headers = (tr("Data"), tr("Provenance"), tr("Basis"))
        yield Table(headers, [row[:3] for row in standings], tr("Where the inputs come from."))
    if any(row.from_paper for row in standings):
        yield Paragraph(tr("“The paper” is {citation}.", citation=PAPER), "note")


def _model(plan: Plan) -> Iterator[Block]:
    scenario, notices = plan.scenario, file_notes.notices(plan)
    yield Heading(tr("The model"), 2)
    decides = tr("One body chooses both the ports and the routes, for the least total cost.")
    if scenario.policy.objective == "bilevel":
        decides = tr(
            "The authority chooses the ports that cost it least; the rescue unit, the routes that cost it least."
        )
    fleet = [
        tr("Each route is made by one craft of one class.")
        if summary.uses_classes(scenario)
        else tr("All the ships are alike."),
        tr("Each leaves after its own and its reserve's time to get under way, which a delay does not lengthen.")
        if summary.uses_ready_time(scenario)
        else tr("All leave at once."),
        tr("Each point is supplied from one reserve."),
    ]
    limits = tr(
        "Depth, air draught, lock times and traffic separation are not modelled, nor is ice outside closed waters."
    )
    statements = [
        decides,
        summary.paragraph(fleet),
        tr(_DISTANCES[scenario.distance.mode]),
        summary.paragraph([limits, tr(file_notes.NOT_FOR_NAVIGATION)]),
        *notices[:_MOST_NOTICES],
    ]
    if (more := len(notices) - _MOST_NOTICES) > 0:
        statements.append(
            trn(
                "The workbook lists {count:,} more such notice.",
                "The workbook lists {count:,} more such notices.",
                more,
            )
        )
    yield from (Paragraph(statement, "bullet") for statement in statements)


def _reproduction(plan: Plan) -> Iterator[Block]:
    search, again = plan.search, reproduction_of(plan)
    found = tr(
        "The search was {algorithm}, with seed {seed}, in memd {version}.",
        algorithm=search.algorithm.upper(),
        seed=search.seed,
        version=search.version,
    )
    if plan.solved_exactly:
        found = tr("The case was solved exactly, with no search, in memd {version}.", version=search.version)
    checked = tr("For this report, memd {version} checked the plan against every rule of the model.", version=VERSION)
    yield Paragraph(
        summary.paragraph([found if search.version else "", checked, file_notes.outdated_sentence(plan)]), "intro"
    )
    yield Paragraph(again.explanation, "intro")
    yield Paragraph(again.command, "command")
