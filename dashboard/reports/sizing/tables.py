"""The tables of a sizing, and its curve."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from dashboard.reports import palette, summary
from dashboard.reports.exports.file_notes import with_currency, with_unit
from dashboard.reports.sizing.sentences import large_sum, until_text
from dashboard.reports.studies.chart import Axis, Chart, Curves, Series
from dashboard.reports.summary import number, percent, reserve_names
from dashboard.reports.table import Cell, Column, Table, table_of
from memd_core.language import tr
from memd_core.replay.network import Holding
from memd_core.replay.result import Tally
from memd_core.scenario import Scenario
from memd_core.sizing.appraisal import MORE_DEMAND, Appraisal, BuildingStep, PlaceOfMisses
from memd_core.sizing.prices import Addition, additions_of, item_prices
from memd_core.sizing.result import NetworkOption, Sizing

_MILLION = 1e6
_NEAR_THE_TOP = 0.02


def purchases(scenario: Scenario, option: NetworkOption, *, apart: bool = False) -> Table:
    """At each reserve, what is kept, built and bought. With `apart`, kept and bought are numbers in two columns."""
    additions, names = additions_of(scenario, option.network), reserve_names(scenario)

    def item_columns(index: int, name: str) -> list[Column[Addition]]:
        def kept(row: Addition) -> float:
            return _items(row.kept)[index]

        def bought(row: Addition) -> float:
            return _items(row.bought)[index]

        if not apart:
            is_held = any(kept(row) or bought(row) for row in additions)
            return [Column(name, lambda row: _kept_and_bought(kept(row), bought(row)), "figure", is_held)]
        return [
            Column(tr("{item}, kept", item=name), kept, "figure"),
            Column(tr("{item}, bought", item=name), bought, "figure"),
        ]

    columns: list[Column[Addition]] = [
        Column(tr("Reserve"), lambda row: names[row.reserve], "text"),
        Column(tr("Action"), lambda row: tr("Build") if row.is_built else tr("Keep"), "text"),
        *(column for item in enumerate(_item_names(scenario)) for column in item_columns(*item)),
        Column(with_currency(tr("Investment"), scenario), "investment", "money"),
    ]
    note = "" if apart else tr("A figure with + is bought. The others are there already.")
    return table_of(additions, columns, tr("What is kept, built and bought"), note=note)


def _kept_and_bought(kept: float, bought: float) -> str:
    if not bought:
        return number(kept) if kept else "–"
    return f"{number(kept)} + {number(bought)}" if kept else f"+ {number(bought)}"


def today_and_proposed(sizing: Sizing, option: NetworkOption) -> Table:
    """Today has no shares unless each open reserve says what it holds."""
    scenario = sizing.case
    additions = additions_of(scenario, option.network)
    today = [_items(each.kept) for each in additions if not each.is_built]
    proposed = [_items(holding) for holding in option.network.values()]
    columns: list[tuple[str, Cell, Cell]] = [(tr("Reserves"), len(today), len(proposed))]
    for index, name in enumerate(_item_names(scenario)):
        if any(row[index] for row in proposed):
            columns.append((name, sum(row[index] for row in today), sum(row[index] for row in proposed)))
    for heading, read in _share_readers(sizing):
        before = None if sizing.today is None else read(sizing.today)
        columns.append((heading, "–" if before is None else number(before, 1), number(read(option) or 0, 1)))
    headers, *rows = zip((tr("Network"), tr("Today"), tr("Proposed")), *columns, strict=True)
    return Table(list(map(str, headers)), rows, kinds=("text", "figure"), strong=[1])


def costs(appraisal: Appraisal) -> Table:
    scenario, investment = appraisal.sizing.case, appraisal.option.investment
    sums = {
        tr("Investment"): investment,
        tr("Upkeep a year"): scenario.finance.upkeep * investment,
        tr("Sorties a year"): appraisal.yearly_cost,
        tr("Present cost over {years} years", years=scenario.finance.years): appraisal.present_cost,
    }
    note = tr(
        "The present cost is discounted at {discount} a year. Upkeep is {upkeep} of the investment a year, and leaves "
        "out what is already owned. Sorties cost what they would have in an average year of the record.",
        discount=percent(scenario.finance.discount),
        upkeep=percent(scenario.finance.upkeep),
    )
    return Table([with_currency(name, scenario) for name in sums], [list(sums.values())], kinds=("money",), note=note)


def options(sizing: Sizing, listed: Sequence[NetworkOption], marked: NetworkOption | None) -> Table:
    """Networks of the curve, each with the cost of every incident that it serves beyond the one before."""
    further = {
        id(dearer): (dearer.investment - cheaper.investment) / (dearer.used.on_time - cheaper.used.on_time)
        for cheaper, dearer in pairwise(listed)
        if dearer.used.on_time > cheaper.used.on_time
    }
    columns: list[Column[NetworkOption]] = [
        Column(with_currency(tr("Investment"), sizing.case), "investment", "money"),
        Column(tr("Reserves"), lambda each: len(each.network), "whole"),
        Column(tr("Craft"), lambda each: sum(sum(held.craft) for held in each.network.values()), "whole"),
        *(Column(heading, read, "tenths") for heading, read in _share_readers(sizing)),
        Column(with_currency(tr("Each further incident"), sizing.case), lambda each: further.get(id(each)), "money"),
    ]
    note = tr("The last column is the further investment for each further incident served, over all the years used.")
    strong = [place for place, each in enumerate(listed) if each == marked]
    return table_of(listed, columns, tr("Cheaper and dearer networks"), strong=strong, note=note)


def neighbours(sizing: Sizing, option: NetworkOption | None, each_way: int = 3) -> list[NetworkOption]:
    """The option with the next few cheaper and dearer ones. With no option, the dearest few."""
    place = sizing.curve.index(option) if option in sizing.curve else len(sizing.curve) - 1
    return list(sizing.curve[max(0, place - each_way) : place + each_way + 1])


def curve(sizing: Sizing, option: NetworkOption | None) -> Chart:
    """A marker's `plans` is its position in `Sizing.curve`."""
    currency = summary.currency_name(sizing.case.currency)
    drawn = _without_flat_end(sizing, option)
    scale = _MILLION if drawn and drawn[-1].investment >= 5 * _MILLION else 1.0
    unit = tr("million {currency}", currency=currency) if scale > 1 else currency

    def series(name: str, colour: str, read: Callable[[NetworkOption], Any], shown: Sequence[NetworkOption]) -> Series:
        return Series(
            name,
            colour,
            tuple(each.investment / scale for each in shown),
            tuple(map(read, shown)),
            tuple((large_sum(each.investment, sizing.case.currency), percent(read(each) / 100)) for each in shown),
            tuple(map(sizing.curve.index, shown)),
        )

    readers = _share_readers(sizing)
    names = (tr("Years used to choose"), tr("Years held back"))
    lines = [series(names[at], palette.series_colour(at), read, drawn) for at, (_, read) in enumerate(readers)]
    if option in sizing.curve and readers:
        lines.append(series(tr("This network"), palette.CHOSEN_PORT, readers[0][1], [option]))
    panel = Curves(Axis(tr("Investment"), unit), Axis(tr("Incidents on time"), "%"), tuple(lines))
    note = ""
    if len(drawn) < len(sizing.curve):
        last = sizing.curve[-1]
        cost, share = large_sum(last.investment, sizing.case.currency), percent(last.used.share or 0)
        note = tr("Dearer networks gain little: the best found serves {share} for {sum}.", share=share, sum=cost)
    return Chart(tr("What each investment serves on time"), "", (panel,), note=note)


