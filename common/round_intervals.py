"""The intervals that a planner would write, as numbers. A calendar interval is held in hours, and is of whole days."""

import math

import numpy as np

from common.ragged import Floats, floats

PERIOD_HOURS = {"years": 8766.0, "months": 730.5, "weeks": 168.0, "days": 24.0, "hours": 1.0}
_LEADING_DIGITS = (*range(10, 31), 32, 34, 35, 36, 38, 40, 42, 45, 48, *range(50, 100, 5))
_CALENDAR = {
    "hours": (1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 30, 36, 60),
    "days": (*range(1, 23), 24, 25, 30, 32, 40, 45, 60),
    "weeks": (*range(4, 21), 22, 24, 28, 32),
    "months": (*range(6, 25), *range(26, 37, 2), *range(39, 61, 3), *range(66, 121, 6)),
    "years": range(11, 101),
}


def to_hours(count: float, period: str) -> float:
    """Months and years are rounded to whole days."""
    hours = count * PERIOD_HOURS[period]
    return 24.0 * max(math.floor(hours / 24 + 0.5), 1) if period in ("months", "years") else hours


def in_periods(hours: float) -> tuple[float, str]:
    """The longest period that these hours are a whole number of, and that number: 5,112 gives (7, "months")."""
    for period, length in PERIOD_HOURS.items():
        count = round(hours / length)
        if count and (to_hours(count, period) == hours or count * length == hours):
            return count, period
    return hours, "hours"


def round_intervals(low: float, high: float, calendar: bool) -> Floats:
    """All from `low` to `high`, rising. On a meter they have two significant digits."""
    if calendar:
        values = [to_hours(count, period) for period, counts in _CALENDAR.items() for count in counts]
    else:
        powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)))
        values = [float(f"{digits}e{power}") for power in powers for digits in _LEADING_DIGITS]
    found = np.unique(floats(values))
    return found[(found >= low) & (found <= high)]


def rounded_down(value: float, calendar: bool) -> float:
    """To two significant digits, or on the calendar to whole weeks or days. It is never more than 10% less."""
    if calendar and value >= 10 * PERIOD_HOURS["days"]:
        step = PERIOD_HOURS["weeks" if value >= 26 * PERIOD_HOURS["weeks"] else "days"]
        return value // step * step
    power = math.floor(math.log10(value)) - 1
    return float(f"{math.floor(value / 10**power * (1 + 1e-12))}e{power}")
