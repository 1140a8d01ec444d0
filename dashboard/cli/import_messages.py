"""What `memd import` tells the user, with the flag that changes each thing."""

from collections.abc import Sequence
from pathlib import Path

from dashboard.cli.terminal import notice
from dashboard.reports.assumptions import assumption_rows, assumption_sentence
from geodata.coordinates import quoted
from geodata.tables.bad_rows import MOST_LISTED, bad_row_sentences
from geodata.tables.choices import Kind, Question
from geodata.tables.reading import Reading
from geodata.tables.wording import listed
from memd_core.scenario import Scenario

_REMEDIES = {
    ("columns", "points"): "Name it with --column lat=HEADER, lon=HEADER or position=HEADER.",
    ("columns", "reserves"): "Name it with --column lat=HEADER, lon=HEADER or position=HEADER.",
    ("narrower", "points"): "Keep fewer with --within W,S,E,N or --where HEADER=VALUE, or merge them with --gather NM.",
    ("narrower", "reserves"): "Keep fewer with --within W,S,E,N or --where HEADER=VALUE.",
    ("dates", "points"): "Give --dates day-first or --dates month-first.",
    ("dates", "reserves"): "Give --dates day-first or --dates month-first.",
}


def problems_of(source: str, reading: Reading, skipping: bool, listed_in: Path | None) -> list[str]:
    """Why this table stops the import, if it does."""
    problems = _bad_rows(reading, listed_in) if reading.refusal or not skipping else []
    if reading.refusal:
        problems.append(f"{reading.refusal} {_REMEDIES.get((reading.remedy or '', reading.kind), '')}".strip())
    elif problems:
        problems.append("nothing was imported. Mend those rows, or leave them out with --skip-bad-rows.")
    return [f"{source}: {problem}" for problem in problems]


def report_reading(source: str, reading: Reading, *, skipped: bool, listed_in: Path | None) -> None:
    findings = reading.findings
    if reading.kept is not None and (findings.choices.where or findings.choices.within):
        notice(f"{source}: {reading.kept.sum():,} of the {len(reading.kept):,} rows were kept.")
    if reading.sites:
        read = ", ".join(f"{key} from {quoted(reading.table.headers[each])}" for key, each in reading.columns.items())
        unread = f" Not read: {listed([quoted(header) for header in reading.unread_headers])}."
        notice(f"{source}: {reading.count} found: {read}.{unread if reading.unread_headers else ''}")
    questions = [question for question in findings.questions.values() if question.choice != reading.remedy]
    for line in [*findings.all_notices(), *map(_as_advice, questions)]:
        notice(f"Notice: {source}: {line}")
    for line in _bad_rows(reading, listed_in) if skipped else ():
        notice(f"Skipped: {source}: {line}")


def report_scenario(scenario: Scenario, notices: Sequence[str], base: Scenario, not_given: Sequence[Kind]) -> None:
    for sentence in notices:
        notice(f"Notice: {sentence}")
    for kind in not_given:
        if getattr(base, kind):
            notice(f"Notice: The {kind} are still those of {base.name}. Give your own with --{kind} TABLE.")
    notice(f"The case is named {quoted(scenario.name)}; --name gives it another name.")
    if rows := assumption_rows(scenario):
        notice(f"Notice: {assumption_sentence(scenario)}")
        cells = [(row.label, row.value, row.origin, row.flag) for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for line in cells:
            notice("  " + "  ".join(map(str.ljust, line, widths)).rstrip())


def _bad_rows(reading: Reading, listed_in: Path | None) -> list[str]:
    lines, count = bad_row_sentences(reading), len(reading.findings.bad_rows)
    if count > MOST_LISTED and listed_in:
        lines.append(f"{count:,} bad rows in all, each listed in {listed_in}.")
    elif count > MOST_LISTED:
        lines.append(f"{count:,} bad rows in all. For the full list, add --bad-rows FILE.csv.")
    return lines


def _as_advice(question: Question) -> str:
    if not question.options:
        return f"{question.text} Use --{question.choice}."
    others = listed([option for option in question.options if option != question.assumed])
    return f"{question.text} Assumed --{question.choice} {question.assumed}; otherwise give {others}."
