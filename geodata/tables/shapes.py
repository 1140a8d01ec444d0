"""What becomes of a case's closed waters, channels and area of responsibility when its lists are replaced."""

from collections.abc import Collection, Sequence

import numpy as np
import shapely

from geodata.coordinates import quoted
from geodata.sphere import arc_nm, vectors_of
from geodata.tables.area import FilterArea
from geodata.tables.merging import Merged, some_positions
from geodata.tables.phrases import listed
from memd_core.language import marked, tr
from memd_core.scenario import Scenario
from memd_core.waters import Polygons, Vertices

_NEAR_NM = 200
_MOST_VERTICES_COMPARED = 500
_KEPT = {
    "closed_waters": marked("These closed waters of {case} were kept: {names}."),
    "channels": marked("These channels of {case} were kept: {names}."),
}
_REMOVED = {
    "closed_waters": marked("These closed waters of {case} lie far from the new sites, and were removed: {names}."),
    "channels": marked("These channels of {case} lie far from the new sites, and were removed: {names}."),
}


def with_own_shapes(before: Scenario, after: Scenario, replaced: Collection[str] = ()) -> Merged:
    """`after`, less the shapes that its sites have moved away from. None is kept or removed without a notice.

    Lists that are about to be `replaced` are passed over.
    """
    if _positions(before) == _positions(after):
        return Merged(after, [])

    def is_left_behind(lines: Sequence[Vertices], closed: bool) -> bool:
        if not before.sites:
            return False
        then, now = (min(_miles_to(line, closed, at) for line in lines) for at in map(_positions, (before, after)))
        return now > max(_NEAR_NM, 2 * then)

    changes: dict[str, object] = {}
    notices = []
    for key in (key for key in _KEPT if key not in replaced):
        shapes = getattr(after, key)
        closed = key == "closed_waters"
        gone = [each for each in shapes if is_left_behind(_outlines(each.polygons) if closed else [each.line], closed)]
        kept = changes[key] = [each for each in shapes if each not in gone]
        for message, some in ((_REMOVED[key], gone), (_KEPT[key], kept)):
            if some:
                notices.append(tr(message, case=before.name, names=listed([quoted(each.name) for each in some])))
    if after.coverage.area and is_left_behind(_outlines(after.coverage.polygons), True):
        changes["coverage"] = after.coverage.changed(area=None, holes=(), pieces=())
        notices.append(
            tr("The area of responsibility of {case} lies far from the new sites, and was removed.", case=before.name)
        )
    elif after.coverage.area:
        notices.append(
            tr("The area of responsibility of {case} was kept. Check that it suits the new sites.", case=before.name)
        )
    return Merged(after.changed(**changes) if notices else after, notices)


def _outlines(polygons: Polygons) -> list[Vertices]:
    return [rings[0] for rings in polygons]


def _positions(scenario: Scenario) -> list[tuple[float, float]]:
    return [(site.lon, site.lat) for site in scenario.sites] + some_positions(scenario.incidents)


def _miles_to(vertices: Vertices, closed: bool, positions: Sequence[tuple[float, float]]) -> float:
    """From the nearest of the positions, roughly; 0 if one lies inside."""
    corners = np.array([*vertices, vertices[0 if closed else -1]])
    corners[:, 0] = np.unwrap(corners[:, 0], period=360)
    if closed and len(vertices) > 2 and FilterArea(shapely.Polygon(corners)).holds(np.array(positions)).any():
        return 0.0
    line = shapely.LineString(corners)
    along = shapely.get_coordinates(line.segmentize(1.0) if line.length else line)
    along = along[:: len(along) // _MOST_VERTICES_COMPARED + 1]
    return float(arc_nm(vectors_of(along.tolist())[:, None], vectors_of(positions)[None]).min())
