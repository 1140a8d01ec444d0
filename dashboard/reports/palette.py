"""Colours shared by the map, the charts and the exported files. The series stay apart under colour blindness."""

from memd_core.plan import Plan

INK = "#1b2a3a"
MUTED = "#5b6b7b"
GRID = "#dfe5eb"
ACCENT = "#14608f"
GOOD = "#1c7a54"
WARNING = "#b26a00"
BAD = "#b3261e"

SEA = "#e3eff6"
LAND = "#f3efe2"
COAST = "#a9b4b4"

CHOSEN_PORT = "#c8281e"
CANDIDATE_PORT = "#46535f"
POINT = "#1f6fb5"
OUT_OF_REACH = "#e69f00"

# The authority's cost and the rescue unit's, wherever the two stand side by side.
UPPER = "#14608f"
LOWER = "#d55e00"

# From Okabe and Ito's and Paul Tol's sets, without the pale colours that fade on the sea.
SERIES = ("#007c6c", "#d55e00", "#5b3f9e", "#a07c00", "#cc5fa0", "#3d9bd1", "#882255", "#444444")
_LEVELS = ("#b3261e", "#e69f00", "#1f6fb5", "#007c6c", "#5b3f9e", "#cc5fa0", "#444444", "#3d9bd1", "#882255", "#a07c00")


def series_colour(index: int) -> str:
    """The colour of the series at this position, from 0."""
    return SERIES[index % len(SERIES)]


def level_colour(level: int) -> str:
    """The colour of a priority level, from 1, the most urgent."""
    return _LEVELS[(level - 1) % len(_LEVELS)]


def reserve_colours(plan: Plan) -> dict[str, str]:
    """The colour of each open reserve's routes, by reserve id."""
    return {reserve_id: series_colour(index) for index, reserve_id in enumerate(plan.open_reserves)}
