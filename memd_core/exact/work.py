"""The limit on the exact method's work. It counts steps, not time, so that the outcome is the same on any machine."""

from memd_core.progress import ShouldStop

_MOST_STEPS = 400_000
_STEPS_BETWEEN_CHECKS = 2_000


class OutOfWorkError(Exception):
    """The exact method ends here, with nothing proved."""


class Work:
    def __init__(self, should_stop: ShouldStop) -> None:
        self._should_stop = should_stop
        self.steps = 0
        self._next_check = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps >= self._next_check:
            self._next_check = self.steps + _STEPS_BETWEEN_CHECKS
            if self.steps > _MOST_STEPS or self._should_stop():
                raise OutOfWorkError
