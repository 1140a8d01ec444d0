"""Closed lines as the coastline files hold them: steps on a grid, which compress well."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.bundled import ASSETS
from geodata.sphere import Floats

Ints = NDArray[np.int32]

LAND_FILE = ASSETS / "coastline" / "land.npz"
WATER_FILE = ASSETS / "coastline" / "water.npz"
STEPS_PER_DEGREE = 10_000


class Rings(NamedTuple):
    """Ring r is rows `starts[r]` up to `starts[r + 1]` of `positions`; its first vertex is not repeated."""

    positions: Floats
    starts: Ints

    @classmethod
    def of(cls, outlines: Sequence[Floats]) -> "Rings":
        return cls(np.concatenate(outlines), starts_of(np.array([len(outline) for outline in outlines])))

    @classmethod
    def unpack(cls, file: Mapping[str, Any], name: str) -> "Rings":
        steps = np.column_stack([unpack(file[f"{name}_{axis}"]).cumsum(dtype=np.int32) for axis in ("lon", "lat")])
        return cls(steps / STEPS_PER_DEGREE, starts_of(unpack(file[f"{name}_sizes"])))

    def pack(self, name: str) -> dict[str, NDArray[np.uint8]]:
        lon, lat = np.diff(np.rint(self.positions * STEPS_PER_DEGREE), axis=0, prepend=0).T
        return {f"{name}_lon": pack(lon), f"{name}_lat": pack(lat), f"{name}_sizes": pack(np.diff(self.starts))}

    def following(self) -> Ints:
        """For each vertex, the next one round its ring."""
        following = np.arange(1, len(self.positions) + 1, dtype=np.int32)
        following[self.starts[1:] - 1] = self.starts[:-1]
        return following


def starts_of(sizes: NDArray[np.integer]) -> Ints:
    """Where each of these consecutive runs begins, and where the last one ends."""
    return np.concatenate([[0], sizes.cumsum()]).astype(np.int32)


def pack(numbers: NDArray[Any]) -> NDArray[np.uint8]:
    """Whole numbers as four planes of bytes. With the sign in the lowest bit, the upper planes are mostly zero."""
    signed = numbers.astype("<i4")
    return ((signed << 1) ^ (signed >> 31)).astype("<u4").view(np.uint8).reshape(-1, 4).T.copy()


def unpack(planes: NDArray[np.uint8]) -> Ints:
    folded = np.stack(list(planes), axis=1).view("<i4").ravel()
    return (folded >> 1) ^ -(folded & 1)
