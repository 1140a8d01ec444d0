"""A tab's state as autosaved work, and back. Knows nothing of Streamlit."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from dashboard import api
from dashboard.api.studies import StudyResult
from dashboard.page.baseline import pin_label
from dashboard.page.state import LibraryLink, PageState
from dashboard.page.storage.attachments import attach, read_attachment
from dashboard.page.storage.autosave import WRITER, Autosave, Draft
from dashboard.page.undo_stack import SearchOptions
from dashboard.page.view_states import ViewStates
from memd_core.language import in_present_language, tr
from memd_core.plan import Plan
from memd_core.scenario import Scenario

_OPENING_PRESET = "bohai"


@dataclass
class Extras:
    """What a draft keeps beside its scenario. Each part is read by itself, so that a bad one costs no other."""

    search: SearchOptions = field(default_factory=SearchOptions)
    plan: Plan | None = None
    pinned: dict[str, Plan] = field(default_factory=dict)
    compared_pin: str | None = None
    studies: dict[str, tuple[StudyResult, str]] = field(default_factory=dict)
    views: dict[str, dict[str, Any]] = field(default_factory=dict)
    library: LibraryLink | None = None
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, draft: Draft) -> "Extras":
        extras = cls(library=LibraryLink(draft.saved_name, draft.saved_revision or "") if draft.saved_name else None)

        def read(kind: Any, data: Any, usual: Any, warning: str = "") -> Any:
            try:
                return usual if data is None else TypeAdapter(kind).validate_python(data)
            except ValidationError:
                if warning:
                    extras.warnings.append(warning)
                return usual

        saved = draft.extras.get
        extras.search = read(SearchOptions, saved("search"), extras.search)
        extras.plan = read(Plan, saved("plan"), None, tr("The scenario was restored, but its plan could not be read."))
        extras.compared_pin = read(str, saved("compared_pin"), None)
        extras.views = read(dict[str, dict[str, Any]], saved("views"), {})
        for name, data in read(dict[str, Any], saved("pinned"), {}, tr("The pinned plans could not be read.")).items():
            if plan := read(Plan, data, None, tr("The pinned plan “{name}” could not be read.", name=pin_label(name))):
                extras.pinned[name] = plan
        digests = read(dict[str, str], saved("studies"), {})
        for key, digest in digests.items():
            if study := read_attachment(digest, extras.plan):
                extras.studies[key] = study, digest
        if len(extras.studies) < len(digests):
            extras.warnings.append(tr("Some studies could not be read. Run them again in the What-if view."))
        return extras


def resumed(autosave: Autosave, watched: Callable[[], bool] = lambda: True) -> PageState:
    """The saved work, or else the built-in case, solving by itself and saved at each change."""
    draft = autosave.restored or Draft(scenario=api.load_scenario(_OPENING_PRESET))
    extras = Extras.of(draft)
    saver = _Saver(autosave, extras, watched)
    state = PageState(draft.scenario, extras.search, extras.library, watched=watched, on_change=saver.save)
    state.pinned, state.compared_pin = extras.pinned, extras.compared_pin
    state.studies = {key: study for key, (study, _) in extras.studies.items()}
    state.views = ViewStates(extras.views)
    state.warnings = [*autosave.notices, *extras.warnings]
    saver.start_from(state)
    state.solve(known=extras.plan)
    return state


class _Snapshot(NamedTuple):
    """What the tab's file should hold. The page replaces these values and never changes them in place."""

    scenario: Scenario
    search: SearchOptions
    library: LibraryLink | None
    plan: Plan | None
    pinned: dict[str, Plan]
    compared_pin: str | None
    studies: dict[str, StudyResult]
    views: dict[str, dict[str, Any]]
    replacements: int


class _Saver:
    """Takes a snapshot at each change, and writes it on another thread, so that a large case never holds up an edit."""

    def __init__(self, autosave: Autosave, restored: Extras, watched: Callable[[], bool]) -> None:
        self._autosave = autosave
        self._watched = watched
        self._restored_plan = restored.plan
        self._attached = restored.studies
        self._replacements = 0
        self._written: _Snapshot | None = None
        self._waiting: dict[int, Future[None]] = {}

    def start_from(self, state: PageState) -> None:
        """Merely reopening work must not make it count as the latest."""
        self._written = self._snapshot(state)

    def save(self, state: PageState) -> None:
        snapshot = self._snapshot(state)
        # A snapshot that still waits is needless now, unless it is the last of a case that was replaced.
        if waiting := self._waiting.get(snapshot.replacements):
            waiting.cancel()
        write = WRITER.submit(in_present_language(self._write), snapshot, self._watched(), state.warnings)
        self._waiting = {snapshot.replacements: write}

    def _snapshot(self, state: PageState) -> _Snapshot:
        # The restored plan stays in the file while it is being checked.
        plan = state.undo_stack.now.plan or (None if state.revision else self._restored_plan)
        return _Snapshot(
            scenario=state.scenario,
            search=state.search,
            library=state.library,
            plan=plan if plan is not None and plan.found else None,
            pinned=state.pinned,
            compared_pin=state.compared_pin,
            studies=state.studies,
            views=state.views.as_json(),
            replacements=state.replacements,
        )

    def _write(self, snapshot: _Snapshot, tab_is_open: bool, warnings: list[str]) -> None:
        try:
            if snapshot.replacements != self._replacements:
                self._autosave.set_aside()
                self._replacements = snapshot.replacements
            if snapshot != self._written:
                # A study that ends after its tab has closed must not outrank the work done since.
                self._autosave.save(self._draft(snapshot), as_latest=tab_is_open)
                self._written = snapshot
        except Exception as error:  # On this thread, nobody else would hear of it.
            warning = tr("Your work cannot be kept automatically. {cause}", cause=error)
            if warning not in warnings:
                warnings.append(warning)

    def _draft(self, snapshot: _Snapshot) -> Draft:
        known = self._attached
        self._attached = {
            key: known[key] if key in known and known[key][0] is study else (study, attach(study))
            for key, study in snapshot.studies.items()
        }
        return Draft(
            scenario=snapshot.scenario,
            saved_name=snapshot.library and snapshot.library.name,
            saved_revision=snapshot.library and snapshot.library.revision,
            extras={
                "search": snapshot.search,
                "plan": snapshot.plan,
                "pinned": snapshot.pinned,
                "compared_pin": snapshot.compared_pin,
                "studies": {key: digest for key, (_, digest) in self._attached.items()},
                "views": snapshot.views,
            },
        )
