"""KML placemarks. Links to other files are never followed."""

import html
import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

import shapely

from geodata.tables.headers import meaning_of
from geodata.tables.sheet import Sheet, require_few
from geodata.tables.sources.geometry import UNREADABLE, Shaped, layer_of
from geodata.tables.sources.markup import xml_root
from memd_core.errors import InputError
from memd_core.language import tr

_Labels = Mapping[tuple[str | None, str | None], str | None]

_LONGEST_DESCRIPTION = 20_000
_TWO_CELLS = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def kml_sheets(text: str) -> list[Sheet]:
    """A sheet for each folder of placemarks and, if there are several, one for all of them."""
    require_few(text.count("</Placemark>"), 1)
    root = xml_root(text, "KML")
    labels = {
        (schema.get("id") or schema.get("name"), field.get("name")): field.findtext("displayName")
        for schema in root.iter("Schema")
        for field in schema.iter("SimpleField")
    }
    folders: dict[str, list[Shaped]] = {}
    for parent in root.iter():
        for placemark in parent.findall("Placemark"):
            folder = (parent.findtext("name") or "").strip() or "placemarks"
            folders.setdefault(folder, []).append(_feature(placemark, labels, parent))
    links = root.find(".//NetworkLink") is not None
    if links and not folders:
        raise InputError(
            tr("it only links to other files, and links are not followed. Save the places themselves as KML.")
        )
    if len(folders) > 1:
        folders = {"all folders": [feature for features in folders.values() for feature in features], **folders}
    sheets = [layer_of(name, features, None) for name, features in folders.items()]
    if links:
        for sheet in sheets:
            sheet.notices.append(tr("The file links to other files, which were not read."))
    return sheets


def _feature(placemark: Element, labels: _Labels, folder: Element) -> Shaped:
    fields = {name: value for name, value in _fields(placemark, labels) if name and value}
    if time := _time_of(placemark) or _time_of(folder):
        fields.setdefault("time", time)
    polygons = list(placemark.iter("Polygon"))
    boundaries = {ring for polygon in polygons for ring in polygon.iter("LinearRing")}
    lines = [line for line in placemark.iter() if line.tag in ("LineString", "LinearRing") and line not in boundaries]
    try:
        shapes = [shapely.Point(_corners(point)[0]) for point in placemark.iter("Point")]
        shapes += [
            shapely.Polygon(_corners(outer), list(map(_corners, polygon.findall("innerBoundaryIs/LinearRing"))))
            for polygon in polygons
            for outer in polygon.iter("outerBoundaryIs")
        ]
        shapes += [shapely.LineString(_corners(line)) for line in lines]
    except (ValueError, IndexError, shapely.errors.ShapelyError):
        return fields, tr(UNREADABLE)
    return fields, shapes[0] if len(shapes) == 1 else shapely.GeometryCollection(shapes)


def _time_of(element: Element) -> str | None:
    return element.findtext("TimeStamp/when") or element.findtext("TimeSpan/begin")


def _fields(placemark: Element, labels: _Labels) -> Iterator[tuple[str | None, str | None]]:
    yield "name", placemark.findtext("name")
    # ArcGIS writes a feature's attributes only as a table in its description.
    for name, value in _TWO_CELLS.findall((placemark.findtext("description") or "")[:_LONGEST_DESCRIPTION]):
        yield html.unescape(name), html.unescape(value).replace("<Null>", "")
    for data in placemark.iter("Data"):
        yield _header(data.get("name"), data.findtext("displayName")), data.findtext("value")
    for group in placemark.iter("SchemaData"):
        schema = group.get("schemaUrl", "").rpartition("#")[2]
        for data in group.iter("SimpleData"):
            yield _header(data.get("name"), labels.get((schema, data.get("name")))), data.text


def _header(name: str | None, display_name: str | None) -> str | None:
    """The name that Google Earth shows, unless only the field's own name means something."""
    shown = html.unescape(re.sub("<[^<>]*>", "", display_name or "")).strip()
    return name if not shown or (_is_understood(name or "") and not _is_understood(shown)) else shown


def _is_understood(header: str) -> bool:
    return bool(meaning_of(header, "points") or meaning_of(header, "reserves"))


def _corners(shape: Element) -> list[tuple[float, float]]:
    triples = (
        corner.split(",")
        for corner in re.sub(r" ?, ?", ",", " ".join((shape.findtext(".//coordinates") or "").split())).split()
    )
    return [(float(triple[0]), float(triple[1])) for triple in triples]
