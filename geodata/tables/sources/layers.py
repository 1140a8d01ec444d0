"""GeoPackages and shapefiles."""

import sqlite3
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import shapely

from geodata.tables.phrases import listed
from geodata.tables.sheet import MOST_ROWS, Number, Sheet, require_few
from geodata.tables.sources.decoding import code_page_question, decode
from geodata.tables.sources.geometry import UNREADABLE, Shaped, layer_of
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_FILE_BYTES

# Only stored tables: a view or a virtual table is a program, which may run for ever or open other files.
_LAYERS = """
    SELECT c.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_contents c
    JOIN sqlite_master m ON m.name = c.table_name AND m.type = 'table' AND m.rootpage > 0
    LEFT JOIN gpkg_geometry_columns g ON g.table_name = c.table_name
    LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = g.srs_id
    WHERE c.data_type IN ('features', 'attributes') LIMIT 200
"""
_MOST_STEPS = 20_000_000
_CURVED_TYPES = range(8, 13)  # In well-known binary, from CircularString to MultiSurface.
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)


def geopackage_sheets(content: bytes) -> list[Sheet]:
    """Each layer. It is read with SQLite, in memory, since GDAL would follow what the file refers to."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # These two bytes ask for a write-ahead log, which a database in memory cannot have.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.text_factory = lambda text: text.decode(errors="replace")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_FILE_BYTES)
            database.set_progress_handler(lambda: 1, _MOST_STEPS)
            return [_package_layer(database, *layer) for layer in database.execute(_LAYERS).fetchall()]
    except (sqlite3.Error, UnicodeDecodeError):
        raise InputError(tr("it is a damaged GeoPackage, or a database of another kind.")) from None


def _package_layer(
    database: sqlite3.Connection, table: str, shape_column: str | None, authority: Any, code: Any, definition: Any
) -> Sheet:
    escaped = str(table).replace('"', '""')
    cursor = database.execute(f'SELECT * FROM "{escaped}" LIMIT {MOST_ROWS + 1}')
    names = [column[0] for column in cursor.description]
    records = [dict(zip(names, values, strict=True)) for values in cursor]
    shapes = _without_curves([_wkb_in(record.pop(shape_column, None)) for record in records])
    crs = f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(definition)
    return with_crs_notice(
        layer_of(str(table), map(_shaped, records, shapes), crs if "[" in crs or "EPSG" in crs else None)
    )


def _wkb_in(blob: Any) -> bytes | None:
    return blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] if isinstance(blob, bytes) and len(blob) > 8 else None


def _without_curves(shapes: list[bytes | None]) -> list[bytes | None]:
    """Shapely has no arcs or surfaces, so GDAL turns these into lines and polygons. It is shown only the shapes."""
    curved = {
        at: wkb
        for at, wkb in enumerate(shapes)
        if wkb and int.from_bytes(wkb[1:5], "little" if wkb[0] else "big") % 1000 in _CURVED_TYPES
    }
    if curved:
        from pyogrio import raw

        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            path = Path(folder, "shapes.csv")
            path.write_text("shape,number\n" + "".join(f"{wkb.hex()},{at}\n" for at, wkb in curved.items()))
            for at, straight in zip(curved, raw.read(path, columns=[], GEOM_POSSIBLE_NAMES="shape")[2], strict=False):
                shapes[at] = straight or shapes[at]
    return shapes


def shapefile_sheet(name: str, parts: Mapping[str, bytes], encoding: str | None) -> Sheet:
    """One shapefile, from its parts by ending."""
    from pyogrio import raw
    from pyogrio.errors import DataLayerError, DataSourceError

    if missing := [ending for ending in (".shx", ".dbf") if ending not in parts]:
        raise InputError(tr("the shapefile “{name}” lacks its {ending} file.", name=name, ending=listed(missing)))
    damaged = InputError(tr("the shapefile “{name}” is damaged.", name=name))
    # GDAL goes by content, and would take another format under this name as leave to open other files.
    if not parts[".shp"].startswith(b"\0\0\x27\x0a\0"):
        raise damaged
    require_few(len(parts[".shx"][100:]) // 8, 1)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for ending in (".shp", ".shx", ".dbf"):
            Path(folder, "layer" + ending).write_bytes(parts[ending])
        try:
            # Latin-1 hands over the bytes unchanged, to be decoded like any other text.
            about, _, shapes, columns = raw.read(
                Path(folder, "layer.shp"), encoding="ISO-8859-1", datetime_as_string=True
            )
        except (DataSourceError, DataLayerError, ValueError):
            raise damaged from None
    rows = [list(about["fields"]), *map(list, zip(*(column.tolist() for column in columns), strict=True))]
    texts = [cell.encode("latin-1", errors="replace") for row in rows for cell in row if isinstance(cell, str)]
    encoding = encoding or _declared_encoding(parts.get(".cpg", b""))
    question = None if encoding else code_page_question(b"\n".join(texts))
    encoding = encoding or (question.assumed if question else "utf-8")
    decode(b"  ", encoding)  # Refuses an encoding that does not exist.
    names, *records = ([_recoded(cell, encoding) for cell in row] for row in rows)
    records = records or [[] for _ in shapes]
    features = (
        _shaped(dict(zip(names, record, strict=True)), wkb) for record, wkb in zip(records, shapes, strict=True)
    )
    sheet = with_crs_notice(
        layer_of(name, features, parts.get(".prj", b"").decode("utf-8-sig", errors="replace") or None)
    )
    if question:
        sheet.questions.append(question)
    return sheet


def _declared_encoding(code_page: bytes) -> str | None:
    name = code_page.decode("ascii", errors="ignore").strip().removeprefix("ANSI ")
    name = {"65001": "utf-8", "88591": "latin-1"}.get(name, f"cp{name}" if name.isdecimal() else name)
    try:
        return name if b"a".decode(name) == "a" else None
    except (LookupError, ValueError):
        return None


def _recoded(cell: Any, encoding: str) -> Any:
    return cell.encode("latin-1", errors="replace").decode(encoding, errors="ignore") if isinstance(cell, str) else cell


def _shaped(values: Mapping[str, Any], wkb: bytes | None) -> Shaped:
    fields = {
        name: Number(cell_text(value)) if isinstance(value, int | float) else cell_text(value)
        for name, value in values.items()
        if not isinstance(value, bytes)
    }
    try:
        return fields, shapely.from_wkb(wkb)
    except (shapely.errors.ShapelyError, NotImplementedError):
        return fields, tr(UNREADABLE)


def with_crs_notice(sheet: Sheet) -> Sheet:
    if sheet.crs is None:
        sheet.notices.append(
            tr("The layer does not name its coordinate system; unless you name one, WGS 84 is assumed.")
        )
    return sheet
