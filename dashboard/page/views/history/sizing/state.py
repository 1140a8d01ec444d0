"""The question, the search that answers it, and what can be done with the answer. Knows nothing of Streamlit."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import ClassVar, Literal

from dashboard.api import sizing as api
from dashboard.api.saved_sizing import SavedSizing
from dashboard.page.jobs import AbandonedError, Job
from dashboard.page.state import PageState
from dashboard.page.views.history.editing import network_case
from dashboard.page.views.history.state import QUICK_S, Kept, choices_of, follows_plan, network_now, years_on_record
from dashboard.reports.history.sentences import incident_name
from dashboard.reports.sizing.tables import nearly_best
from memd_core.incidents import Incident
from memd_core.language import marked, tr
from memd_core.replay.network import with_network
from memd_core.replay.result import Replay, replay
from memd_core.scenario import Reserve, Scenario
from memd_core.sizing.appraisal import Appraisal
from memd_core.sizing.questions import usual_until
from memd_core.sizing.result import NetworkOption, Sizing, SizingQuestion

Aim = Literal["share", "budget", "cure"]
SOURCE = "sizing"


@dataclass(frozen=True)
class Origin:
    """What an answer was found for. `reserves` are as they were before any network was adopted.

    `digests` has the case that was sized, and each case made from it by adopting, with that network's investment.
    """

    is_cure: bool
    reserves: tuple[Reserve, ...]
    digests: dict[str, float | None]


@dataclass(eq=False)
class Proposal(Kept):
    """The network on show, and its replay of the whole record. Once the search has ended, a job appraises it."""

    sizing: Sizing
    option: NetworkOption
    whole: Replay
    job: Job[Appraisal] | None


@dataclass
class Sizer:
    """`picked` is the investment of the network that was picked from the curve."""

    SAVED_AS: ClassVar[str] = "sizing"

    is_open: bool = False
    aim: Aim = "share"
    percent: float = 90.0
    budget: float | None = None
    until: datetime | Literal["usual"] | None = "usual"
    picked: float | None = None
    saved: tuple[Origin, SavedSizing] | None = None

    job: Job[Sizing] | None = field(default=None, compare=False)
    sizing: Sizing | None = field(default=None, compare=False)
    origin: Origin | None = field(default=None, compare=False)
    failure: tuple[str, ...] = field(default=(), compare=False)
    # The case as a sizing takes it, with its digest. None while the plan that gives the network is being worked out.
    case: Scenario | None = field(default=None, compare=False)
    digest: str = field(default="", compare=False)
    is_wanted: bool = field(default=False, compare=False)
    is_compiling: bool = field(default=False, compare=False)
    asks_prices: bool = field(default=False, compare=False)
    clicks: int = field(default=0, compare=False)
    _inputs: tuple[object, ...] = ()
    _case_number: int | None = None
    _proposal: Proposal | None = None

    @property
    def is_current(self) -> bool:
        return self.origin is not None and self.digest in self.origin.digests

    @property
    def is_settled(self) -> bool:
        """Whether the answer is confirmed and is for the present case, and so may be adopted or exported."""
        return self.is_current and self.job is None and self.sizing is not None and self.sizing.is_final

    @property
    def option(self) -> NetworkOption | None:
        """The one picked, or else the one chosen. If the search chose none, the one that is nearly the best."""
        if self.sizing is None:
            return None
        picked = next((each for each in self.sizing.curve if each.investment == self.picked), None)
        return picked or self.sizing.chosen or (nearly_best(self.sizing) if self.sizing.is_final else None)

    @property
    def is_adopted(self) -> bool:
        option = self.option
        return bool(self.origin and option and self.origin.digests.get(self.digest) == option.investment)

    def answers(self, scenario: Scenario) -> bool:
        """Whether the answer is to the question as it now stands."""
        return self.is_current and self.sizing is not None and self.sizing.question == self.question(scenario)

    def aim_for(self, scenario: Scenario) -> Aim:
        """The aim that was chosen, if the case has the incidents for it."""
        return self.aim if self.aim in (aims := aims_of(scenario)) else aims[0]

    def question(self, scenario: Scenario) -> SizingQuestion:
        aim = self.aim_for(scenario)
        if aim == "cure":
            return SizingQuestion(0.0)
        until = self.until if self.until != "usual" and self.until in untils(scenario) else usual_until(scenario)
        return (
            SizingQuestion(None, self.budget, until)
            if aim == "budget"
            else SizingQuestion(self.percent / 100, None, until)
        )

    def open(self, scenario: Scenario, aim: Aim | None = None) -> None:
        """A cure has nothing to ask but the prices, so it starts at once if they are known."""
        self.is_open = True
        self.asks_prices = lacks_prices(scenario)
        self.failure = ()
        self.aim = aim or ("share" if self.aim == "cure" else self.aim)
        self.is_wanted = aim == "cure" and not self.asks_prices

    def want(self) -> None:
        """The search starts when the page is next drawn, by when a figure typed just before the click has arrived."""
        self.is_wanted = True

    def follow(self, state: PageState, wait_s: float | None = QUICK_S) -> None:
        """Keep up with the case, start a search if one is wanted, and take up its result. Called before drawing."""
        self._read_case(state)
        if self._case_number not in (None, state.case) and not (self.saved and self.digest in self.saved[0].digests):
            self._stop()
            self.is_open = False
            self.is_wanted = False
            self.sizing = None
            self.origin = None
            self.failure = ()
        self._case_number = state.case
        if self.case is not None and self.is_wanted:
            self._start(state, self.case)
        elif self.case is not None and self.is_open and not (self.sizing or self.job or self.failure):
            self._restore(state, self.case, wait_s)
        if (job := self.job) is not None:
            has_ended = not job.running
            self.sizing = job.latest
            if has_ended:
                self.job, self.failure = None, job.problems
            elif self.case is not None and not self.is_current:
                job.stop()

    def proposal(self, state: PageState, wait_s: float | None = QUICK_S) -> Proposal | None:
        sizing = self.sizing
        option = self.option
        last = self._proposal
        if sizing is None or option is None:
            return None
        if last is None or last.sizing is not sizing or last.option is not option:
            label = marked("Testing the network")
            job = state.start_job(lambda _: api.appraise(sizing, option), label) if sizing.is_final else None
            self._proposal = Proposal(sizing, option, replay(sizing.case, sizing.legs, network=option.network), job)
            if job is not None:
                job.wait(wait_s)
        return self._proposal

    def adopt(self, state: PageState, option: NetworkOption) -> None:
        """A plan would undo the network, so a case that follows its plan gives way to a copy with no points."""
        self._read_case(state)
        if not (self.is_settled and self.case and self.origin and self.saved and self.sizing):
            return
        if option not in self.sizing.curve:
            return
        adopted = with_network(self.case.changed(reserves=self.origin.reserves), option.network)
        self.origin = replace(self.origin, digests=self.origin.digests | {_digest(adopted): option.investment})
        self.saved, self.is_open = (self.origin, self.saved[1]), not self.origin.is_cure
        spill = choices_of(state).incident
        if follows_plan(state.scenario):
            state.open(adopted, tr("Adopt a network"))
            choices_of(state).select(incident=spill)
        else:
            state.attempt(SOURCE, tr("Adopt a network"), lambda _: adopted)

    def require(self, state: PageState, row: int) -> None:
        """Add a copy of this incident as a design incident, and size again."""
        self._read_case(state)
        incidents = state.scenario.incidents
        if not self.is_settled or design_id(incidents[row]) in incidents.row_of:
            return
        name = tr("{incident}, as a design spill", incident=incident_name(incidents[row]))
        added = incidents.spliced(
            len(incidents), [incidents[row].changed(id=design_id(incidents[row]), name=name, time=None)]
        )
        self.is_wanted = state.attempt(SOURCE, tr("Add a design spill"), lambda case: case.changed(incidents=added))

    def _read_case(self, state: PageState) -> None:
        inputs = state.scenario, state.current_plan, state.solving
        if self._inputs and all(now is before for now, before in zip(inputs, self._inputs, strict=True)):
            return
        self._inputs, self.case = inputs, state.scenario
        if follows_plan(state.scenario):
            network = None if state.solving else network_now(state)
            self.case = None if network is None else network_case(state.scenario, network)
        self.digest, self.failure = "" if self.case is None else _digest(self.case), ()

    def _stop(self) -> None:
        if self.job is not None:
            self.job.stop()
        self.job = None

    def _start(self, state: PageState, case: Scenario) -> None:
        question = self.question(case)
        search = state.search
        self.is_wanted = False
        if question.target is None and question.budget is None:
            self.failure = (tr("Give the budget first."),)
            return
        if all(each.price is None for each in case.classes):
            self.failure, self.asks_prices = (tr("Give the price of at least one class of craft first."),), True
            return
        self._stop()
        origin = self.origin = Origin(self.aim_for(case) == "cure", case.reserves, {self.digest: None})
        self.sizing = None
        self.picked = None
        self.failure = ()
        self.is_compiling = not api.is_compiled()

        def work(job: Job[Sizing]) -> Sizing:
            def report(fraction: float, best: Sizing | None) -> None:
                if fraction < api.CHARTING and job.should_stop():
                    raise AbandonedError
                job.report(fraction, marked("Searching for better networks") if best else None, best)

            if origin.is_cure:
                found = api.cure(case, on_progress=report, should_stop=job.should_stop)
            else:
                asked = {**question._asdict(), "seed": search.seed, "effort": search.effort}
                found = api.size(case, **asked, on_progress=report, should_stop=job.should_stop)
            # It is saved from here, since another view may be on show by now.
            if self.origin is origin:
                self.saved = origin, SavedSizing.of(found)
                state.save()
            return found

        self.job = state.start_job(work, marked("Preparing the search"))

    def _restore(self, state: PageState, case: Scenario, wait_s: float | None) -> None:
        if self.saved is not None and self.digest in self.saved[0].digests:
            self.origin, saved = self.saved
            sized = case.changed(reserves=self.origin.reserves)
            sized = api.design_case(sized) if self.origin.is_cure else sized
            self.job = state.start_job(lambda _: saved.restored(sized), marked("Opening the last sizing"))
            self.job.wait(wait_s)


def aims_of(scenario: Scenario) -> list[Aim]:
    years = scenario.incidents.years
    aims: list[Aim] = ["share", "budget"] if years.any() else []
    return aims if aims and years.all() else [*aims, "cure"]


def untils(scenario: Scenario) -> list[datetime | None]:
    """The times from which incidents can be held back, the latest first. None holds back nothing."""
    first, last = years_on_record(scenario.incidents)
    times = {datetime(year, 1, 1) for year in range(first + 1, last + 1)}
    return [None, *sorted(filter(None, times | {usual_until(scenario)}), reverse=True)]


def design_id(incident: Incident) -> str:
    """The id of the design incident that is copied from this one."""
    return f"design-{incident.id}"


def lacks_prices(scenario: Scenario) -> bool:
    return any(each.price is None for each in scenario.classes) or any(each.price is None for each in scenario.levels)


def _digest(case: Scenario) -> str:
    """The name is left out, since saving a case or changing the language may change it."""
    rest = case.model_dump_json(exclude={"name", "incidents"})
    return hashlib.sha256((rest + case.incidents.digest).encode()).hexdigest()
