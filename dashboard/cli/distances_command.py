"""`memd distances`."""

import math

from dashboard import api
from dashboard.api.solving import approach_notices, cut_off_sites
from dashboard.cli.options import JsonOption, ScenarioArgument, SetOption, scenario_from
from dashboard.cli.terminal import notice, print_json, print_table, say, stage_bar
from dashboard.reports import summary
from dashboard.reports.table import Table
from memd_core.language import marked, tr
from memd_core.model.conditions import condition_notices
from memd_core.scenario import Scenario

HELP = marked("Nautical miles from each reserve to every site; with --json, between all sites.")
_RESERVES_A_TABLE = 6
_MOST_SITES_NAMED = 12


def command(source: ScenarioArgument, assignments: SetOption = None, as_json: JsonOption = False) -> None:
    scenario = scenario_from(source, assignments)
    with stage_bar() as on_progress:
        miles = api.distances(scenario, on_progress=on_progress)
    everyone = {reserve.id for reserve in scenario.reserves}
    for sentence in (*condition_notices(scenario), *approach_notices(scenario, everyone)):
        notice(summary.stored_text(sentence, scenario))
    labels = [*summary.display_names(scenario.reserves).values(), *summary.point_labels(scenario).values()]
    if scenario.distance.mode == "sea":
        _note_closed_waters(scenario, labels)
    if as_json:
        print_json({"nm": [[None if math.isinf(value) else value for value in row] for row in miles.tolist()]})
        return
    if not scenario.reserves:
        say(tr("The scenario has no reserves. Use --json for the distances between its points."))
    title = tr("Nautical miles ({mode})", mode=tr(summary.DISTANCE_LABELS[scenario.distance.mode]).lower())
    for first in range(0, len(scenario.reserves), _RESERVES_A_TABLE):
        origins = slice(first, min(first + _RESERVES_A_TABLE, len(scenario.reserves)))
        rows = [
            [label, *(tr("no way") if math.isinf(value) else value for value in column)]
            for label, column in zip(labels, miles[origins].T, strict=True)
        ]
        headers = [tr("To \\ from"), *labels[origins]]
        print_table(Table(headers, rows, title, ("text", "tenths")))


def _note_closed_waters(scenario: Scenario, labels: list[str]) -> None:
    cut_off = cut_off_sites(scenario)
    for name in dict.fromkeys(area.name for area in scenario.waters_closed_now):
        sites = summary.listed([labels[row] for row in sorted(cut_off) if cut_off[row] == name], _MOST_SITES_NAMED)
        if sites:
            notice(tr("Ships keep out of “{name}”, which cuts off {sites}.", name=name, sites=sites))
        else:
            notice(tr("Ships keep out of “{name}”.", name=name))
