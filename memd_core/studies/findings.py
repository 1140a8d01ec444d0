"""What each study found: numbers and plans, with no words. These records are saved, so their fields must stay."""

from dataclasses import dataclass
from typing import Literal

from memd_core.plan import Plan
from memd_core.scenario import Scenario
from memd_core.settings import with_settings
from memd_core.studies.closure import Harm
from memd_core.studies.comparison import same_orders
from memd_core.studies.extra_craft import ExtraCraft
from memd_core.studies.outage import Loss
from memd_core.studies.paper import GAMMA, SURGE
from memd_core.studies.stress import Stress
from memd_core.studies.sweeps.grid import plainest
from memd_core.studies.tipping import PortsLimit, RoutesLimit, Staircase

# A "surge" or "delay" plan adds a guard against that alone to the present settings.
Role = Literal["nominal", "present", "surge", "delay", "robust"]


@dataclass(frozen=True)
class Swept:
    """The study's plans are one for each combination, the last axis changing fastest."""

    axes: dict[str, tuple[int | float, ...]]
    staircase: Staircase | None = None


@dataclass(frozen=True)
class PortLosses:
    """Today's losses, the cheapest ports that survive any one, and the losses of the plan that was found for them.

    The study's plans are today's and that guarded plan.
    """

    losses: tuple[Loss, ...]
    cheapest: Staircase | None = None
    guarded: tuple[Loss, ...] = ()


@dataclass(frozen=True)
class Tested:
    """`results` go with the study's plans, least protected first. `lacking` has the status of any with no plan."""

    results: dict[Role, Stress]
    present: Role
    lacking: dict[Role, str]


@dataclass(frozen=True)
class Compared:
    """The names of the study's two plans, and the share of the points that each reaches within the standard."""

    names: tuple[str, str]
    reached: tuple[float, float] | None = None


@dataclass(frozen=True)
class MoreCraft:
    """The study's plans are for today's fleet, and then for each of these."""

    tried: tuple[ExtraCraft, ...]
    untried: int


@dataclass(frozen=True)
class Closure:
    """Positions in `closed_waters`. If there was no plan that serves all, `refused` is that search's status."""

    areas: tuple[int, ...]
    harm: Harm | None = None
    refused: str = ""


@dataclass(frozen=True)
class Closed:
    """The first closure is of all the waters that are asked about.

    The study's plans are the one for open water, and then for each closure that plan's routes and the best plan.
    """

    closures: tuple[Closure, ...]


@dataclass(frozen=True)
class Year:
    """Groups of months with the same closures. The study's plans are one for each group."""

    months: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class PlanRisks:
    """What every report says of its plan. `guarding` holds the cheapest ports that would survive the loss of one."""

    ports_limit: PortsLimit | None
    routes_limit: RoutesLimit
    losses: tuple[Loss, ...]
    guarding: Staircase


Findings = Swept | Staircase | PortLosses | Tested | Compared | MoreCraft | Closed | Year


@dataclass(frozen=True)
class StudyResult:
    """What a study found on one scenario, when `today` was the present plan.

    `key` names its kind, and is safe in a file name. `complete` is false while it runs and if it was stopped.
    """

    key: str
    scenario: Scenario
    findings: Findings
    plans: tuple[Plan | None, ...] = ()
    complete: bool = True
    today: Plan | None = None

    def is_current(self, scenario: Scenario, plan: Plan | None) -> bool:
        """The one rule for the page and the reports: a study is out of date once the problem or the plan changes."""
        same_plan = same_orders(self.today, plan) if self.today and plan else self.today is plan
        return same_plan and self.is_of(scenario)

    def is_of(self, scenario: Scenario) -> bool:
        """Whether it was run on this problem. A setting that has no effect, such as Γ with no surge, may differ."""
        own = self.scenario
        if own.uncertainty == scenario.uncertainty:
            return own == scenario
        # Γ does have an effect in a study that raises the surge, and the surge in one that raises Γ.
        varied = self.findings.axes if isinstance(self.findings, Swept) else ()
        raised = {key: 0 for key in (SURGE, GAMMA) if key in varied or isinstance(self.findings, Tested)}
        if raised and with_settings(own, raised) != with_settings(scenario, raised):
            return False
        return plainest(own) == plainest(scenario)
