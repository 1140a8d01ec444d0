"""`memd distances`."""

import math

from dashboard.cli.options import JsonOption, ScenarioArgument, SetOption, scenario_from
from dashboard.cli.terminal import notice, print_json, print_table, progress_bar, say
from dashboard.reports import summary
from geodata.travel import approach_notices, travel_for

_RESERVES_A_TABLE = 6


def command(source: ScenarioArgument, assignments: SetOption = None, as_json: JsonOption = False) -> None:
    """Nautical miles from each reserve to every site; with --json, between all sites."""
    scenario = scenario_from(source, assignments)
    with progress_bar() as show:
        miles = travel_for(scenario, lambda fraction: show(summary.STAGE_LABELS["charting"], fraction)).nm
    for sentence in approach_notices(scenario, {reserve.id for reserve in scenario.reserves}):
        notice(sentence)
    if as_json:
        print_json({"nm": [[None if math.isinf(value) else value for value in row] for row in miles.tolist()]})
        return
    if not scenario.reserves:
        say("The scenario has no reserves. Use --json for the distances between its points.")
    labels = [*(reserve.name for reserve in scenario.reserves), *map(summary.point_label, scenario.points)]
    for first in range(0, len(scenario.reserves), _RESERVES_A_TABLE):
        origins = slice(first, min(first + _RESERVES_A_TABLE, len(scenario.reserves)))
        rows = [
            [label, *("no way" if math.isinf(value) else f"{value:,.1f}" for value in column)]
            for label, column in zip(labels, miles[origins].T, strict=True)
        ]
        title = f"Nautical miles ({summary.DISTANCE_LABELS[scenario.distance.mode].lower()})"
        print_table(title, ["To \\ from", *labels[origins]], rows, numeric=labels[origins])
