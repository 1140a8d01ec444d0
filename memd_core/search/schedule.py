"""Spending a search's budget on colonies, in an order that does not depend on the workers."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle

from memd_core.progress import ShouldStop
from memd_core.search.follower import ColonyTask, Follower
from memd_core.search.workers import Claim, Workers

# Each colony sets out knowing the results of all but the last few before it. Because this lag is fixed and
# results are taken in order, the plan is the same on any number of workers, and none waits at a barrier.
_COLONIES_UNDER_WAY = 4
# Only for sizing the short first runs of a timed search.
_MOVES_A_SECOND = 250_000


class Schedule:
    """The budget is a number of moves or, if `seconds` is given, the time on the clock."""

    def __init__(self, workers: Workers, moves: int, seconds: float | None, should_stop: ShouldStop) -> None:
        self.moves = moves if seconds is None else max(1, round(seconds * _MOVES_A_SECOND * workers.workers))
        self.work = 0
        self.after_colony: Callable[[], None] = lambda: None
        self._workers = workers
        self._seconds = seconds
        self._should_stop = should_stop
        self._lag = _COLONIES_UNDER_WAY if seconds is None else workers.workers + (workers.workers > 1)
        self._began = time.monotonic()
        self._sent = 0
        self._under_way: deque[tuple[Follower, ColonyTask, Claim]] = deque()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def spent(self) -> float:
        """The share of the budget that is used, or promised to colonies under way."""
        return self._sent / self.moves if self._seconds is None else self.elapsed / self._seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Start-up is not counted as search time."""
        elapsed = self.elapsed
        yield
        self._began = time.monotonic() - elapsed

    def renew(self, moves: int) -> None:
        """Begin a further budget, of which nothing is spent. A timed search gets no more time."""
        self.moves, self._sent = moves, 0

    def enlarge(self, factor: float) -> None:
        """A timed search gets no more time."""
        if self._seconds is None:
            self.moves = round(self.moves * factor)

    def must_end(self) -> bool:
        """Whether the caller has said stop, or the time is up."""
        return self._should_stop() or (self._seconds is not None and self.elapsed >= self._seconds)

    def within(self, share: float) -> ShouldStop:
        """A rule that also stops once this share of a timed search has passed from now."""
        ends = self.spent + share
        return lambda: self.must_end() or self.spent > ends

    def screen(self, followers: Sequence[Follower], moves: int) -> None:
        """One short colony for each. These end even when the time is up, so that there is a plan to give."""
        for follower in followers:
            self._send(follower, moves, self._should_stop)
        self._drain(self._should_stop)

    def run(self, followers: Sequence[Follower], until: float) -> None:
        """Give the followers colonies in turn until this share of the budget is spent."""
        followers = [follower for follower in followers if follower.has_work]
        fair_share = max(1, round((until - self.spent) * self.moves / max(len(followers), 2)))
        for turn, follower in enumerate(cycle(followers)):
            if self.must_end() or (self.spent >= until and turn % len(followers) == 0):
                break
            self._send(follower, fair_share, self.must_end)
        self._drain(self.must_end)

    def _send(self, follower: Follower, most_moves: int, give_up: ShouldStop) -> None:
        if len(self._under_way) >= self._lag:
            self._take_oldest(give_up)
        while (task := follower.next_task(most_moves)) is None and self._under_way:
            self._take_oldest(give_up)
        if task is not None:
            self._sent += task.parameters.work
            self._under_way.append((follower, task, self._workers.send(task.input)))

    def _take_oldest(self, give_up: ShouldStop) -> None:
        follower, task, claim = self._under_way.popleft()
        result = claim(give_up)
        follower.take(task, result)
        if result is not None:
            self.work += task.parameters.work
            self.after_colony()

    def _drain(self, give_up: ShouldStop) -> None:
        while self._under_way:
            self._take_oldest(give_up)
