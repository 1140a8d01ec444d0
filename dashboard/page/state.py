"""All that one browser tab knows, in one typed object. Knows nothing of Streamlit, so it is tested without it."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from dashboard import api
from dashboard.api.exporting import rechecked
from dashboard.api.solving import placement_problem
from dashboard.api.studies import Compared, StudyResult
from dashboard.page.baseline import Baseline, Settled, pin_label
from dashboard.page.jobs import AbandonedError, Job
from dashboard.page.preparing import prepare_for_moves, prepare_for_search
from dashboard.page.renaming import renamed_plan, renamed_study, same_problem
from dashboard.page.undo_stack import SearchOptions, UndoStack, UndoStep
from dashboard.page.view_states import ViewStates
from dashboard.reports.exports.file_notes import outdated_sentence
from dashboard.reports.summary import STAGE_LABELS, site_title, with_display_names
from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.model.deliveries import deliveries_of
from memd_core.plan import Plan
from memd_core.progress import OnProgress, Progress
from memd_core.replay.network import states_stocks
from memd_core.scenario import Reserve, Scenario

Result = TypeVar("Result")
Memory = TypeVar("Memory")


class LibraryLink(NamedTuple):
    """The saved scenario that the working one came from, and its revision at that time."""

    name: str
    revision: str


@dataclass(frozen=True)
class Refusal:
    """Why the last change was not made. `source` names the control, so that the reason shows beside it."""

    source: str
    problems: tuple[str, ...]


class PageState:
    """The inputs with their undo stack, the plan that follows them, and what each view keeps.

    `watched` says whether the tab is still open. `on_change` is told of every change worth saving, from a
    study's thread too, but never while a step is half made. What it keeps must stay as it is, so `pinned` and `studies`
    are replaced and never changed in place. `replacements` counts the steps that put one case in the place of another.
    """

    def __init__(
        self,
        scenario: Scenario,
        search: SearchOptions | None = None,
        library: LibraryLink | None = None,
        *,
        watched: Callable[[], bool] = lambda: True,
        on_change: Callable[["PageState"], None] = lambda state: None,
    ) -> None:
        self.undo_stack = UndoStack(UndoStep(scenario, search or SearchOptions(), ""))
        self.revision = 0
        self.replacements = 0
        self.plan: Plan | None = None
        self.previous_plan: Plan | None = None
        self.job: Job[Plan] | None = None
        self.collected: Plan | None = None
        self.failure: tuple[str, ...] = ()
        self.refusal: Refusal | None = None
        self.warnings: list[str] = []
        self.pinned: dict[str, Plan] = {}
        self.compared_pin: str | None = None
        self.studies: dict[str, StudyResult] = {}
        self.views = ViewStates()
        self._case_notice = ""
        self._links: dict[int, LibraryLink | None] = {0: library}
        self._settled = Settled()
        self._changing = threading.RLock()
        self._watched = watched
        self._on_change = on_change

    @property
    def scenario(self) -> Scenario:
        return self.undo_stack.now.scenario

    @property
    def search(self) -> SearchOptions:
        return self.undo_stack.now.search

    @property
    def case(self) -> int:
        """A number that is new for each case opened, and stays the same through edits."""
        return self.undo_stack.now.case

    @property
    def only_history(self) -> bool:
        """Whether the case has something to replay and nothing to plan for."""
        return not self.scenario.points and (bool(self.scenario.incidents) or states_stocks(self.scenario))

    @property
    def plan_is_current(self) -> bool:
        """Whether `plan` answers the present inputs. That answer may be that there is no plan."""
        return self.plan is not None and self.plan.scenario == self.scenario

    @property
    def current_plan(self) -> Plan | None:
        """Ports and routes for the present inputs, or None: the only plan fit to export or study."""
        return self.plan if self.plan is not None and self.plan.found and self.plan_is_current else None

    @property
    def comparable_pins(self) -> list[str]:
        return [name for name, plan in self.pinned.items() if plan.scenario.currency == self.scenario.currency]

    @property
    def baseline(self) -> Baseline | None:
        """What to compare the current plan's figures with."""
        if self.current_plan is None:
            return None
        if self.compared_pin is not None and self.compared_pin in self.comparable_pins:
            sentence = tr("Compared with {pin}.", pin=pin_label(self.compared_pin))
            return Baseline(self.pinned[self.compared_pin], sentence)
        return self._settled.baseline(self.scenario)

    @property
    def solving(self) -> bool:
        """Whether `plan` may yet change by itself."""
        return self.job is not None

    @property
    def provisional(self) -> bool:
        """Whether `plan` is the plain one that stands in until the search is compiled and has a plan of its own."""
        plan = self.plan
        return self.solving and plan is not None and plan.found and plan.search.stopped and not plan.search.work

    @property
    def library(self) -> LibraryLink | None:
        return self._links[self.case]

    @library.setter
    def library(self, link: LibraryLink | None) -> None:
        self._links[self.case] = link
        self.save()

    def memory(self, kind: type[Memory]) -> Memory:
        """This tab's one instance of a view's own dataclass, made on first use. It outlives the view's widgets."""
        return self.views.of(kind)

    def save(self) -> None:
        """Keep whatever has changed, such as a view's choices."""
        with self._changing:
            self._on_change(self)

    def apply(self, scenario: Scenario, label: str) -> None:
        """Make an edit that can be undone, and re-solve. On InputError nothing has changed."""
        if scenario != self.scenario:
            self.require_usable(scenario)
            self._add(replace(self.undo_stack.now, scenario=scenario, label=label, plan=None))

    def attempt(self, source: str, label: str, edit: Callable[[Scenario], Scenario]) -> bool:
        """`apply` an edit, or keep the reason against it in `refusal`."""
        self.refusal = None
        try:
            self.apply(edit(self.scenario), label)
        except InputError as error:
            self.refusal = Refusal(source, error.problems)
        return self.refusal is None

    def open(
        self, scenario: Scenario, label: str, library: LibraryLink | None = None, plan: Plan | None = None
    ) -> None:
        """As `apply`, for another case altogether: the map moves to it, and no figure is compared with the last.

        A `plan` for it, if valid, is shown as it is instead of solving.
        """
        self.require_usable(scenario)
        case = max(self._links) + 1
        self._links[case] = library
        self._add(UndoStep(scenario, self.search, label, case))
        if plan is not None:
            self.solve(known=plan)

    def adopt(self, plan: Plan) -> None:
        """Take up a study's plan with its settings. As it may bring older sites, it replaces a case."""
        with self._changing:
            self.collect()
            if plan.scenario != self.scenario:
                self.replacements += 1
            is_adopted = self.attempt("what-if", tr("Use a plan from a study"), lambda _: plan.scenario)
        if is_adopted:
            self.solve(known=plan)
        elif self.refusal is not None:
            self.warnings += self.refusal.problems

    def note_on_case(self, notice: str) -> None:
        """Show it among the warnings until it is dismissed, or another case takes the place of this one."""
        self._case_notice = notice
        self.warnings.append(notice)

    def set_search(self, search: SearchOptions, label: str) -> None:
        if search != self.search:
            self._add(replace(self.undo_stack.now, search=search, label=label, plan=None))

    def undo(self) -> None:
        self._move(self.undo_stack.undo, "Undo")

    def redo(self) -> None:
        self._move(self.undo_stack.redo, "Redo")

    def pin(self, plan: Plan | None = None) -> str | None:
        """Keep a plan, by default the current one, for comparing. Gives the name that it is kept under."""
        plan = plan or self.current_plan
        if plan is None:
            return None
        for name, pinned in self.pinned.items():
            if pinned == plan:
                return name
        number = len(self.pinned) + 1
        while f"Pin {number}" in self.pinned:
            number += 1
        self.pinned = {**self.pinned, f"Pin {number}": plan}
        self.save()
        return f"Pin {number}"

    def unpin(self, name: str) -> None:
        self.pinned = {key: plan for key, plan in self.pinned.items() if key != name}
        comparison = self.studies.get("comparison")
        if comparison and isinstance(comparison.findings, Compared) and name in comparison.findings.names:
            self.drop_study("comparison")
        self.compare_with(self.compared_pin)

    def compare_with(self, pin: str | None) -> None:
        """Compare the figures with this pinned plan, or else with the last settled one."""
        self.compared_pin = pin if pin in self.pinned else None
        self.save()

    def keep_study(self, study: StudyResult) -> None:
        """File a study, for the report and for the next session."""
        with self._changing:
            study = renamed_study(study, self.scenario)
            if study != self.studies.get(study.key):
                self.studies = {**self.studies, study.key: study}
        self.save()

    def drop_study(self, key: str) -> None:
        with self._changing:
            self.studies = {other: study for other, study in self.studies.items() if other != key}
        self.save()

    def start_job(self, work: Callable[[Job[Result]], Result], label: str) -> Job[Result]:
        """Run work in the background for as long as this tab stays open."""
        return Job(work, label, self._watched)

    def solve(self, *, afresh: bool = False, known: Plan | None = None) -> None:
        """Search for the present inputs, from the last plan unless `afresh`. Any older run is dropped.

        A `known` plan from a file spares the search if it passes the model's check.
        """
        if self.only_history:
            self._drop_job()
            self.plan = None
            return
        scenario, search = self.scenario, self.search
        last = self.plan if self.plan is not None and self.plan.found else self.previous_plan

        def work(job: Job[Plan]) -> Plan:
            if known is not None and known.scenario == scenario:
                with suppress(InputError):
                    checked = rechecked(known)
                    # A plan that was made with earlier sea routes gains a notice that says so.
                    return checked if outdated_sentence(checked) else known
            prepare_for_search()
            return api.solve(
                scenario,
                seed=search.seed,
                effort=search.effort,
                algorithm=search.algorithm,
                start=None if afresh else last,
                on_progress=self._reporting_to(job),
                should_stop=job.should_stop,
            )

        self._run(work, marked("Starting the solver"))

    def prove(self) -> None:
        """Bound how far the current plan can be from the best possible."""
        if (plan := self.current_plan) is not None:
            self._run(
                lambda job: api.prove(plan, on_progress=self._reporting_to(job), should_stop=job.should_stop),
                STAGE_LABELS["proving"],
            )

    def collect(self) -> None:
        """Take up what the solver has found. Called once before drawing, so that a whole page shows one plan."""
        if self.job is None:
            return
        job = self.job
        ended = not job.running
        latest = job.latest
        if latest is not None and latest is not self.collected:
            # A site may have been renamed while the search ran.
            self.collected = latest
            self.plan = self._in_present_names(latest)
        if ended and latest is not None and self.scenario.distance.mode == "sea":
            prepare_for_moves()
        if ended:
            self.job = None
            self.failure = job.problems
            if job.result is not None and (job.result.found or not job.stopped):
                self.undo_stack.now.plan = self.plan
                self._settled.note_shown()
                self.save()

    def _in_present_names(self, plan: Plan) -> Plan:
        renamed = plan.scenario != self.scenario and same_problem(plan.scenario, self.scenario)
        return renamed_plan(plan, self.scenario) if renamed else plan

    def _run(self, work: Callable[[Job[Plan]], Plan], label: str) -> None:
        self._drop_job()
        self.job = self.start_job(work, label)

    def _reporting_to(self, job: Job[Plan]) -> OnProgress:
        def report(progress: Progress) -> None:
            # A run that a newer one replaced goes on charting, since the newer one will want the same waters.
            if progress.stage == "charting" and job is self.job and job.should_stop():
                raise AbandonedError
            job.report(progress.fraction, STAGE_LABELS[progress.stage], progress.best)

        return report

    def _drop_job(self) -> None:
        if self.job is not None:
            self.job.stop()
        self.job = self.collected = None
        self.failure = ()

    def _add(self, step: UndoStep) -> None:
        self._move(lambda: self.undo_stack.add(step), step.label)

    def _move(self, move: Callable[[], None], label: str) -> None:
        with self._changing:
            self.collect()
            before = self.undo_stack.now
            move()
            if self.undo_stack.now is not before:
                self._follow(self.undo_stack.now, before, label)

    def _follow(self, now: UndoStep, before: UndoStep, label: str) -> None:
        """Bring the plan, the pins and the studies into line with the step that is now the present one."""
        self.revision += 1
        self.refusal = None
        self.pinned = {name: self._in_present_names(plan) for name, plan in self.pinned.items()}
        self.studies = {key: renamed_study(study, now.scenario) for key, study in self.studies.items()}
        if now.case != before.case:
            self.replacements += 1
            if self._case_notice in self.warnings:
                self.warnings.remove(self._case_notice)
            self.plan = self.previous_plan = None
            self._settled = Settled()
            self._answer(now, before)
        elif now.search != before.search or not now.scenario.points or not same_problem(now.scenario, before.scenario):
            self._settled.note_change(label, before.plan)
            self.previous_plan = self.plan if self.plan is not None and self.plan.found else self.previous_plan
            self._answer(now, before)
        elif self.plan is not None and not self.plan.found:
            self._answer(now, before)  # There are no routes to keep, so solving again loses nothing.
        else:
            self.plan = self.plan and self._in_present_names(self.plan)
            now.plan = self.plan if before.plan is not None else None
        self.save()

    def _answer(self, now: UndoStep, before: UndoStep) -> None:
        if now.plan is not None:
            self._drop_job()
            self.plan = now.plan
            self._settled.note_shown()
        else:
            # Another seed or algorithm is asked for to see what it finds by itself.
            self.solve(afresh=replace(now.search, effort=1) != replace(before.search, effort=1))

    def require_usable(self, scenario: Scenario) -> None:
        """Raise InputError if `apply` would refuse the scenario."""
        deliveries_of(scenario)
        same_mode = scenario.distance.mode == self.scenario.distance.mode
        accepted = {(site.lon, site.lat) for site in self.scenario.sites} if same_mode else set()
        moved = [site for site in with_display_names(scenario).sites if (site.lon, site.lat) not in accepted]
        problems = [
            placement_problem(scenario, site_title(site), site.lon, site.lat, reserve=isinstance(site, Reserve))
            for site in moved
        ]
        if any(problems):
            raise InputError(*filter(None, problems))
