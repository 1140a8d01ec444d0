"""What each kind of study found, besides its plans, with no words: enough to word it again in another language."""

from dataclasses import dataclass
from typing import Literal

from memd_core.studies.closure import Harm
from memd_core.studies.extra_craft import ExtraCraft
from memd_core.studies.outage import Loss
from memd_core.studies.stress import Stress
from memd_core.studies.tipping import Staircase

Role = Literal["nominal", "present", "robust"]


@dataclass(frozen=True)
class Swept:
    """The study's plans are one for each combination, the last axis changing fastest."""

    axes: dict[str, tuple[int | float, ...]]
    staircase: Staircase | None = None


@dataclass(frozen=True)
class PortLosses:
    """Today's losses, the cheapest ports that survive any one, and the losses of the plan that was found for them."""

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
    """The two plans' names, as `comparison.plan_label` takes them."""

    names: tuple[str, str]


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
    """The first closes all the waters that are asked about."""

    closures: tuple[Closure, ...]


Findings = Swept | Staircase | PortLosses | Tested | Compared | MoreCraft | Closed
