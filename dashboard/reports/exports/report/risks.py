"""What could go wrong with a plan: a line each for the first page, and in full."""

from collections.abc import Iterator, Sequence
from heapq import nsmallest

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.exports import wording
from dashboard.reports.exports.approaches import estimate_sentence
from dashboard.reports.exports.provenance import synthetic_warning
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Table, short_name
from dashboard.reports.exports.report.study_sections import study_blocks
from dashboard.reports.studies import outage, tipping
from dashboard.reports.studies.chart import Study
from geodata.travel import travel_for
from memd_core.limits import TOLERANCE
from memd_core.plan import Plan
from memd_core.studies.outage import Loss, losses

_TIGHT_H = 1.0
_TIGHTEST_LISTED = 5
_REST_SERVED = {"enough": "Yes", "short": "No", "supply": "Not proved", "detour": "Not proved"}


def main_risks(plan: Plan) -> list[Block]:
    risks = {"Left out.": _left_out(plan)}
    if plan.routes:
        loss = _worst_loss(plan, losses(plan, travel_for(plan.scenario)))
        risks |= {"Delay.": _delay(plan), "Demand.": _demand(plan), "Loss of a port.": loss}
    risks["Data."] = _data(plan)
    listed = [Paragraph(text, "risk", label) for label, text in risks.items() if text]
    return [Heading("Main risks", 2), *listed] if listed else []


def delay_section(plan: Plan, study: Study | None) -> Iterator[Block]:
    yield Heading("How much delay it bears")
    meaning = "A delay of 10% means that every leg takes 10% longer than planned."
    yield Paragraph(" ".join(filter(None, [tipping.routes_sentence(plan), tipping.ports_sentence(plan), meaning])))
    delayed = summary.has_delay(plan.scenario)
    rows = [
        (
            *(short_name(row.point), str(row.level), str(row.ship), short_name(row.reserve)),
            *(f"{hour:,.2f}" for hour in (row.arrival_h, *[row.slowest_h] * delayed, row.deadline_h, row.spare_h)),
        )
        for row in nsmallest(_TIGHTEST_LISTED, summary.delivery_rows(plan), key=lambda row: row.spare_h)
    ]
    arrivals = ("As planned (h)", "Worst case (h)") if delayed else ("Arrival (h)",)
    headers = ("Point", "Level", "Ship", "From", *arrivals, "Deadline (h)", "To spare (h)")
    yield Table("The deliveries with least time to spare.", headers, rows, "llll" + "r" * (len(headers) - 4))
    if study is not None:
        yield from study_blocks(study)


def outage_section(plan: Plan, study: Study | None) -> Iterator[Block]:
    yield Heading("What losing a port would do")
    found = losses(plan, travel_for(plan.scenario))
    if len(found) == 1:
        yield Paragraph(outage.outage_sentences(plan)[0])
    else:
        yield _losses_table(plan, found)
    yield Paragraph(outage.price_sentence(plan, study))


def _losses_table(plan: Plan, found: Sequence[Loss]) -> Table:
    names, doubtful = summary.display_names(plan.scenario.reserves), any(loss.others != "enough" for loss in found)
    rows = [
        (
            short_name(names[loss.reserve]),
            *map(summary.number, (loss.served, len(loss.stranded), sum(each.units for each in loss.stranded))),
            *[_REST_SERVED[loss.others]] * doubtful,
        )
        for loss in sorted(found, key=_harm, reverse=True)
    ]
    headers = ["Port lost", "Points that it serves", "Points then out of reach", "Their demand (units)"]
    headers += ["The rest can be served"] * doubtful
    return Table(
        "If one port is lost and the others' ships are re-routed.", headers, rows, "l" + "r" * len(headers[1:])
    )


def _harm(loss: Loss) -> tuple[int, bool, bool]:
    return len(loss.stranded), loss.others == "short", loss.others != "enough"


def _left_out(plan: Plan) -> str:
    causes = [f"{row.label}: {summary.counted(row.points, 'point')}." for row in summary.unserved_by_cause(plan)]
    return " ".join(filter(None, [*causes, wording.weight_sentence(plan)])) if causes else ""


def _delay(plan: Plan) -> str:
    rows = summary.delivery_rows(plan)
    tight = sum(row.spare_h < _TIGHT_H for row in rows)
    count = f"Deliveries with under an hour to spare: {tight:,} of {len(rows):,}."
    if summary.has_delay(plan.scenario):
        count = f"Deliveries with under an hour to spare in the worst case: {tight:,} of {len(rows):,}."
    return f"{tipping.routes_sentence(plan)} {count if tight else ''}".strip()


def _demand(plan: Plan) -> str:
    """Says nothing of a plan that allows for a surge, whose costs and stock say so already."""
    if summary.has_surge(plan.scenario):
        return ""
    full = sum(route.load >= plan.scenario.fleet.capacity - TOLERANCE for route in plan.routes)
    count = f"Ships that leave full: {full:,} of {len(plan.routes):,}." if full else ""
    return f"The stock and the loads make no allowance for a surge in demand. {count}".strip()


def _worst_loss(plan: Plan, found: Sequence[Loss]) -> str:
    if len(found) == 1:
        return "There is only one reserve: if it is lost, no point is supplied."
    worst = max(found, key=_harm)
    name = short_name(summary.reserve_names(plan.scenario, [worst.reserve])[0])
    if worst.stranded:
        served = len({stop.point for route in plan.routes for stop in route.stops})
        return (
            f"The plan depends most on {name}: without it, {len(worst.stranded):,} of the "
            f"{summary.counted(served, 'point')} served could not be reached in time."
        )
    if worst.others == "short":
        return f"Without {name}, the other reserves reach every point served, but lack the stock or ships for them."
    if worst.others != "enough":
        return f"It is not proved that the other reserves could serve every point without {name}."
    return "Whichever port is lost, every point served stays within reach of another."


def _data(plan: Plan) -> str:
    scenario = plan.scenario
    direct = "Distances ignore land, so real passages may take longer." * (scenario.distance.mode == "great_circle")
    doubts = [assumption_sentence(scenario), synthetic_warning(scenario), estimate_sentence(plan), direct]
    return " ".join(filter(None, doubts))
