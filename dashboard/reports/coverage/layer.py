"""Coverage as plain data for the map's script, `layers/coverage.js`."""

import base64
import zlib
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.coverage.colours import HATCH, colours_of
from dashboard.reports.exports.options import Shading
from dashboard.reports.map.scene import site_key
from geodata.coverage.bands import Band
from geodata.coverage.measured import Coverage
from memd_core.language import Language, language, tr

Layer = dict[str, Any]

_NO_WAY = 2**16 - 1
# Corners are rounded to this share of the grid's spacing.
_DETAIL = 1 / 16
_serial = count()


def coverage_layer(coverage: Coverage, shading: Shading) -> Layer:
    """The bands, and the times and ports that hovering tells."""
    return _coverage_layer(coverage, shading, language())


def change_layer(before: Coverage, after: Coverage, names: tuple[str, str]) -> Layer:
    """The water won and lost. Both are of one area."""
    return _change_layer(before, after, names, language())


def ports_of(ids: Sequence[str]) -> Layer:
    """Makes the map show these ports as chosen, with no plan."""
    return {"ports": [site_key("reserve", each) for each in ids]}


@lru_cache(maxsize=4)
def _coverage_layer(coverage: Coverage, shading: Shading, _: Language) -> Layer:
    if (water := coverage.water) is None:
        return {}
    first_h, first, second_h, second = water.response
    times = [_times(coverage, tr("Soonest"), first_h, first)]
    if shading == "twice":
        times.append(_times(coverage, tr("Next soonest"), second_h, second))
    return _layer(coverage, water.by_time if shading == "time" else water.by_count, times)


@lru_cache(maxsize=2)
def _change_layer(before: Coverage, after: Coverage, names: tuple[str, str], _: Language) -> Layer:
    if before.water is None or after.water is None:
        return {}
    pairs = zip(names, (before, after), (before.water, after.water), strict=True)
    times = [_times(coverage, name, *water.response[:2]) for name, coverage, water in pairs]
    return _layer(after, after.water.since(before.water), times)


def _layer(coverage: Coverage, bands: Sequence[Band], times: list[Layer]) -> Layer:
    assert coverage.water is not None
    grid, outline = coverage.water.grid, coverage.water.area.outline
    origin, step = (grid.lons[0], grid.lats[0]), np.array([grid.lons[1] - grid.lons[0], grid.lats[1] - grid.lats[0]])

    def rings(shape: shapely.Geometry) -> list[list[int]]:
        """In whole parts of the grid's step from its first node, each corner relative to the one before."""
        scaled = shapely.transform(shape, lambda at: (at - origin) / step).segmentize(40)
        lines = (
            np.rint(shapely.get_coordinates(ring) / _DETAIL) for ring in shapely.get_rings(shapely.get_parts(scaled))
        )
        moves = (np.diff(line, axis=0, prepend=0).astype(int) for line in lines)
        return [each[np.r_[True, each[1:].any(axis=1)]].ravel().tolist() for each in moves]

    return {
        "serial": next(_serial),
        "grid": {"origin": origin, "step": step.tolist(), "columns": len(grid.lons), "detail": _DETAIL},
        "outline": {"name": description.area_name(coverage), "rings": rings(outline)},
        "bands": [
            {
                "name": description.band_name(band),
                "colour": colour,
                "hatch": HATCH if band.kind == "not_reached" else None,
                "rings": rings(band.shape),
            }
            for band, colour in zip(bands, colours_of(bands), strict=True)
        ],
        "times": times,
    }


def _times(coverage: Coverage, label: str, hours: NDArray[np.float64], reserves: NDArray[np.int16]) -> Layer:
    minutes = np.where(np.isinf(hours), _NO_WAY, np.minimum(np.rint(60 * hours), _NO_WAY - 1)).astype("<u2")
    names = list(summary.display_names(coverage.scenario.reserves).values())
    return {"label": label, "names": names, "minutes": _packed(minutes), "ports": _packed(reserves.astype("<u2"))}


def _packed(values: NDArray[np.uint16]) -> str:
    """Neighbours differ little, so their differences compress to a few bits each."""
    steps = np.diff(values.ravel(), prepend=np.uint16(0))
    return base64.b64encode(zlib.compress(steps.tobytes())).decode()
