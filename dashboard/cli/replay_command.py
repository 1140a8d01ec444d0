"""`memd replay`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard import api
from dashboard.api.history import with_own_network
from dashboard.cli.options import DATE, FILE, JsonOption, ScenarioArgument, SetOption, case_from, note_classes_barred
from dashboard.cli.terminal import notice, print_json, print_table, say, stage_bar, write_files
from dashboard.reports import summary
from dashboard.reports.assumptions import assumption_sentence
from dashboard.reports.history import sentences, tables
from dashboard.reports.history.files import REPLAY_ENDINGS, writable_ending
from memd_core.language import marked
from memd_core.plan import Plan
from memd_core.replay.figures import busiest_days, reserve_uses
from memd_core.replay.result import Replay
from memd_core.settings import parse_settings, with_settings

HELP = marked("Would the open reserves have coped with the incidents that happened, and with each design spill?")
HELP_VALUES = {"replay_formats": ", ".join(REPLAY_ENDINGS)}

_DAYS_LISTED = 5


def command(
    source: ScenarioArgument,
    start: Annotated[str | None, typer.Option("--from", metavar=DATE, help=marked("The first day to keep."))] = None,
    until: Annotated[str | None, typer.Option(metavar=DATE, help=marked("The first day to leave out."))] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "-o", "--output", metavar=FILE, help=marked("Its ending is the format: {replay_formats}. May repeat.")
        ),
    ] = None,
    assignments: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    case = case_from(source, None)
    # Settings are applied to a plan's network, so that they can change its craft and stock.
    settings = parse_settings(assignments or [])
    scenario = with_settings(with_own_network(case) if isinstance(case, Plan) else case, settings)
    note_classes_barred(scenario, settings)
    for path in outputs or []:
        writable_ending(path, REPLAY_ENDINGS)
    with stage_bar() as on_progress:
        replayed = api.replay(scenario, start=start, until=until, on_progress=on_progress)
    notice(*replayed.notices, assumption_sentence(replayed.scenario))
    if as_json:
        print_json(replayed.to_dict())
    else:
        _print(replayed)
    write_files(outputs, replayed.save, as_json=as_json)


def _print(replayed: Replay) -> None:
    say(sentences.answer(replayed))
    for row in replayed.design_rows:
        say()
        say(sentences.incident_name(replayed.scenario.incidents[row]))
        say(summary.paragraph(sentences.incident_sentences(replayed, row)))
        for table in (tables.tiers(replayed, row), tables.contributions(replayed, row)):
            if table.rows:
                print_table(table)
    if replayed.tally.incidents:
        say()
        print_table(tables.reserves(replayed, reserve_uses(replayed)))
        for table in (
            tables.by_size(replayed),
            tables.days(busiest_days(replayed, _DAYS_LISTED)),
            tables.by_year(replayed),
        ):
            print_table(table)
