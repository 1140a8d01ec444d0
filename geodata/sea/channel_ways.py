"""The shortest ways from some sites to others when channels may be used as well as open water."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from geodata.sea.closed import Polygons
from geodata.sea.legs import NONE
from geodata.sea.network import Network, Sites, Stretch, joins_of
from geodata.sea.waterways import Waterway
from geodata.sphere import Floats
from memd_core.travel import Matrix

# A way that runs exactly along a channel in open water is on that channel, and keeps to its speed limit.
_ON_A_TIE = 1 - 2.0**-24


class BySea(NamedTuple):
    """Miles or hours by open water alone. The rows are the starts and then the gates."""

    to_gates: Matrix
    to_ends: Matrix


class Crossing(NamedTuple):
    """A step by open water, from a row of `BySea` to a gate, or to the end if that is NONE."""

    row: int
    gate: int


# A step to or from a channel is the node at which the site joins it.
Step = Crossing | Stretch | int


class ChannelWays:
    """The shortest ways from each start over the network, and then the best last step to each end.

    A way never passes through a third site, which may be joined both to the sea and to a river.
    """

    def __init__(
        self, waterways: Sequence[Waterway], starts: Sites, ends: Sites, closed: Polygons, to_gates: Matrix
    ) -> None:
        first_joins = joins_of(starts, waterways, closed)
        self._last_joins = first_joins if ends is starts else joins_of(ends, waterways, closed)
        self.network = network = Network(waterways, [*first_joins, *self._last_joins], closed)
        self._start_count = len(starts.vectors)
        size = len(network.places)
        self._stretches = [
            *network.stretches,
            *(each._replace(start=each.end, end=each.start) for each in reversed(network.stretches)),
        ]
        self._stretches += [Stretch(size + join.site, network.node[join.place], join.nm, NONE) for join in first_joins]
        self._exit_nodes = np.array([*network.gates, *(network.node[join.place] for join in self._last_joins)], int)
        self._limits = np.array([*(each.limit_kn for each in waterways), np.inf])[
            np.array([each.waterway for each in self._stretches], dtype=int)
        ]
        self._stretch_nm = np.array([each.nm for each in self._stretches])
        self._to_nodes = self._search(to_gates)
        # By start and gate. A way that comes to a gate by open water gains nothing by leaving it so.
        last_edges = self._edge[:, network.gates]
        self.comes_out = (last_edges != NONE) & (last_edges < len(self._stretches))

    def finish(self, nm: BySea) -> Matrix:
        """Choose the last steps, and give the miles. Of the gates, only those where a way `comes_out` are read."""
        self._exit = self._exits(self._to_nodes, nm.to_ends)
        return self._totals(nm, self._stretch_nm, speed_kn=1.0)

    def hours(self, by_sea: BySea, speed_kn: float) -> Matrix:
        """The sea's drift does not run up a channel."""
        return self._totals(by_sea, self._stretch_nm / np.minimum(self._limits, speed_kn), speed_kn)

    def slows(self, speed_kn: float) -> bool:
        """Whether any speed limit holds back a ship as fast as this."""
        return bool((self._limits < speed_kn).any())

    def steps(self, start: int, end: int) -> list[Step]:
        return list(self._steps_backwards(start, end))[::-1]

    def _steps_backwards(self, start: int, end: int) -> Iterator[Step]:
        way_out = int(self._exit[start, end])
        size = len(self.network.places)
        if way_out == NONE:
            yield Crossing(start, NONE)
            return
        node = int(self._exit_nodes[way_out])
        yield Crossing(self._start_count + way_out, NONE) if way_out < len(self.network.gates) else node
        while node < size:
            edge = int(self._edge[start, node])
            if edge >= len(self._stretches):
                yield Crossing(*divmod(edge - len(self._stretches), len(self.network.gates)))
            else:
                yield self._stretches[edge] if self._stretches[edge].start < size else node
            node = int(self._before[start, node])

    def _search(self, to_gates: Matrix) -> Matrix:
        """How far each node is from each start, and by which edge: a stretch, or after those a cell of `to_gates`.

        Bellman and Ford's method, for all starts at once. Taken in order along each line, it needs few rounds.
        """
        size = len(self.network.places)
        count = self._start_count
        gates = self.network.gates
        miles = np.full((size, count), np.inf)
        before, edges = np.full(miles.shape, size, dtype=np.int32), np.full(miles.shape, NONE, dtype=np.int32)
        cells = len(self._stretches) + np.arange(to_gates.size).reshape(to_gates.shape)
        miles[gates] = to_gates[:count].T
        edges[gates] = np.where(np.isfinite(to_gates[:count]), cells[:count], NONE).T
        weights = self._stretch_nm * np.where(np.isfinite(self._limits), _ON_A_TIE, 1)
        along = [(edge, each) for edge, each in enumerate(self._stretches) if each.start < size]
        for edge, (start, node, nm, _) in enumerate(self._stretches):
            if start >= size and nm < miles[node, start - size]:
                miles[node, start - size], edges[node, start - size] = nm, edge

        earlier = np.full_like(miles, np.nan)
        while not np.array_equal(miles, earlier):
            earlier = miles.copy()
            for edge, (tail, head, _, _) in along:
                through = miles[tail] + weights[edge]
                if (better := through < miles[head]).any():
                    miles[head, better], before[head, better], edges[head, better] = through[better], tail, edge
            for row, tail in enumerate(gates.tolist(), start=count):
                through = miles[tail] + to_gates[row, :, None]
                heads, starts = np.nonzero(through < miles[gates])
                at = gates[heads], starts
                miles[at], before[at], edges[at] = through[heads, starts], tail, cells[row, heads]
        self._before, self._edge = before.T, edges.T
        return miles.T

    def _exits(self, to_nodes: Matrix, to_ends: Matrix) -> np.ndarray:
        """For each way, the gate or else the join by which it leaves the network; NONE if it is better without."""
        best = to_ends[: self._start_count].copy()
        gate_count = len(self.network.gates)
        exits = np.full(best.shape, NONE, dtype=np.int32)
        for gate, node in enumerate(self.network.gates):
            rows = np.flatnonzero(self.comes_out[:, gate])
            through = to_nodes[rows, node, None] + to_ends[self._start_count + gate]
            better = through < best[rows]
            best[rows], exits[rows] = np.where(better, through, best[rows]), np.where(better, gate, exits[rows])
        for way_out, join in enumerate(self._last_joins, start=gate_count):
            through = to_nodes[:, self._exit_nodes[way_out]] + join.nm
            better = through < best[:, join.site]
            best[better, join.site], exits[better, join.site] = through[better], way_out
        return exits

    def _totals(self, by_sea: BySea, on_stretches: Floats, speed_kn: float) -> Matrix:
        size, gate_count = len(self.network.places), len(self.network.gates)
        on_edges = np.concatenate([on_stretches, by_sea.to_gates.ravel(), [0.0]])
        # One column more stands for the start. Each round doubles the number of edges that every node has summed.
        sums = np.pad(on_edges[self._edge], ((0, 0), (0, 1)))
        before = np.pad(self._before, ((0, 0), (0, 1)), constant_values=size)
        while (before < size).any():
            sums, before = sums + np.take_along_axis(sums, before, 1), np.take_along_axis(before, before, 1)

        totals = by_sea.to_ends[: self._start_count].copy()
        starts, ends = np.nonzero(self._exit != NONE)
        way_out = self._exit[starts, ends]
        last = np.array([0.0] * gate_count + [join.nm / speed_kn for join in self._last_joins])[way_out]
        by_gate = way_out < gate_count
        last[by_gate] = by_sea.to_ends[self._start_count + way_out[by_gate], ends[by_gate]]
        totals[starts, ends] = sums[starts, self._exit_nodes[way_out]] + last
        return totals
