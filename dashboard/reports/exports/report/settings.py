"""The inputs that a plan was made for: its settings, its classes, the ports' limits and its waters."""

from collections.abc import Iterator
from itertools import zip_longest

from dashboard.reports import summary
from dashboard.reports.exports.file_notes import with_unit
from dashboard.reports.exports.inputs import amount, settings_of, unit_name
from dashboard.reports.exports.report.blocks import Block, Heading, Paragraph, short_name
from dashboard.reports.exports.waters_used import waters_headers, waters_rows
from dashboard.reports.table import Table
from geodata.tables.declarations import CLASSES
from memd_core.language import tr, trn
from memd_core.plan import Plan
from memd_core.scenario import Reserve, Scenario

_MOST_LIMITS = 12


def settings_section(plan: Plan) -> Iterator[Block]:
    scenario = summary.with_display_names(plan.scenario)
    yield Heading(tr("The settings"), 2)
    yield _settings_table(scenario)
    if summary.uses_classes(scenario):
        yield _classes_table(scenario)
    reserves = sorted(scenario.reserves, key=lambda each: each.id not in plan.open_reserves)
    limited = [
        (short_name(each.name), summary.listed(limits)) for each in reserves if (limits := [*_limits(each, scenario)])
    ]
    if limited:
        yield Table((tr("Port"), tr("Limits")), limited[:_MOST_LIMITS], tr("What is set for each port."))
    if len(limited) > _MOST_LIMITS:
        yield Paragraph(tr("The workbook's Reserves sheet gives the limits of every port."), "note")
    if waters := waters_rows(plan):
        rows = [(short_name(row.name), row.kind, row.applies, row.speed_kn or "–") for row in waters]
        yield Table(waters_headers(), rows, tr("Closed waters and channels."), ("text", "text", "text", "figure"))


def _settings_table(scenario: Scenario) -> Table:
    unused = {"policy.build_budget"} if scenario.policy.build_budget is None else set()
    calm = not any(scenario.sea_state.drift)
    rows = [
        (row.name, row.value if isinstance(row.value, str) else amount(row.value, row.unit))
        for row in settings_of(scenario)
        if not (calm and row.key.startswith("sea_state")) and row.key not in unused
    ]
    if calm:
        rows.append((tr("Wind and current"), tr("No drift")))
    rows += [
        (tr("Cost a unit of {level}", level=level.name), amount(level.unit_cost, unit_name("money", scenario)))
        for level in scenario.levels
    ]
    half = (len(rows) + 1) // 2
    side_by_side = [(*left, *right) for left, right in zip_longest(rows[:half], rows[half:], fillvalue=("", ""))]
    return Table((tr("Setting"), tr("Value")) * 2, side_by_side, tr("The settings that this plan was made for."))


def _classes_table(scenario: Scenario) -> Table:
    fields = [field for field in CLASSES.shown_fields(scenario.classes) if field.is_number and field.affects_plan]
    headers = [with_unit(field.name, unit_name(field.type, scenario)) for field in fields]
    rows = [
        (
            tr("{craft} (flies)", craft=short_name(each.name)) if each.flies else short_name(each.name),
            *(
                tr("Any") if (value := getattr(each, field.key)) is None else summary.number(value, 6)
                for field in fields
            ),
        )
        for each in scenario.classes
    ]
    return Table((tr("Class"), *headers), rows, tr("The classes of craft."), ("text", "figure"))


def _limits(reserve: Reserve, scenario: Scenario) -> Iterator[str]:
    if reserve.status != "candidate":
        yield tr("must be open") if reserve.status == "open" else tr("is ruled out")
    if reserve.stock is not None:
        yield tr("holds at most {units}", units=summary.units(reserve.stock))
    if reserve.max_ships is not None:
        yield trn("sends at most {count:,} ship", "sends at most {count:,} ships", reserve.max_ships)
    if reserve.ships is not None:
        craft = [f"{each.name} × {most:,}" for each in scenario.classes if (most := reserve.ships.get(each.id))]
        yield tr("sends no more than {craft}", craft=summary.listed(craft)) if craft else tr("sends no craft")
    if reserve.ready_h:
        yield tr("adds {hours} h to get under way", hours=summary.number(reserve.ready_h))
    for level, units in zip(scenario.levels, reserve.stocks or (), strict=False):
        if units is not None:
            yield tr("holds at most {units} of {level}", units=summary.units(units), level=level.name)
    if reserve.closed_months:
        yield tr("is closed in the months {months}", months=summary.listed(list(map(str, reserve.closed_months))))
    if any(cost is not None for cost in reserve.unit_costs or ()):
        yield tr("has unit costs of its own")
