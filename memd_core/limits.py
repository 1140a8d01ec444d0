"""The largest inputs accepted, and the slack that every comparison allows."""

import math

from memd_core.errors import InputError
from memd_core.language import tr

MAX_RESERVES = 200
MAX_POINTS = 2_000
MAX_INCIDENTS = 50_000
MAX_SORTIES = 2_000_000
MAX_SORTIES_OF_AN_INCIDENT = 10_000
MAX_LEVELS = 10
MAX_CLASSES = 9  # Besides the standard one
MAX_DELIVERIES = 10_000
MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_SWEEP_RUNS = 500
# Keeps every product of two amounts far from overflow.
MAX_AMOUNT = 1e12
MAX_EFFORT = 1_000_000
MAX_WORKERS = 61  # The most that Windows can wait on.

TOLERANCE = 1e-6
# What a long sum of floats can be off by, as a share of its size. It passes TOLERANCE in the tens of millions.
ROUNDING = 1e-13


def slack(amount: float) -> float:
    """Amounts of this size that differ by no more are equal."""
    return TOLERANCE + ROUNDING * abs(amount)


def or_infinite(limit: float | None) -> float:
    """A limit that is not set is infinite."""
    return math.inf if limit is None else limit


def check_effort(effort: float) -> None:
    if not 0 < effort <= MAX_EFFORT:
        raise InputError(
            tr("effort: must be above 0 and at most {most:,}, but is {given:g}.", most=MAX_EFFORT, given=effort)
        )


def check_seconds(seconds: float, name: str = "seconds") -> None:
    if not 0 < seconds < math.inf:
        raise InputError(tr("{name}: must be a finite number above 0, but is {given:g}.", name=name, given=seconds))


def check_workers(workers: int | None) -> None:
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(tr("workers: must be from 1 to {most}, but is {given}.", most=MAX_WORKERS, given=workers))


def check_search(seed: int, effort: float, seconds: float | None, workers: int | None) -> None:
    check_workers(workers)
    check_effort(effort)
    if seed < 0:
        raise InputError(tr("seed: must be 0 or more, but is {seed}.", seed=seed))
    if seconds is not None:
        check_seconds(seconds)
    if seconds is not None and effort != 1:
        raise InputError(tr("seconds and effort each set the length of the search. Give only one."))
