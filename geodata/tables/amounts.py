"""Numbers and hours in cells: decimal commas, thousands separators, units, and what the header says they count."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from geodata.coordinates import quoted
from geodata.tables import vocabulary
from geodata.tables.choices import Findings, Question
from geodata.tables.declarations import FIELDS, keys_of_type
from geodata.tables.headers import is_blank, split_key, words_of
from geodata.tables.layout import InputTable
from geodata.tables.sheet import Number, Row
from memd_core.errors import InputError
from memd_core.language import marked, tr
from memd_core.limits import MAX_AMOUNT

DECIMAL_MARKS = {"point": ".", "comma": ","}
HOURS = keys_of_type("h")
MONEY = keys_of_type("money")
_MEASURES = dict.fromkeys(keys_of_type("nm"), vocabulary.MILES_IN) | dict.fromkeys(
    keys_of_type("kn"), vocabulary.KNOTS_IN
)

_LONGEST_CELL = 60
_PARTS = re.compile(r"([^\d.,]*?) ?([.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?(?:e[+-]?[0-9]{1,3})?) ?(\D*)")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_CLOCK = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?(?: ?h)?")
_HOURS_AND_MINUTES = re.compile(r"([0-9]+) ?(?:h|hrs?|hours?|小时|时) ?([0-5]?[0-9]) ?(?:m|mins?|minutes?|分钟?)?()")
_TITLE_UNIT = re.compile(r"(?:单位\W*|\bin )(百万|[万千亿](?=元)|thousands?|millions?)", re.IGNORECASE)


def looks_like_amount(cell: str) -> bool:
    """Whether it could be read as a number or as hours."""
    for field in ("build_cost", "latest_h", "units"):
        with suppress(InputError):
            return parse_amount(cell, field) >= 0
    return False


def parse_amount(cell: str, field: str, mark: str = ".", scale: float = 1.0, label: str = "") -> float:
    """A cell's value. `mark` settles 1,234; `scale` applies unless the cell has a unit; `label` names it in errors."""

    def refusal(message: str) -> InputError:
        return InputError(tr(message, cell=f"{label} {quoted(cell)}".strip(), limit=MAX_AMOUNT))

    text = _plain(cell)
    if field in HOURS and (clock := _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text)):
        value = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
    else:
        parts = _PARTS.fullmatch(text)
        digits = _digits(parts[2], "." if isinstance(cell, Number) else mark) if parts else None
        factor = _factor(parts[1].strip("+- "), parts[3], field, scale) if parts else None
        if parts is None or digits is None or factor is None:
            if field in HOURS and re.search(r"\d[-/.]\d+[-/.]\d|\d ?[ap]m", text):
                raise refusal(marked("{cell} is a date or time of day; give a number of hours."))
            raise refusal(marked("{cell} is not a number."))
        if "-" in parts[1] and Decimal(digits):
            raise refusal(marked("{cell} is negative."))
        value = float(Decimal(digits) * int(factor)) if factor % 1 == 0 else float(digits) / round(1 / factor, 9)
    if value > MAX_AMOUNT:
        raise refusal(marked("{cell} is more than the limit of {limit:g}."))
    if FIELDS[field].type == "count" and not value.is_integer():
        raise refusal(marked("{cell} is not a whole number."))
    return value


@dataclass
class AmountColumn:
    """A column of numbers, with the decimal mark and scale that hold for all of it. `ours` if we wrote it."""

    header: str
    column: int
    field: str
    mark: str
    scale: float
    ours: bool

    def read(self, row: Row, causes: list[str]) -> float | None:
        """The value; None if the cell is blank, or if it is bad and its cause was added."""
        cell = row.cell(self.column)
        try:
            return None if is_blank(cell) else parse_amount(cell, self.field, self.mark, self.scale, self.header)
        except InputError as error:
            causes += error.problems
            return None


