"""Intervals as a planner would write them: every 7 months, every 40,000 km."""

import math

from django.utils.translation import ngettext

from common.formatting import figure
from common.round_intervals import PERIOD_HOURS, in_periods


def interval_words(value: float | None, unit: str, calendar: bool) -> str:
    """With `calendar`, the value is in calendar hours, and is worded in days, weeks, months or years."""
    if not (calendar and value and math.isfinite(value)):
        return figure(value, unit)
    count, period = in_periods(value)
    if period == "hours" and value >= 4 * PERIOD_HOURS["days"]:
        count, period = value / PERIOD_HOURS["days"], "days"
    plural = 1 if count == 1 else 2
    words = {
        "days": ngettext("%(count)s day", "%(count)s days", plural),
        "weeks": ngettext("%(count)s week", "%(count)s weeks", plural),
        "months": ngettext("%(count)s month", "%(count)s months", plural),
        "years": ngettext("%(count)s year", "%(count)s years", plural),
    }
    return words[period] % {"count": figure(count)} if period in words else figure(value, unit)
