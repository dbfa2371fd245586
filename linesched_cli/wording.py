"""Numbers and names as every output writes them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """A user's text on one line, with nothing that a terminal would obey."""
    return _CONTROLS.sub(" ", text)


def number(value: float, digits: int = 4) -> str:
    """Round to about `digits` figures, but never into the whole part: 1,234,567 and 0.4331."""
    size = math.floor(math.log10(abs(value))) + 1 if abs(value) > 1e-9 else 1
    text = f"{value:,.{max(0, digits - size)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def money(value: float, currency: str = "") -> str:
    """An amount with its currency: whole units, unless the project is priced in millions."""
    return f"{number(value, 6 if abs(value) < 100 else 3)} {currency}".strip()


def days(value: float) -> str:
    """A length of time, to a tenth of a day."""
    text = number(round(value, 1) if abs(value) >= 1 else round(value, 2), 8)
    return f"{text} day" if text in ("1", "-1") else f"{text} days"


def percent(share: float) -> str:
    """A share of 1, with more figures when it is small."""
    return f"{share:.2%}" if abs(share) < 0.1 else f"{share:.1%}"


def chance(share: float) -> str:
    """A chance in whole per cent. It is 0% or 100% only if it is exactly so."""
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}" if 0 < min(share, 1 - share) < 0.0095 else f"{share:.0%}"


def listing(names: Sequence[str], most: int = 6) -> str:
    """`a, b and c`, cut short with a count when there are more than `most`."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
