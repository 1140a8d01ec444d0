"""The back of the report: each ship's orders, the assumptions, and how to get the plan again."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby

from dashboard import summary
from dashboard.exports import wording
from dashboard.exports.inputs import settings_of
from dashboard.exports.report.blocks import Block, Heading, Paragraph, Picture, Table
from dashboard.exports.reproduction import reproduction_of
from dashboard.exports.routemap import ship_sheets
from dashboard.exports.standing import PAPER, standings_of
from geodata.coordinates import format_position
from geodata.travel import travel_for
from memd_core.model.deliveries import worst_load
from memd_core.model.instance import Instance
from memd_core.model.verdict import decision_of
from memd_core.plan import Plan
from memd_core.scenario import Point, Reserve
from memd_core.version import VERSION

_MOST_NOTICES, _MOST_SMALL_MAPS = 12, 24
_DISTANCES = {
    "sea": "Ships take the shortest way round the coast.",
    "great_circle": "Distances are great circles. They ignore land, so real passages may be longer and later.",
    "matrix": "Distances come from the scenario's own table. The map draws each leg direct.",
}


def orders(plan: Plan) -> Iterator[Block]:
    if not plan.routes:
        return
    scenario, ships = plan.scenario, summary.ship_rows(plan)
    points = {point.id: point for point in scenario.points}
    delayed = scenario.uncertainty.time_ratio > 0
    yield Heading("Each ship's orders", new_page=True)
    spare = "is what remains before the deadline" + (" even at the full sailing delay." if delayed else ".")
    yield Paragraph(
        "Every ship leaves its reserve at hour 0, makes its deliveries in the order given without waiting, and "
        f"returns. Level 1 is the most urgent. Time to spare {spare}"
    )
    if 1 < len(ships) <= _MOST_SMALL_MAPS:
        height = 0.03 + 0.13 * math.ceil(len(ships) / 4)
        yield Picture(f"Each ship's route. {ship_sheets.KEY}", height, partial(ship_sheets.bare_sheet, plan))
    cargoes = _cargoes(plan)
    headers = (
        "Stop",
        "Point",
        "Position",
        "Level",
        "Units",
        "Arrival (h)",
        "Expected (h)",
        "Deadline (h)",
        "To spare (h)",
    )
    stops = {ship: list(rows) for ship, rows in groupby(summary.delivery_rows(plan), key=lambda row: row.ship)}
    for reserve in (reserve for reserve in scenario.reserves if reserve.id in plan.open_reserves):
        yield Heading(f"From {reserve.name}", 2)
        for ship in (ship for ship in ships if ship.reserve_id == reserve.id):
            yield Heading(f"Ship {ship.ship}", 3)
            miles = summary.number(ship.distance_nm, 0)
            yield Paragraph(f"Load {cargoes[ship.ship - 1]}. The round trip is {miles} nm.", "intro")
            rows = [
                (
                    *(
                        str(order),
                        stop.point,
                        _position(points[stop.point_id]),
                        str(stop.level),
                        summary.number(stop.units),
                    ),
                    *(f"{hour:,.1f}" for hour in (stop.arrival_h, stop.expected_h, stop.deadline_h, stop.spare_h)),
                )
                for order, stop in enumerate(stops[ship.ship], start=1)
            ]
            yield Table("", headers, rows, "lllrrrrrr")


def _cargoes(plan: Plan) -> list[str]:
    """What each ship must carry: under a surge, more than its deliveries add up to."""
    instance, cargoes = Instance(plan.scenario, travel_for(plan.scenario)), []
    for route, trip in zip(plan.routes, decision_of(instance, plan)[0].trips, strict=True):
        surge = worst_load(instance.loads_of(trip), plan.scenario.uncertainty.gamma) - route.load
        extra = f", and {summary.number(surge)} more against a surge in demand" if surge >= 0.005 else ""
        cargoes.append(wording.units(route.load) + extra)
    return cargoes


def _position(point: Point) -> str:
    """To a tenth of a minute, as on a chart."""
    position = format_position(round(point.lon * 600) / 600, round(point.lat * 600) / 600)
    return re.sub(r"(°\d\d)′", r"\1.0′", position)


def assumptions(plan: Plan) -> Iterator[Block]:
    scenario, standings = plan.scenario, standings_of(plan.scenario)
    yield Heading("Assumptions")
    yield Heading("The data", 2)
    ports, points = len(scenario.reserves), len(scenario.points)
    size = f"{summary.counted(ports, 'port')} and {summary.counted(points, 'accident point')}"
    if len(standings) == 1:
        yield Paragraph(
            f"The scenario “{scenario.name}” has {size}. All its inputs are taken as they were supplied: memd has not "
            "verified them, and cannot tell observed figures from estimates."
        )
    else:
        yield Paragraph(f"The scenario has {size}. It draws on the Bohai Sea case of {PAPER} (“the paper”).", "intro")
        yield Table("Where the inputs come from.", ("Data", "Standing", "Basis"), standings, "lll")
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
    calm = not any(scenario.sea_state.drift)
    rows = [
        (row.name, row.value if isinstance(row.value, str) else _with_unit(row.value, row.unit))
        for row in settings_of(scenario)
        if not (calm and row.key.startswith("sea_state"))
    ]
    rows += [("Wind and current", "No drift")] * calm
    rows += [
        (
            f"Unit cost of level {number}" + f" ({level.name})" * (level.name != f"Level {number}"),
            _with_unit(level.unit_cost, scenario.currency),
        )
        for number, level in enumerate(scenario.levels, start=1)
    ]
    yield Table("The settings that this plan was made for.", ("Setting", "Value"), rows, "ll")
    limited = [
        f"{reserve.name} {summary.listed(limits)}." for reserve in scenario.reserves if (limits := _limits(reserve))
    ]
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


def reproduction(plan: Plan) -> Iterator[Block]:
    search, again = plan.search, reproduction_of(plan)
    yield Heading("Reproducing this plan")
    found = f"The search was {search.algorithm.upper()}, with seed {search.seed}, in memd {search.version}. "
    checked = f"For this report, memd {VERSION} checked the plan against every rule of the model."
    yield Paragraph(found * bool(search.version) + checked)
    yield Paragraph(again.explanation, "intro")
    yield Paragraph(again.command, "command")
