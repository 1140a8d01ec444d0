"""The compiled search: any-angle A* over the mesh, from one berth to many.

A shortest path runs straight from headland to headland. From each headland that it reaches, the search looks only into
the shadow that the land casts behind it. It looks through windows: a window is a side of a triangle, seen between two
rays, and the vertex behind that side either splits the window or passes it on (triangular expansion).
"""

import heapq
import math
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from geodata.coast.rings import Ints
from geodata.sea.legs import GRAIN
from geodata.sea.mesh import SHORE, Mesh
from geodata.sphere import RADIUS_NM, Floats
from memd_core import references
from memd_core.kernel_cache import compiled_once
from memd_core.references import borrowed

Vector = tuple[float, float, float]
# The side, the right and left rays, and the lags at the side's right and left ends.
Window = tuple[int, Vector, Vector, float, float]
# Headlands by the least length of a way through them.
Queue = list[tuple[float, int]]

SOURCE = -1
# Between antipodes no one great circle is the straight way.
_HALF_WAY_ROUND_NM = math.pi * RADIUS_NM - 0.01
# No side spans 60°, so its arc is within 5% of its chord.
_TWICE_ARC_PER_CHORD = 2.1 * RADIUS_NM

# Only `advance` calls these, and without a way in from Python they compile in half the time.
_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
_step = njit(**_INTERNAL)
# The lists hold 64-bit integers, and numba's `int` leaves a 32-bit one as it is.
_index: Any = np.int64
_SOURCES = [
    Path(references.__file__),
    *(Path(__file__).parent / name for name in ("legs.py", "mesh.py", "../sphere.py")),
]


class Labels(NamedTuple):
    """By vertex: the shortest way found so far, where it last turned, and whether its shadow is still to be searched.

    `reached` lists the `reached_count[0]` vertices that have a label.
    """

    miles: Floats
    parent: Ints
    waiting: NDArray[np.bool_]
    reached: Ints
    reached_count: Ints


class Targets(NamedTuple):
    """In order of their triangles, each with its shortest way so far. `first_in[t]` is 1 + the first in t, or 0."""

    vectors: Floats
    triangles: Ints
    miles: Floats
    parent: Ints
    first_in: Ints


class Course(NamedTuple):
    """From a berth in its triangle to anywhere within `spread_nm` of `aim`, by ways no longer than `bound_nm`."""

    start: Vector
    triangle: int
    aim: Vector
    spread_nm: float
    bound_nm: float


@_step
def _at(vectors: Floats, row: int) -> Vector:
    return vectors[row, 0], vectors[row, 1], vectors[row, 2]


@_step
def _ray(a: Vector, b: Vector) -> Vector:
    """The line from a through b, as the normal on its left. Subtracting first keeps it accurate for neighbours."""
    x, y, z = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    return a[1] * z - a[2] * y, a[2] * x - a[0] * z, a[0] * y - a[1] * x


@_step
def _left_of(ray: Vector, on_ray: Vector, place: Vector) -> float:
    """Positive to the left, negative to the right."""
    return ray[0] * (place[0] - on_ray[0]) + ray[1] * (place[1] - on_ray[1]) + ray[2] * (place[2] - on_ray[2])


@_step
def _chord(a: Vector, b: Vector) -> float:
    x, y, z = a[0] - b[0], a[1] - b[1], a[2] - b[2]
    return math.sqrt(x * x + y * y + z * z)


@_step
def _miles(a: Vector, b: Vector) -> float:
    half = _chord(a, b) / 2
    return np.ceil(2 * RADIUS_NM / GRAIN * math.asin(half if half < 1 else 1.0)) * GRAIN


@_step
def _next_side(side: int) -> int:
    return side - 2 if side % 3 == 2 else side + 1


@_step
def _still_to_go(course: Course, place: Vector) -> float:
    """Never more than the miles to the nearest target: the start of the arc's series, less a margin for rounding."""
    chord = _chord(place, course.aim)
    miles = RADIUS_NM * chord * (1 + chord * chord * (1 / 24 + chord * chord * (3 / 640))) - course.spread_nm
    return 0.9999 * miles if miles > 0 else 0.0


@_step
def _land_sides(mesh: Mesh, ray: Vector, vertex: int) -> tuple[float, float]:
    """How far to the left of a ray through the vertex the shore runs, before it and after it."""
    place = _at(mesh.vectors, vertex)
    return (
        _left_of(ray, place, _at(mesh.vectors, mesh.preceding[vertex])),
        _left_of(ray, place, _at(mesh.vectors, mesh.following[vertex])),
    )


@_step
def _improve(
    mesh: Mesh, labels: Labels, course: Course, queue: Queue, root: int, eye: Vector, vertex: int, miles: float
) -> None:
    """Label a vertex that is in sight of the root. It casts a shadow only if the line to it grazes the land."""
    if labels.miles[vertex] == math.inf:
        labels.reached[labels.reached_count[0]] = vertex
        labels.reached_count[0] += 1
    place = _at(mesh.vectors, vertex)
    before, after = _land_sides(mesh, _ray(eye, place), vertex)
    if root == mesh.preceding[vertex]:
        grazes = after < 0
    elif root == mesh.following[vertex]:
        grazes = before > 0
    else:
        grazes = before * after > 0
    labels.miles[vertex], labels.parent[vertex], labels.waiting[vertex] = miles, root, grazes
    if grazes:
        heapq.heappush(queue, (miles + _still_to_go(course, place), vertex))


