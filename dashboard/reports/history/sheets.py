"""A replay as the sheets of a workbook."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from dashboard.reports import summary
from dashboard.reports.history import basis, sentences, tables
from dashboard.reports.history.records import incident_columns, sortie_columns
from dashboard.reports.table import Table
from memd_core.language import tr
from memd_core.replay.figures import busiest_days, reserve_uses
from memd_core.replay.result import Replay

# Beyond this, the cells would take minutes to write.
_MOST_SORTIES = 100_000


def replay_sheets(replayed: Replay, answer: Iterable[str] = ()) -> Iterator[Table]:
    """The first sheet gives the answer, the notices and the method. `answer` comes before the replay's own."""
    scenario = replayed.scenario
    lines = [*answer, sentences.answer(replayed), *replayed.notices, *basis.record_sentences(replayed)]
    lines += basis.rule_sentences(scenario)
    is_too_long = len(replayed.sorties.incident) > _MOST_SORTIES
    if is_too_long:
        lines.append(tr("There are too many sorties to list here. `memd replay --json` gives them all."))
    yield Table([summary.case_name(scenario)], [[line] for line in lines if line], tr("Summary"), ("text",), strong=[0])
    shares = (table(replayed) for table in (tables.by_year, tables.by_month, tables.by_kind, tables.by_size))
    others = [*shares, tables.days(busiest_days(replayed)), _reserves(replayed), _incidents(replayed)]
    if not is_too_long:
        others.append(_sorties(replayed))
    others += [replace(basis.needs(scenario), title=tr("Needs")), replace(basis.craft(scenario), title=tr("Classes"))]
    others.append(replace(basis.assumed(scenario), title=tr("Assumed")))
    yield from (table for table in others if table.rows)


def _reserves(replayed: Replay) -> Table:
    table = tables.reserves(replayed, reserve_uses(replayed))
    headers = [*table.headers[:2], *(tr("{item}, most out at once", item=name) for name in table.headers[2:])]
    return replace(table, headers=headers)


def _incidents(replayed: Replay) -> Table:
    columns = incident_columns(replayed)
    headings = {
        "id": tr("Id"),
        "name": tr("Name"),
        "time": tr("Time"),
        "lat": tr("Latitude (°)"),
        "lon": tr("Longitude (°)"),
        "incident_kind": tr("Kind"),
        "size": tr("Size"),
        "units": tr("Units needed"),
        "verdict": tr("Result"),
        "first_h": tr("First arrival (h)"),
        "complete_h": tr("All on scene (h)"),
        "sorties": tr("Sorties"),
    }
    if columns["name"] == columns["id"]:
        del headings["name"]
    rows = list(zip(*(columns[key] for key in headings), strict=True))
    return Table(list(headings.values()), rows, tr("Incidents"), filters=True)


def _sorties(replayed: Replay) -> Table:
    scenario, columns = replayed.scenario, sortie_columns(replayed)
    for key, names in (
        ("reserve", summary.display_names(scenario.reserves)),
        ("ship_class", summary.class_names(scenario)),
    ):
        columns[key] = [names[each] for each in columns[key]]
    headers = [
        tr("Incident"),
        tr("From"),
        tr("Craft"),
        tr("Arrives (h)"),
        tr("Home again (h)"),
        tr("Out and back (nm)"),
    ]
    rows = list(zip(*columns.values(), strict=True))
    return Table([*headers, *summary.level_names(scenario)], rows, tr("Sorties"), filters=True)
