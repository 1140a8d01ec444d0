"""The shortest ways from one berth to many."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from geodata.coast.rings import Ints
from geodata.sea import uncompiled
from geodata.sea.legs import NONE
from geodata.sea.mesh import Mesh
from geodata.sea.wavefront import SOURCE, Course, Labels, Targets, advance
from geodata.sphere import Floats, arc_nm, unit
from memd_core.worker_pool import available_cores

# How far each round looks. These set only the speed of a search, never its result.
_FIRST_DETOUR, _WIDENING, _SPARE_NM = 1.05, 1.3, 5.0
_SMALLEST_GROUP_NM, _GROUP_SHARE = 200.0, 0.3  # The share is of the distance to the group's farthest target.
_LONGER_THAN_ANY_NM = 50_000.0
# The compiled search runs in threads side by side; the Python round it does not, so more would gain little.
_MOST_THREADS = 4


class Tree(NamedTuple):
    """By target: the miles, and the last turn on the way. Turn 0 is the berth itself."""

    miles: Floats
    last_turn: Ints
    turns: Floats
    turn_before: Ints


class Navigator:
    """Holds the working space, which is as large as the world and serves one search at a time."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        size = len(self._mesh.vectors)
        self._first_in = np.zeros(len(self._mesh.origin) // 3, dtype=np.int32)
        self._labels = Labels(
            miles=np.full(size, np.inf),
            parent=np.zeros(size, dtype=np.int32),
            waiting=np.zeros(size, dtype=bool),
            reached=np.zeros(size, dtype=np.int32),
            reached_count=np.zeros(1, dtype=np.int32),
        )

    def serves(self, mesh: Mesh) -> bool:
        return mesh is self._mesh

    def tree(
        self,
        start: Floats,
        triangle: int,
        ends: Floats,
        triangles: Ints,
        on_round: Callable[[], None],
        *,
        within_nm: float = np.inf,
        compiled: bool = True,
    ) -> Tree:
        """The ends are in order of their triangles, and on the start's body of water. `on_round` may raise."""
        targets = Targets(ends, triangles, np.full(len(ends), np.inf), np.full_like(triangles, SOURCE), self._first_in)
        occupied, firsts = np.unique(triangles, return_index=True)
        try:
            self._first_in[occupied] = firsts + 1
            for _ in self._rounds(start, triangle, targets, min(within_nm, _LONGER_THAN_ANY_NM), compiled):
                on_round()
            targets.miles[targets.miles > within_nm] = np.inf
            return self._tree_of(start, targets)
        finally:
            self._first_in[occupied] = 0
            self._labels.miles[self._labels.reached[: self._labels.reached_count[0]]] = np.inf
            self._labels.reached_count[0] = 0

    def _rounds(
        self, start: Floats, triangle: int, targets: Targets, within_nm: float, compiled: bool
    ) -> Iterator[None]:
        """Search in rounds, each aimed at the farthest targets that remain, until every way is proved shortest."""
        pending = np.arange(len(targets.miles))
        if not compiled:
            pending = uncompiled.settle_in_sight(self._mesh, start, triangle, targets)
        direct_nm = arc_nm(start, targets.vectors)
        guesses = _FIRST_DETOUR * direct_nm + _SPARE_NM
        pending = pending[direct_nm[pending] <= within_nm]
        while len(pending):
            remaining, farthest = targets.vectors[pending], pending[np.argmax(direct_nm[pending])]
            group_nm = max(_SMALLEST_GROUP_NM, _GROUP_SHARE * direct_nm[farthest])
            in_group = arc_nm(targets.vectors[farthest], remaining) <= group_nm
            aim = unit(remaining[in_group].mean(axis=0))
            from_aim_nm = arc_nm(aim, remaining)
            spread_nm = float(from_aim_nm[in_group].max())
            lengths = np.minimum(targets.miles, guesses)[pending[in_group]]
            # A few long ways wait for a later round, which can then head straight for their targets.
            bound_nm = float(min(lengths[lengths <= 2 * np.median(lengths)].max(), within_nm))
            course = Course(tuple(start.tolist()), triangle, tuple(aim.tolist()), spread_nm, bound_nm)
            (advance if compiled else uncompiled.advance)(self._mesh, self._labels, targets, course)
            # A target outside the group is settled too, if going by way of it keeps within the bound.
            searched_nm = bound_nm - np.maximum(from_aim_nm - spread_nm, 0.0)
            too_short = guesses[pending] <= searched_nm
            guesses[pending[too_short]] = _WIDENING * searched_nm[too_short] + _SPARE_NM
            pending = pending[np.minimum(targets.miles[pending], within_nm) > searched_nm]
            yield

    def _tree_of(self, start: Floats, targets: Targets) -> Tree:
        """Only the headlands that lie on a way to a target."""
        parent = self._labels.parent
        used, tips = {SOURCE}, set(np.unique(targets.parent).tolist())
        while tips := tips - used:
            used |= tips
            tips = set(parent[list(tips)].tolist())
        vertices = np.array(sorted(used))
        return Tree(
            targets.miles,
            np.searchsorted(vertices, targets.parent).astype(np.int32),
            np.concatenate([start[None], self._mesh.vectors[vertices[1:]]]),
            np.concatenate([[NONE], np.searchsorted(vertices, parent[vertices[1:]])]).astype(np.int32),
        )


_idle: list[Navigator] = []


def search_threads() -> int:
    return min(available_cores(), _MOST_THREADS)


@contextmanager
def navigator(mesh: Mesh) -> Iterator[Navigator]:
    """One that no other thread is using. Each takes some 30 MB, so they are used again."""
    taken = None
    with suppress(IndexError):
        taken = _idle.pop()
    if taken is None or not taken.serves(mesh):
        taken = Navigator(mesh)
    try:
        yield taken
    finally:
        _idle.append(taken)
