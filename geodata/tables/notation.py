"""Degrees and minutes that look like one decimal number: told by the header, or else suspected from the digits."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress

from geodata.coordinates import NOTATIONS, Axis, format_degrees, quoted, read_degrees, written_parts
from geodata.tables.choices import Findings, Question
from geodata.tables.phrases import listed
from memd_core.errors import InputError
from memd_core.language import marked, tr

Cells = Mapping[Axis, Sequence[str]]

_D = r"(?:(?<![a-z])(?:d{1,3}|g{2,3})|deg(?:rees?)?|grad(?:os|er)?|度|도)"
_M = r"(?>min(?:ut[eo][snr]?|s(?!e))?|m{1,2}|分|분)"  # Atomic, or the s of "minutes" would pass for seconds.
_S = r"(?:s|秒|초)"
# The first pattern that fits is used. A dot after the degrees says exactly how the number is written.
_EXACT = {
    "dd.mmss": re.compile(rf"{_D}[.,]{_M}\.?{_S}"),
    "dd.mm": re.compile(rf"{_D}\.{_M}"),
    "ddmmss": re.compile(r"ddmmss"),
    "ddmm.mm": re.compile(r"ddmm|nmea|度分\.分"),
    "decimal": re.compile(r"decimal(?![ _]?min)|dezimal|d\.d|(?<![a-z])dd(?![a-z])(?!\W*mm)|十进制|小数|度\.度"),
}
# These only name the parts. Such a header often stays over a column that was converted to decimals.
_LOOSE = {
    "dd.mmss": re.compile(rf"{_D}[\W_]*{_M}[\W_]*(?:and )?{_S}|(?:lat|lon|long)dms|°\W*['′]\W*[\"″′]|六十进制|60进制"),
    "dd.mm": re.compile(rf"{_D}[\W_]*(?:and )?(?:decimal )?{_M}(?![a-ln-z])|(?:lat|lon|long)d?dm|°\W*['′]"),
}
_NO_NOTATION = re.compile(r"[经纬經緯経]度|[위경]도|(?:breiten|längen)grad|dd\W?mm\W?[yj]{2}|yy\W?mm\W?dd")
_PACKED = {"dd.mmss": "ddmmss", "dd.mm": "ddmm.mm"}
_ABOUT_POSITIONS = re.compile(r"position|coordinate|latitude|坐标|经纬|纬度")
_CHANCE_TOO_SMALL = 0.01
_LEAST_SHARE_OVER_59 = 0.05


def notations_of(cells: Cells, headers: Mapping[Axis, str], titles: str, findings: Findings) -> dict[Axis, str]:
    """The key in NOTATIONS by which each axis is read."""
    if (chosen := findings.choices.degrees) is not None:
        if chosen not in NOTATIONS:
            message = marked("degrees cannot be written as {chosen}. Choose from {notations}.")
            raise InputError(tr(message, chosen=quoted(chosen), notations=listed(list(NOTATIONS))))
        return dict.fromkeys(cells, chosen)
    parts = {axis: [found for cell in texts if (found := written_parts(cell))] for axis, texts in cells.items()}
    numbers = {axis: [found[0] for found in parts[axis] if len(found) == 1] for axis in cells}
    stated = {axis: _stated(header, cells, numbers) for axis, header in headers.items()}
    above = _stated(titles, cells, numbers) if _ABOUT_POSITIONS.search(titles.casefold()) else None
    shared = next(filter(None, [*stated.values(), above]), None)
    notations = {axis: stated[axis] or shared or "decimal" for axis in cells}
    if shared in (None, "decimal", "ddmmss") and _has_hundredths(cells, parts, shared, findings):
        return dict.fromkeys(cells, "hundredths")
    if shared is None:
        _question_digits(cells, numbers, findings)
    for notation, axis in {notation: axis for axis, notation in reversed(notations.items()) if numbers[axis]}.items():
        if notation != "decimal" and (example := _example(cells[axis], axis, notation)):
            findings.notify(
                "The table says that degrees are written as {notation}, so {cell} was read as {degrees}.",
                notation=notation.upper(),
                **example,
            )
    return notations


def _stated(text: str, cells: Cells, numbers: Cells) -> str | None:
    text = _NO_NOTATION.sub(" ", unicodedata.normalize("NFKC", text).casefold())
    sizes = [float(number) for column in numbers.values() for number in column]
    packed = sum(size > 360 for size in sizes) * 2 > len(sizes)
    exact = next((notation for notation, pattern in _EXACT.items() if pattern.search(text)), None)
    # DDMMSS over 38.3015 names the parts and leaves out the dot.
    if exact and (packed or not sizes or exact not in _PACKED.values()):
        return exact
    loose = next((notation for notation, pattern in _LOOSE.items() if pattern.search(text)), None)
    if loose and packed:
        return _PACKED[loose]
    return loose if loose and sizes and _share_read(cells, loose) >= 0.9 * _share_read(cells, "decimal") else None


def _has_hundredths(
    cells: Cells, parts: Mapping[Axis, Sequence[tuple[str, ...]]], stated: str | None, findings: Findings
) -> bool:
    """Whether so many of the seconds are over 59 that they cannot be slips."""
    packed, apart = [], []
    for found in (found for column in parts.values() for found in column):
        if len(found) == 1 and re.fullmatch("[0-9]{6,7}", found[0]):
            packed.append(int(found[0][-2:]))
        elif len(found) == 3 and re.fullmatch("[0-9]{1,2}", found[2]):
            apart.append(int(found[2]))
    # Where seconds are written apart, rounding can give 60, and a single larger number is a typing error.
    packed_fit = sum(last > 59 for last in packed) <= _LEAST_SHARE_OVER_59 * len(packed)
    if packed_fit and sum(last > 60 for last in apart) <= max(1, 3 * _LEAST_SHARE_OVER_59 * len(apart)):
        return False
    is_angle = any(re.search("[NSEWnsew东西南北]|[0-9][^0-9.][0-9]", cell) for cell in cells["lat"])
    if not (is_angle or stated == "ddmmss") or not (example := _example(cells["lat"], "lat", "hundredths")):
        return False  # Bare numbers of six digits may as well be metres.
    findings.notify(
        "Some of the seconds are over 59, so all were read as hundredths of a minute: {cell} is {degrees}.", **example
    )
    return True


def _question_digits(cells: Cells, numbers: Cells, findings: Findings) -> None:
    if not all(numbers.values()):
        return
    if _share_read(cells, "decimal") < 0.5:
        suspects = [notation for notation in ("ddmm.mm", "ddmmss") if _share_read(cells, notation) > 0.9]
    else:
        suspects = [notation for notation in ("dd.mmss", "dd.mm") if _chance(numbers, notation) < _CHANCE_TOO_SMALL]
    if suspects and (example := _example(cells["lat"], "lat", suspects[0])):
        text = tr(
            "The positions were read as decimal degrees, but all of them fit {notation}, in which {cell} is {degrees}.",
            notation=suspects[0].upper(),
            **example,
        )
        findings.ask(Question.of("degrees", text, NOTATIONS, "decimal"))


def _chance(numbers: Cells, notation: str) -> float:
    """How likely true decimals are to fit the notation as these do; 1 if these do not."""
    tries = 0
    has_seconds = False
    for column in numbers.values():
        split = {f"{float(number):.8f}".partition(".")[::2] for number in column}
        minutes, seconds = [digits[:2] for _, digits in split], [digits[2:4] for _, digits in split]
        if max(minutes) > "59" or (notation == "dd.mmss" and max(seconds) > "59"):
            return 1.0
        # Within one degree, low decimals show only that the area is small. Halves and quarters are just round.
        if len({whole for whole, _ in split}) > 1:
            tries += len({(whole, digits[:2]) for whole, digits in split if digits[1] != "0" and digits[:2] != "25"})
        has_seconds |= max(seconds) > "00"
        tries += len(set(seconds) - {"00", "50"}) if notation == "dd.mmss" else 0
    return 0.6**tries if has_seconds or notation == "dd.mm" else 1.0


def _share_read(cells: Cells, notation: str) -> float:
    read = 0
    for axis, texts in cells.items():
        for text in texts:
            with suppress(InputError):
                read += bool(read_degrees(text, axis, notation))
    return read / max(1, sum(map(len, cells.values())))


def _example(texts: Sequence[str], axis: Axis, notation: str) -> dict[str, str]:
    """The first `cell` that can be read in the notation, and its `degrees`, to fill a message. Empty if none can."""
    for text in texts:
        with suppress(InputError):
            return {"cell": quoted(text), "degrees": format_degrees(read_degrees(text, axis, notation).value, axis)}
    return {}