def amount_columns(
    table: InputTable, columns: Mapping[str, int], usual_mark: str, currency: str, findings: Findings
) -> dict[str, AmountColumn]:
    """A reader for each mapped column of numbers. `usual_mark` is the decimal mark where no cell shows one."""
    numeric = {key: column for key, column in columns.items() if FIELDS[split_key(key)[0]].is_number}
    in_degrees = (cell for key in ("lat", "lon") if key in columns for cell in table.values(columns[key]))
    elsewhere = {mark for cell in in_degrees if not isinstance(cell, Number) for mark in ".," if mark in cell}
    elsewhere = elsewhere.union(*(_marks_shown(table.values(column)) for column in numeric.values()))
    readers = {}
    for key, column in numeric.items():
        field = split_key(key)[0]
        header = table.headers[column]
        cells = table.values(column)
        mark = DECIMAL_MARKS.get(findings.choices.decimal or "") or _mark(
            header, field, cells, elsewhere, usual_mark, findings
        )
        ours = header == key or (table.is_our_export and key not in findings.choices.columns)
        scale = _scale(header, field, table.titles, currency, findings)
        readers[key] = AmountColumn(header, column, field, mark, scale, ours)
        if field in HOURS and (clock := next(filter(_CLOCK.fullmatch, cells), None)):
            findings.notify(
                "{header}: {clock} is read as a length of time, not as a time of day.",
                header=quoted(header),
                clock=clock,
            )
    return readers


def _plain(cell: str) -> str:
    if len(cell) > _LONGEST_CELL:
        return ""
    return " ".join(
        unicodedata.normalize("NFKC", cell).casefold().replace("−", "-").replace("’", "'").lstrip("'").split()
    )


def _digits(number: str, mark: str) -> str | None:
    """The number with a decimal point and no grouping. It takes the other mark if only that makes sense."""
    for point in (mark, "," if mark == "." else "."):
        group = "[,' ]" if point == "." else "[.' ]"
        grouped = rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{2,3}})*{group}[0-9]{{3}}"
        if re.fullmatch(rf"(?:{grouped}|[0-9]*)(?:[{point}][0-9]*)?(?:e[+-]?[0-9]+)?", number):
            return re.sub(group, "", number).replace(",", ".")
    return None


def _factor(before: str, after: str, field: str, scale: float) -> float | None:
    if not (before or after):
        return scale
    if re.search(r"[^\w$€£¥ .]", before + (after.replace("/", " ") if FIELDS[field].type == "kn" else after)):
        return None
    words = [word for word in words_of(f"{before} {after}") if word != "us"]
    if field in HOURS:
        return vocabulary.HOURS_IN.get(words[0]) if len(words) == 1 and not before else None
    if field in _MEASURES:
        return None if before else _MEASURES[field].get("".join(words))
    if FIELDS[field].type == "number":
        return None
    plain = vocabulary.CURRENCIES if field in MONEY else vocabulary.COUNTED
    multiples = [vocabulary.MULTIPLES.get(word) for word in words if word not in plain]
    if field not in MONEY and {"t", "吨"} >= set(words):
        return scale
    return scale if not multiples else multiples[0] if len(multiples) == 1 else None


def _numbers(cells: Iterable[str]) -> list[str]:
    return [parts[2] for cell in cells if not isinstance(cell, Number) and (parts := _PARTS.fullmatch(_plain(cell)))]


def _marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove."""
    marks = set()
    for number in _numbers(cells):
        if (used := re.findall("[.,]", number)) and not _EITHER_WAY.fullmatch(number) and _digits(number, "."):
            marks.add(used[-1] if used.count(used[-1]) == 1 else ".,".replace(used[-1], ""))
    return marks


def _mark(header: str, field: str, cells: list[str], elsewhere: set[str], usual: str, findings: Findings) -> str:
    """The decimal mark that the column's own cells show, or else the marks `elsewhere` in the table."""
    own = _marks_shown(cells)
    mark = next((next(iter(marks)) for marks in (own, elsewhere) if len(marks) == 1), usual)
    doubtful = list(filter(_EITHER_WAY.fullmatch, _numbers(cells)))
    if not doubtful:
        return mark
    sure = len(own) == 1 or (elsewhere == {mark} and mark in (usual, ","))
    # Nobody prices a port to three decimals, or allows a thousand hours for a rescue.
    too_fine = field == "build_cost" and all(mark in number and number.endswith("0") for number in doubtful)
    too_long = field in HOURS and mark not in doubtful[0]
    if (too_fine or too_long) and _header_scale(header, field) == 1:
        mark = ".,".replace(mark, "")
        sure = False
    if not sure:
        point, comma = (f"{float(_digits(doubtful[0], sign) or 0):.12g}" for sign in ".,")
        options = {
            "point": tr("{number} (decimal point)", number=point),
            "comma": tr("{number} (decimal comma)", number=comma),
        }
        assumed, number = ("point", point) if mark == "." else ("comma", comma)
        message = marked("{cell} under {header} could be {point} or {comma}; it was read as {number}.")
        text = tr(message, cell=quoted(doubtful[0]), header=quoted(header), point=point, comma=comma, number=number)
        findings.ask(Question("decimal", text, options, assumed))
    return mark