@_step
def _open_windows(
    mesh: Mesh, labels: Labels, course: Course, root: int, windows: list[Window], neighbours: list[int]
) -> None:
    """The sides round the source, or those in the root's shadow; and the vertices at their ends that are in it."""
    vectors, origin = mesh.vectors, mesh.origin
    eye, ahead, side = course.start, course.start, 3 * course.triangle
    in_shadow = True
    if root != SOURCE:
        eye, side, parent = _at(vectors, root), mesh.shore_side[root], labels.parent[root]
        ahead = _ray(course.start if parent == SOURCE else _at(vectors, parent), eye)
        before, after = _land_sides(mesh, ahead, root)
        # The triangles round a vertex are taken anticlockwise, so with the land to starboard the shadow comes first.
        in_shadow = before + after < 0
    while side != SHORE and (root != SOURCE or len(windows) < 3):
        side = _next_side(side)
        right, left = _index(origin[side]), _index(origin[_next_side(side)])
        right_ray, left_ray = _ray(eye, _at(vectors, right)), _ray(eye, _at(vectors, left))
        if in_shadow:
            neighbours.append(right)
        if root != SOURCE and _left_of(ahead, eye, _at(vectors, right)) < 0 < _left_of(ahead, eye, _at(vectors, left)):
            windows.append((side, right_ray if in_shadow else ahead, ahead if in_shadow else left_ray, 0.0, 0.0))
            if in_shadow:
                return
            in_shadow = True
        elif in_shadow:
            windows.append((side, right_ray, left_ray, 0.0, 0.0))
        if root != SOURCE:
            side = mesh.across[_next_side(side)]
    if root != SOURCE:
        neighbours.append(left)


@_step
def _look(
    mesh: Mesh, labels: Labels, targets: Targets, course: Course, queue: Queue, root: int, windows: list[Window]
) -> bool:
    """Follow the windows, labelling the vertices and targets that they show. True if the bound cut any short.

    Each end of a window's side has a lag: by how many miles the way from the root is beaten there, or out of bounds.
    """
    vectors, origin, across, best = mesh.vectors, mesh.origin, mesh.across, labels.miles
    eye, sailed = (course.start, 0.0) if root == SOURCE else (_at(vectors, root), best[root])
    cut_short = False
    while len(windows):
        side, right_ray, left_ray, right_lag, left_lag = windows.pop()
        past_antipode = False
        while True:
            target = targets.first_in[side // 3] - 1
            while 0 <= target < len(targets.triangles) and targets.triangles[target] == side // 3:
                place = _at(targets.vectors, target)
                if _left_of(right_ray, eye, place) >= 0 >= _left_of(left_ray, eye, place):
                    leg = _miles(eye, place)
                    if sailed + leg < targets.miles[target] and leg < _HALF_WAY_ROUND_NM:
                        targets.miles[target], targets.parent[target] = sailed + leg, root
                target += 1

            entry = across[side]
            if entry == SHORE or past_antipode:
                break
            right, left = _at(vectors, origin[side]), _at(vectors, origin[entry])
            # Half of each lag is made up along the side. If that covers it, every way through it is beaten already.
            if right_lag + left_lag > _TWICE_ARC_PER_CHORD * _chord(right, left):
                break
            side = _next_side(entry)
            vertex = _index(origin[_next_side(side)])
            place = _at(vectors, vertex)
            miles = sailed + _miles(eye, place)
            lag = miles - best[vertex] if miles > best[vertex] else 0.0
            overrun = miles + _still_to_go(course, place) - course.bound_nm
            if overrun > lag:
                lag, cut_short = overrun, True
            far = miles - sailed > _HALF_WAY_ROUND_NM / 2
            if far and _left_of(_ray(eye, right), eye, place) < 0 < _left_of(_ray(eye, left), eye, place):
                past_antipode = True
            elif _left_of(right_ray, eye, place) <= 0:
                side, right_lag = _next_side(side), lag
            elif _left_of(left_ray, eye, place) >= 0:
                left_lag = lag
            else:
                if miles < best[vertex]:
                    _improve(mesh, labels, course, queue, root, eye, vertex, miles)
                windows.append((_next_side(side), _ray(eye, place), left_ray, lag, left_lag))
                left_ray, left_lag = _ray(eye, place), lag
    return cut_short


@partial(compiled_once, sources=_SOURCES, nogil=True)
def advance(mesh: Mesh, labels: Labels, targets: Targets, course: Course) -> None:
    """Begin or go on with the search, until every way within the course's bound has been found."""
    mesh = borrowed(mesh)
    labels = borrowed(labels)
    targets = borrowed(targets)
    queue = [(0.0, SOURCE), (math.inf, SOURCE)]
    for row in range(labels.reached_count[0]):
        vertex = _index(labels.reached[row])
        if labels.waiting[vertex]:
            heapq.heappush(queue, (labels.miles[vertex] + _still_to_go(course, _at(mesh.vectors, vertex)), vertex))
    # Numba learns a list's type from its first item.
    windows, neighbours = [(0, course.start, course.start, 0.0, 0.0)], [0]
    windows.pop()
    neighbours.pop()

    while True:
        estimate, root = heapq.heappop(queue)
        if estimate > course.bound_nm:
            return
        eye, sailed = course.start, 0.0
        if root != SOURCE:
            eye, sailed = _at(mesh.vectors, root), labels.miles[root]
            # A label that has since improved was queued again, earlier.
            if not labels.waiting[root] or estimate > sailed + _still_to_go(course, eye):
                continue
        _open_windows(mesh, labels, course, root, windows, neighbours)
        while len(neighbours):
            vertex = neighbours.pop()
            miles = sailed + _miles(eye, _at(mesh.vectors, vertex))
            if miles < labels.miles[vertex]:
                _improve(mesh, labels, course, queue, root, eye, vertex, miles)
        cut_short = _look(mesh, labels, targets, course, queue, root, windows)
        if root != SOURCE:
            labels.waiting[root] = cut_short
