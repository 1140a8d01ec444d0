"""The search as plain Python, so that a small case need not wait for it to compile. The miles are the same."""

import math
import operator
import time
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from geodata.sea import wavefront
from geodata.sea.legs import GRAIN
from geodata.sea.mesh import SHORE, Mesh
from geodata.sea.wavefront import SOURCE, Course, Labels, Targets, Vector
from geodata.sphere import RADIUS_NM, Floats
from memd_core.kernel_cache import is_cached

_GRAINS_ACROSS = 2 * RADIUS_NM / GRAIN
_MOST_PAIRS = 5_000
# Compiling takes about this long. Once plain Python has used as much time, the search is compiled after all.
_MOST_SECONDS = 6.0
_spent_s = [0.0]


def is_quicker(pairs: int) -> bool:
    """Whether this many pairs are charted sooner in plain Python than by compiling first."""
    return pairs <= _MOST_PAIRS and _spent_s[0] < _MOST_SECONDS and not is_cached(wavefront.advance)


def advance(mesh: Mesh, labels: Labels, targets: Targets, course: Course) -> None:
    """As `wavefront.advance`."""
    if _spent_s[0] >= _MOST_SECONDS:
        wavefront.advance(mesh, labels, targets, course)
        return
    began = time.thread_time()
    _functions()["advance"](_viewed(mesh), _viewed(labels), _viewed(targets), course)
    _spent_s[0] += time.thread_time() - began


def settle_in_sight(mesh: Mesh, start: Floats, triangle: int, targets: Targets) -> np.ndarray:
    """Give the miles to each target that a straight line reaches, and return the others. Most are in sight."""
    views = _viewed(mesh)
    eye = tuple(start.tolist())
    for row, (end, goal) in enumerate(zip(targets.vectors.tolist(), targets.triangles.tolist(), strict=True)):
        if _is_in_sight(views, eye, triangle, end, goal) and (leg := _miles(eye, end)) < math.pi * RADIUS_NM / 2:
            targets.miles[row], targets.parent[row] = leg, SOURCE
    return np.flatnonzero(np.isinf(targets.miles))


def _is_in_sight(mesh: Any, eye: Vector, triangle: int, end: Vector, goal: int) -> bool:
    left_of, following = _functions()["_left_of"], _functions()["_next_side"]
    ray = _functions()["_ray"](eye, end)
    sides = range(3 * triangle, 3 * triangle + 3)

    def starts_on_right(side: int) -> bool:
        return left_of(ray, eye, mesh.vectors[mesh.origin[side]]) < 0

    side = next((side for side in sides if starts_on_right(side) and not starts_on_right(following(side))), None)
    while triangle != goal:
        if side is None or (entry := mesh.across[side]) == SHORE:
            return False
        triangle, side = entry // 3, following(entry)
        if starts_on_right(following(side)):
            side = following(side)
    return True


@cache
def _functions() -> dict[str, Any]:
    """The kernel's own source, with each function calling the others' plain forms."""
    names = dict(vars(wavefront))
    names |= {
        name: FunctionType(each.py_func.__code__, names) for name, each in names.items() if hasattr(each, "py_func")
    }
    names.update(_miles=_miles, _chord=math.dist, _at=operator.getitem, _index=int, borrowed=lambda arrays: arrays)
    return names


def _miles(a: Vector, b: Vector) -> float:
    """Rounded just as the kernel's, but without NumPy, which is slow over a single number."""
    x, y, z = a[0] - b[0], a[1] - b[1], a[2] - b[2]
    half = math.sqrt(x * x + y * y + z * z) / 2
    return math.ceil(_GRAINS_ACROSS * math.asin(half if half < 1 else 1.0)) * GRAIN


class _Rows(dict[int, Vector]):
    """The rows of an array as tuples, each made when it is first read."""

    def __init__(self, vectors: Floats) -> None:
        self._vectors = vectors

    def __missing__(self, row: int) -> Vector:
        x, y, z = self._vectors[row].tolist()
        return self.setdefault(row, (x, y, z))


def _viewed(arrays: Any) -> Any:
    """With Python's own numbers, which are several times as fast as NumPy's."""
    return type(arrays)(*(_Rows(each) if each.ndim > 1 else memoryview(each) for each in arrays))
