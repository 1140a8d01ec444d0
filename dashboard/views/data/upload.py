"""A file on its way in: how the user wants it read, and what applying it would do. Knows nothing of Streamlit."""

from dataclasses import dataclass, field, replace
from typing import Any

from geodata.tables.choices import BadRow, Choices, Kind, Question
from geodata.tables.importing import TableFile, import_tables
from geodata.tables.mapped import likely_kind
from geodata.tables.reading import Reading
from memd_core.errors import InputError
from memd_core.scenario import Scenario


@dataclass
class Preview:
    """`result` is the scenario with the good rows in it, or None with the `problems` that prevent that."""

    reading: Reading | None = None
    result: Scenario | None = None
    bad_rows: list[BadRow] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class Upload:
    """Nothing here changes the page's scenario: the view applies `Preview.result`, or does not."""

    def __init__(self, source: str, content: bytes) -> None:
        self.source, self._file = source, TableFile(source, content, "points")
        self.choices = Choices()
        self.adding = False
        self.skipping = False
        self.filter_header: str | None = None
        # A question stays once answered, so that the answer can be changed.
        self.questions: dict[str, Question] = {}
        self._last: tuple[tuple[object, ...], Preview] | None = None
        try:
            self.kind: Kind = likely_kind(self._file.sheets(), source)
        except InputError:
            self.kind = "points"

    def set_kind(self, kind: Kind) -> None:
        self.kind, self.skipping = kind, False
        self.choices = Choices(encoding=self.choices.encoding, defaults=self.choices.defaults)
        self.questions = {name: question for name, question in self.questions.items() if name == "encoding"}

    def choose(self, name: str, value: Any) -> None:
        """Set one field of the choices. Another sheet or encoding has other headers."""
        cleared: dict[str, Any] = {"columns": {}, "where": ()} if name in ("sheet", "encoding") else {}
        self.choices = replace(self.choices, **cleared, **{name: value})

    def choose_column(self, key: str, header: str | None) -> None:
        self.choose("columns", {**self.choices.columns, key: header})

    def preview(self, base: Scenario) -> Preview:
        """Worked out again only when something has changed."""
        inputs = (base, self.kind, self.choices, self.adding)
        if self._last is None or self._last[0] != inputs:
            preview = Preview()
            try:
                self._fill(preview, base)
            except InputError as error:
                preview.problems = list(error.problems)
            if preview.reading is not None:
                self.questions |= preview.reading.findings.questions
            self._last = inputs, preview
        return self._last[1]

    def _fill(self, preview: Preview, base: Scenario) -> None:
        self._file.kind, self._file.choices = self.kind, self.choices
        imported = import_tables(base, [self._file], adding=self.adding)
        preview.result, preview.problems = imported.scenario, imported.problems
        if reading := imported.readings.get(self.kind):
            preview.reading, preview.bad_rows = reading, reading.findings.bad_rows
            preview.notices = reading.findings.all_notices() + imported.notices
            preview.problems += [reading.refusal[:1].upper() + reading.refusal[1:]] if reading.refusal else []
