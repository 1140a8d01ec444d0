"""JSON: lists of records, GeoJSON, ArcGIS feature sets, and the lists of a scenario file."""

import json
from collections.abc import Iterator
from typing import Any

import shapely

from geodata.tables.sheet import MOST_CELLS, Feature, Number, Row, Sheet, require_few, sheet_of, trimmed
from geodata.tables.ships import ships_text
from geodata.tables.sources.geometry import UNREADABLE, Shaped, layer_of
from memd_core.errors import InputError
from memd_core.language import tr

_SHAPES = ("Polygon", "MultiPolygon", "LineString", "MultiLineString", "MultiPoint", "GeometryCollection")
# The layer for each kind of feature in this program's own GeoJSON.
_OUR_LAYERS = {
    "reserve": "reserves",
    "point": "points",
    "route": "routes",
    "approach": "approaches",
    "closed_waters": "closed waters",
    "channel": "channels",
}
_DEEPEST = 4
_OBJECTS_IN_A_RECORD = 4


def json_sheets(text: str) -> list[Sheet]:
    """A sheet for each list of records in the document."""
    # Counting marks takes no time, and parsing millions of values only to refuse them does.
    require_few(text.count("{") // _OBJECTS_IN_A_RECORD, 1)
    if text.count(",") > MOST_CELLS:
        raise InputError(tr("the JSON passes the limit of {limit:,} values.", limit=MOST_CELLS))
    try:
        sheets = list(_sheets(_load(text), "records", 0))
    except RecursionError:
        raise InputError(tr("the JSON is nested too deeply.")) from None
    if not sheets:
        raise InputError(tr("the JSON holds no list of records or features."))
    return sheets


def _load(text: str) -> Any:
    # Numbers stay as written, so that an id of 1.10 is not 1.1.
    decoder = json.JSONDecoder(
        parse_float=Number, parse_int=Number, parse_constant=str, object_pairs_hook=_keep_repeats
    )
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            lines = [line for line in text.split("\n") if line.strip()]
            if error.msg != "Extra data" or not all(line.strip().endswith("}") for line in lines):
                raise
            require_few(len(lines), 1)
            return decoder.decode("[" + ",\n".join(lines) + "]")
    except json.JSONDecodeError as error:
        raise InputError(
            tr(
                "not valid JSON at line {lineno}, column {colno}: {msg}.",
                lineno=error.lineno,
                colno=error.colno,
                msg=error.msg,
            )
        ) from None


def _keep_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields and fields[key] != value:
            raise InputError(tr("the key {key!r} is given twice in one object.", key=key[:40]))
        fields[key] = value
    return fields


def _sheets(data: Any, name: str, depth: int, crs: str | None = None) -> Iterator[Sheet]:
    if isinstance(data, list) and data:
        require_few(len(data), 1)
        if any(map(_is_feature, data)):
            yield from _layers(data, name, crs)
        elif any(isinstance(item, dict) for item in data):
            yield sheet_of(name, map(_record, data), "record")
        elif all(isinstance(item, list) for item in data):
            require_few(len(data), max(map(len, data)))
            rows = [Row(line, tuple(trimmed(_text(cell)) for cell in item)) for line, item in enumerate(data, start=1)]
            yield Sheet(name, [row for row in rows if any(row.cells)], line_word="record")
    elif isinstance(data, dict) and data and depth < _DEEPEST:
        crs = _crs(data) or crs
        if _is_feature(data):
            yield from _layers([data], name, crs)
        elif depth == 0 and _is_shape(data):
            yield layer_of(name, [_feature({"geometry": data})], crs)
        elif isinstance(data.get("columns"), list) and isinstance(data.get("data"), list):
            yield from _sheets([data["columns"], *data["data"]], name, depth)
        elif found := [
            sheet
            for key, item in data.items()
            if key != "demands" and not _is_flat(item)
            for sheet in _sheets(item, key, depth + 1, crs)
        ]:
            yield from found
        elif depth == 0 and "features" not in data:
            yield sheet_of(name, map(_record, _unlisted(data)), "record")


def _is_flat(item: Any) -> bool:
    return isinstance(item, dict) and not any(isinstance(value, list | dict) for value in item.values())


def _unlisted(data: dict[str, Any]) -> list[Any]:
    """Records from an object of columns, an object of records by id, or one record."""
    if all(isinstance(item, list) for item in data.values()) and len({len(item) for item in data.values()}) == 1:
        return [dict(zip(data, cells, strict=True)) for cells in zip(*data.values(), strict=True)]
    if all(isinstance(item, dict) for item in data.values()):
        return [{"key": key, **item} for key, item in data.items()]
    return [data]


def _is_feature(item: Any) -> bool:
    return isinstance(item, dict) and (item.get("type") == "Feature" or {"attributes", "geometry"} <= item.keys())


def _is_shape(data: dict[str, Any]) -> bool:
    is_geojson = data.get("type") in _SHAPES and not data.keys().isdisjoint({"coordinates", "geometries"})
    return is_geojson or not data.keys().isdisjoint({"rings", "paths"})


def _crs(data: dict[str, Any]) -> str | None:
    if isinstance(reference := data.get("spatialReference"), dict):
        code = reference.get("latestWkid") or reference.get("wkid")
        return str(reference.get("wkt") or (f"ESRI:{code}" if len(str(code)) == 6 else code))
    crs = data.get("crs")
    if isinstance(crs, dict):
        named = crs.get("properties")
        return (
            str(named.get("name") or named.get("code") or "given by a link") if isinstance(named, dict) else "unnamed"
        )
    return crs if isinstance(crs, str) else None


def _layers(items: list[Any], name: str, crs: str | None) -> Iterator[Sheet]:
    """One layer; or one for each kind, where features say that they are reserves, points or routes."""
    features = list(map(_feature, items))
    kinds = [fields.get("kind", "") for fields, _ in features]
    if set(kinds) <= _OUR_LAYERS.keys():
        for kind in dict.fromkeys(kinds):
            yield layer_of(_OUR_LAYERS[kind], (feature for feature in features if feature[0]["kind"] == kind), crs)
    else:
        yield layer_of(name, features, crs)


def _feature(item: Any) -> Shaped:
    if not isinstance(item, dict):
        return {}, tr("it is not a feature.")
    properties = item.get("properties") or item.get("attributes")
    fields = _flat(properties) if isinstance(properties, dict) else {}
    if item.get("id") is not None:
        fields["fid"] = _text(item["id"])
    geometry = item.get("geometry")
    if not geometry:
        return fields, None
    try:
        if "x" in geometry:
            return fields, shapely.Point(float(geometry["x"]), float(geometry["y"]))
        if "rings" in geometry:
            return fields, _arcgis_area([shapely.Polygon(_arcgis_line(ring)) for ring in geometry["rings"]])
        if "paths" in geometry:
            return fields, shapely.MultiLineString([_arcgis_line(path) for path in geometry["paths"]])
        if "points" in geometry:
            return fields, shapely.MultiPoint(_arcgis_line(geometry["points"]))
        return fields, shapely.geometry.shape(_with_floats(geometry))
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        return fields, tr(UNREADABLE)


def _arcgis_line(corners: list[Any]) -> list[tuple[float, float]]:
    return [(float(x), float(y)) for x, y, *_ in corners]


def _arcgis_area(rings: list[shapely.Polygon]) -> shapely.MultiPolygon:
    """The rings come in any order. A ring directly inside an outline is a hole, and one inside a hole is an island."""
    rings = sorted(rings, key=lambda ring: -ring.area)
    tree = shapely.STRtree(rings)
    holes: dict[int, list[Any]] = {}
    for number, ring in enumerate(rings):
        smallest_around = max((at for at in tree.query(ring, "covered_by") if at < number), default=None)
        if smallest_around in holes:
            holes[smallest_around].append(ring.exterior.coords)
        else:
            holes[number] = []
    return shapely.MultiPolygon([(rings[number].exterior.coords, own) for number, own in holes.items()])


def _with_floats(value: Any, numeric: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: _with_floats(item, key == "coordinates") for key, item in value.items()}
    if isinstance(value, list):
        return [_with_floats(item, numeric) for item in value]
    return float(value) if numeric else value


def _record(item: Any) -> Feature:
    return Feature(_flat(item)) if isinstance(item, dict) else Feature({}, tr("it is not a record with named fields."))


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, str]:
    fields: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, dict) and value.get("type") == "Point" and isinstance(value.get("coordinates"), list):
            fields[prefix + key] = f"POINT ({' '.join(map(_text, value['coordinates']))})"
        elif isinstance(value, dict) and key == "ships":
            fields["ships_by_class"] = ships_text(value) or ""
        elif isinstance(value, dict):
            fields |= _flat(value, "" if key in ("properties", "attributes", "fields") else f"{prefix}{key} ")
        elif isinstance(value, list) and key.lower() in ("demands", "deliveries"):
            fields |= _demands(value)
        elif isinstance(value, list) and key == "coordinates":
            fields[f"{prefix}{key} (x, y)"] = _text(value[:2])
        elif isinstance(value, list) and key in ("unit_costs", "stocks"):
            fields |= {f"{key[:-1]}_{level}": _text(each) for level, each in enumerate(value, start=1)}
        else:
            fields[prefix + key] = _text(value)
    return fields


def _demands(demands: list[Any]) -> dict[str, str]:
    fields = {"units_1": ""}  # An empty list means no demand, not the default one.
    for place, demand in enumerate(demands, start=1):
        parts = dict(demand) if isinstance(demand, dict) else {"units": demand}
        level = _text(parts.pop("level", place))
        for key, value in parts.items():
            earlier = fields.get(f"{key}_{level}")
            fields[f"{key}_{level}"] = f"{earlier} and again {_text(value)}" if earlier else _text(value)
    return fields


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return "" if value is None else value if isinstance(value, str) else str(value)
