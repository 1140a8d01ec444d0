"""Positions that are legal but unlikely: far from the rest of their list, or from the other list."""

from collections.abc import Sequence

import numpy as np

from geodata.coordinates import format_position
from geodata.sphere import Floats, arc_nm, vectors_of
from geodata.tables.choices import Findings
from geodata.tables.entries import Entry
from geodata.tables.phrases import sentences
from geodata.tables.positions import Position
from memd_core.language import tr
from memd_core.limits import MAX_POINTS

_FAR_NM = 300.0
_FAR_TIMES_USUAL = 6
_MOST_TOLD_APART = 5


def note_outliers(entries: Sequence[Entry], findings: Findings) -> None:
    """Note each row far from the others, and the slip that would explain it."""
    placed = {entry.id: (entry, entry.position) for entry in reversed(entries) if entry.position}
    if len(placed) < 2:
        return
    positions = [position for _, position in placed.values()]
    # The middle is the site nearest to the others, which holds across 180° and is not pulled by the outlier.
    tried = positions[:: len(positions) // (MAX_POINTS + 1) + 1]
    middle = tried[int(_miles(tried, positions[:: len(positions) // 100 + 1]).sum(axis=1).argmin())]
    miles = _miles(positions, [middle])[:, 0]
    far = max(_FAR_NM, _FAR_TIMES_USUAL * float(np.quantile(miles, 0.5, method="lower")))
    many = (miles > far).sum() > _MOST_TOLD_APART
    for (entry, (lon, lat)), distance in reversed(list(zip(placed.values(), miles, strict=True))):
        if distance > far and many:
            findings.notify_row(entry.row.line, "more than {far:,.0f} nm from the middle of the rest.", far=far)
        elif distance > far:
            slips = {
                tr("Are its latitude and longitude swapped?"): (lat, lon),
                tr("Is a minus sign wrong?"): (-lon, lat),
                tr("Is north or south wrong?"): (lon, -lat),
            }
            hints = (hint for hint, mended in slips.items() if _miles([mended], [middle])[0, 0] <= far)
            where = f"{format_position(lon, lat)} ({lat:g}, {lon:g})"
            notice = tr("{where} is far from the rest, {distance:,.0f} nm away.", where=where, distance=distance)
            hint = next(hints, None) or tr("Check it.")
            findings.notify_row(entry.row.line, sentences([notice, hint]))


def miles_apart(positions: Sequence[Position], others: Sequence[Position]) -> float:
    """The usual distance from one of the positions to the nearest of the others."""
    return float(np.median(_miles(positions, others).min(axis=1)))


def _miles(rows: Sequence[Position], columns: Sequence[Position]) -> Floats:
    return arc_nm(vectors_of(rows)[:, None], vectors_of(columns)[None])
