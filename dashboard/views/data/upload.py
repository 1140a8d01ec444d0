"""A file on its way in: how the user wants it read, and what applying it would do. Knows nothing of Streamlit."""

from dataclasses import dataclass, field, replace
from typing import Any

from geodata.tables.choices import BadRow, Choices, Kind, Question
from geodata.tables.merging import with_readings
from geodata.tables.placing import misplaced
from geodata.tables.reading import Reading, likely_kind, read_table
from geodata.tables.sheet import Sheet
from geodata.tables.sources.opening import open_sheets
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
        self.source, self._content = source, content
        self.choices = Choices()
        self.adding = False
        self.skipping = False
        self.filter_header: str | None = None
        # A question stays once answered, so that the answer can be changed.
        self.questions: dict[str, Question] = {}
        self._opened: tuple[str | None, list[Sheet]] | None = None
        self._last: tuple[tuple[object, ...], Preview] | None = None
        try:
            self.kind: Kind = likely_kind(self.sheets(), source)
        except InputError:
            self.kind = "points"

    def sheets(self) -> list[Sheet]:
        if self._opened is None or self._opened[0] != self.choices.encoding:
            self._opened = self.choices.encoding, open_sheets(self._content, self.source, self.choices.encoding)
        return self._opened[1]

    def set_kind(self, kind: Kind) -> None:
        self.kind, self.skipping = kind, False
        self.choices = Choices(encoding=self.choices.encoding, defaults=self.choices.defaults)
        self.questions = {name: question for name, question in self.questions.items() if name == "encoding"}

    def choose(self, name: str, value: Any) -> None:
        """Set one field of the choices. Another sheet or encoding has other headers."""
        cleared: dict[str, Any] = {"columns": {}, "where": {}} if name in ("sheet", "encoding") else {}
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
        reading = preview.reading = read_table(self.sheets(), self.kind, base, self.choices)
        preview.bad_rows, preview.notices = list(reading.findings.bad_rows), reading.findings.all_notices()
        if reading.refusal:
            raise InputError(reading.refusal[:1].upper() + reading.refusal[1:])
        present = getattr(base, self.kind) if self.adding else ()
        # A table of distances gives way to sea routes, which is what the positions must then suit.
        causes = misplaced(with_readings(base, [reading]).scenario, reading)
        for site_id in {site.id for site in present} & reading.lines.keys():
            causes[site_id] = f"duplicate id: the scenario already has “{site_id}”."
        preview.bad_rows = sorted([*preview.bad_rows, *(BadRow(reading.lines[key], causes[key]) for key in causes)])
        kept: list[Any] = [site for site in reading.sites if site.id not in causes]
        reading.sites = kept
        if not kept:
            raise InputError("No row can be used.")
        preview.result, notices = with_readings(base, [replace(reading, sites=[*present, *kept])])
        preview.notices += notices
