"""Degrees as people write them: decimal, with minutes and seconds, packed, in English or Chinese."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from memd_core.errors import InputError
from memd_core.language import marked, tr

Axis = Literal["lat", "lon"]
AXIS_NAMES: dict[Axis, str] = {"lat": marked("latitude"), "lon": marked("longitude")}
# Ways to write 38°30′15″ as one number. Which is meant can be told only from a whole column or its header.
NOTATIONS = {
    "decimal": marked("Decimal degrees: 38.5042"),
    "dd.mmss": marked("DD.MMSS: 38.3015"),
    "dd.mm": marked("DD.MM, with decimal minutes: 38.3025"),
    "ddmm.mm": marked("DDMM.mm: 3830.25"),
    "ddmmss": marked("DDMMSS: 383015"),
    "hundredths": marked("DDMM and hundredths of a minute: 383025"),
}

_NOT_A_COORDINATE = marked("{axis} {text} is not a coordinate.")
_LONGEST_TEXT = 120
# Applied before Unicode folding, which would turn º into o and ˚ into a space.
_MARKS = str.maketrans(
    dict.fromkeys("º˚⁰度*^", "°")
    | dict.fromkeys("′’‘´`ʹʼˊ分", "'")
    | dict.fromkeys("″”“ʺ˝〃〞秒", '"')
    | dict.fromkeys("−–—‐‑", "-")
    | {"。": ".", "．": ".", "、": ";", "\ufffd": "?"}
    | dict.fromkeys("\u200b\u200e\u200f\ufeffÂ", "")
)
_WORDS = (
    (r"north|北[纬緯]?|с\.? ?ш\.?", "N"),
    (r"south|南[纬緯]?|ю\.? ?ш\.?", "S"),
    (r"east|[东東][经經経]?|в\.? ?д\.?", "E"),
    (r"west|西[经經経]?|з\.? ?д\.?", "W"),
    (r"deg(?:rees?)?\.?", "°"),
    (r"min(?:utes?)?\.?", "'"),
    (r"sec(?:onds?)?\.?|' ?'", '"'),
)
_LABEL = re.compile(r"(?:(lat(?:itude)?|[纬緯]°)|lon(?:g(?:itude)?)?|lng|[经經]°)\.? ?[:=]? ?", re.IGNORECASE)
_NUMBER = r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_DECIMAL = re.compile(r"-?[0-9]{1,3}(?:\.[0-9]{1,20})?")
_BODY = re.compile(
    rf"""{_NUMBER}(?:\ ?°|(?:\ ?[°:?|-][ -]?|\ ){_NUMBER}(?:\ ?['?]|(?:\ ?[':?|-][ -]?|\ ){_NUMBER}\ ?["'?]?)?)?"""
)
_IN_A_SENTENCE = re.compile(r"""(?:(?<![A-Za-z])[NSEW](?![A-Za-z])|[0-9°'". ,;/-]){8,}""")
_FRAME = re.compile(r"([NSEW]?)[ :|]*([+-]?) ?(.*?)[ ,|-]?\(?([NSEW]?)\)?")


class Degrees(NamedTuple):
    """A value, and how it was read if the spelling left room for doubt."""

    value: float
    note: str | None = None


class Halves(NamedTuple):
    """A position's two texts. Unless `marked`, nothing in it says which is which, and latitude is put first."""

    lat: str
    lon: str
    marked: bool


class _Spelling(NamedTuple):
    parts: tuple[str, ...]
    sign: str
    hemisphere: str
    axis: Axis | None
    dotted: bool


class _SpellingError(InputError):
    """A sentence whose {axis} and {text} only the caller knows."""

    def __init__(self, message: str = _NOT_A_COORDINATE, **values: object) -> None:
        super().__init__(message)
        self.values = values


def parse_degrees(text: str, axis: Axis) -> float:
    """A latitude or longitude in any supported spelling, or an InputError that gives the cause."""
    return read_degrees(text, axis).value


def read_degrees(text: str, axis: Axis, notation: str = "decimal") -> Degrees:
    """As `parse_degrees`, with the note that users must be shown. `notation` is a key of NOTATIONS."""
    if notation == "decimal" and _DECIMAL.fullmatch(text) and abs(float(text)) <= (90 if axis == "lat" else 180):
        return Degrees(float(text) + 0.0)
    try:
        spelling = _spelling(_plain(text))
        if spelling.axis and spelling.axis != axis:
            message = marked("{axis} {text} is a {other} in the {axis} column.")
            raise _SpellingError(message, other=tr(AXIS_NAMES[spelling.axis]))
        if spelling.hemisphere and spelling.sign and (spelling.sign == "-") != (spelling.hemisphere in "SW"):
            raise _SpellingError(marked("{axis} {text} has a sign and hemisphere that disagree."))
        size, note = _size(spelling, axis, notation)
        value = -size if spelling.sign == "-" or spelling.hemisphere in ("S", "W") else size
        if axis == "lon" and 180 < value <= 360:
            value, note = round(value - 360, 12), tr("counted east past 180°")
        if abs(value) > (limit := 90 if axis == "lat" else 180):
            far = marked("{axis} {text} is beyond {limit}°; its decimal point may be lost, or it may be in metres.")
            raise _SpellingError(far if size > 360 else marked("{axis} {text} is beyond {limit}°."), limit=limit)
    except _SpellingError as error:
        raise InputError(tr(str(error), axis=tr(AXIS_NAMES[axis]), text=quoted(text), **error.values)) from None
    if note:
        degrees = format_degrees(value, axis)
        note = tr("{text} was read as {degrees} ({spelling}).", text=quoted(text), degrees=degrees, spelling=note)
    return Degrees(value + 0.0, note)


def written_parts(text: str) -> tuple[str, ...]:
    """The one to three numbers that a coordinate is written with; none if it is no coordinate."""
    try:
        return _spelling(_plain(text)).parts
    except InputError:
        return ()


def split_position(text: str) -> Halves:
    """Part a cell that holds both degrees, as in "38.5, 120.2", "3855N 11836E" or "POINT (120.2 38.5)"."""
    inside: list[Halves] = []
    with suppress(InputError):
        plain = _plain(text).strip("()[]/ ")
        if point := re.fullmatch(r"(?:SRID=4326;)?POINT ?Z? ?\( ?(\S+) (\S+)(?: \S+)? ?", plain, re.IGNORECASE):
            return Halves(point[2], point[1], True)
        for separator in _SEPARATORS:
            found = set(_halves(plain, separator))
            if len(found) == 1:
                return found.pop()
        # In a sentence, only a pair with both hemispheres is sure to be a position.
        for run in _IN_A_SENTENCE.findall(_plain(re.sub(r"[东西南北](?![经纬])", " ", text))):
            found = {halves for separator in _SEPARATORS for halves in _halves(run.strip(" ,;/"), separator)}
            inside += [halves for halves in found if halves.marked]
        if len(inside) == 1:
            return inside[0]
    raise InputError(tr("position {text} is not a latitude and a longitude.", text=quoted(text)))


def format_degrees(value: float, axis: Axis) -> str:
    """Degrees and decimal minutes, as on a chart: 38°52.3′N. Exact to two metres."""
    degrees, thousandths = divmod(round(abs(value) * 60_000), 60_000)
    minutes = f"{thousandths / 1000:06.3f}".rstrip("0").rstrip(".")
    return f"{degrees}°{minutes}′{('NS' if axis == 'lat' else 'EW')[value < 0]}"


def format_position(lon: float, lat: float) -> str:
    """Latitude first, as mariners say it."""
    return f"{format_degrees(lat, 'lat')} {format_degrees(lon, 'lon')}"


def quoted(text: str) -> str:
    """A user's cell, cut short and on one line, for a message."""
    line = " ".join(text[:200].split())
    return f"“{line[:40]}…”" if len(line) > 40 else f"“{line}”"


# From the surest to the least sure. A comma between whole numbers is left out: it may be a decimal comma.
_SEPARATORS = (
    r" ?[;/|] ?",
    r" ?, ",
    r"[ ,]",
    r"(?<=[NSEWnsew])-?(?=[0-9])|(?<=[0-9°'\"])(?=[NSEWnsew])",
    r"(?<=[0-9])(?=[+-])",
)


def _halves(plain: str, separator: str) -> Iterator[Halves]:
    if re.fullmatch(r"[+-]?[0-9]+,[0-9]+|[0-9-]+", plain):
        return
    for cut in re.finditer(separator, plain):
        texts = plain[: cut.start()].strip(), plain[cut.end() :].strip()
        with suppress(InputError):
            first, second = map(_spelling, texts)
            if first.axis and second.axis:
                if first.axis != second.axis:
                    yield Halves(*(texts if first.axis == "lat" else texts[::-1]), True)
            elif not (first.axis or second.axis) and (len(first.parts) == len(second.parts) or _both_marked(texts)):
                yield Halves(*texts, False)


def _both_marked(texts: tuple[str, str]) -> bool:
    return all(text.count("°") == 1 and text[-1] in "°'\"" for text in texts)


def _plain(text: str) -> str:
    if len(text := " ".join(text.split())) > _LONGEST_TEXT:
        raise _SpellingError
    if not text.strip("0123456789.-"):
        return text
    text = unicodedata.normalize("NFKC", text.translate(_MARKS))
    for word, mark in _WORDS:
        text = re.sub(word, mark, text, flags=re.IGNORECASE)
    # In 38d52m18s the s is seconds; in 38d52m18S it is south.
    text = re.sub(r"(m ?[0-9.,]+) ?s|(M ?[0-9.,]+)S", r'\1\2"', text)
    text = re.sub(r"(?<=[0-9]) ?[mM](?![a-z]{2})", "'", text)
    return re.sub(r"(?<=[0-9])(?: ?[dD]|o(?= ?[0-9]))", "°", text).strip()


def _spelling(plain: str) -> _Spelling:
    label = _LABEL.match(plain)
    text = plain[label.end() if label else 0 :].upper().lstrip("'")
    if re.fullmatch(r"[+-]?[0-9](?:[.,][0-9]+E[+-]?|E[+-])[0-9]{1,3}", text):
        number = text.replace(",", ".")
        return _Spelling((number.lstrip("+-"),), "-" if number[0] == "-" else "", "", None, False)
    frame = _FRAME.fullmatch(text)
    if frame is None or (frame[1] and frame[4]):
        raise _SpellingError
    body = re.sub(r"(?<=[0-9°'\"]),(?=[0-9])", ".", frame[3]).strip()
    body = re.sub(r"(?<=[0-9]) ?([°'\"?]) ?(\.[0-9]+)[°'\"]?$", r"\2\1", body)  # 13′.7 is 13.7′
    dotted = re.fullmatch(r"([0-9]{1,3})\.([0-9]{2})\.([0-9]{2}(?:\.[0-9]+)?)", body) if "," not in text else None
    match = dotted or _BODY.fullmatch(body)
    if match is None:
        raise _SpellingError
    hemisphere = frame[1] or frame[4]
    axis: Axis | None = ("lat" if hemisphere in "NS" else "lon") if hemisphere else None
    if label and not axis:
        axis = "lat" if label[1] else "lon"
    return _Spelling(tuple(filter(None, match.groups())), frame[2], hemisphere, axis, bool(dotted))


def _size(spelling: _Spelling, axis: Axis, notation: str) -> Degrees:
    parts: tuple[str, ...] = spelling.parts
    note = tr("degrees, minutes and seconds") if spelling.dotted else None
    if len(parts) == 1 and notation != "decimal":
        parts = _parted(parts[0], notation)
    elif len(parts) == 1 and spelling.hemisphere:
        parts, note = _unpacked(parts[0], axis)
    elif notation == "hundredths" and len(parts) == 3 and (parts[1] + parts[2]).isdigit():
        parts, note = (parts[0], f"{parts[1]}.{parts[2]:0>2}"), None
    if any("." in part for part in parts[:-1]):
        raise _SpellingError(marked("{axis} {text} has a fraction before its last part."))
    if len(parts) == 3 and len(parts[2]) >= 3 and parts[2].isdigit():
        note = tr("decimal minutes, as {digits} cannot be seconds", digits=parts[2])
        parts = (parts[0], ".".join(parts[1:]))
    degrees, minutes, seconds = [*map(float, parts), 0.0, 0.0][:3]
    if minutes >= 60:
        raise _SpellingError(
            marked("{axis} {text} has {count:g} minutes, and minutes must be under 60."), count=minutes
        )
    if seconds > 60:  # Exactly 60 is what rounding 59.99 leaves.
        raise _SpellingError(
            marked("{axis} {text} has {count:g} seconds, and seconds must be under 60."), count=seconds
        )
    return Degrees(round(degrees + minutes / 60 + seconds / 3600, 10) if len(parts) > 1 else degrees, note)


def _parted(number: str, notation: str) -> tuple[str, ...]:
    """Degrees, minutes and perhaps seconds. A spreadsheet drops zeros at both ends, so they are put back."""
    if float(number) >= 1e7:
        raise _SpellingError(marked("{axis} {text} has too many digits for {notation}."), notation=notation.upper())
    whole, fraction = f"{float(number):018.10f}".split(".")
    if notation == "dd.mmss":
        return whole, fraction[:2], f"{fraction[2:4]}.{fraction[4:]}"
    if notation == "dd.mm":
        return whole, f"{fraction[:2]}.{fraction[2:]}"
    # Among packed positions, some may stop at the minutes or be plain decimals.
    digits = len(number.partition(".")[0])
    if notation == "hundredths" and digits <= 3:
        return (number,)
    if notation == "ddmm.mm" or (notation == "hundredths" and digits <= 5):
        return whole[:-2], f"{whole[-2:]}.{fraction}"
    if notation == "hundredths":
        return whole[:-4], f"{whole[-4:-2]}.{whole[-2:]}{fraction}"
    return whole[:-4], whole[-4:-2], f"{whole[-2:]}.{fraction}"


def _unpacked(number: str, axis: Axis) -> tuple[tuple[str, ...], str | None]:
    """3855N is DDMM and 1205530E is DDDMMSS."""
    whole, dot, fraction = number.partition(".")
    if len(whole) <= 3:
        return (number,), None
    width = 2 + len(whole) % 2
    if len(whole) > 7 or (axis == "lat" and width == 3):
        raise _SpellingError(
            marked("{axis} {text} has digits that fit neither DDMM nor DDMMSS; its decimal point may be lost.")
        )
    parts = [whole[:width], *re.findall("..", whole[width:])]
    parts[-1] += dot + fraction
    return tuple(parts), tr("two digits of degrees") if axis == "lon" and width == 2 else None
