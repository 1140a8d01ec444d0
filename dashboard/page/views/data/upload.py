"""A file on its way in: how the user wants it read, and what applying it would do. Knows nothing of Streamlit."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.api.importing import TableFile, import_tables
from dashboard.page.views.data.narrowing import Narrowing
from geodata.tables.area import Area
from geodata.tables.choices import BadRow, Choices, Kind, Question
from geodata.tables.inheriting import is_preset, name_from
from geodata.tables.mapped import MappedTable, likely_kind
from geodata.tables.reading import Reading
from geodata.tables.wording import capitalised
from memd_core.errors import InputError
from memd_core.language import language
from memd_core.scenario import Scenario

OTHER_KIND: dict[Kind, Kind] = {"points": "reserves", "reserves": "points"}


@dataclass
class Preview:
    """`result` is the scenario with the good rows in it, or None with the `problems` that prevent that.

    `other_waters` says that the scenario's other list lies far from this one.
    """

    mapped: MappedTable | None = None
    reading: Reading | None = None
    result: Scenario | None = None
    other_waters: bool = False
    bad_rows: list[BadRow] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class LastImport:
    """What the next file of the same case takes over. `sources` is empty if the user chose the `name`."""

    name: str
    sources: dict[Kind, str]
    area: Area | None


class Upload:
    """Nothing here changes the page's scenario: the view applies `Preview.result`, or does not."""

    def __init__(self, source: str, content: bytes, last: LastImport | None = None) -> None:
        self.source, self._file = source, TableFile(source, content, "points")
        self.kind: Kind = "points"
        self.choices = Choices()
        self.narrowing = Narrowing()
        self.adding = False
        self.skipping = False
        self.dropping_other_waters = True
        self.typed_name = ""
        # A question stays once answered, so that the answer can be changed.
        self.questions: dict[str, Question] = {}
        self._earlier_sources = last.sources if last else {}
        self._last: tuple[tuple[object, ...], Preview] | None = None
        self._found_too_long = False
        with suppress(InputError):
            self.kind = likely_kind(self._file.sheets(), source)
        if last and last.area:
            self.narrowing.on = True
            self.narrowing.choose_area(lambda: last.area)

    def set_kind(self, kind: Kind) -> None:
        self.kind, self.skipping, self.narrowing.gather = kind, False, None
        self.choices = Choices(encoding=self.choices.encoding, defaults=self.choices.defaults)
        self.narrowing.filters = []
        self.questions = {name: question for name, question in self.questions.items() if name == "encoding"}

    def choose(self, name: str, value: Any) -> None:
        """Set one field of the choices. Another sheet or encoding has other headers."""
        if name in ("sheet", "encoding"):
            self.choices, self.narrowing.filters = replace(self.choices, columns={}), []
        self.choices = replace(self.choices, **{name: value})

    def choose_column(self, key: str, header: str | None) -> None:
        self.choose("columns", {**self.choices.columns, key: header})

    def preview(self, base: Scenario) -> Preview:
        """Worked out again only when something has changed."""
        choices = self.narrowing.applied_to(self.choices)
        inputs = (base, self.kind, choices, self.adding, self.dropping_other_waters, language())
        if self._last is None or self._last[0] != inputs:
            self._last = inputs, self._worked_out(base, choices)
        return self._last[1]

    def name(self, base: Scenario) -> str:
        """The name that the case will have."""
        sources = self._naming_sources(base)
        if not sources:
            return self.typed_name.strip() or base.name
        return name_from([sources[kind] for kind in ("points", "reserves") if kind in sources])

    def as_last(self, base: Scenario) -> LastImport:
        return LastImport(self.name(base), self._naming_sources(base), self.narrowing.applied_to(self.choices).within)

    def _naming_sources(self, base: Scenario) -> dict[Kind, str]:
        """The files after which the case is named; none if it has the user's own name and stays the same case."""
        other, result = OTHER_KIND[self.kind], self.preview(base).result
        continues = self.adding or bool(getattr(result or base, other))
        if self.typed_name.strip() or (continues and not (is_preset(base) or self._earlier_sources)):
            return {}
        earlier = self._earlier_sources if continues else {}
        return {self.kind: self.source, **earlier} if self.adding else {**earlier, self.kind: self.source}

    def _worked_out(self, base: Scenario, choices: Choices) -> Preview:
        self._file.kind, self._file.choices = self.kind, choices
        imported = import_tables(
            base, [self._file], adding=self.adding, dropping_other_waters=self.dropping_other_waters
        )
        preview = Preview(result=imported.scenario, other_waters=imported.other_waters, problems=imported.problems)
        if reading := imported.readings.get(self.kind):
            preview.mapped, preview.reading = self._file.mapped(base), reading
            preview.bad_rows = reading.findings.bad_rows
            preview.notices = reading.findings.all_notices() + imported.notices
            preview.problems += [capitalised(reading.refusal)] if reading.refusal else []
            answered = {name: each for name, each in self.questions.items() if getattr(choices, name) is not None}
            self.questions = answered | reading.findings.questions
            if reading.remedy == "narrower" and not self._found_too_long:
                self.narrowing.on = self._found_too_long = True
        return preview
