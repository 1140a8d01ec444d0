"""Numbers and lists as text."""

from collections.abc import Iterable, Sequence

from memd_core.language import language, tr


def number(value: float, decimals: int = 2) -> str:
    """With thousands separated and no trailing zeros: 1,234.5."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(value: float, currency: str = "") -> str:
    """Whole units, except for small sums, where the cents matter."""
    return f"{number(value, 0 if abs(value) >= 100 else 2)} {currency_name(currency)}".rstrip()


def currency_name(currency: str) -> str:
    return "元" if language() == "zh" and currency == "CNY" else currency


def hours(value: float) -> str:
    return tr("{hours:,.1f} h", hours=round(value, 1) + 0.0)


def units(value: float) -> str:
    figure = number(value, 2 if value >= 0.01 else 6)
    return tr("1 unit") if figure == "1" else tr("{units} units", units=figure)


def percent(share: float, decimals: int = 1) -> str:
    return f"{number(100 * share, decimals)}%"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """Such as "A, B and C"; past `most` names, "A, B and 7 more"."""
    comma = "、" if language() == "zh" else ", "
    if most is not None and len(names) > most:
        return tr("{names} and {count:,} more", names=comma.join(names[: most - 1]), count=len(names) - most + 1)
    if len(names) < 2:
        return "".join(names)
    if language() == "zh" and (names[-2][-1:] + names[-1][:1]).encode("ascii", "ignore"):
        return comma.join(names)  # 和 would run into a figure or a Latin name.
    return tr("{names} and {last}", names=comma.join(names[:-1]), last=names[-1])


def paragraph(sentences: Iterable[str]) -> str:
    """Whole sentences one after another, less the empty ones. Chinese puts no space between them."""
    return ("" if language() == "zh" else " ").join(filter(None, sentences))
