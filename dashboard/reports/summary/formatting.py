"""Numbers and lists as text."""

from collections.abc import Sequence


def number(value: float, decimals: int = 2) -> str:
    """With thousands separated and no trailing zeros: 1,234.5."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(value: float, currency: str = "") -> str:
    """Whole units, except for small sums, where the cents matter."""
    return f"{number(value, 0 if abs(value) >= 100 else 2)} {currency}".rstrip()


def hours(value: float) -> str:
    return f"{round(value, 1) + 0.0:,.1f} h"


def percent(share: float, decimals: int = 1) -> str:
    return f"{number(100 * share, decimals)}%"


def counted(count: int, singular: str, plural: str = "") -> str:
    """Such as "1 ship" or "21 ships"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Sequence[str], most: int | None = None) -> str:
    """Such as "A, B and C"; past `most` names, "A, B and 7 more"."""
    if most is not None and len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