def _header_scale(header: str, field: str) -> float:
    words = words_of(header)[1:]
    if field in HOURS:
        return next((vocabulary.HOURS_IN[word] for word in words if word in vocabulary.HOURS_IN), 1.0)
    if field in _MEASURES:
        tails = ("".join(words[start:]) for start in range(len(words)))  # Such as "km", "h".
        return next((_MEASURES[field][unit] for unit in (*tails, *words) if unit in _MEASURES[field]), 1.0)
    if power := re.search(r"10(?:\^([2-9])|([²³⁴⁵⁶]))", header):
        return 10.0 ** int(power[1] or unicodedata.normalize("NFKC", power[2]))
    if "10 k" in " ".join(words) or "10 thousand" in " ".join(words):
        return 1e4
    words = [word[0] if word[0] in "km" and word[1:] in vocabulary.CURRENCIES else word for word in words]
    multiples = (word for word in words if word in vocabulary.MULTIPLES and (field in MONEY or word != "m"))
    return next((vocabulary.MULTIPLES[word] for word in multiples), 1.0)


def _scale(header: str, field: str, titles: str, currency: str, findings: Findings) -> float:
    # If the case's own currency is 万元, that word in a header does not multiply the numbers.
    bare = re.sub(rf"(?<=[(（]){re.escape(currency)}(?=[)） /])", "", header) if field in MONEY else header
    scale = _header_scale(bare, field)
    words = words_of(bare)
    if field == "cost_per_nm" and re.search(r"km\b|公里", header.casefold()):
        scale /= vocabulary.MILES_IN["km"]
    if scale == 1 and field == "build_cost" and (stated := _TITLE_UNIT.search(titles)):
        scale = vocabulary.MULTIPLES[stated[1].lower()]
    named = quoted(header)
    if scale != 1 and FIELDS[field].type == "kn":
        findings.notify("{header}: its speeds were turned into knots.", header=named)
    elif scale != 1 and field in _MEASURES:
        findings.notify("{header}: its kilometres were turned into nautical miles.", header=named)
    elif scale != 1 and field in HOURS:
        findings.notify("{header}: its numbers were turned into hours, as the table's own unit says.", header=named)
    elif scale != 1:
        message = marked("{header}: its numbers were multiplied by {scale:,.12g}, as the table's own unit says.")
        findings.notify(message, header=named, scale=scale)
    if field == "range_nm" and re.search("radius|半径", header.casefold()):
        scale *= 2
        findings.notify("{header} was doubled, as a radius is half a range.", header=named)
    currencies = {vocabulary.CURRENCIES[word] for word in words if word in vocabulary.CURRENCIES}
    if field in MONEY and currencies - {vocabulary.CURRENCIES.get(currency.casefold(), currency.upper())}:
        findings.notify(
            "{header} was not converted, though the scenario counts in {currency}.", header=named, currency=currency
        )
    if field == "capacity" and vocabulary.WEIGHED & set(words):
        findings.notify("{header} was not converted: give the demands in the same unit.", header=named)
    elif FIELDS[field].type == "units" and vocabulary.WEIGHED & set(words):
        findings.notify("{header} was not converted: give the ships' capacity in the same unit.", header=named)
    return scale
