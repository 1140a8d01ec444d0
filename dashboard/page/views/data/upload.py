"""A file on its way in: how the user wants it read, and what applying it would do. Knows nothing of Streamlit."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.api.importing import TableFile, import_tables
from dashboard.page.views.data.narrowing import Narrowing, RowFilter
from geodata.tables.area import FilterArea
from geodata.tables.choices import BadRow, Choices, Kind, Question, RefusalError
from geodata.tables.declarations import LISTS, TABLES
from geodata.tables.incidents import spans_over_a_week
from geodata.tables.inheriting import is_preset, name_from
from geodata.tables.mapped import MappedTable, likely_kind, likely_table, map_table
from geodata.tables.phrases import capitalised, listed
from geodata.tables.reading import Reading
from geodata.tables.sheet import Sheet
from memd_core.errors import InputError
from memd_core.language import language, tr
from memd_core.scenario import Scenario
from memd_core.validation import located

# A case is named after the first of these that was imported.
SITE_KINDS: tuple[Kind, ...] = ("incidents", "points", "reserves")


@dataclass
class Preview:
    """`result` is the scenario with the good rows in it, or None with the `problems` that prevent that.

    `other_waters` says that the scenario's other list lies far from the one imported.
    """

    readings: dict[Kind, Reading]
    result: Scenario | None
    other_waters: bool
    problems: list[str]
    mapped: MappedTable | None = None
    notices: list[str] = field(default_factory=list)

    @property
    def bad_rows(self) -> list[BadRow]:
        return [row for reading in self.readings.values() for row in reading.findings.bad_rows]

    @property
    def count(self) -> str:
        """Such as "6 reserves, 40 points"."""
        return listed([self.readings[kind].count for kind in TABLES if kind in self.readings])

    def of_list(self, reading: Reading, sentence: str) -> str:
        """The sentence, under the name of its sheet if several are read."""
        return located(reading.sheet.name, sentence) if len(self.readings) > 1 else sentence


@dataclass(frozen=True)
class LastImport:
    """What the next file of the same case takes over. `sources` is empty if the user chose the `name`."""

    name: str
    sources: dict[Kind, str]
    area: FilterArea | None


@dataclass
class UploadedList:
    """One list of the file, and how the user wants it read."""

    file: TableFile
    choices: Choices = field(default_factory=Choices)
    # A question stays once answered, so that the answer can be changed.
    questions: dict[str, Question] = field(default_factory=dict)
    filters: list[RowFilter] = field(default_factory=list)

    @property
    def kind(self) -> Kind:
        return self.file.kind

    def choose(self, name: str, value: Any) -> None:
        """Set one field of the choices. Another sheet or encoding has other headers."""
        if name in ("sheet", "encoding"):
            self.choices = replace(self.choices, columns={})
            self.filters.clear()
        self.choices = replace(self.choices, **{name: value})

    def choose_column(self, key: str, header: str | None) -> None:
        self.choose("columns", {**self.choices.columns, key: header})


class Upload:
    """Nothing here changes the page's scenario: the view applies `Preview.result`, or does not.

    `held` has the sheet of each list, if the file holds several. They are then imported together, unless the user
    chooses one. The area applies to all the `lists`, and the other filters to the `main` one.
    """

    def __init__(self, source: str, content: bytes, last: LastImport | None = None) -> None:
        self.source = source
        self.narrowing = Narrowing()
        self.adding = False
        self.skipping = False
        self.dropping_other_waters = True
        self.typed_name = ""
        self.held: dict[Kind, str | None] = {}
        self.main = UploadedList(TableFile(source, content, "points"))
        self._earlier_sources = last.sources if last else {}
        self._earlier_area = last.area if last else None
        self._last: tuple[tuple[object, ...], Preview] | None = None
        self._found_too_long = False
        kind: Kind = "points"
        with suppress(InputError):
            self.held = _lists_held(self.main.file.sheets())
            kind = likely_kind(self.main.file.sheets(), source)
            if kind == "points" and spans_over_a_week(likely_table(self.main.file.sheets(), kind)):
                kind = "incidents"
        self.set_kinds(tuple(self.held) or (kind,))

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(each.kind for each in self.lists)

    @property
    def site_kinds(self) -> list[Kind]:
        return [kind for kind in self.kinds if kind != "classes"]

    def set_kinds(self, kinds: tuple[Kind, ...]) -> None:
        before = self.main
        choices = Choices(encoding=before.choices.encoding, defaults=before.choices.defaults, whole_ids=True)
        questions = {name: question for name, question in before.questions.items() if name == "encoding"}
        self.lists = [
            UploadedList(
                replace(before.file, kind=kind),
                replace(choices, sheet=self.held[kind] if len(kinds) > 1 else None),
                dict(questions),
            )
            for kind in kinds
        ]
        self.main = self.lists[kinds.index("points") if "points" in kinds else 0]
        self.skipping = False
        self.narrowing.gather = None
        self.narrowing.filters = self.main.filters

    def preview(self, base: Scenario) -> Preview:
        """Worked out again only when something has changed."""
        if self._last is None:
            self._take_earlier_area(base)
        choices = [self._choices_of(each) for each in self.lists]
        inputs = (base, self.kinds, choices, self.adding, self.dropping_other_waters, language())
        if self._last is None or self._last[0] != inputs:
            self._last = inputs, self._worked_out(base)
        return self._last[1]

    def name(self, base: Scenario) -> str:
        """The name that the case will have."""
        sources = self._naming_sources(base)
        if not sources:
            return self.typed_name.strip() or base.name
        return name_from([sources[kind] for kind in SITE_KINDS if kind in sources])

    def as_last(self, base: Scenario) -> LastImport:
        return LastImport(self.name(base), self._naming_sources(base), self._choices_of(self.main).within)

    def _take_earlier_area(self, base: Scenario) -> None:
        """A file that has no row in the last import's area is of other waters, and starts with no area."""
        area = self._earlier_area
        if area and not self.narrowing.area:
            with suppress(InputError):
                if area.holds(self.main.file.mapped(base).coordinates).any():
                    self.narrowing.on = True
                    self.narrowing.choose_area(lambda: area)

    def _choices_of(self, uploaded: UploadedList) -> Choices:
        if uploaded.kind == "classes":
            return uploaded.choices
        narrowed = self.narrowing.applied_to(uploaded.choices)
        return narrowed if uploaded is self.main else replace(uploaded.choices, within=narrowed.within)

    def _naming_sources(self, base: Scenario) -> dict[Kind, str]:
        """The files after which the case is named; none if it has the user's own name and stays the same case."""
        result = self.preview(base).result or base
        continues = self.adding or any(getattr(result, kind) for kind in SITE_KINDS if kind not in self.kinds)
        if self.typed_name.strip() or (continues and not (is_preset(base) or self._earlier_sources)):
            return {}
        earlier = self._earlier_sources if continues else {}
        own = dict.fromkeys(self.site_kinds, self.source)
        return own | earlier if self.adding else earlier | own

    def _worked_out(self, base: Scenario) -> Preview:
        for each in self.lists:
            each.file.choices = self._choices_of(each)
        files = [each.file for each in self.lists]
        far: list[Kind] = ["points", "incidents"] if "incidents" in self.kinds else ["incidents"]
        far = far if self.dropping_other_waters else []
        imported = import_tables(
            base, files, adding=self.adding, dropping_other_waters=self.dropping_other_waters, dropping_far=far
        )
        preview = Preview(imported.readings, imported.scenario, imported.other_waters, imported.problems)
        for each in self.lists:
            if reading := imported.readings.get(each.kind):
                self._take_findings(each, reading, preview)
        if self.main.kind in imported.readings:
            preview.mapped = self.main.file.mapped(base)
        if self._earlier_area and self.main.file.choices.within is self._earlier_area:
            preview.notices.insert(
                0, tr("The area of the last import is used. To read every row, switch off “Keep only some rows”.")
            )
        preview.notices += imported.notices
        return preview

    def _take_findings(self, uploaded: UploadedList, reading: Reading, preview: Preview) -> None:
        preview.notices += [preview.of_list(reading, notice) for notice in reading.findings.all_notices()]
        if reading.refusal:
            preview.problems.append(capitalised(preview.of_list(reading, reading.refusal)))
        answered = {
            name: question
            for name, question in uploaded.questions.items()
            if getattr(uploaded.choices, name) is not None
        }
        uploaded.questions = answered | {
            name: question._replace(text=preview.of_list(reading, question.text))
            for name, question in reading.findings.questions.items()
        }
        if reading.remedy == "narrower" and not self._found_too_long:
            self.narrowing.on = self._found_too_long = True


def _lists_held(sheets: list[Sheet]) -> dict[Kind, str | None]:
    """The sheet of each list, if there are several lists. None means that the user is asked, as another might fit."""
    if len(sheets) < 2:
        return {}
    found = {}
    for kind in LISTS:
        mapped = map_table(sheets, kind, (), Choices())
        name = mapped.sheet.name
        lacks_columns = isinstance(mapped.refusal, RefusalError) and mapped.refusal.remedy == "columns"
        if mapped.table.rows and not lacks_columns and (name == kind or likely_kind([mapped.sheet], name) == kind):
            found[kind] = mapped
    if len(found) < 2:
        return {}
    has_spare_sheets = len(found) < sum(bool(sheet.rows) for sheet in sheets)
    return {
        kind: each.sheet.name if not has_spare_sheets or each.sheet.name == kind or each.table.is_our_export else None
        for kind, each in found.items()
    }
