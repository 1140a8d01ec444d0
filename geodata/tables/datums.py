"""GCJ-02 and BD-09, the shifted positions of Chinese web maps, and other datums that a table may name."""

import math
import re

_SHIFTED = {
    "BD-09": re.compile(r"(?<![a-z])bd(?:[-_ ]?09|[-_ ]?(?:lat|lon|lng))|(?:lat|lon|lng)[-_ ]?bd\b|baidu|百度"),
    "GCJ-02": re.compile(r"gcj|(?<![a-z])amap|gaode|火星|高德|腾讯|国测局"),
}
_WGS84 = re.compile(r"wgs|cgcs|gps|84坐标")
_LOCAL = re.compile(
    r"(?:beijing|北京) ?(?:19)?54|(?:xi'?an|西安) ?(?:19)?80"
    r"|nad[ _]?27|\bed[ _]?50|osgb ?36|tokyo datum|日本測地系|pulkovo",
    re.IGNORECASE,
)
# The shift is defined on the Krasovsky ellipsoid.
_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_245.0, 0.006693421622965943


def shifted_datum_in(text: str) -> str | None:
    """GCJ-02 or BD-09, if the text names one of them and not WGS 84 as well."""
    if names_wgs84(text):
        return None
    return next((name for name, words in _SHIFTED.items() if words.search(text.casefold())), None)


def names_wgs84(text: str) -> bool:
    """Whether it names WGS 84, or a datum within a metre of it."""
    return bool(_WGS84.search(text.casefold()))


def local_datum_in(text: str) -> str | None:
    """The words that name an old national datum."""
    return found[0] if (found := _LOCAL.search(text)) else None


def unshifted(lon: float, lat: float, datum: str) -> tuple[float, float]:
    """The position in WGS 84, to a few metres. Nothing is shifted outside a box round China."""
    if not (72 <= lon <= 137.84 and 0.82 <= lat <= 55.83):
        return lon, lat
    if datum == "BD-09":
        x, y = lon - 0.0065, lat - 0.006
        wave = math.pi * 3000 / 180
        radius = math.hypot(x, y) - 2e-5 * math.sin(y * wave)
        angle = math.atan2(y, x) - 3e-6 * math.cos(x * wave)
        lon, lat = radius * math.cos(angle), radius * math.sin(angle)
    # Only the shift from WGS 84 has a formula. It changes so slowly that three rounds undo it.
    true_lon, true_lat = lon, lat
    for _ in range(3):
        east, north = _shift(true_lon, true_lat)
        true_lon, true_lat = lon - east, lat - north
    return round(true_lon, 6), round(true_lat, 6)


def _shift(lon: float, lat: float) -> tuple[float, float]:
    """From WGS 84 to GCJ-02, in degrees east and north."""
    x, y = lon - 105, lat - 35

    def waves(along: float, *terms: tuple[float, float]) -> float:
        return 2 / 3 * sum(height * math.sin(math.pi * along / length) for height, length in terms)

    ripple = waves(x, (20, 1 / 6), (20, 1 / 2))
    east_m = 300 + x + 2 * y + 0.1 * (x * x + x * y + math.sqrt(abs(x))) + ripple
    east_m += waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * math.sqrt(abs(x)) + ripple
    north_m += waves(y, (20, 1), (40, 3), (160, 12), (320, 30))
    flattened = 1 - _ECCENTRICITY_SQUARED * math.sin(math.radians(lat)) ** 2
    parallel_m = _RADIUS_M / math.sqrt(flattened) * math.cos(math.radians(lat))
    meridian_m = _RADIUS_M * (1 - _ECCENTRICITY_SQUARED) / flattened**1.5
    return math.degrees(east_m / parallel_m), math.degrees(north_m / meridian_m)
