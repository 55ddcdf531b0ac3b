"""The check of each part's model against its last year, in words."""

from django.db.models import Count, F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from common.formatting import figure, percent
from reliability.models.results import ComponentResult

INSIDE = Q(actual_failures__gte=F("forecast_low"), actual_failures__lte=F("forecast_high"))


def checked() -> QuerySet[ComponentResult]:
    return ComponentResult.objects.exclude(actual_failures=None)


def summary(results: QuerySet[ComponentResult]) -> str:
    """Empty where no part has enough history."""
    sums = results.order_by().aggregate(
        parts=Count("pk"),
        inside=Count("pk", filter=INSIDE),
        forecast=Sum("forecast_failures"),
        actual=Sum("actual_failures"),
    )
    if not sums["parts"]:
        return ""
    text = _(
        "The earlier years forecast %(forecast)s failures for the last one, and there were %(actual)s. Types of part "
        "inside their bounds: %(inside)s of %(parts)s (%(share)s)."
    )
    figures = {name: figure(round(value)) for name, value in sums.items()}
    return text % {**figures, "share": percent(sums["inside"] / sums["parts"], 0)}


def is_outside(result: ComponentResult) -> bool:
    actual = result.actual_failures
    return actual is not None and not (result.forecast_low or 0) <= actual <= (result.forecast_high or 0)


def bounds(result: ComponentResult) -> str:
    return _("%(low)s to %(high)s") % {"low": figure(result.forecast_low), "high": figure(result.forecast_high)}


def warning(result: ComponentResult) -> str:
    """Empty unless the part failed the check."""
    if not is_outside(result):
        return ""
    text = _(
        "This part failed the check on its own history. The earlier years forecast %(bounds)s failures for the last "
        "one, and there were %(actual)s. That can be chance, or something has changed."
    )
    return text % {"bounds": bounds(result), "actual": figure(result.actual_failures)}
