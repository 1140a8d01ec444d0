"""What the History view keeps, and the replay that follows the inputs. Knows nothing of Streamlit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np

from dashboard.api.history import replay_network, tracks_of
from dashboard.page.jobs import AbandonedError, Job
from dashboard.page.state import PageState
from dashboard.reports.history.layer import Track
from dashboard.reports.summary import STAGE_LABELS
from memd_core.errors import InputError
from memd_core.incidents import Incidents
from memd_core.language import language, marked
from memd_core.progress import Progress
from memd_core.replay.figures import ReserveUse, reserve_uses
from memd_core.replay.network import Network, network_of, network_of_plan, states_stocks
from memd_core.replay.result import Mask, Replay, Tally
from memd_core.scenario import Scenario

Made = TypeVar("Made")

# Work that ends within this time is shown by the same run of the page, with no progress bar.
QUICK_S = 0.4


@dataclass
class HistoryChoices:
    """The period on show, and the reserve or the incident that is open beside the map, by its id."""

    SAVED_AS: ClassVar[str] = "history"

    years: tuple[int, int] | None = None
    month: int | None = None
    reserve: str | None = field(default=None, compare=False)
    incident: str | None = field(default=None, compare=False)
    # While it is above 0, the next click on the map places a design spill. Each request has a new number.
    placing: int = field(default=0, compare=False)
    # The key of the positions that the map holds.
    held: str | None = field(default=None, compare=False)
    # How many times a bar of a chart has been clicked.
    clicks: int = field(default=0, compare=False)
    case: int | None = field(default=None, compare=False)

    def select(self, *, reserve: str | None = None, incident: str | None = None) -> None:
        self.reserve = reserve
        self.incident = incident
        self.placing = 0

    def in_years(self, incidents: Incidents) -> Mask:
        first, last = self.years or (0, 9999)
        return (incidents.years >= first) & (incidents.years <= last)

    def in_month(self, incidents: Incidents) -> Mask:
        return incidents.months == self.month if self.month else np.ones(len(incidents), bool)


def choices_of(state: PageState) -> HistoryChoices:
    """The tab's choices, without whatever an edit, an undo or another case has taken away."""
    choices, scenario = state.memory(HistoryChoices), state.scenario
    if choices.case not in (None, state.case):
        choices.years = choices.month = None
        choices.select()
    choices.case = state.case
    first, last = years_on_record(scenario.incidents)
    if choices.years and not first <= choices.years[0] <= choices.years[1] <= last:
        choices.years = None
    if choices.month not in range(1, 13) or not last:
        choices.month = None
    if choices.incident not in scenario.incidents.row_of:
        choices.incident = None
    if all(reserve.id != choices.reserve for reserve in scenario.reserves):
        choices.reserve = None
    return choices


def years_on_record(incidents: Incidents) -> tuple[int, int]:
    """The first and the last; both 0 if no incident has a date."""
    years = incidents.years[incidents.years > 0]
    return (int(years.min()), int(years.max())) if len(years) else (0, 0)


def follows_plan(scenario: Scenario) -> bool:
    """Whether the network is that of today's plan, and not one that the case states."""
    return bool(scenario.points) and not states_stocks(scenario)


def network_now(state: PageState) -> Network | None:
    """None while the plan that gives the network is being worked out. With no plan, nothing is open."""
    if not follows_plan(state.scenario):
        return network_of(state.scenario)
    if state.current_plan is not None:
        return network_of_plan(state.current_plan)
    return None if state.solving else {}


@dataclass(eq=False)
class Kept:
    _made: dict[Any, Any] = field(default_factory=dict, init=False)

    def kept(self, key: object, make: Callable[[], Made]) -> Made:
        """A chart, a table or some words, made once in each language. Most runs of the page change none of them."""
        if (key, language()) not in self._made:
            self._made[key, language()] = make()
        made: Made = self._made[key, language()]
        return made


