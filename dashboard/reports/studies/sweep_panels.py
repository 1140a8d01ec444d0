"""A sweep's samples as panels: extra cost over today's plan, units served, a heat map, or the paper's curves."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise, product
from string import ascii_uppercase

from dashboard.reports import palette
from dashboard.reports.studies import phrases
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Curves, HeatMap, Part, Series, Tile
from dashboard.reports.studies.phrases import PARTIES, costs_of
from dashboard.reports.studies.quantities import Quantity
from dashboard.reports.studies.samples import Sample, serves_less, todays_plan
from dashboard.reports.summary import craft_count, level_names, money, number, paragraph, unmet_units
from memd_core.language import tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_MOST_ROWS = 21
_MOST_SETS_NAMED = 6


def extra_cost_bars(scenario: Scenario, varied: Sequence[Quantity], samples: Sequence[Sample]) -> Bars:
    """With no plan for today to compare with, the bars show the whole cost."""
    today = todays_plan(samples)
    headers, rows = _described(scenario, varied, samples)
    for index, sample in enumerate(samples):
        if plan := sample.found:
            row = with_extra_cost(rows[index], plan, today)
            rows[index] = replace(row, figure=tr("today's plan")) if sample.today else row
    return Bars(headers, _cost_axis(scenario, today), phrases.parties(), tuple(rows), least_span(today))


def with_extra_cost(row: BarRow, plan: Plan, today: Plan | None) -> BarRow:
    """The row with a bar for what each party pays over today's plan, and a warning if the plan serves less."""
    amounts = tuple(getattr(plan.costs, part) - (getattr(today.costs, part) if today else 0) for part in PARTIES)
    if today and serves_less(plan, today):
        return replace(row, amounts=amounts, figure=tr("{cost}, serves less", cost=_extra(plan, today)), warning=True)
    return replace(row, amounts=amounts, figure=_extra(plan, today))


def served_bars(scenario: Scenario, varied: Sequence[Quantity], samples: Sequence[Sample]) -> Bars:
    """The units delivered at each level, on an axis that runs to the whole demand."""
    today = todays_plan(samples)
    numbers = range(1, len(scenario.levels) + 1)
    needed = [sum(d.units for point in scenario.points for d in point.demands if d.level == level) for level in numbers]
    headers, rows = _described(scenario, varied, samples, with_unmet=False)
    for index, (sample, row) in enumerate(zip(samples, rows, strict=True)):
        rows[index] = replace(row, cells=(*row.cells, _extra(sample.found, today, share=False) if sample.found else ""))
        if plan := sample.found:
            served = tuple(need - unmet for need, unmet in zip(needed, plan.unmet, strict=True))
            figure = tr("{part} of {whole}", part=number(sum(served)), whole=number(sum(needed)))
            rows[index] = replace(rows[index], amounts=served, figure=figure)
    parts = tuple(Part(name, palette.level_colour(level)) for level, name in enumerate(level_names(scenario), 1))
    cost = phrases.money_axis(tr("Extra cost") if today else tr("Total cost"), scenario).title
    return Bars((*headers, cost), Axis(tr("Delivered"), tr("units")), parts, tuple(rows), sum(needed))