def nearly_best(sizing: Sizing) -> NetworkOption | None:
    """The cheapest network that serves almost as many as the best found."""
    margin = _NEAR_THE_TOP * sizing.incidents
    return next((each for each in sizing.curve if sizing.curve[-1].used.on_time - each.used.on_time <= margin), None)


def _without_flat_end(sizing: Sizing, option: NetworkOption | None) -> list[NetworkOption]:
    """The last few incidents cost so much that they would squeeze the rest of the curve against its axis."""
    needed = (option, sizing.chosen, nearly_best(sizing))
    most = 1.5 * max((each.investment for each in needed if each is not None), default=0.0)
    return [each for each in sizing.curve if each.investment <= most or not most]


def places(appraisal: Appraisal) -> Table:
    names = reserve_names(appraisal.sizing.case)
    columns: list[Column[PlaceOfMisses]] = [
        Column(
            tr("Nearest port"),
            lambda row: tr("No way from any port") if row.reserve is None else names[row.reserve],
            "text",
        ),
        Column(tr("Incidents"), lambda row: row.tally.incidents, "whole"),
        Column(tr("Missed"), lambda row: row.tally.incidents - row.tally.on_time, "whole"),
        Column(tr("Largest miss (units)"), "most_units", "figure"),
    ]
    return table_of(appraisal.places, columns, tr("Misses by place"))


