"""What reserves and points are called wherever people read of them."""

from collections import Counter
from collections.abc import Sequence

from memd_core.language import without_direction_controls
from memd_core.scenario import Scenario, Site


def display_names(sites: Sequence[Site]) -> dict[str, str]:
    """By id, the names of a scenario's reserves or of its points. One that repeats reads "Mystery sheen [10412]"."""
    names = {site.id: without_direction_controls(site.name) for site in sites}
    uses = Counter(name.casefold() for name in names.values())
    return {
        key: f"{name} [{key}]" if uses[name.casefold()] > 1 and name != key else name for key, name in names.items()
    }


def with_display_names(scenario: Scenario) -> Scenario:
    """A copy in which each site's `name` is its display name: to show, never to save."""
    return scenario.model_copy(update={"reserves": _renamed(scenario.reserves), "points": _renamed(scenario.points)})


def _renamed(sites: Sequence[Site]) -> tuple[Site, ...]:
    names = display_names(sites)
    return tuple(
        site if names[site.id] == site.name else site.model_copy(update={"name": names[site.id]}) for site in sites
    )
