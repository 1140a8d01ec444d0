"""What a sizing was asked, and what it found."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, NamedTuple

from memd_core.replay.legs import SortieLegs
from memd_core.replay.network import Network, with_network
from memd_core.replay.result import Period, Replay, Tally, replay
from memd_core.scenario import Scenario
from memd_core.sizing.prices import investment_of

DEFAULT_TARGET = 0.95
# `infeasible` is proved. `unknown` means that none was found, and nothing is proved.
Status = Literal["found", "infeasible", "unknown"]


class SizingQuestion(NamedTuple):
    """Just one of `target` and `budget` is given. Incidents from `until` on are held back for the test."""

    target: float | None = DEFAULT_TARGET
    budget: float | None = None
    until: datetime | None = None


class NetworkOption(NamedTuple):
    """A network, and how it does on the incidents used to choose and on those held back."""

    network: Network
    investment: float
    used: Tally
    tested: Tally | None

    def shares(self) -> dict[str, Any]:
        tested = None if self.tested is None else {"incidents": self.tested.incidents, "on_time": self.tested.share}
        return {"on_time": self.used.share, "tested": tested}


@dataclass(frozen=True, eq=False)
class Sizing:
    """`case` is the scenario as it was given, and `curve` runs from the cheapest option to the one that serves most.

    `most_on_time` is a number of the incidents used that no network can pass, and `obstacles` are the rows of the
    incidents that none can serve. Until `is_final`, the chosen network has not been confirmed by the plain rule.
    """

    case: Scenario
    legs: SortieLegs
    question: SizingQuestion
    status: Status
    chosen: NetworkOption | None
    curve: tuple[NetworkOption, ...]
    today: NetworkOption | None
    incidents: int
    most_on_time: int
    obstacles: tuple[int, ...]
    lower_bound: float | None = None
    seed: int = 0
    effort: float = 1.0
    seconds: float | None = None
    is_stopped: bool = False
    is_final: bool = True

    @property
    def is_cheapest(self) -> bool:
        """Whether it is proved that no network meets the target for less."""
        return self.chosen is not None and self.lower_bound is not None and self.chosen.investment <= self.lower_bound

    @cached_property
    def scenario(self) -> Scenario | None:
        """A copy of the case with the chosen network."""
        return None if self.chosen is None else with_network(self.case, self.chosen.network)

    def replay(self, network: Network, *, held_back: bool = False) -> Replay:
        """On the incidents used to choose, or on those held back."""
        until = self.question.until
        return replay(self.case, self.legs, Period(until, None) if held_back else Period(None, until), network=network)

    def judged(self, network: Network) -> NetworkOption:
        tested = None if self.question.until is None else self.replay(network, held_back=True).tally
        return NetworkOption(network, investment_of(self.case, network), self.replay(network).tally, tested)

    def to_data(self) -> dict[str, Any]:
        """As `memd size --json` prints it."""
        chosen = self.chosen
        return {
            "status": self.status,
            "investment": None if chosen is None else chosen.investment,
            **({"on_time": None, "tested": None} if chosen is None else chosen.shares()),
            "today": None if self.today is None else self.today.shares(),
            "lower_bound": self.lower_bound,
            "most_on_time": self.most_on_time / self.incidents if self.incidents else None,
            "obstacles": [self.case.incidents[row].id for row in self.obstacles],
            "curve": [{"investment": option.investment, **option.shares()} for option in self.curve],
            "scenario": None if self.scenario is None else self.scenario.model_dump(mode="json"),
        }
