"""Coverage in words and rows, worded once for the page, the command line and the files."""

import math

import numpy as np

from dashboard.reports import summary
from dashboard.reports.exports.file_notes import with_currency
from dashboard.reports.table import Column, Table, table_of
from geodata.coverage.bands import Band
from geodata.coverage.measured import Coverage
from geodata.sea.approaches import approaches_of
from memd_core.coverage.best_sets import BestSet
from memd_core.coverage.response import weights_of
from memd_core.language import marked, tr, translated, trn
from memd_core.model.conditions import condition_notices
from memd_core.names import with_display_names

_MOST_PORTS_NAMED = 8

_KINDS = {
    "twice": marked("Reached twice"),
    "once": marked("Reached once"),
    "not_reached": marked("Not reached"),
    "won": marked("Water won"),
    "lost": marked("Water lost"),
    "kept": marked("Reached by both"),
}


def share(value: float, decimals: int = 1) -> str:
    """Never rounded to none or to all."""
    least = 10.0 ** -(2 + decimals)
    return summary.percent(min(max(value, least), 1 - least) if 1e-9 < value < 1 - 1e-9 else value, decimals)


def limit(hours: float) -> str:
    """The hours of a standard, as they were given."""
    return tr("{hours} h", hours=summary.number(hours, 3))


def km2(area: float) -> str:
    """To three figures, which is all that the grid and the coastline can bear."""
    figures = float(f"{area:.3g}")
    return tr("{area} km²", area=summary.number(figures, 0 if figures >= 100 else 2))


def band_name(band: Band) -> str:
    if band.from_h is None or band.to_h is None:
        return tr(_KINDS[band.kind])
    return tr("{start}–{end}", start=summary.number(band.from_h, 3), end=limit(band.to_h))


def area_name(coverage: Coverage) -> str:
    return tr("Area of responsibility") if coverage.scenario.coverage.area else tr("Outline round all sites")


def answer(coverage: Coverage) -> str:
    return summary.paragraph([points_sentence(coverage), water_sentence(coverage), conditions(coverage)])


def points_sentence(coverage: Coverage) -> str:
    """Empty if no point has any weight."""
    if (shares := coverage.shares) is None:
        return ""
    values = {"once": share(shares.once), "twice": share(shares.twice), "hours": limit(coverage.hours)}
    if not shares.once:
        return tr("Reaches none of the points within {hours}.", **values)
    if len({point.weight for point in coverage.scenario.points}) > 1:
        if not shares.twice:
            return tr("Reaches {once} of the points by weight within {hours}, none of them twice.", **values)
        return tr("Reaches {once} of the points by weight within {hours}, and {twice} twice.", **values)
    if not shares.twice:
        return tr("Reaches {once} of the points within {hours}, none of them twice.", **values)
    return tr("Reaches {once} of the points within {hours}, and {twice} twice.", **values)


def water_sentence(coverage: Coverage) -> str:
    """Empty if the water is not measured."""
    if (water := coverage.water) is None:
        return ""
    values = {"once": share(water.once, 0), "twice": share(water.twice, 0), "area": km2(water.area.km2)}
    if not water.once:
        return tr("Of {area} of water, it reaches none in time.", **values)
    if not water.twice:
        return tr("Of {area} of water, it reaches {once} in time, none of it twice.", **values)
    return tr("Of {area} of water, it reaches {once} in time, and {twice} twice.", **values)


def conditions(coverage: Coverage) -> str:
    """What the shares must be read with. Empty in a plain case."""
    scenario = coverage.scenario
    notices = (summary.stored_text(each, scenario) for each in condition_notices(with_display_names(scenario)))
    return summary.paragraph([*notices, _delay_sentence(coverage), _scarce_craft_sentence(coverage)])


def _scarce_craft_sentence(coverage: Coverage) -> str:
    """Craft are not shared out, so one helicopter counts at every port."""
    scenario, names = coverage.scenario, summary.class_names(coverage.scenario)
    ports = [reserve for reserve in scenario.reserves if reserve.id in coverage.reserves]
    scarce = [
        names[each.id]
        for each in scenario.classes
        if each.count and each.count < sum(scenario.most_craft(port, each) >= 1 for port in ports)
    ]
    if not scarce:
        return ""
    return tr(
        "This counts {classes} at every port that may send one, though you have too few for that.",
        classes=summary.listed(scarce),
    )


def _delay_sentence(coverage: Coverage) -> str:
    if not summary.has_delay(coverage.scenario):
        return ""
    longer = summary.percent(coverage.scenario.uncertainty.time_ratio)
    return tr("That is the worst case, in which the way takes {longer} longer.", longer=longer)


