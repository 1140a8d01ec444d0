"""What could go wrong with a plan: a line each for the first page, and in full."""

from collections.abc import Iterator, Sequence
from heapq import nsmallest

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports import file_notes
from dashboard.reports.exports.provenance import synthetic_warning
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, short_name
from dashboard.reports.exports.report.study_sections import study_blocks
from dashboard.reports.exports.waters_used import estimate_sentence, waters_sentence
from dashboard.reports.studies import outage, tipping
from dashboard.reports.studies.chart import Study
from dashboard.reports.summary import DeliveryRow
from dashboard.reports.table import Column, Table, table_of
from memd_core.language import marked, tr, trn
from memd_core.limits import TOLERANCE
from memd_core.plan import Plan
from memd_core.studies.findings import PlanRisks
from memd_core.studies.outage import Loss

_TIGHT_H = 1.0
_TIGHTEST_LISTED = 5
_REST_SERVED = {"enough": marked("Yes"), "short": marked("No")}
_NOT_PROVED = marked("Not proved")


def main_risks(plan: Plan, found: PlanRisks | None) -> list[Block]:
    risks = {tr("Left out."): _left_out(plan)}
    if found is not None:
        loss = _worst_loss(plan, found.losses)
        risks |= {tr("Delay."): _delay(plan, found), tr("Demand."): _demand(plan), tr("Loss of a port."): loss}
    risks[tr("Waters.")] = waters_sentence(plan.scenario, plan.routes)
    risks[tr("Data.")] = _data(plan)
    listed = [Paragraph(text, "risk", label) for label, text in risks.items() if text]
    return [Heading(tr("Main risks")), *listed] if listed else []


def delay_section(plan: Plan, found: PlanRisks, study: Study | None) -> Iterator[Block]:
    yield Heading(tr("How much delay it bears"))
    meaning = tr("A delay of 10% means that every leg takes 10% longer than planned.")
    borne = tipping.routes_sentence(plan, found.routes_limit), tipping.ports_sentence(plan, found.ports_limit)
    yield Paragraph(summary.paragraph([*borne, meaning]))
    delayed = summary.has_delay(plan.scenario)
    columns: list[Column[DeliveryRow]] = [
        Column(tr("Point"), lambda row: short_name(row.point)),
        Column(tr("Level"), "level", "text"),
        Column(tr("Ship"), "ship", "text"),
        Column(tr("Reserve"), lambda row: short_name(row.reserve)),
        Column(tr("As planned (h)") if delayed else tr("Arrival (h)"), "arrival_h", "hundredths"),
        Column(tr("Worst case (h)"), "slowest_h", "hundredths", shown=delayed),
        Column(tr("Deadline (h)"), "deadline_h", "hundredths"),
        Column(tr("To spare (h)"), "spare_h", "hundredths"),
    ]
    tightest = nsmallest(_TIGHTEST_LISTED, summary.delivery_rows(plan), key=lambda row: row.spare_h)
    yield table_of(tightest, columns, tr("The deliveries with least time to spare."))
    if study is not None:
        yield from study_blocks(study)


def outage_section(plan: Plan, found: PlanRisks, study: Study | None) -> Iterator[Block]:
    yield Heading(tr("What losing a port would do"))
    if len(found.losses) == 1:
        yield Paragraph(outage.loss_sentence(plan, found.losses[0]))
    else:
        yield _losses_table(plan, found.losses)
    yield Paragraph(outage.price_sentence(plan, found.guarding, study.plans[1] if study else None))


def _losses_table(plan: Plan, found: Sequence[Loss]) -> Table:
    names = summary.display_names(plan.scenario.reserves)
    doubtful = any(loss.others != "enough" for loss in found)
    columns: list[Column[Loss]] = [
        Column(tr("Port lost"), lambda loss: short_name(names[loss.reserve])),
        Column(tr("Points that it serves"), "served"),
        Column(tr("Points then out of reach"), lambda loss: len(loss.stranded)),
        Column(tr("Their demand (units)"), lambda loss: sum(each.units for each in loss.stranded)),
        Column(
            tr("The rest can be served"),
            lambda loss: tr(_REST_SERVED.get(loss.others, _NOT_PROVED)),
            "figure",
            doubtful,
        ),
    ]
    title = tr("If one port is lost and the others' ships are re-routed.")
    return table_of(sorted(found, key=outage.harm, reverse=True), columns, title)


def _left_out(plan: Plan) -> str:
    causes = [
        trn("{cause}: {count:,} point.", "{cause}: {count:,} points.", row.points, cause=row.label)
        for row in summary.unserved_by_cause(plan)
    ]
    return summary.paragraph([*causes, file_notes.weight_sentence(plan)]) if causes else ""


def _delay(plan: Plan, found: PlanRisks) -> str:
    rows = summary.delivery_rows(plan)
    counts = {"tight": sum(row.spare_h < _TIGHT_H for row in rows), "total": len(rows)}
    said = tr("Deliveries with under an hour to spare: {tight:,} of {total:,}.", **counts)
    if summary.has_delay(plan.scenario):
        said = tr("Deliveries with under an hour to spare in the worst case: {tight:,} of {total:,}.", **counts)
    return summary.paragraph([tipping.routes_sentence(plan, found.routes_limit), said if counts["tight"] else ""])


def _demand(plan: Plan) -> str:
    """Says nothing of a plan that allows for a surge, whose costs and stock say so already."""
    if summary.has_surge(plan.scenario):
        return ""
    full = sum(route.load >= summary.class_of(route, plan.scenario).capacity - TOLERANCE for route in plan.routes)
    counts = {"full": full, "total": len(plan.routes)}
    said = tr("Ships that leave full: {full:,} of {total:,}.", **counts)
    if summary.has_flights(plan):
        said = tr("Craft that leave full: {full:,} of {total:,}.", **counts)
    return summary.paragraph(
        [tr("The stock and the loads make no allowance for a surge in demand."), said if full else ""]
    )


def _worst_loss(plan: Plan, found: Sequence[Loss]) -> str:
    if len(found) == 1:
        return tr("There is only one reserve: if it is lost, no point is supplied.")
    worst = max(found, key=outage.harm)
    name = short_name(summary.reserve_names(plan.scenario, [worst.reserve])[0])
    if worst.stranded:
        return trn(
            "The plan depends most on {port}: without it, {lost:,} of the {count:,} point served could not be reached "
            "in time.",
            "The plan depends most on {port}: without it, {lost:,} of the {count:,} points served could not be reached "
            "in time.",
            len({stop.point for route in plan.routes for stop in route.stops}),
            port=name,
            lost=len(worst.stranded),
        )
    if worst.others == "short":
        return tr(
            "Without {port}, the other reserves reach every point served, but lack the stock or ships for them.",
            port=name,
        )
    if worst.others != "enough":
        return tr("It is not proved that the other reserves could serve every point without {port}.", port=name)
    return tr("Whichever port is lost, every point served stays within reach of another.")


def _data(plan: Plan) -> str:
    scenario = plan.scenario
    sentences = [assumption_sentence(scenario) or "", synthetic_warning(scenario), estimate_sentence(plan)]
    if scenario.distance.mode == "great_circle":
        sentences.append(tr("Distances ignore land, so real passages may take longer."))
    return summary.paragraph(sentences)
