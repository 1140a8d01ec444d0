"""What the user may settle about a table, and what reading it has to tell them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from pydantic import model_validator

from geodata.coordinates import quoted
from geodata.tables.area import FilterArea
from geodata.tables.phrases import MOST_NAMED, place, row_title
from memd_core.errors import InputError
from memd_core.fields import Amount
from memd_core.incidents import Need
from memd_core.language import tr
from memd_core.validation import Record, located

Kind = Literal["points", "reserves", "classes", "incidents"]
Remedy = Literal["columns", "narrower", "wider", "dates"]


class RefusalError(InputError):
    """Why nothing can be read from a table. `remedy` lets the page and the command each point to their own way out."""

    def __init__(self, *problems: str, remedy: Remedy | None = None) -> None:
        super().__init__(*problems)
        self.remedy = remedy


class Defaults(Record):
    """Used, with a notice, where a table gives no value."""

    units: Amount = 5.0
    expected_h: Amount = 2.0
    latest_h: Amount = 8.0
    build_cost: Amount = 200_000.0
    time: Literal["spread"] | None = None

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        if self.latest_h < self.expected_h:
            raise ValueError(
                tr(
                    "the default latest_h ({latest_h:g}) is before expected_h ({expected_h:g}).",
                    latest_h=self.latest_h,
                    expected_h=self.expected_h,
                )
            )
        return self


@dataclass(frozen=True)
class Choices:
    """Whatever is left as None or empty is worked out from the file. A column set to None is not read.

    `where` holds conditions such as "year>=2022", and `gather` is in nautical miles. `whole_ids` reads the id
    9210.0 as 9210. The command leaves it off, since scripts name sites by their ids as the file has them.
    """

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    axes: str | None = None
    degrees: str | None = None
    crs: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    where: Sequence[str] = ()
    within: FilterArea | None = None
    dates: str | None = None
    gather: float | None = None
    defaults: Defaults = field(default_factory=Defaults)
    whole_ids: bool = False
    needs: tuple[Need, ...] = ()


class Question(NamedTuple):
    """A reading that could have gone another way. `choice` names the field of Choices that settles it.

    Nothing is `assumed` where it must be answered.
    """

    choice: str
    text: str
    options: Mapping[str, str]
    assumed: str

    @classmethod
    def of(cls, choice: str, text: str, options: Mapping[str, str], assumed: str) -> Self:
        """From options whose labels are yet to be translated."""
        return cls(choice, text, {option: tr(label) for option, label in options.items()}, assumed)


class UnreadColumn(NamedTuple):
    """A column that may hold the field `key`. Choosing the column `present` for that field leaves it out."""

    header: str
    key: str
    present: str | None


class BadRow(NamedTuple):
    line: int
    cause: str


@dataclass
class Findings:
    """Collected while one table is read. `defaults_used` has, for each field, the value given to each id."""

    line_word: str = "line"
    notices: list[str] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices)
    questions: dict[str, Question] = field(default_factory=dict)
    bad_rows: list[BadRow] = field(default_factory=list)
    defaults_used: dict[str, dict[str, float]] = field(default_factory=dict)
    ids: dict[int, str] = field(default_factory=dict)
    rows_read: int = 0
    _by_sentence: dict[str, set[int]] = field(default_factory=dict)

    def ask(self, question: Question) -> None:
        """Keep the first question about each choice that the user has not made."""
        if getattr(self.choices, question.choice) is None:
            self.questions.setdefault(question.choice, question)

    def notify(self, message: str, /, **values: object) -> None:
        """Say something of the whole table, once. The message is translated as by `tr`."""
        if (notice := tr(message, **values)) not in self.notices:
            self.notices.append(notice)

    def notify_row(self, line: int, message: str, /, **values: object) -> None:
        """Say something of a row. Rows of which the same is said share one notice."""
        self._by_sentence.setdefault(tr(message, **values), set()).add(line)

    def place(self, *lines: int) -> str:
        return place(self.line_word, *lines)

    def duplicate(self, row_id: str, first_line: int) -> str:
        return tr("duplicate id: {id} is already used on {place}.", id=quoted(row_id), place=self.place(first_line))

    def use_default(self, name: str, site_id: str, value: float) -> None:
        self.defaults_used.setdefault(name, {})[site_id] = value

    def include(self, earlier: "Findings", lines: set[int]) -> None:
        """Put first what was found of the whole table, and of the rows on these lines."""
        self.notices[:0] = earlier.notices
        self.questions = earlier.questions | self.questions
        for sentence, noted in earlier._by_sentence.items():
            self._by_sentence.setdefault(sentence, set()).update(noted & lines)

    def all_notices(self) -> list[str]:
        """Those about the table, then those about rows that were read."""
        return self.notices + self.row_notices()

    def row_notices(self, leaving_out: Collection[int] = ()) -> list[str]:
        """What is said of the good rows, except those on the given lines."""
        bad = {row.line for row in self.bad_rows}.union(leaving_out)
        notices = []
        for sentence, noted in self._by_sentence.items():
            lines = [line for line in sorted(noted) if line not in bad]
            if MOST_NAMED < len(lines) == self.rows_read - len(bad):
                notices.append(tr("In every row: {sentence}", sentence=sentence))
            elif lines:
                site_id = None if lines[1:] else self.ids.get(lines[0])
                notices.append(located(row_title(self.place(*lines), site_id), sentence))
        return notices