def telling(samples: Sequence[Sample]) -> list[Sample]:
    """As many as a chart has room for: the ends and today's, then where the ports change, then an even spread."""
    states = [sample.found and sample.found.open_reserves for sample in samples]
    changes = [index for index, (before, after) in enumerate(pairwise(states), start=1) if before != after]
    spread = [round(step * (len(samples) - 1) / (_MOST_ROWS - 1)) for step in range(_MOST_ROWS)]
    first = [0, len(samples) - 1, *(index for index, sample in enumerate(samples) if sample.today)]
    kept = list(dict.fromkeys([*first, *changes[:: 1 + len(changes) // _MOST_ROWS], *spread[::2], *spread]))
    return [samples[index] for index in sorted(kept[:_MOST_ROWS])]


def heat_map(
    scenario: Scenario, varied: Sequence[Quantity], samples: Sequence[Sample], today: Plan | None
) -> tuple[HeatMap, str]:
    """The first setting runs down the side. The sentence says which ports each letter stands for."""
    names = ("".join(word) for length in count(1) for word in product(ascii_uppercase, repeat=length))
    sets = dict.fromkeys(plan.open_reserves for plan in (today, *(sample.found for sample in samples)) if plan)
    letters = dict(zip(sets, names, strict=False))

    def tile(sample: Sample) -> Tile:
        hover = _hover(varied, sample)
        plan = sample.found
        if plan is None:
            lack = tr("no plan") if sample.plan and sample.plan.status == "infeasible" else tr("none found")
            return Tile(None, (lack if sample.plan else "",), hover, sample.position, warning=True)
        lines = _extra(plan, today, share=False), f"{letters[plan.open_reserves]} · {craft_count(plan)}"
        left_out = [tr("{units} left out", units=number(unmet_units(plan)))] if plan.unserved else []
        extra = costs_of(plan).total - (costs_of(today).total if today else 0)
        return Tile(extra, (*lines, *left_out), hover, sample.position, bool(today and serves_less(plan, today)))

    rows, columns = varied
    grid = [list(row) for _, row in groupby(samples, key=lambda sample: sample.values[0])]
    heat = HeatMap(
        columns.axis,
        rows.axis,
        _cost_axis(scenario, today),
        tuple(number(columns.shown(sample.values[1] or 0), 6) for sample in grid[0]),
        tuple(number(rows.shown(row[0].values[0] or 0), 6) for row in grid),
        tuple(tuple(map(tile, row)) for row in grid),
        least_span(today),
    )
    key = [f"{letter} = {phrases.ports(scenario, ports)}" for ports, letter in letters.items()][:_MOST_SETS_NAMED]
    meaning = tr("Each letter is a set of ports: {sets}.", sets="; ".join(key)) if key else ""
    return heat, paragraph([meaning, tr("The table names the rest.") if len(letters) > len(key) else ""])


def cost_curves(scenario: Scenario, varied: Sequence[Quantity], samples: Sequence[Sample]) -> tuple[Curves, ...]:
    """A panel for each party along the last setting, with a line for each value of the first if there are two."""
    *family, along = varied
    lines = [list(line) for _, line in groupby(samples, key=lambda sample: sample.values[:-1])]

    def series(index: int, line: list[Sample], part: str) -> Series:
        return Series(
            f"{family[0].label} {family[0].text(line[0].values[0])}" if family else "",
            palette.series_colour(index) if family else PARTIES[part],
            tuple(along.shown(sample.values[-1] or 0) for sample in line),
            tuple(getattr(sample.found.costs, part) if sample.found else None for sample in line),
            tuple(_hover(varied, sample) for sample in line),
            tuple(sample.position for sample in line),
        )

    return tuple(
        Curves(along.axis, phrases.cost_axis(part, scenario), tuple(series(*each, part) for each in enumerate(lines)))
        for part in PARTIES
    )


def _described(
    scenario: Scenario, varied: Sequence[Quantity], samples: Sequence[Sample], *, with_unmet: bool = True
) -> tuple[tuple[str, ...], list[BarRow]]:
    """Headers, and rows with no bars yet: the settings, the ports, the ships and what is left out."""
    headers = [*(quantity.label for quantity in varied), tr("Ports"), phrases.craft_header(scenario)]
    if with_unmet and any(sample.found and sample.found.unserved for sample in samples):
        headers.append(tr("Left out (units)"))
    rows = []
    ports = group = None
    for sample in samples:
        settings = [quantity.text(value) for quantity, value in zip(varied, sample.values, strict=True)]
        row = BarRow((), hover=_hover(varied, sample), plan=sample.position, today=sample.today)
        if len(varied) > 1:
            row = replace(row, ruled=sample.values[0] != group)
            group, settings[0] = sample.values[0], settings[0] if row.ruled else ""
        if (plan := sample.found) is None:
            cells = (*settings, "", "", "")[: len(headers)]
            rows.append(replace(row, cells=cells, figure=phrases.no_plan(sample.plan), warning=sample.plan is not None))
            continue
        named = phrases.ports_after(scenario, plan.open_reserves, ports)
        changed = plan.open_reserves != ports
        cells = (*settings, named, f"{len(plan.routes):,}", number(unmet_units(plan)))[: len(headers)]
        rows.append(replace(row, cells=cells, bold=(len(varied),) if changed else (), ruled=row.ruled or changed))
        ports = plan.open_reserves
    return tuple(headers), rows


def _hover(varied: Sequence[Quantity], sample: Sample) -> tuple[str, ...]:
    settings = (f"{each.label} {each.text(value)}" for each, value in zip(varied, sample.values, strict=True))
    return (" · ".join(settings), *phrases.plan_lines(sample.plan))


def _extra(plan: Plan, today: Plan | None, *, share: bool = True) -> str:
    total = costs_of(plan).total
    if today is None:
        return money(total)
    before = costs_of(today).total
    return phrases.signed_with_share(before, total) if share else phrases.signed(total - before)


def _cost_axis(scenario: Scenario, today: Plan | None) -> Axis:
    return phrases.money_axis(tr("Extra cost over today's plan") if today else tr("Total cost"), scenario)


def least_span(today: Plan | None) -> float:
    return phrases.LEAST_SHARE_OF_COST * costs_of(today).total if today else 0.0
