"""One cell to a date or a time of day. Moments are counted in microseconds since 1970, as the wall clock shows them."""

import datetime as dt
import re
from functools import lru_cache

from django.utils.translation import gettext as _

from imports.headings import squash
from imports.readers import Cell
from imports.values.base import BadValue, plain, quoted
from imports.values.durations import clock_hours

SECOND = 1_000_000
DAY = 86_400 * SECOND
NO_DATE = -(2**63)  # NaT
ORDERS = ("dmy", "mdy", "ymd")

_EPOCH = dt.date(1970, 1, 1).toordinal()
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan january janeiro januar janner",
            "feb february fev fevereiro februar",
            "mar march marco marz mrz maerz",
            "apr april abr abril",
            "may mai maio",
            "jun june junho juni",
            "jul july julho juli",
            "aug august ago agosto",
            "sep sept september set setembro",
            "oct october out outubro okt oktober",
            "nov november novembro",
            "dec december dez dezembro dezember",
        ],
        1,
    )
    for name in names.split()
}
_WEEKDAYS_AND_FILLERS = """
    de of at as um st nd rd th o mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday
    friday saturday sunday seg ter qua qui sex sab dom segunda terca quarta quinta sexta sabado domingo feira mo di
    mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag
"""
_FILLERS = frozenset(_WEEKDAYS_AND_FILLERS.split())
_TIME = (
    r"(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: ?([ap])\.?m\.?| ?uhr| ?h)?"
    r" ?(z|utc|gmt|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?)?"
)
_TIME_ALONE = re.compile(_TIME, re.ASCII)
_DATE_AND_TIME = re.compile(rf"(.{{6,}}?)(?:,? +(?:- )?|t|_){_TIME}", re.ASCII)
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?([-./ ]) ?(\d\d?) ?\2 ?(\d{1,4})\.?", re.ASCII)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
_ODATA = re.compile(r"/date\((-?\d{1,15})([-+]\d{4})?\)/", re.ASCII)
_UNSET = re.compile(r"0[0./ -]*")

# The time of day, and its offset from UTC where it states one.
Clock = tuple[int, int | None]


def not_a_date(cell: Cell) -> BadValue:
    text = plain(str(cell))
    for year in re.finditer(r"(?<![\d:+])\d{4}(?![\d:])", text):
        if not 1900 < int(year[0]) < 2200 and split_moment(f"{text[: year.start()]}2000{text[year.end() :]}")[0]:
            return BadValue(
                _("“%(value)s” is not a date: the year %(year)s cannot be right.") % {**quoted(cell), "year": year[0]}
            )
    return BadValue(_("“%(value)s” is not a date, such as 2024-01-31 or 2024-01-31 14:30.") % quoted(cell))


def split_moment(cell: Cell, from_1904: bool = False) -> tuple[dict[str, int], Clock | None]:
    """The start of the cell's day under each order of day and month that fits it, and its time if it has one."""
    text = plain(str(cell)).lower()
    if len(text) > 80:
        return {}, None
    if match := _DATE_AND_TIME.fullmatch(text):
        clock = _clock(*match.groups()[1:])
        return (_days(match[1]), clock) if clock else ({}, None)
    if _SERIAL.fullmatch(text) and float(text[:5]) > 0:
        seconds = round((float(text.replace(",", ".")) - (24_107 if from_1904 else 25_569)) * 86_400)
        return _split_count(seconds * SECOND, None)
    if match := _ODATA.fullmatch(text):
        return _split_count(int(match[1]) * 1000, 0 if match[2] else None)
    if len(text) == 14 and text.isascii() and text.isdigit():
        clock = _clock(text[8:10], text[10:12], text[12:])
        return (_days(text[:8]), clock) if clock else ({}, None)
    return _days(text), None


def _split_count(count: int, offset: int | None) -> tuple[dict[str, int], Clock | None]:
    time = count % DAY
    return dict.fromkeys(ORDERS, count - time), (time, offset) if time or offset is not None else None


def time_of_day(cell: Cell) -> Clock | None:
    """The time in a cell that has no date of its own, or only the placeholder that spreadsheets add."""
    text = plain(str(cell)).lower()
    if match := _TIME_ALONE.fullmatch(text):
        return _clock(*match.groups())
    if len(text) in (4, 6) and text.isascii() and text.isdigit():
        return _clock(text[:2], text[2:4], text[4:])
    if (hours := clock_hours(text)) is not None:
        return (round(hours * 3600) * SECOND, None) if 0 <= hours <= 24 else None
    match = _DATE_AND_TIME.fullmatch(text[:80])
    return _clock(*match.groups()[1:]) if match else None


def _clock(
    hour: str, minute: str, second: str = "", fraction: str = "", half: str = "", zone: str = ""
) -> Clock | None:
    hours, minutes, seconds = int(hour), int(minute), int(second or 0)
    if half:
        if hours > 12:
            return None
        hours = hours % 12 + (12 if half == "p" else 0)
    time = (hours * 3600 + minutes * 60 + seconds) * SECOND + (int(fraction[:6].ljust(6, "0")) if fraction else 0)
    if minutes > 59 or seconds > 59 or time > DAY:
        return None
    if not zone:
        return time, None
    digits = zone.lstrip("zutcgm+-").replace(":", "")
    offset = int(digits[:-2]) * 60 + int(digits[-2:]) if len(digits) > 2 else int(digits or 0) * 60
    return (time, offset * 60 * SECOND * (-1 if "-" in zone else 1)) if offset <= 14 * 60 else None


@lru_cache(maxsize=32_768)
def _days(text: str) -> dict[str, int]:
    if _UNSET.fullmatch(text):
        return dict.fromkeys(ORDERS, NO_DATE)
    if len(text) == 8 and text.isascii() and text.isdigit():
        return _in_any_order(text[:4], text[4:6], text[6:])
    if match := _THREE_NUMBERS.fullmatch(text):
        first, separator, second, third = match.groups()
        if len(first) == 4:
            return _in_any_order(first, second, third)
        forms = {"dmy": (third, second, first), "mdy": (third, first, second)}
        if separator == "-" or int(first) > 31:
            forms["ymd"] = (first, second, third)
        return {order: day for order, parts in forms.items() if (day := _day(*parts)) is not None}
    words = [word for token in re.findall(r"[0-9]+|[^\W\d_]+", text) if (word := squash(token)) not in _FILLERS]
    months = [str(_MONTHS[word]) for word in words if word in _MONTHS]
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    if (len(words), len(months), len(numbers)) != (3, 1, 2):
        return {}
    day_number, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _in_any_order(year, months[0], day_number)


def _in_any_order(year: str, month: str, day: str) -> dict[str, int]:
    start = _day(year, month, day)
    return {} if start is None else dict.fromkeys(ORDERS, start)


def _day(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 69 else 2000)
    try:
        date = dt.date(number, int(month), int(day))
    except ValueError:
        return None
    if date == dt.date.max:  # SAP's "no end"
        return NO_DATE
    return (date.toordinal() - _EPOCH) * DAY if 1900 < number < 2200 else None
