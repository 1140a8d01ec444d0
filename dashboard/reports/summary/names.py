"""What ports and points are called wherever people read of them."""

from collections.abc import Sequence

from memd_core.names import display_names, with_display_names
from memd_core.scenario import Point, Scenario, Site


def point_label(point: Point) -> str:
    """A point in a sentence: "point 38" where it has only an id, else its name."""
    return f"point {point.name}" if point.name == point.id else point.name


def site_title(site: Site) -> str:
    """A site as a heading: "Point 38" or "Port 4" where it has only an id, else its name."""
    return f"{'Point' if isinstance(site, Point) else 'Port'} {site.name}" if site.name == site.id else site.name


def reserve_names(scenario: Scenario, ids: Sequence[str]) -> list[str]:
    names = display_names(scenario.reserves)
    return [names.get(reserve_id, reserve_id) for reserve_id in ids]


def point_labels(scenario: Scenario) -> dict[str, str]:
    """By id, each point as it reads in a sentence."""
    return {point.id: point_label(point) for point in with_display_names(scenario).points}
