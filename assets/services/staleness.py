"""Where each meter stands, and whether it has gone unread for too long."""

from datetime import timedelta
from typing import Any

from django.db.models import (
    BooleanField,
    Case,
    DurationField,
    ExpressionWrapper,
    F,
    IntegerField,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Coalesce
from django.utils import timezone

from assets.models.meters import Meter, Reading


def with_status(meters: QuerySet[Meter]) -> QuerySet[Any]:
    """Adds `last_value`, `last_time`, `total` and `stale`. A meter never read goes stale from when it was added."""
    # Under row-level security an index may be searched by a CASE, but not by a COALESCE.
    meters = meters.annotate(read=Case(When(source=None, then="pk"), default="source", output_field=IntegerField()))
    latest = Reading.objects.filter(meter=OuterRef("read"), total__isnull=False).order_by("-time", "-total", "-pk")
    factor, now = Coalesce("factor", 1.0), timezone.now()
    days = Coalesce("source__stale_days", "stale_days", output_field=IntegerField())
    allowed = ExpressionWrapper(days * Value(timedelta(days=1)), DurationField())
    watched = Q(asset__retired_at=None) & (Q(asset__observed_until=None) | Q(asset__observed_until__gt=now))
    return (
        meters.annotate(
            last_value=Subquery(latest.values("value")[:1]) * factor,
            last_time=Subquery(latest.order_by("-time").values("time")[:1]),
            total=Subquery(latest.values("total")[:1]) * factor,
        )
        .alias(unread=Value(now) - Coalesce(F("last_time"), F("created_at")))
        .annotate(
            stale=Case(When(watched & Q(unread__gt=allowed), then=True), default=False, output_field=BooleanField())
        )
    )
