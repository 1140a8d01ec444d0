"""The back of the report: a larger map, the orders, what is left out, the assumptions and the command."""

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from string import ascii_uppercase

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_rows
from dashboard.reports.exports import wording
from dashboard.reports.exports.inputs import settings_of
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.provenance import PAPER, provenance_of
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, Picture, Table, short_name
from dashboard.reports.exports.report.orders import orders
from dashboard.reports.exports.reproduction import reproduction_of
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from memd_core.plan import Plan
from memd_core.scenario import Reserve
from memd_core.version import VERSION

_MOST_NOTICES, _MOST_LEFT_OUT, _MOST_LIMITS = 12, 40, 12
_DISTANCES = {
    "sea": "Ships take the shortest way round the coast.",
    "great_circle": "Distances are great circles. They ignore land, so real passages may be longer and later.",
    "matrix": "Distances come from the scenario's own table. The map draws each leg direct.",
}


def annexes(plan: Plan, *, with_map: bool) -> Iterator[Block]:
    """Lettered in order, leaving out any that this plan has no use for."""
    parts = [
        *[("Route map", _large_map)] * with_map,
        *[("The ships' orders", orders)] * bool(plan.routes),
        *[("What is left out", _left_out)] * bool(plan.unserved),
        ("Data, assumptions and settings", _assumptions),
        ("Reproducing this plan", _reproduction),
    ]
    for letter, (title, blocks_of) in zip(ascii_uppercase, parts, strict=False):
        yield Heading(f"Annex {letter}. {title}", new_page=letter == "A")
        yield from blocks_of(plan)


def _large_map(plan: Plan) -> Iterator[Block]:
    caption = f"Ports and routes. {summary.settings_caption(plan.scenario)}."
    yield Picture(caption, 0.68, partial(main_map, selection_of(plan, Options())))


def _left_out(plan: Plan) -> Iterator[Block]:
    counts = [summary.unserved_sentence(plan), summary.unmet_proof_sentence(plan), wording.weight_sentence(plan)]
    yield Paragraph(" ".join(filter(None, counts)), "intro")
    causes = [(row.label, f"{row.points:,}", summary.number(row.units)) for row in summary.unserved_by_cause(plan)]
    if len(causes) > 1:
        yield Table("What is left out, by cause.", ("Cause", "Points", "Units"), causes, "lrr")
    weights = {point.id: point.weight for point in plan.scenario.points}
    weighted = bool(wording.weight_sentence(plan))
    every = sorted(summary.unserved_rows(plan), key=lambda row: (row.level, -row.units * weights[row.point_id]))
    rows = [
        (
            *(short_name(row.point), *[summary.number(weights[row.point_id])] * weighted),
            *(str(row.level), summary.number(row.units), row.reason),
        )
        for row in every[:_MOST_LEFT_OUT]
    ]
    caption = "The deliveries that are left out, the most urgent and largest first."
    if len(every) > len(rows):
        caption += f" These are {len(rows):,} of {len(every):,}: the workbook's Left out sheet has them all."
    headers = ("Point", *["Weight"] * weighted, "Level", "Units", "Reason")
    yield Table(caption, headers, rows, "l" * len(headers))


def _assumptions(plan: Plan) -> Iterator[Block]:
    scenario, standings = plan.scenario, provenance_of(plan.scenario)
    yield Heading("The data", 2)
    ports, points = (
        summary.counted(len(scenario.reserves), "port"),
        summary.counted(len(scenario.points), "accident point"),
    )
    sentences = [f"The scenario “{scenario.name}” has {ports} and {points}."]
    if len(standings) == 1:
        sentences.append(
            "All its inputs are taken as they were supplied: memd has not verified them, and cannot tell observed "
            "figures from estimates."
        )
    if assumption_rows(scenario):
        sentences.append("The figures marked Assumed were not given for this case, and the plan rests on them.")
    yield Paragraph(" ".join(sentences), "intro")
    if len(standings) > 1:
        origins = [(row.data, row.standing, row.basis) for row in standings]
        yield Table("Where the inputs come from.", ("Data", "Provenance", "Basis"), origins, "lll")
    if any(row.from_paper for row in standings):
        yield Paragraph(f"“The paper” is {PAPER}.", "note")
    yield Heading("The model", 2)
    decides = "One body chooses both the ports and the routes, for the least total cost."
    if scenario.policy.objective == "bilevel":
        decides = "The authority chooses the ports that cost it least; the rescue unit, the routes that cost it least."
    more = len(plan.notices) - _MOST_NOTICES
    statements = [
        decides,
        "All the ships are alike and leave at once. Each point is supplied from one reserve.",
        _DISTANCES[scenario.distance.mode],
        f"Depth, traffic separation and ice are not modelled. {wording.NOT_FOR_NAVIGATION}",
        *plan.notices[:_MOST_NOTICES],
        *([f"The workbook lists {summary.counted(more, 'more such notice')}."] if more > 0 else []),
    ]
    yield from (Paragraph(statement, "bullet") for statement in statements)
    yield Heading("The settings", 2)
    unused = {"policy.build_budget"} if scenario.policy.build_budget is None else set()
    calm = not any(scenario.sea_state.drift)
    rows = [
        (row.name, row.value if isinstance(row.value, str) else _with_unit(row.value, row.unit))
        for row in settings_of(scenario)
        if not (calm and row.key.startswith("sea_state")) and row.key not in unused
    ]
    rows += [("Wind and current", "No drift")] * calm
    rows += [
        (
            f"Unit cost of level {number}" + f" ({level.name})" * (level.name != f"Level {number}"),
            _with_unit(level.unit_cost, scenario.currency),
        )
        for number, level in enumerate(scenario.levels, start=1)
    ]
    half = (len(rows) + 1) // 2
    side_by_side = [(*left, *right) for left, right in zip_longest(rows[:half], rows[half:], fillvalue=("", ""))]
    yield Table("The settings that this plan was made for.", ("Setting", "Value") * 2, side_by_side, "llll")
    reserves = sorted(summary.with_display_names(scenario).reserves, key=lambda each: each.id not in plan.open_reserves)
    limited = [f"{reserve.name} {summary.listed(limits)}." for reserve in reserves if (limits := _limits(reserve))]
    if len(limited) > _MOST_LIMITS:
        limited[_MOST_LIMITS:] = ["The workbook's Reserves sheet gives the limits of every port."]
    if limited:
        yield Paragraph(" ".join(limited))


def _with_unit(value: float, unit: str) -> str:
    return f"{summary.number(value, 6)}{'' if unit in ('%', '°') else ' '}{unit}".rstrip()


def _limits(reserve: Reserve) -> list[str]:
    limits = {"open": ["must be open"], "closed": ["is ruled out"], "candidate": []}[reserve.status]
    if reserve.stock is not None:
        limits.append(f"holds at most {wording.units(reserve.stock)}")
    if reserve.max_ships is not None:
        limits.append(f"sends at most {summary.counted(reserve.max_ships, 'ship')}")
    return limits + ["has unit costs of its own"] * any(cost is not None for cost in reserve.unit_costs or ())


def _reproduction(plan: Plan) -> Iterator[Block]:
    search, again = plan.search, reproduction_of(plan)
    found = f"The search was {search.algorithm.upper()}, with seed {search.seed}, in memd {search.version}. "
    checked = f"For this report, memd {VERSION} checked the plan against every rule of the model."
    yield Paragraph(found * bool(search.version) + checked, "intro")
    yield Paragraph(again.explanation, "intro")
    yield Paragraph(again.command, "command")