def ports_sentence(coverage: Coverage) -> str:
    if not coverage.reserves:
        return tr("No port is open.")
    if _MOST_PORTS_NAMED < len(coverage.reserves) == len(coverage.scenario.reserves):
        return tr("From all {count:,} ports.", count=len(coverage.reserves))
    return tr("From {ports}.", ports=ports_of(coverage, coverage.reserves, _MOST_PORTS_NAMED))


def ports_of(coverage: Coverage, ids: tuple[str, ...], most: int | None = None) -> str:
    return summary.listed(summary.reserve_names(coverage.scenario, ids), most)


def times_sentence(coverage: Coverage) -> str:
    """The mean and the longest response, of the points that a craft can get to."""
    weighed, first_h = weights_of(coverage.scenario) > 0, coverage.response.first_h
    if (shares := coverage.shares) is None or math.isinf(shares.mean_h):
        return ""
    times = {
        "mean": summary.hours(shares.mean_h),
        "worst": summary.hours(first_h[weighed & np.isfinite(first_h)].max()),
    }
    if beyond := int((weighed & np.isinf(first_h)).sum()):
        return trn(
            "No craft can get to {count:,} point. The others take {mean} on average and {worst} at most.",
            "No craft can get to {count:,} points. The others take {mean} on average and {worst} at most.",
            beyond,
            **times,
        )
    return tr("A response takes {mean} on average and {worst} at most.", **times)


def method_sentences(coverage: Coverage) -> list[str]:
    """What the figures mean, and what they rest on."""
    scenario, water = coverage.scenario, coverage.water
    sentences = [
        tr("A response time is the time to get under way and go direct, by the quickest craft that a port may send."),
        tr("Twice means from two ports."),
    ]
    if water is not None:
        spacing = summary.number(water.grid.spacing_nm, 1 if water.grid.spacing_nm >= 1 else 2)
        sentences.append(tr("Times on the water are measured every {spacing} nm.", spacing=spacing))
    if water is not None and scenario.distance.mode == "great_circle":
        sentences.append(tr("Distances are great circles, which may cross land."))
    approaches = approaches_of(scenario)
    if estimated := tuple(key for key in coverage.reserves if key in approaches and not approaches[key].given):
        ports = ports_of(coverage, estimated, _MOST_PORTS_NAMED)
        sentences.append(tr("The approach to open water is an estimate for {ports}.", ports=ports))
    return sentences


def notices(coverage: Coverage) -> list[str]:
    return [translated(notice) for notice in coverage.notices]


def next_port_sentence(coverage: Coverage) -> str:
    """Where some ports must be open: where the next should go, and what it adds."""
    scenario, sets = coverage.scenario, coverage.best_sets
    if not sets or not any(reserve.status == "open" for reserve in scenario.reserves):
        return ""
    if len(sets) == 1:
        return tr("No further port would reach more points in time.")
    today, then = sets[:2]
    return tr(
        "The best port to add is {port}: for {cost}, it raises the share of points from {before} to {after}.",
        port=ports_of(coverage, tuple(key for key in then.reserves if key not in today.reserves)),
        cost=summary.money(then.construction - today.construction, scenario.currency),
        before=share(today.once),
        after=share(then.once),
    )


def building_header(coverage: Coverage) -> str:
    return with_currency(tr(summary.COST_LABELS["construction"]), coverage.scenario)


def best_columns(coverage: Coverage, most_named: int = _MOST_PORTS_NAMED) -> list[Column[BestSet]]:
    def reached(best: BestSet) -> str:
        return share(best.once) if best.proved else tr("{share} (not proved)", share=share(best.once))

    return [
        Column(tr("How many"), lambda best: len(best.reserves)),
        Column(tr("Ports"), lambda best: ports_of(coverage, best.reserves, most_named)),
        Column(building_header(coverage), "construction", "money"),
        Column(tr("Points reached"), reached, "figure"),
    ]


def best_table(coverage: Coverage) -> Table:
    title = tr("The ports that reach most within {hours}", hours=limit(coverage.hours))
    return table_of(coverage.best_sets, best_columns(coverage), title)


def best_name(best: BestSet) -> str:
    if best.proved:
        return trn("The best port", "The best {count:,} ports", len(best.reserves))
    return trn("The best port found", "The best {count:,} ports found", len(best.reserves))


def change_sentence(before: Coverage, after: Coverage, names: tuple[str, str]) -> str:
    """Empty unless the water of both is measured, in one area."""
    if before.water is None or after.water is None:
        return ""
    won, lost, *_ = after.water.since(before.water)
    values = {"first": names[0], "second": names[1], "won": km2(won.km2), "lost": km2(lost.km2)}
    if not won.km2 and not lost.km2:
        return tr("Both plans reach the same water in time.")
    return tr("Against {first}, {second} wins {won} of water and loses {lost}.", **values)
