"""The world's visibility graph of headlands, built one stretch of coast at a time as searches come to need it."""

import numpy as np

from geodata.coast.rings import Ints, starts_of
from geodata.sea import kernels, store
from geodata.sea.kernels import STRETCH, Links
from geodata.sea.mesh import Mesh
from geodata.sphere import Floats, departures, dot

# Far more than the number of triangles that any line of sight crosses, which bounds the windows left waiting.
_MOST_WINDOWS = 100_000


class Graph:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._used = 0
        vertices = len(mesh.vectors)
        self.links = Links(
            first=np.zeros(2 * vertices, dtype=np.int32),
            last=np.zeros(2 * vertices, dtype=np.int32),
            to=np.empty(0, dtype=np.int32),
            loaded=np.zeros(vertices // STRETCH + 1, dtype=bool),
        )

    def load(self, stretch: int) -> None:
        """Add a stretch's links, from the disk cache if it has them."""
        name = f"graph-{stretch}"
        arrays = store.load(name)
        if arrays is None:
            arrays = _links_of(self._mesh, stretch)
            store.save(name, arrays)
        starts = self._used + starts_of(arrays["sizes"])
        if starts[-1] > len(self.links.to):
            self.links = self.links._replace(to=np.resize(self.links.to, 2 * int(starts[-1])))
        self.links.to[self._used : starts[-1]] = arrays["to"]
        self._used = int(starts[-1])
        lists = slice(2 * STRETCH * stretch, 2 * STRETCH * (stretch + 1))
        self.links.first[lists], self.links.last[lists] = starts[:-1], starts[1:]
        self.links.loaded[stretch] = True


def headlands_in_sight(mesh: Mesh, eyes: Floats, sides: Ints, *, from_shore: bool) -> tuple[Ints, Ints]:
    """The headlands that each eye could sail round, and how many that is for each. See `kernels.look`."""
    windows, ends = np.empty((_MOST_WINDOWS, 3), dtype=np.int32), np.empty(len(eyes), dtype=np.int32)
    seen = np.empty(200 * len(eyes) + 10_000, dtype=np.int32)
    while (count := kernels.look(mesh, eyes, sides, from_shore, windows, seen, ends)) > len(seen):
        seen = np.empty(count, dtype=np.int32)
    return seen[:count].copy(), np.diff(ends, prepend=0)


def _links_of(mesh: Mesh, stretch: int) -> store.Arrays:
    vertices = np.arange(stretch * STRETCH, min((stretch + 1) * STRETCH, len(mesh.vectors)))
    here = mesh.vectors[vertices]
    onward = departures(here, mesh.vectors[mesh.following[vertices]])
    backward = departures(here, mesh.vectors[mesh.preceding[vertices]])
    # The water is on the shore's left, so the shore turns right at a headland.
    headlands = np.flatnonzero(dot(np.cross(backward, onward), here) > 0)

    to, counts = headlands_in_sight(mesh, here[headlands], mesh.shore_side[vertices[headlands]], from_shore=True)
    owners = np.repeat(headlands, counts)
    heading = departures(here[owners], mesh.vectors[to])
    land_to_port = dot(heading, (onward - backward)[owners]) < 0
    off_shore = heading - np.where(land_to_port[:, None], backward[owners], onward[owners])
    lists = 2 * owners + land_to_port
    return {
        "sizes": np.bincount(lists, minlength=2 * len(vertices)).astype(np.int32),
        "to": to[np.lexsort((dot(off_shore, off_shore), lists))],
    }
