"""What a running search tells its caller, and how the caller stops it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from memd_core.plan import Plan

Stage = Literal["charting", "compiling", "choosing", "routing", "proving"]


@dataclass(frozen=True)
class Progress:
    """`fraction` runs from 0 to 1 within a stage. `best` is the best checked plan so far, if any."""

    stage: Stage
    fraction: float
    best: Plan | None = None


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


def never() -> bool:
    """The stop rule of a search that nobody interrupts."""
    return False
