"""What `coverage` returns: the measured coverage, in the forms that programs and notebooks take."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.reports import summary
from dashboard.reports.coverage import description
from dashboard.reports.coverage.files import require_writable, write_file
from dashboard.reports.exports.options import Options, PageSize, Shading
from geodata.coverage.measured import Coverage
from memd_core.coverage.best_sets import BestSet
from memd_core.coverage.response import NO_RESERVE
from memd_core.display import Displayed
from memd_core.language import in_language
from memd_core.language import language as present_language

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame


class CoverageResult(Coverage, Displayed):
    """`to_dict()` has the shares; `points`, `bands` and `best` are tables; `save` writes a map or the bands."""

    def to_dict(self) -> dict[str, Any]:
        """What `memd coverage --json` prints."""
        shares = self.shares
        water = self.water
        notices = self.notices
        return {
            "hours": self.hours,
            "reserves": list(self.reserves),
            "points": shares and {key: _finite(value) for key, value in shares._asdict().items()},
            "water": water and {"once": water.once, "twice": water.twice, "km2": water.area.km2},
            "best": [_best_row(each) | ({} if each.proved else {"proved": False}) for each in self.best_sets],
            **({"notices": notices} if notices else {}),
        }

    @property
    def best(self) -> "DataFrame":
        """For each number of reserves, the set that reaches the greatest share of points."""
        import pandas as pd

        rows = [_best_row(each) | {"proved": each.proved} for each in self.best_sets]
        return pd.DataFrame(rows, columns=["count", "reserves", "construction", "once", "proved"])

    @property
    def points(self) -> "GeoDataFrame":
        """Each point with its soonest reserve and the next. `reached` is 0, 1, or 2 for twice or more."""
        import geopandas as gpd

        points, response = self.scenario.points, self.response
        ids = {NO_RESERVE: None} | {row: reserve.id for row, reserve in enumerate(self.scenario.reserves)}
        columns = {
            **{key: [getattr(point, key) for point in points] for key in ("id", "name", "weight")},
            "reached": self.times_reached,
            "response_h": response.first_h,
            "reserve": [ids[row] for row in response.first.tolist()],
            "second_h": response.second_h,
            "second_reserve": [ids[row] for row in response.second.tolist()],
        }
        positions = gpd.points_from_xy([point.lon for point in points], [point.lat for point in points])
        return gpd.GeoDataFrame(columns, geometry=positions, crs="EPSG:4326")

    @property
    def bands(self) -> "GeoDataFrame":
        """The area's water as polygons that do not overlap, as in the GeoJSON file. Empty if it is not measured."""
        import geopandas as gpd

        from dashboard.reports.coverage.polygons import COLUMNS, band_rows

        rows = band_rows(self.water) if self.water else []
        return gpd.GeoDataFrame(rows, columns=[*COLUMNS, "geometry"], geometry="geometry", crs="EPSG:4326")

    def save(
        self,
        path: str | Path,
        *,
        shading: Shading | None = None,
        title: str | None = None,
        page: PageSize | None = None,
        portrait: bool = False,
        language: str | None = None,
    ) -> None:
        """Write the map as .png, .svg or .pdf, the bands as .geojson, or the tables as .xlsx."""
        options = Options(title, page, portrait)
        with in_language(language or present_language()):
            require_writable([Path(path)], options, shading)
            write_file(self, Path(path), options, shading)

    def __repr__(self) -> str:
        return f"<Coverage: {summary.paragraph([description.ports_sentence(self), description.answer(self)])}>"


def _best_row(best: BestSet) -> dict[str, Any]:
    ids = list(best.reserves)
    return {"count": len(ids), "reserves": ids, "construction": best.construction, "once": best.once}


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
