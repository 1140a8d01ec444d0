"""What a replay or a sizing rests on: the record, the needs, the craft and the dispatch rule."""

import numpy as np

from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_rows
from dashboard.reports.summary import number, percent
from dashboard.reports.table import Column, Table, table_of
from memd_core.fleet import ShipClass
from memd_core.incidents import Need
from memd_core.language import tr, trn
from memd_core.replay.result import Replay
from memd_core.scenario import Scenario


def record_sentences(replayed: Replay) -> list[str]:
    scenario = replayed.scenario
    rows = np.flatnonzero(replayed.is_counted)
    if not len(rows):
        return [tr("The case has no dated incidents.")]
    hours = scenario.incidents.hours[rows]
    first, last = (str(scenario.incidents[rows[at]].time)[:10] for at in (hours.argmin(), hours.argmax()))
    sentences = [
        trn(
            "The record has {count:,} incident that needs supplies, from {first} to {last}.",
            "The record has {count:,} incidents that need supplies, from {first} to {last}.",
            len(rows),
            first=first,
            last=last,
        )
    ]
    if scenario.incident_list.filters:
        filters = "; ".join(scenario.incident_list.filters)
        sentences.append(tr("It was cut from a longer list by these filters: {filters}.", filters=filters))
    if (hours % 24 == 0).mean() > 0.5:
        sentences.append(tr("Most have a date but no hour, so those of one day are taken to happen at once."))
    return sentences


def rule_sentences(scenario: Scenario) -> list[str]:
    operations, sea = scenario.operations, scenario.sea_state
    sentences = [
        tr(
            "Incidents are taken in order of time. "
            "An incident is on time only if all that it needs arrives by its deadlines."
        ),
        tr(
            "The craft that would arrive first with a cargo is sent first, from any reserve, until all is sent. "
            "It goes direct, and comes home to reload. A real duty officer may do better than this rule."
        ),
        tr(
            "A craft unloads for {unload} h a unit, and stays {stay} h more. Stock that is used is replaced after "
            "{restock} h. Nothing is sent that would be more than {give_up} h late.",
            unload=number(scenario.fleet.unload_h_per_unit, 4),
            stay=number(operations.stay_h),
            restock=number(operations.restock_h),
            give_up=number(operations.give_up_h),
        ),
        tr("Ships go by sea, round the land and any closed waters.")
        if scenario.distance.mode == "sea"
        else tr("Craft go by great circle, even over land."),
    ]
    if scenario.uncertainty.time_ratio:
        sentences.append(
            tr("Every trip takes {delay} longer than planned.", delay=percent(scenario.uncertainty.time_ratio))
        )
    if scenario.policy.window_scale != 1:
        sentences.append(tr("Time windows are {scale} times those given.", scale=number(scenario.policy.window_scale)))
    if sea.wind_kn or sea.current_kn:
        sentences.append(
            tr(
                "The wind is {wind} kn, unless an incident has its own, and the current is {current} kn.",
                wind=number(sea.wind_kn),
                current=number(sea.current_kn),
            )
        )
    return sentences


def needs(scenario: Scenario) -> Table:
    """Has no rows if each incident came with its own demands."""
    levels = dict(enumerate(summary.level_names(scenario), start=1))
    columns: list[Column[Need]] = [
        Column(tr("When"), lambda need: need.when or tr("Any incident"), "text"),
        Column(tr("Level"), lambda need: levels.get(need.level, str(need.level)), "text"),
        Column(tr("Units"), "units", "figure"),
        Column(tr("Deadline (h)"), "latest_h", "figure"),
    ]
    note = tr("For each level, the last row that holds for an incident applies.")
    return table_of(scenario.incident_list.needs, columns, tr("What each incident is taken to need"), note=note)


def craft(scenario: Scenario) -> Table:
    names, classes = summary.class_names(scenario), scenario.classes
    columns: list[Column[ShipClass]] = [
        Column(tr("Class"), lambda each: names[each.id], "text"),
        Column(tr("Capacity (units)"), "capacity", "figure"),
        Column(tr("Speed (kn)"), "speed_kn", "figure"),
        Column(tr("Under way in (h)"), "ready_h", "figure"),
        Column(tr("Range (nm)"), "range_nm", "figure", any(each.range_nm is not None for each in classes)),
        Column(tr("Most wind (kn)"), "max_wind_kn", "figure", any(each.max_wind_kn is not None for each in classes)),
        Column(tr("Cost to send"), "dispatch_cost", "money"),
        Column(tr("Cost a mile"), "cost_per_nm", "money"),
    ]
    return table_of(classes, columns, tr("The classes of craft"))


def assumed(scenario: Scenario) -> Table:
    """Has no rows if the planner gave every figure."""
    rows = [(row.label, row.value, row.origin) for row in assumption_rows(scenario)]
    return Table((tr("Figure"), tr("Value"), tr("Source")), rows, tr("Figures that are assumed, not given"), ("text",))
