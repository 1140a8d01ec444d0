"""What an import tells the user, with the option that changes each thing."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from dashboard.reports.assumptions import assumption_rows, assumption_sentence
from dashboard.reports.exports.plain_text import display_width
from dashboard.reports.summary import case_name, paragraph
from geodata.coordinates import quoted
from geodata.tables.bad_rows import MOST_LISTED, bad_row_sentences
from geodata.tables.choices import Kind, Question
from geodata.tables.incidents import lacks_days
from geodata.tables.labels import counted, field_name
from geodata.tables.phrases import listed
from geodata.tables.reading import Reading
from memd_core.language import marked, tr
from memd_core.scenario import Scenario
from memd_core.validation import located

_STILL_THE_BASES = {
    "reserves": marked("The reserves are still those of {case}. Give your own with --reserves TABLE."),
    "points": marked("The points are still those of {case}. Give your own with --points TABLE."),
}


def problems_of(source: str, reading: Reading, skipping: bool, listed_in: str | Path | None) -> list[str]:
    """Why this table stops the import, if it does."""
    problems = _bad_rows(reading, listed_in) if reading.refusal or not skipping else []
    if reading.refusal:
        problems.append(paragraph([reading.refusal, _remedy(reading)]))
    elif problems:
        problems.append(tr("nothing was imported. Mend those rows, or leave them out with --skip-bad-rows."))
    if problems and lacks_days(reading.findings):
        problems.append(tr("To give those with only a year a day in it, add --default time=spread."))
    return [located(source, problem) for problem in problems]


def _remedy(reading: Reading) -> str:
    match reading.remedy, reading.kind:
        case "columns", "classes":
            return tr("Name it with --column FIELD=HEADER.")
        case "columns", "incidents":
            return tr("Name it with --column FIELD=HEADER, for time, lat, lon or position.")
        case "columns", _:
            return tr("Name it with --column lat=HEADER, lon=HEADER or position=HEADER.")
        case "narrower", "points":
            return tr("Keep fewer with --within W,S,E,N or --where HEADER=VALUE, or merge them with --gather NM.")
        case "narrower", "reserves" | "incidents":
            return tr("Keep fewer with --within W,S,E,N or --where HEADER=VALUE.")
    return tr("Give --dates day-first or --dates month-first.") if reading.remedy == "dates" else ""


def reading_notices(source: str, reading: Reading, *, skipped: bool, listed_in: str | Path | None) -> Iterator[str]:
    findings = reading.findings
    if reading.kept is not None and (findings.choices.where or findings.choices.within):
        kept = tr("{kept:,} of the {rows:,} rows were kept.", kept=reading.kept.sum(), rows=len(reading.kept))
        yield located(source, kept)
    if reading.sites or reading.classes:
        yield located(source, _columns_read(reading))
    for need, count in zip(findings.choices.needs, reading.caught, strict=False):
        applies = marked("The need of level {level} for {when} applies to {rows}.")
        when = quoted(need.when) if need.when else tr("any incident")
        yield located(source, tr(applies, level=need.level, when=when, rows=counted(count, "incidents")))
    questions = [question for question in findings.questions.values() if question.choice != reading.remedy]
    for line in [*findings.all_notices(), *map(_as_advice, questions)]:
        yield _as_notice(located(source, line))
    for line in _bad_rows(reading, listed_in) if skipped else ():
        yield tr("Skipped: {problem}", problem=located(source, line))


def column_questions(source: str, reading: Reading) -> Iterator[str]:
    """They do not stop the import, since the column may rightly be left out."""
    for header, key, present in reading.unread_columns:
        read, leave = (_column_option(reading, key, each) for each in (header, present or ""))
        message = marked("{header} was not read. Does it hold {field}? If so, give {read}. If not, give {leave}.")
        question = tr(message, header=quoted(header), field=field_name(key), read=read, leave=leave)
        yield tr("Question: {question}", question=located(source, question))


def _column_option(reading: Reading, key: str, header: str) -> str:
    """It is there to be pasted, so a header that a shell would change is given by its number."""
    column = reading.table.headers.index(header) + 1 if set(header) & set('"$`\\!%') else header
    return f'--column "{reading.kind}:{key}={column}"'


def scenario_notices(
    scenario: Scenario, notices: Sequence[str], base: Scenario, given: Collection[Kind]
) -> Iterator[str]:
    yield from map(_as_notice, notices)
    for kind, sentence in _STILL_THE_BASES.items():
        if kind not in given and getattr(scenario, kind):
            yield _as_notice(tr(sentence, case=case_name(base)))
    yield tr("The case is named {name}; --name gives it another name.", name=quoted(scenario.name))
    if assumed := assumption_sentence(scenario):
        yield _as_notice(assumed)
        cells = [(row.label, row.value, row.origin, row.flag) for row in assumption_rows(scenario)]
        widths = [max(map(display_width, column)) for column in zip(*cells, strict=True)]
        for line in cells:
            padded = (cell + " " * (width - display_width(cell)) for cell, width in zip(line, widths, strict=True))
            yield "  " + "  ".join(padded).rstrip()


def _as_notice(sentence: str) -> str:
    return tr("Notice: {notice}", notice=sentence)


def _columns_read(reading: Reading) -> str:
    headers = reading.table.headers
    read = [
        tr("{field} from {header}", field=field_name(key), header=quoted(headers[at]))
        for key, at in reading.columns.items()
    ]
    sentences = [tr("{rows} found: {columns}.", rows=reading.count, columns=listed(read, len(read)))]
    if reading.unread_headers:
        sentences.append(tr("Not read: {headers}.", headers=listed([quoted(each) for each in reading.unread_headers])))
    return paragraph(sentences)


def _bad_rows(reading: Reading, listed_in: str | Path | None) -> list[str]:
    lines = bad_row_sentences(reading)
    count = len(reading.findings.bad_rows)
    if count > MOST_LISTED and listed_in:
        lines.append(tr("{count:,} bad rows in all, each listed in {path}.", count=count, path=listed_in))
    elif count > MOST_LISTED:
        lines.append(tr("{count:,} bad rows in all. For the full list, add --bad-rows FILE.csv.", count=count))
    return lines


def _as_advice(question: Question) -> str:
    if not question.options:
        return paragraph([question.text, tr("Use --{option}.", option=question.choice)])
    others = listed([option for option in question.options if option != question.assumed])
    advice = marked("Assumed --{option} {assumed}; otherwise give {others}.")
    return paragraph([question.text, tr(advice, option=question.choice, assumed=question.assumed, others=others)])
