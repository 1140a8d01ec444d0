"""KML placemarks. Links to other files are never followed."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from geodata.tables.sheet import Sheet, require_few
from geodata.tables.sources.geometry import Shaped, layer_of
from memd_core.errors import InputError

_LONGEST_DESCRIPTION = 20_000
_TWO_CELLS = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def kml_sheets(text: str) -> list[Sheet]:
    """A sheet for each folder of placemarks and, if there are several, one for all of them."""
    if not re.search(r"<(?:\w+:)?kml", text, re.IGNORECASE):
        raise InputError("it is XML or HTML, but not KML. Open it in a spreadsheet and save it as .xlsx or CSV.")
    require_few(text.count("</Placemark>"), 1)
    try:
        root = fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError("it declares XML entities, which KML does not need. Save it again without them.") from None
    except ParseError as error:
        raise InputError(f"not valid KML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    folders: dict[str, list[Shaped]] = {}
    for parent in root.iter():
        for placemark in parent.findall("Placemark"):
            folders.setdefault((parent.findtext("name") or "").strip() or "placemarks", []).append(_feature(placemark))
    links = root.find(".//NetworkLink") is not None
    if links and not folders:
        raise InputError("it only links to other files, and links are not followed. Save the places themselves as KML.")
    if len(folders) > 1:
        folders = {"all folders": [feature for features in folders.values() for feature in features], **folders}
    sheets = [layer_of(name, features, None) for name, features in folders.items()]
    for sheet in sheets if links else ():
        sheet.notices.append("The file links to other files, which were not read.")
    return sheets


def _feature(placemark: Element) -> Shaped:
    import shapely

    fields = {name: value for name, value in _fields(placemark) if name and value}
    try:
        shapes = [shapely.Point(_corners(point)[0]) for point in placemark.iter("Point")]
        shapes = shapes or [shapely.Polygon(_corners(ring)) for ring in placemark.iter("outerBoundaryIs")]
    except (ValueError, IndexError):
        return fields, "its coordinates cannot be read."
    if not shapes and placemark.find(".//LineString") is not None:
        return fields, "it is a line, not one position."
    return fields, shapely.GeometryCollection(shapes)


def _fields(placemark: Element) -> Iterator[tuple[str | None, str | None]]:
    yield "name", placemark.findtext("name")
    # ArcGIS writes a feature's attributes only as a table in its description.
    for name, value in _TWO_CELLS.findall((placemark.findtext("description") or "")[:_LONGEST_DESCRIPTION]):
        yield html.unescape(name), html.unescape(value).replace("<Null>", "")
    for data in placemark.iter("Data"):
        yield data.get("name"), data.findtext("value")
    for data in placemark.iter("SimpleData"):
        yield data.get("name"), data.text


def _corners(shape: Element) -> list[tuple[float, float]]:
    triples = (
        corner.split(",")
        for corner in re.sub(r" ?, ?", ",", " ".join((shape.findtext(".//coordinates") or "").split())).split()
    )
    return [(float(triple[0]), float(triple[1])) for triple in triples]