@dataclass(eq=False)
class Shown(Kept):
    """A replay, narrowed to the period on show. `before` is the one that its figures are compared with."""

    replayed: Replay
    before: Replay | None
    period: tuple[tuple[int, int] | None, int | None]
    among: Mask

    @cached_property
    def tally(self) -> Tally:
        return self.tally_of(self.replayed)

    @cached_property
    def uses(self) -> list[ReserveUse]:
        return reserve_uses(self.replayed, self.among)

    def tally_of(self, replayed: Replay) -> Tally:
        return Tally.of(replayed.verdicts[replayed.is_counted & self.among])


@dataclass
class Replays:
    """The latest replay, and the job that is making the next. The last one stays on show meanwhile."""

    job: Job[Replay] | None = None
    latest: Replay | None = None
    is_current: bool = False
    failure: tuple[str, ...] = ()
    _before: Replay | None = None
    _asked: tuple[Scenario, Network] | None = None
    _case: int | None = None
    _shown: Shown | None = None

    def follow(self, state: PageState, wait_s: float | None = QUICK_S) -> None:
        """Start a replay if the inputs have changed, and take up its result. Called once before drawing."""
        scenario = state.scenario
        if self._case != state.case or not scenario.incidents:
            self._case = state.case
            self.latest = None
            self._before = None
            self.start_again()
        try:
            network = network_now(state)
        except InputError as error:
            self.start_again()
            self.failure = error.problems
            return
        if network is None or not scenario.incidents:
            self.start_again()
        elif self._asked != (scenario, network):
            self._start(state, network).wait(wait_s)
        if self.job is not None and not self.job.running:
            job, self.job = self.job, None
            self.failure = job.problems
            if job.result is not None:
                self._before = self.latest
                self.latest = job.result
                self.is_current = True

    def start_again(self) -> None:
        if self.job is not None:
            self.job.stop()
        self.job = None
        self._asked = None
        self.is_current = False
        self.failure = ()

    def shown(self, choices: HistoryChoices) -> Shown | None:
        if self.latest is None:
            return None
        period, incidents = (choices.years, choices.month), self.latest.scenario.incidents
        if self._shown is None or self._shown.replayed is not self.latest or self._shown.period != period:
            is_comparable = self._before is not None and self._before.scenario.incidents is incidents
            among = choices.in_years(incidents) & choices.in_month(incidents)
            self._shown = Shown(self.latest, self._before if is_comparable else None, period, among)
        return self._shown

    def _start(self, state: PageState, network: Network) -> Job[Replay]:
        scenario, older = state.scenario, None
        if self._asked is not None and _ways(*self._asked) == _ways(scenario, network):
            # The older job is charting the very ways that this one needs, so it goes on.
            older, self.job = self.job, None
        self.start_again()

        def work(job: Job[Replay]) -> Replay:
            def report(progress: Progress) -> None:
                if job.should_stop():
                    raise AbandonedError
                job.report(progress.fraction, STAGE_LABELS[progress.stage])

            while older is not None and not older.wait(0.05):
                if job.should_stop():
                    older.stop()
                job.report(older.fraction, older.label)
            return replay_network(scenario, network, on_progress=report)

        self._asked, self.job = (scenario, network), state.start_job(work, marked("Replaying the incidents"))
        return self.job


def _ways(scenario: Scenario, network: Network) -> tuple[object, ...]:
    """What the search for ways by sea depends on."""
    ports = [(scenario.reserves[row].lon, scenario.reserves[row].lat) for row in network]
    return ports, scenario.incidents, scenario.distance.mode, scenario.closed_waters, scenario.channels


@dataclass
class Tracks:
    """The ways of the selected incident's sorties. The first in a region takes seconds, so a job finds them."""

    job: Job[list[Track]] | None = None
    _asked: tuple[Replay, int] | None = None

    def of(self, state: PageState, replayed: Replay | None, row: int | None) -> list[Track]:
        if replayed is None or row is None:
            self.job = self._asked = None
            return []
        if self.job is None or self._asked != (replayed, row):
            self._asked = replayed, row
            self.job = state.start_job(lambda job: tracks_of(replayed, row), STAGE_LABELS["charting"])
            self.job.wait(QUICK_S / 2)
        return self.job.result or []
