"""Single values, from the text that was typed. Each function raises ValueError with the cause."""

from __future__ import annotations

import math
import re
import unicodedata
from datetime import date, datetime
from numbers import Real
from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.faults import shown

_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.?(nan|inf|infinity)", re.IGNORECASE)
_MIDNIGHT = r"(?:[T ]+0?0:00(?::00(?:\.0+)?)?Z?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.年](\d\d?)[-/.月](\d\d?)日?{_MIDNIGHT}")
YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_MIDNIGHT}")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_NAMED_MONTH = (
    re.compile(rf"(?P<day>\d\d?)[-. ]+{_MONTH}[-., ]+(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"{_MONTH}[. ]+(?P<day>\d\d?),? +(?P<year>\d{{4}})"),
)
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_NOT_TEXT = re.compile("[\ud800-\udfff\ufffe\uffff]")
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def narrow(text: str) -> str:
    """Full-width digits and signs as their plain forms, without spaces around."""
    if text.isascii():
        return text.strip()
    # Superscripts and fractions stay as they are: 10² is not 102.
    signs = (
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text
    )
    return "".join(signs).replace("\u2212", "-").strip()


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(narrow(text)))


def to_number(value: Any) -> float:
    if isinstance(value, str):
        text = narrow(value)
        if not (_NUMBER.fullmatch(text) or _NOT_FINITE.fullmatch(text)):
            raise ValueError(_why_no_number(text))
        number = float(text) if text[-1] in "0123456789." else math.nan
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = math.inf if abs(value) > 1e300 else float(value)  # type: ignore[operator]
    else:
        raise ValueError(f"expected a number, not {shown(value)}")
    if math.isnan(number):
        raise ValueError(f"{shown(value)} is not a finite number")
    if abs(number) > limits.NUMBER:
        raise ValueError(f"{shown(value)} is beyond the limit of {limits.NUMBER:g}")
    return number + 0.0


def _why_no_number(text: str) -> str:
    if re.fullmatch(r"[-+]?\d[\d.]*(,[\d.]+)+", text):
        advice = "write decimals with a point, and thousands without a comma"
        return f"the comma in {shown(text)} is ambiguous; {advice}"
    if re.fullmatch(r"[\d.]+(, +[\d.]+)+", text):
        return f"expected a number, not {shown(text)}; a list needs [brackets]"
    return f"expected a number, not {shown(text)}"


def to_amount(value: Any) -> float:
    """A number that is not negative."""
    number = to_number(value)
    if number < 0:
        raise ValueError(f"{shown(value)} is negative; it must be 0 or more")
    return number


def to_days(value: Any) -> float:
    number = to_amount(value)
    if number > limits.DAYS:
        raise ValueError(f"{shown(value)} is beyond the limit of {limits.DAYS:,} days")
    return number


def to_whole(value: Any, least: int, most: int) -> int:
    number = to_number(value)
    if not number.is_integer() or number < least:
        raise ValueError(f"expected a whole number from {least} up, not {shown(value)}")
    if number > most:
        raise ValueError(f"{shown(value)} is beyond the limit of {most:,}")
    return int(number)


def to_flag(value: Any) -> bool:
    flag = _FLAGS.get(narrow(value).lower()) if isinstance(value, str) else value
    if not isinstance(flag, bool):
        raise ValueError(f"expected true or false, not {shown(value)}")
    return flag


def to_text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | date):
        raise ValueError(f"expected text, not {shown(value)}")
    text = str(value).strip()
    if _NOT_TEXT.search(text):
        raise ValueError("this text holds a broken character")
    if len(text) > limits.TEXT_LENGTH:
        raise ValueError(f"this text is beyond the limit of {limits.TEXT_LENGTH:,} characters")
    return text


def to_id(value: Any) -> str:
    if value is None or isinstance(value, bool | list | dict) or not (text := to_text(value)):
        raise ValueError(f"expected an id, not {shown(value)}")
    if _CONTROLS.search(text):
        raise ValueError("an id cannot hold a line break, a tab or another control character")
    if len(text) > limits.ID_LENGTH:
        raise ValueError(f"this id is beyond the limit of {limits.ID_LENGTH} characters")
    return text


def to_task_part(value: Any) -> str:
    """The id of a block or a work type."""
    text = to_id(value)
    if "@" in text:
        raise ValueError(f"{shown(text)} cannot be an id: @ joins a work type to a block")
    return text


def to_date(value: Any) -> date:
    if isinstance(value, date):
        value = value.isoformat()[:19] if isinstance(value, datetime) else value.isoformat()
    text = narrow(value) if isinstance(value, str) else ""
    if match := _YEAR_FIRST.fullmatch(text):
        return date_of(int(match[1]), int(match[2]), int(match[3]), text)
    if match := _with_named_month(text):
        month = _MONTHS.index(match["month"]) + 1
        return date_of(full_year(match["year"]), month, int(match["day"]), text)
    if YEAR_LAST.fullmatch(text):
        raise ValueError(f"a date written like {shown(text)} can be ambiguous; write YYYY-MM-DD")
    if _YEAR_FIRST.match(text):
        raise ValueError(f"expected a date without a time of day, not {shown(text)}")
    raise ValueError(f"expected a date such as 2027-04-30, not {shown(value)}")


def _with_named_month(text: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(text.lower()) for pattern in _NAMED_MONTH)), None)


def full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def date_of(year: int, month: int, day: int, typed: str) -> date:
    if year not in limits.YEARS:
        first, last = limits.YEARS[0], limits.YEARS[-1]
        raise ValueError(f"{shown(typed)} is outside the years {first} to {last}")
    try:
        return date(year, month, day)
    except ValueError:
        cause = "that month has no such day" if 1 <= month <= 12 else f"there is no month {month}"
        raise ValueError(f"{shown(typed)} is an impossible date: {cause}") from None


def to_day(value: Any) -> float | date:
    """A working day from 0, or a date."""
    if isinstance(value, str) and not is_number(value):
        text = narrow(value)
        if _YEAR_FIRST.match(text) or YEAR_LAST.fullmatch(text) or _with_named_month(text):
            return to_date(value)
        if "," not in text and not _NOT_FINITE.fullmatch(text):
            raise ValueError(
                f"expected a day number or a date such as 2027-04-30, not {shown(text)}"
            )
    return to_date(value) if isinstance(value, date) else to_days(value)