def risks(appraisal: Appraisal) -> Table:
    names = reserve_names(appraisal.sizing.case)
    cases = {tr("As proposed"): appraisal.whole.tally}
    cases[tr("With {times} times the demand", times=number(MORE_DEMAND))] = appraisal.with_more_demand
    for row, tally in sorted(appraisal.without_reserve.items(), key=lambda pair: pair[1].on_time):
        cases[tr("Without {reserve}", reserve=names[row])] = tally
    rows = [(name, _percent(tally)) for name, tally in cases.items()]
    return Table(
        (tr("Whole record"), tr("On time (%)")), rows, tr("If things go worse"), ("text", "tenths"), strong=[0]
    )


def steps(appraisal: Appraisal) -> Table:
    scenario = appraisal.sizing.case
    names = reserve_names(scenario)

    def action(step: BuildingStep) -> str:
        if scenario.reserves[step.reserve].status == "open":
            return tr("Add to {reserve}", reserve=names[step.reserve])
        return tr("Build and equip {reserve}", reserve=names[step.reserve])

    columns: list[Column[BuildingStep]] = [
        Column(tr("Step"), lambda step: appraisal.steps.index(step) + 1, "serial"),
        Column(tr("Action"), action, "text"),
        Column(with_currency(tr("Spent so far"), scenario), "investment", "money"),
        Column(tr("On time (%)"), lambda step: _percent(step.tally), "tenths"),
    ]
    note = tr("Each step is the one that then serves the most further incidents for its money, over the whole record.")
    return table_of(appraisal.steps, columns, tr("The order of building"), note=note)


def prices(scenario: Scenario, option: NetworkOption) -> Table:
    """The bill: each thing that is built or bought, with its price. The last row is the investment."""
    additions, names = additions_of(scenario, option.network), reserve_names(scenario)
    lines: list[tuple[str, float, float | None]] = [
        (tr("Building at {reserve}", reserve=names[each.reserve]), 1, scenario.reserves[each.reserve].build_cost)
        for each in additions
        if each.is_built
    ]
    for index, (name, price) in enumerate(zip(_item_names(scenario), item_prices(scenario), strict=True)):
        lines.append((name, sum(_items(each.bought)[index] for each in additions), price))
    rows: list[Sequence[Cell]] = [(name, count, price, count * (price or 0)) for name, count, price in lines]
    rows.append((tr("Investment"), None, None, option.investment))
    headers = (tr("Item"), tr("Number"), with_currency(tr("Price"), scenario), with_currency(tr("Amount"), scenario))
    return Table(headers, rows, tr("The prices, and what is paid"), ("text", "figure", "money"), strong=[len(lines)])


def _share_readers(sizing: Sizing) -> list[tuple[str, Callable[[NetworkOption], float | None]]]:
    """A heading and a reader for the share on the years used, and for that on the years held back."""
    until = sizing.question.until
    if not sizing.incidents:
        return []
    if until is None or not any(each.tested and each.tested.incidents for each in sizing.curve):
        return [(tr("On time (%)"), lambda option: _percent(option.used))]
    return [
        (tr("On time before {until} (%)", until=until_text(until)), lambda option: _percent(option.used)),
        (tr("On time since (%)"), lambda option: _percent(option.tested)),
    ]


def _percent(tally: Tally | None) -> float | None:
    return None if tally is None or tally.share is None else 100 * tally.share


def _items(holding: Holding) -> tuple[float, ...]:
    return (*holding.craft, *holding.stocks)


def _item_names(scenario: Scenario) -> list[str]:
    levels = [with_unit(name, tr("units")) for name in summary.level_names(scenario)]
    return [*summary.class_names(scenario).values(), *levels]
