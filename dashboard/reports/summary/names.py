"""What cases, ports, points, levels and classes are called wherever people read of them."""

from collections.abc import Sequence

import memd_core.names
from geodata.preset_names import preset_names
from memd_core.fleet import STANDARD
from memd_core.language import language, tr, translated, without_direction_controls
from memd_core.scenario import Point, Reserve, Scenario, Site
from memd_core.sentences import renamed


def with_display_names(scenario: Scenario) -> Scenario:
    """A copy with every name as it is shown: to show, never to save."""
    own = preset_names(scenario.reserves)
    reserves, classes = display_names(scenario.reserves), class_names(scenario)
    points = memd_core.names.with_display_names(scenario).points
    if own:
        points = tuple(
            each.model_copy(update={"severity": own.get(("severity", "", each.severity), each.severity)})
            for each in points
        )
    levels = zip(scenario.levels, level_names(scenario), strict=True)
    return scenario.model_copy(
        update={
            "name": case_name(scenario),
            "levels": tuple(each.model_copy(update={"name": name}) for each, name in levels),
            "fleet": scenario.fleet.model_copy(update={"name": classes[STANDARD]}),
            "ship_classes": tuple(each.model_copy(update={"name": classes[each.id]}) for each in scenario.ship_classes),
            "reserves": tuple(each.model_copy(update={"name": reserves[each.id]}) for each in scenario.reserves),
            "points": points,
        }
    )


def display_names(sites: Sequence[Site]) -> dict[str, str]:
    """By id, the names of all a scenario's reserves or points. One that repeats reads "Mystery sheen [10412]"."""
    if sites and isinstance(sites[0], Reserve) and (own := preset_names(sites)):
        sites = [
            each.model_copy(update={"name": own.get(("reserve", each.id, each.name), each.name)}) for each in sites
        ]
    return memd_core.names.display_names(sites)


def case_name(scenario: Scenario) -> str:
    return without_direction_controls(preset_names(scenario.reserves).get(("case", "", scenario.name), scenario.name))


def level_names(scenario: Scenario) -> list[str]:
    """The first is level 1's."""
    own = preset_names(scenario.reserves)
    # An import or a new level is given such a name, so it is not the user's own.
    return [
        own.get(
            ("level", str(at), each.name), tr("Level {number}", number=at) if each.name == f"Level {at}" else each.name
        )
        for at, each in enumerate(scenario.levels, start=1)
    ]


def class_names(scenario: Scenario) -> dict[str, str]:
    """By id, the standard class first."""
    own = preset_names(scenario.reserves)
    names = {each.id: own.get(("class", each.id, each.name), each.name) for each in scenario.classes}
    if not scenario.fleet.name:
        names[STANDARD] = tr("Standard ship")
    shown = list(names.values())
    return {key: f"{name} [{key}]" if shown.count(name) > 1 and name != key else name for key, name in names.items()}


def stored_text(text: str, scenario: Scenario) -> str:
    """Sentences that a plan stores in English, such as its reasons and notices, as they are shown."""
    if language() == "en":
        return text
    stored, shown = memd_core.names.display_names(scenario.reserves), display_names(scenario.reserves)
    classes = class_names(scenario)
    names = {
        "reserves": {name: shown[key] for key, name in stored.items()},
        "classes": {each.name: classes[each.id] for each in scenario.classes},
    }
    return translated(renamed(text, names))


def point_label(point: Point) -> str:
    """A point in a sentence: "point 38" where it has only an id, else its name."""
    return tr("point {id}", id=point.id) if point.name == point.id else point.name


def site_title(site: Site) -> str:
    """A site as a heading: "Point 38" or "Port 4" where it has only an id, else its name."""
    if site.name != site.id:
        return site.name
    return tr("Point {id}", id=site.id) if isinstance(site, Point) else tr("Port {id}", id=site.id)


def reserve_names(scenario: Scenario, ids: Sequence[str] | None = None) -> list[str]:
    """Of the reserves with these ids, or else of them all, by row."""
    names = display_names(scenario.reserves)
    return [names.get(reserve_id, reserve_id) for reserve_id in (names if ids is None else ids)]


def point_labels(scenario: Scenario) -> dict[str, str]:
    """By id, each point as it reads in a sentence."""
    return {point.id: point_label(point) for point in memd_core.names.with_display_names(scenario).points}
