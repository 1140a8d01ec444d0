"""GPX, as chart plotters and handheld receivers save it."""

from xml.etree.ElementTree import Element

from geodata.tables.sheet import Feature, Sheet, require_few, sheet_of
from geodata.tables.sources.markup import xml_root
from memd_core.language import tr

_LISTS = {"wpt": "waypoints", "rtept": "route marks", "trkpt": "track"}


def gpx_sheets(text: str) -> list[Sheet]:
    """The waypoints, the marks of the routes and the fixes of the tracks, as a sheet each."""
    require_few(text.count("<wpt "), 1)
    root = xml_root(text, "GPX")
    lists = {name: list(root.iter(tag)) for tag, name in _LISTS.items()}
    if lists["waypoints"] or lists["route marks"]:
        del lists["track"]  # Where a vessel has been is no list of sites, and is often very long.
    sheets = [sheet_of(name, map(_waypoint, marks), "waypoint") for name, marks in lists.items() if marks]
    if "track" not in lists and root.find("trk") is not None:
        for sheet in sheets:
            sheet.notices.append(tr("The file also has tracks, which were not read."))
    return sheets


def _waypoint(mark: Element) -> Feature:
    fields = {part.tag: part.text for part in mark.iter() if part.text and part.text.strip() and part is not mark}
    fields.pop("guid", None)
    return Feature({**fields, "lat (decimal)": mark.get("lat", ""), "lon (decimal)": mark.get("lon", "")})
