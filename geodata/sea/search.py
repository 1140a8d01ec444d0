"""The shortest ways from one site to many."""

import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from geodata.coast.rings import Ints, starts_of
from geodata.sea import kernels
from geodata.sea.berths import Berth
from geodata.sea.graph import Graph
from geodata.sea.kernels import DONE, SOURCE, Labels, Sights
from geodata.sea.legs import NONE, grained
from geodata.sea.mesh import SHORE, world_mesh
from geodata.sphere import RADIUS_NM, Floats, arc_nm

# Between antipodes no one great circle is the straight way.
_LONGEST_STRAIGHT_NM = np.pi * RADIUS_NM - 0.01


class Tree(NamedTuple):
    """The ways from one berth. Turn 0 is the berth itself. By target: the miles, and the last turn or NONE."""

    miles: Floats
    last_turn: Ints
    turns: Floats
    turn_before: Ints


class Harbours:
    """A set of berths, laid out for the kernels."""

    def __init__(self, berths: Sequence[Berth]) -> None:
        self.berths = berths
        self.vectors = np.array([berth.vector for berth in berths])
        self.bodies = np.array([berth.body for berth in berths])
        self.sights = Sights(
            starts_of(np.array([len(berth.headlands) for berth in berths])),
            np.concatenate([berth.headlands for berth in berths]),
            np.concatenate([berth.miles for berth in berths]),
        )


class Navigator:
    """Holds the graph and the working space, which all searches share, one at a time."""

    def __init__(self) -> None:
        self._mesh = world_mesh()
        self._graph = Graph(self._mesh)
        self._lock = threading.Lock()
        size = len(self._mesh.vectors)
        self._labels = Labels(
            miles=np.full(size, np.inf),
            parent=np.zeros(size, dtype=np.int32),
            settled=np.zeros(size, dtype=bool),
            reached=np.zeros(size, dtype=np.int32),
            count=np.zeros(1, dtype=np.int32),
        )

    def tree(self, harbours: Harbours, source: int, targets: Ints, on_stretch: Callable[[], None]) -> Tree:
        """`on_stretch` is called whenever the graph has grown, and may raise to abandon the search."""
        best, via = np.full(len(harbours.berths), np.inf), np.full(len(harbours.berths), SOURCE, dtype=np.int32)
        joined = targets[harbours.bodies[targets] == harbours.bodies[source]]
        start, ends = harbours.vectors[source : source + 1], harbours.vectors[joined]
        reached, straight_nm = np.empty_like(joined), arc_nm(start, ends)
        kernels.walk(self._mesh, harbours.berths[source].triangle, start, ends, reached)
        in_sight = (reached != SHORE) & (straight_nm < _LONGEST_STRAIGHT_NM)
        best[joined[in_sight]] = grained(straight_nm[in_sight])
        with self._lock:
            self._restart(harbours.berths[source])
            self._search(harbours, source, joined[~in_sight], best, via, on_stretch)
            return self._tree_of(start, best[targets], via[targets])

    def _restart(self, berth: Berth) -> None:
        miles, parent, settled, reached, count = self._labels
        labelled = reached[: count[0]]
        miles[labelled], settled[labelled] = np.inf, False
        count[0] = len(berth.headlands)
        reached[: count[0]] = berth.headlands
        miles[berth.headlands], parent[berth.headlands] = berth.miles, SOURCE

    def _search(
        self, harbours: Harbours, source: int, pending: Ints, best: Floats, via: Ints, on_stretch: Callable[[], None]
    ) -> None:
        """Widen the search in rounds, each aimed at the targets that remain, until every `best` is proved."""
        start, proved_nm = harbours.vectors[source], 0.0
        while len(pending):
            remaining = harbours.vectors[pending]
            aim = remaining[np.argmax((remaining * remaining.mean(axis=0)).sum(axis=1))]
            spread_nm = float(arc_nm(aim, remaining).max())
            unfound_nm = np.maximum(1.05 * arc_nm(start, remaining), 1.2 * proved_nm) + 5
            guesses = np.minimum(best[pending], unfound_nm)
            # A few far targets wait for a later round, which can then head straight for them.
            bound = float(guesses[guesses <= 2 * np.median(guesses)].max())
            while True:
                stretch, proved_nm = kernels.advance(
                    self._mesh, self._graph.links, self._labels, np.array([start, aim]), spread_nm, bound
                )
                if stretch == DONE:
                    break
                self._graph.load(stretch)
                on_stretch()
            kernels.arrive(self._mesh, self._labels, harbours.sights, harbours.vectors, source, pending, best, via)
            pending = pending[best[pending] > proved_nm]

    def _tree_of(self, start: Floats, miles: Floats, via: Ints) -> Tree:
        """Only the headlands that lie on a way to a target."""
        parent = self._labels.parent
        used, tips = {SOURCE}, set(via.tolist())
        while tips := tips - used:
            used |= tips
            tips = set(parent[list(tips)].tolist())
        vertices = np.array(sorted(used))
        return Tree(
            miles,
            np.where(np.isfinite(miles), np.searchsorted(vertices, via), NONE).astype(np.int32),
            np.concatenate([start, self._mesh.vectors[vertices[1:]]]),
            np.concatenate([[NONE], np.searchsorted(vertices, parent[vertices[1:]])]).astype(np.int32),
        )


@cache
def navigator() -> Navigator:
    return Navigator()
