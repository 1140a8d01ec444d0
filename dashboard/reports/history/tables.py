"""The tables of a replay. `among` narrows one to some of the dated incidents."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.reports.history import groups
from dashboard.reports.history.verdicts import SYMBOLS
from dashboard.reports.summary import MONTHS, class_names, level_names, number, reserve_names
from dashboard.reports.table import Cell, Column, Table, table_of
from memd_core.language import tr
from memd_core.replay.build_up import Tier, tiers_of
from memd_core.replay.figures import Day, ReserveUse
from memd_core.replay.outcome import CAUSES, IncidentVerdict
from memd_core.replay.result import Mask, Replay, Tally


def by_year(replayed: Replay, among: Mask | None = None) -> Table:
    tallies = replayed.tallies_by(replayed.scenario.incidents.years, among)
    return _shares(tr("By year"), Column(tr("Year"), lambda row: row[0], "serial"), tallies)


def by_month(replayed: Replay, among: Mask | None = None) -> Table:
    tallies = replayed.tallies_by(replayed.scenario.incidents.months, among)
    return _shares(tr("By month"), Column(tr("Month"), lambda row: tr(MONTHS[row[0] - 1]), "text"), tallies)


def by_kind(replayed: Replay, among: Mask | None = None) -> Table:
    return _by_group(tr("By kind"), tr("Kind"), groups.kinds(replayed.scenario), replayed, among)


def by_size(replayed: Replay, among: Mask | None = None) -> Table:
    return _by_group(tr("By size"), tr("Size"), groups.sizes(replayed.scenario), replayed, among)


def days(busiest: Sequence[Day]) -> Table:
    """Of `busiest_days`."""
    columns: list[Column[Day]] = [
        Column(tr("Day"), lambda day: day.day.isoformat(), "text"),
        Column(tr("Units needed"), "units", "figure"),
        *_tally_columns(lambda day: day.tally),
    ]
    return table_of(busiest, columns, tr("Busiest days"))


def reserves(replayed: Replay, uses: Sequence[ReserveUse]) -> Table:
    """Of `reserve_uses`: each reserve's sorties, and the most of what it holds that was out at once."""
    scenario, network = replayed.scenario, replayed.network
    names = reserve_names(scenario)

    def out_of(most: float, held: float) -> str:
        if np.isinf(held):
            return number(most)
        return tr("{most} of {held}", most=number(most), held=number(held))

    def craft(index: int, name: str) -> Column[ReserveUse]:
        is_held = any(holding.craft[index] for holding in network.values())
        return Column(
            name, lambda use: out_of(use.craft_by_class[index], network[use.reserve].craft[index]), "figure", is_held
        )

    def stock(index: int, name: str) -> Column[ReserveUse]:
        return Column(name, lambda use: out_of(use.units_by_level[index], network[use.reserve].stocks[index]), "figure")

    columns: list[Column[ReserveUse]] = [
        Column(tr("Reserve"), lambda use: names[use.reserve], "text"),
        Column(tr("Sorties"), "sorties", "whole"),
        *(craft(*each) for each in enumerate(class_names(scenario).values())),
        *(stock(*each) for each in enumerate(level_names(scenario))),
    ]
    note = tr("The most craft and units of stock that were out at once, of those held.")
    return table_of(uses, columns, tr("Reserves"), note=note)


def sorties(replayed: Replay, row: int) -> Table:
    """One incident's sorties, in order of arrival."""
    scenario, flown = replayed.scenario, replayed.sorties
    own = np.flatnonzero(flown.incident == row)
    names = reserve_names(scenario)
    classes = list(class_names(scenario).values())

    def units(index: int, name: str) -> Column[int]:
        is_carried = bool(flown.units[own, index].any())
        return Column(name, lambda at: float(flown.units[at, index]) or None, "figure", is_carried)

    columns: list[Column[int]] = [
        Column(tr("From"), lambda at: names[flown.reserve[at]], "text"),
        Column(tr("Craft"), lambda at: classes[flown.ship_class[at]], "text", len(classes) > 1),
        Column(tr("Arrives (h)"), lambda at: float(flown.arrival_h[at]), "tenths"),
        *(units(*each) for each in enumerate(level_names(scenario))),
    ]
    return table_of(own[np.argsort(flown.arrival_h[own], kind="stable")].tolist(), columns, tr("Sorties"))


def contributions(replayed: Replay, row: int) -> Table:
    """One incident's sorties, summed by reserve."""
    scenario, own = replayed.scenario, replayed.sorties.where(replayed.sorties.incident == row)
    names = reserve_names(scenario)

    def units(index: int, name: str) -> Column[int]:
        brought = own.units[:, index]
        return Column(name, lambda at: float(brought[own.reserve == at].sum()) or None, "figure", bool(brought.any()))

    columns: list[Column[int]] = [
        Column(tr("From"), lambda at: names[at], "text"),
        Column(tr("Sorties"), lambda at: int((own.reserve == at).sum()), "whole"),
        *(units(*each) for each in enumerate(level_names(scenario))),
    ]
    return table_of(dict.fromkeys(own.reserve.tolist()), columns, tr("Who brings what"))


def tiers(replayed: Replay, row: int) -> Table:
    """One incident's units due by each deadline, against those on scene. Those that fall short are set in bold."""
    levels, own = level_names(replayed.scenario), tiers_of(replayed, row)
    columns: list[Column[Tier]] = [
        Column(tr("Level"), lambda tier: levels[tier.level - 1], "text"),
        Column(tr("By (h)"), "deadline_h", "figure"),
        Column(tr("Due"), "due", "figure"),
        Column(tr("On scene"), "on_scene", "figure"),
        Column(tr("Short"), lambda tier: None if tier.is_met else tier.due - tier.on_scene, "figure"),
    ]
    short = [at for at, tier in enumerate(own) if not tier.is_met]
    return table_of(own, columns, tr("Due and on scene"), strong=short)


def _by_group(title: str, heading: str, grouped: groups.Groups, replayed: Replay, among: Mask | None) -> Table:
    name: Column[Any] = Column(heading, lambda row: grouped.names[row[0]], "text")
    return _shares(title, name, replayed.tallies_by(grouped.of, among))


def _shares(title: str, name: Column[Any], tallies: Mapping[Any, Tally]) -> Table:
    return table_of(tallies.items(), [name, *_tally_columns(lambda row: row[1])], title)


def _tally_columns(tally_of: Callable[[Any], Tally]) -> list[Column[Any]]:
    def count(cause: IncidentVerdict) -> Callable[[Any], Cell]:
        return lambda row: tally_of(row)[cause]

    return [
        Column(tr("Incidents"), lambda row: tally_of(row).incidents, "whole"),
        Column(tr("On time (%)"), lambda row: 100 * (tally_of(row).share or 0), "tenths"),
        *(Column(tr(SYMBOLS[cause].name), count(cause), "whole") for cause in CAUSES),
    ]
