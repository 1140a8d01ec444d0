"""What the fields and lists are called: on the page, and in the headers of the files that we write."""

import re
from collections.abc import Iterable

from geodata.tables.choices import Kind
from geodata.tables.headers import split_key
from memd_core.language import language, marked, tr, trn

KIND_NAMES: dict[Kind, str] = {"reserves": marked("reserves"), "points": marked("points"), "classes": marked("classes")}

_LABELS = {
    "id": marked("Id"),
    "name": marked("Name"),
    "lat": marked("Latitude"),
    "lon": marked("Longitude"),
    "position": marked("Position in one cell"),
    "lat_min": marked("Latitude minutes"),
    "lat_sec": marked("Latitude seconds"),
    "lat_side": marked("Latitude hemisphere"),
    "lon_min": marked("Longitude minutes"),
    "lon_sec": marked("Longitude seconds"),
    "lon_side": marked("Longitude hemisphere"),
    "severity": marked("Severity"),
    "weight": marked("Weight"),
    "level": marked("Level of the row"),
    "units": marked("Units"),
    "expected_h": marked("Expected (h)"),
    "latest_h": marked("Latest (h)"),
    "build_cost": marked("Build cost"),
    "status": marked("Status"),
    "stock": marked("Stock"),
    "max_ships": marked("Most ships"),
    "unit_cost": marked("Unit cost"),
    "approach_nm": marked("Approach (nm)"),
    "ready_h": marked("Time to get under way (h)"),
    "ships": marked("Craft by class"),
    "capacity": marked("Capacity"),
    "speed_kn": marked("Speed (kn)"),
    "dispatch_cost": marked("Cost to send"),
    "cost_per_nm": marked("Cost a mile"),
    "count": marked("Number owned"),
    "range_nm": marked("Range (nm)"),
    "flies": marked("Flies"),
}
_LEVEL_LABELS = {
    "units": marked("Units {level}"),
    "expected_h": marked("Expected {level} (h)"),
    "latest_h": marked("Latest {level} (h)"),
    "unit_cost": marked("Unit cost {level}"),
}
# These are part of the file format, and must stay in the vocabulary, so the catalogue has no say in them.
_CHINESE_HEADERS = {
    "id": "编号",
    "name": "名称",
    "lat": "纬度",
    "lon": "经度",
    "severity": "事故等级",
    "weight": "权重",
    "units": "需求量",
    "expected_h": "期望时间（小时）",
    "latest_h": "最晚时间（小时）",
    "build_cost": "建设成本",
    "status": "状态",
    "stock": "库存",
    "max_ships": "最大船数",
    "unit_cost": "单位成本",
    "approach_nm": "进港航程（海里）",
    "ready_h": "出动准备时间（小时）",
    "ships": "各船型数量",
    "capacity": "载量",
    "speed_kn": "航速（节）",
    "dispatch_cost": "出动成本",
    "cost_per_nm": "每海里成本",
    "count": "数量",
    "range_nm": "最大航程（海里）",
    "flies": "是否飞行",
}
_TELLING_KEYS = (
    ("id", "name", "lat", "lon", "severity", "units_1", "latest_h_1"),
    ("id", "name", "lat", "lon", "build_cost", "status", "stock", "max_ships"),
    ("id", "name", "capacity", "speed_kn", "dispatch_cost", "cost_per_nm", "count", "flies"),
)


def label_of(key: str) -> str:
    """A field's name for people, such as "Expected 2 (h)"."""
    field, level = split_key(key)
    return tr(_LEVEL_LABELS[field], level=level) if level and field in _LEVEL_LABELS else tr(_LABELS[field])


def field_name(key: str) -> str:
    """In a sentence. English has the key itself, which is what --column takes."""
    return key if language() == "en" else label_of(key)


def header_of(key: str, labelled: bool = False) -> str:
    """In a file. In English it is the key, or else the label."""
    if language() == "zh":
        return _in_chinese(key)
    # A column that is only called "ships" is taken for max_ships.
    return label_of(key) if labelled else "ships_by_class" if key == "ships" else key


def are_our_headers(headers: Iterable[str]) -> bool:
    """Whether `header_of` wrote them, in any language."""
    bare = set(map(_without_unit, headers))
    forms = (str, _in_english, _in_chinese)
    return any(bare >= {_without_unit(form(key)) for key in keys} for keys in _TELLING_KEYS for form in forms)


def counted(count: int, kind: Kind) -> str:
    """Such as "1 point" or "6 reserves"."""
    if kind == "points":
        return trn("{count:,} point", "{count:,} points", count)
    if kind == "reserves":
        return trn("{count:,} reserve", "{count:,} reserves", count)
    return trn("{count:,} class", "{count:,} classes", count)


def _in_english(key: str) -> str:
    field, level = split_key(key)
    return _LEVEL_LABELS[field].format(level=level) if level else _LABELS[field]


def _in_chinese(key: str) -> str:
    field, level = split_key(key)
    return f"{level}级{_CHINESE_HEADERS[field]}" if level else _CHINESE_HEADERS[field]


def _without_unit(header: str) -> str:
    return re.split(" ?[(（]", header)[0]
