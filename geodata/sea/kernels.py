"""The compiled inner loops: lines of sight through the mesh, and A* from headland to headland.

They share one file because numba's disk cache notices changes only to the file of the function that is called.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from geodata.coast.rings import Ints
from geodata.sea.legs import GRAIN
from geodata.sea.mesh import SHORE, Mesh
from geodata.sphere import RADIUS_NM, Floats

Vector = tuple[float, float, float]

# The graph is built and stored in stretches of coast of this many vertices.
STRETCH = 2048
SOURCE = -1
DONE = -1

_kernel = njit(cache=True, nogil=True, no_cfunc_wrapper=True)
# Only kernels call these, and they compile in half the time without a way in from Python.
_step = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)


class Links(NamedTuple):
    """The graph. Headland v leads to `to[first[k]:last[k]]`, sharpest turn first.

    k is 2v for a ship with the land to starboard, and 2v + 1 for one with the land to port.
    """

    first: Ints
    last: Ints
    to: Ints
    loaded: NDArray[np.bool_]


class Labels(NamedTuple):
    """A search under way, by vertex. The first `count[0]` entries of `reached` are the vertices with a label."""

    miles: Floats
    parent: Ints
    settled: NDArray[np.bool_]
    reached: Ints
    count: Ints


class Sights(NamedTuple):
    """Site s sees `headlands[starts[s]:starts[s + 1]]`, at these distances."""

    starts: Ints
    headlands: Ints
    miles: Floats


@_step
def _at(vectors: Floats, row: int) -> Vector:
    return vectors[row, 0], vectors[row, 1], vectors[row, 2]


@_step
def _normal(a: Vector, b: Vector) -> Vector:
    """Points to the left of the line from a to b. Subtracting first keeps it accurate for neighbours."""
    x, y, z = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    return a[1] * z - a[2] * y, a[2] * x - a[0] * z, a[0] * y - a[1] * x


@_step
def _left(normal: Vector, on_line: Vector, place: Vector) -> float:
    """Positive to the left of the line, negative to the right."""
    return (
        normal[0] * (place[0] - on_line[0]) + normal[1] * (place[1] - on_line[1]) + normal[2] * (place[2] - on_line[2])
    )


@_step
def _miles(a: Vector, b: Vector) -> float:
    x, y, z = a[0] - b[0], a[1] - b[1], a[2] - b[2]
    half_chord = math.sqrt(x * x + y * y + z * z) / 2
    return np.ceil(2 * RADIUS_NM / GRAIN * math.asin(half_chord if half_chord < 1 else 1.0)) * GRAIN


@_step
def _next_side(side: int) -> int:
    return side - 2 if side % 3 == 2 else side + 1


@_kernel
def walk(mesh: Mesh, triangle: int, starts: Floats, ends: Floats, arrived: Ints) -> None:
    """From `starts[0]` in its triangle straight to each end: the triangle reached, or SHORE if land is in the way."""
    vectors, origin, across = mesh.vectors, mesh.origin, mesh.across
    start = _at(starts, 0)
    for row in range(len(ends)):
        end = _at(ends, row)
        line = _normal(start, end)
        side, tried = 3 * triangle, 0
        while side != SHORE and tried < 3:
            right, left = _at(vectors, origin[side]), _at(vectors, origin[_next_side(side)])
            if _left(line, start, right) < 0 <= _left(line, start, left):
                if _left(_normal(right, left), right, end) >= 0:
                    break
                side, tried = across[side], 0
                if side == SHORE:
                    break
            side, tried = _next_side(side), tried + 1
        arrived[row] = SHORE if side == SHORE else side // 3


@_step
def _grazes(vectors: Floats, eye: Vector, vertex: int, before: int, after: int) -> bool:
    """Whether the line from the eye to a vertex leaves `before` and `after` on one side."""
    if vertex == before or vertex == after:  # noqa: SIM109 - a tuple compiles slowly
        return True
    line = _normal(eye, _at(vectors, vertex))
    return _left(line, eye, _at(vectors, before)) * _left(line, eye, _at(vectors, after)) >= 0


@_kernel
def look(mesh: Mesh, eyes: Floats, sides: Ints, from_shore: bool, windows: Ints, seen: Ints, ends: Ints) -> int:
    """List the headlands that each eye sees and could sail round, and return how many there are in all.

    An eye is in the triangle of its side or, `from_shore`, at that side's first vertex. Its list ends at `ends[eye]`;
    what does not fit in `seen` is only counted. This is triangular expansion: a window is a side, seen between the
    rays through two vertices, and the vertex behind that side either splits the window or passes it on.
    """
    vectors, following, preceding, origin, across, _ = mesh
    count = 0
    for row in range(len(eyes)):
        eye, side = _at(eyes, row), sides[row]
        before, after = preceding[origin[side]], following[origin[side]]

        opened = 0
        while side != SHORE and (from_shore or opened < 3):
            side = _next_side(side)
            windows[opened, 0], windows[opened, 1], windows[opened, 2] = side, origin[side], origin[_next_side(side)]
            opened += 1
            if from_shore:
                side = across[_next_side(side)]
        for window in range(opened + from_shore):
            vertex = windows[window, 1] if window < opened else before
            usable = not from_shore or _grazes(vectors, eye, vertex, before, after)
            if usable and _grazes(vectors, eye, vertex, preceding[vertex], following[vertex]):
                seen[count if count < len(seen) else 0] = vertex
                count += 1

        while opened:
            opened -= 1
            side, right, left = across[windows[opened, 0]], windows[opened, 1], windows[opened, 2]
            while side != SHORE:
                right_side = _next_side(side)
                left_side = _next_side(right_side)
                vertex = origin[left_side]
                ray = _normal(eye, _at(vectors, vertex))
                if _left(ray, eye, _at(vectors, origin[right_side])) > 0 > _left(ray, eye, _at(vectors, origin[side])):
                    break  # The rays meet again in this triangle, at the antipode.
                if _left(ray, eye, _at(vectors, right)) >= 0:
                    side = across[left_side]
                    continue
                if _left(ray, eye, _at(vectors, left)) > 0:
                    usable = not from_shore or _grazes(vectors, eye, vertex, before, after)
                    if usable and _grazes(vectors, eye, vertex, preceding[vertex], following[vertex]):
                        seen[count if count < len(seen) else 0] = vertex
                        count += 1
                    # No shortest path leaves a headland straight out to sea, so windows that face there are dropped.
                    if usable or _grazes(vectors, eye, left, before, after):
                        windows[opened, 0], windows[opened, 1], windows[opened, 2] = left_side, vertex, left
                        opened += 1
                    if not (usable or _grazes(vectors, eye, right, before, after)):
                        break
                    left = vertex
                side = across[right_side]
        ends[row] = count
    return count


@_step
def _approach(
    vectors: Floats, source: Vector, parent: int, headland: int, before: int, after: int
) -> tuple[Vector, bool]:
    """From the ship's line into a headland towards the land, the only way a shortest path turns; and if that is port."""
    here = _at(vectors, headland)
    x, y, z = line = _normal(source if parent == SOURCE else _at(vectors, parent), here)
    if _left(line, here, _at(vectors, before)) + _left(line, here, _at(vectors, after)) > 0:
        return line, True
    return (-x, -y, -z), False


