"""The files that a replay or a sizing can become. Makers are slow to load, so each is imported when wanted."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dashboard.reports import summary
from dashboard.reports.exports.formats import PICTURES
from dashboard.reports.exports.options import Options
from dashboard.reports.history import sentences
from dashboard.reports.sizing import sentences as sizing_sentences
from dashboard.reports.sizing import tables
from memd_core import disk
from memd_core.errors import InputError
from memd_core.formats import to_json
from memd_core.language import tr
from memd_core.replay.network import with_network
from memd_core.replay.result import Replay
from memd_core.sizing.appraisal import Appraisal

REPLAY_ENDINGS = (*PICTURES, "geojson", "xlsx", "json")
SIZING_ENDINGS = (*REPLAY_ENDINGS, "docx")


def writable_ending(path: str | Path, endings: Sequence[str]) -> str:
    """Refuses, before any work, a file that cannot be written."""
    ending = Path(path).suffix.lower().lstrip(".")
    if ending not in endings:
        known = ", ".join(f".{each}" for each in endings)
        raise InputError(tr("{path}: the name must end in one of: {known}.", path=path, known=known))
    disk.require_writable(path)
    return ending


def replay_bytes(replayed: Replay, ending: str) -> bytes:
    title = tr("{case}: replay of the incidents", case=summary.case_name(replayed.scenario))
    if ending in PICTURES:
        return _map_bytes(replayed, ending, title, sentences.answer(replayed), is_proposal=False)
    if ending == "xlsx":
        from dashboard.reports.exports.worksheet import book_of
        from dashboard.reports.history.sheets import replay_sheets

        return book_of(replay_sheets(replayed), title)
    if ending == "json":
        return json.dumps(replayed.to_data(), allow_nan=False).encode() + b"\n"
    from dashboard.reports.history.records import geojson_bytes

    return geojson_bytes(replayed)


def sizing_bytes(appraisal: Appraisal, ending: str) -> bytes:
    """The JSON is the scenario with the network in it."""
    sizing, option = appraisal.sizing, appraisal.option
    title = tr("{case}: investment in emergency reserves", case=summary.case_name(sizing.case))
    answer = sizing_sentences.answer(sizing, option)
    if ending in PICTURES:
        return _map_bytes(appraisal.whole, ending, title, answer, is_proposal=True)
    if ending == "json":
        return to_json(with_network(sizing.case, option.network)).encode()
    if ending == "docx":
        from dashboard.reports.exports.report.word import word_bytes
        from dashboard.reports.sizing.report import report_blocks

        return word_bytes(report_blocks(appraisal, title))
    if ending == "xlsx":
        return _sizing_book(appraisal, title, answer)
    return replay_bytes(appraisal.whole, ending)


def _sizing_book(appraisal: Appraisal, title: str, answer: str) -> bytes:
    from dashboard.reports.exports.worksheet import book_of
    from dashboard.reports.history.sheets import replay_sheets

    sizing, option = appraisal.sizing, appraisal.option
    costs = tables.costs(appraisal)
    own = {
        tr("Network"): tables.purchases(sizing.case, option, apart=True),
        tr("Prices"): tables.prices(sizing.case, option),
        tr("Costs"): costs,
        tr("Curve"): tables.options(sizing, sizing.curve, option),
        tr("Order of building"): tables.steps(appraisal),
        tr("Risks"): tables.risks(appraisal),
        tr("Misses by place"): tables.places(appraisal),
    }
    standing = sizing_sentences.standing(sizing) if option == sizing.chosen else ""
    first, *others = replay_sheets(appraisal.whole, [answer, standing, *sizing_sentences.trust(appraisal), costs.note])
    return book_of([first, *(replace(table, title=name) for name, table in own.items() if table.rows), *others], title)


def _map_bytes(replayed: Replay, ending: str, title: str, lead: str, *, is_proposal: bool) -> bytes:
    from dashboard.reports.exports.drawing.output import picture_bytes
    from dashboard.reports.exports.routemap.files import paper_of
    from dashboard.reports.history.picture import replay_map

    return picture_bytes(replay_map(replayed, paper_of(Options()), title, lead, is_proposal=is_proposal), ending, title)
