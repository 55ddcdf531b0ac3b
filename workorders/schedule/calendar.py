"""Calendar arithmetic in the organisation's zone."""

from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from workorders.models.plans import Plan

MEAN_HOURS = {"hours": 1.0, "days": 24.0, "weeks": 168.0, "months": 730.485, "years": 8765.82}


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time())).astimezone(UTC)


def mean_period(plan: Plan) -> timedelta:
    return timedelta(hours=MEAN_HOURS[plan.period] * (plan.period_count or 0))


def add_periods(plan: Plan, origin: datetime, times: int = 1) -> datetime:
    """Hours are elapsed time. Longer periods keep the time of day, and the day of the month where it exists."""
    count = (plan.period_count or 0) * times
    if plan.period == Plan.Period.HOURS:
        return origin.astimezone(UTC) + timedelta(hours=count)
    return (timezone.localtime(origin) + _periods(plan.period, count)).astimezone(UTC)


@lru_cache(maxsize=1000)
def _periods(period: str, count: int) -> relativedelta:
    step = {"days": relativedelta(days=1), "weeks": relativedelta(weeks=1), "months": relativedelta(months=1)}
    return step.get(period, relativedelta(years=1)) * count


def first_after(plan: Plan, origin: datetime, after: datetime) -> datetime:
    """The first of origin, origin + 1 period, ... past `after`. Each is counted from the origin, so none drifts."""
    times = max(0, (after - origin) // mean_period(plan) - 2)
    while (due := add_periods(plan, origin, times)) <= after:
        times += 1
    return due