@_step
def _still_to_go(place: Vector, aim: Vector, spread_nm: float) -> float:
    # Slightly short, so that rounding can never make it overestimate.
    miles = _miles(place, aim) - spread_nm
    return 0.9999 * miles if miles > 0 else 0.0


@_kernel
def advance(
    mesh: Mesh, links: Links, labels: Labels, ends: Floats, spread_nm: float, bound: float
) -> tuple[int, float]:
    """Go on with A* from `ends[0]` towards anywhere within `spread_nm` of `ends[1]`.

    Returns a stretch whose links must be loaded first, or DONE; and a length below which every path has been found.
    """
    vectors, following, preceding = mesh.vectors, mesh.following, mesh.preceding
    first, last, to, loaded = links
    miles, parent, settled, reached, count = labels
    source, aim = _at(ends, 0), _at(ends, 1)
    queue = [(math.inf, 0)]
    for row in range(count[0]):
        here = np.int64(reached[row])
        if not settled[here]:
            heapq.heappush(queue, (miles[here] + _still_to_go(_at(vectors, here), aim, spread_nm), here))

    while True:
        estimate, here = heapq.heappop(queue)
        if estimate > bound or estimate == math.inf:
            return DONE, estimate
        if settled[here]:
            continue
        if not loaded[here // STRETCH]:
            return here // STRETCH, estimate
        settled[here] = True
        place = _at(vectors, here)
        landward, to_port = _approach(vectors, source, parent[here], here, preceding[here], following[here])
        for link in range(first[2 * here + to_port], last[2 * here + to_port]):
            there = np.int64(to[link])
            beyond = _at(vectors, there)
            if _left(landward, place, beyond) <= 0:
                break
            if settled[there]:
                continue
            sailed = miles[here] + _miles(place, beyond)
            if sailed < miles[there]:
                if miles[there] == math.inf:
                    reached[count[0]] = there
                    count[0] += 1
                miles[there], parent[there] = sailed, here
                heapq.heappush(queue, (sailed + _still_to_go(beyond, aim, spread_nm), there))


@_kernel
def arrive(
    mesh: Mesh, labels: Labels, sights: Sights, berths: Floats, source: int, targets: Ints, best: Floats, via: Ints
) -> None:
    """For each target, lower `best` to the shortest way found so far, and note its last headland in `via`."""
    vectors, following, preceding = mesh.vectors, mesh.following, mesh.preceding
    miles, parent = labels.miles, labels.parent
    starts, headlands, last_miles = sights
    start = _at(berths, source)
    for row in range(len(targets)):
        target = targets[row]
        for sight in range(starts[target], starts[target + 1]):
            here = headlands[sight]
            sailed = miles[here] + last_miles[sight]
            if sailed < best[target]:
                landward, _ = _approach(vectors, start, parent[here], here, preceding[here], following[here])
                if _left(landward, _at(vectors, here), _at(berths, target)) > 0:
                    best[target], via[target] = sailed, here
