"""What is doubtful or missing in the history. Each check is one query, and the database does the sifting."""

import re
from typing import Any

from django.conf import settings
from django.db.models import BigIntegerField, F, FloatField, Func, OuterRef, Q, QuerySet, Subquery, Window
from django.db.models.functions import Coalesce, Lag
from django.utils import translation

from assets.models.meters import Reading
from imports.models.runs import ImportRun, RejectedRow
from workorders.models.failures import COUNTED, Failure

DUPLICATE_SECONDS = 3600
DAY = 86_400
# The causes with which an import rejects a row for it, in the words of `check_order` and of the state log.
END_BEFORE_START = ("The end (%(end)s) is before the start (%(start)s).", "The end is before the start.")


class Seconds(Func):
    """A time as a number. Django's own date arithmetic calls back into Python for each row on SQLite."""

    template = "EXTRACT(EPOCH FROM %(expressions)s)::float8"
    output_field = FloatField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, template=f"ROUND(julianday(%(expressions)s) * {DAY})", **extra)


def _since_previous(*series: str) -> Any:
    seconds: Any = Seconds("time")
    return seconds - Window(Lag(seconds), partition_by=[F(name) for name in series], order_by=["time", "pk"])


def _previous(rows: QuerySet, field: str) -> Subquery:
    earlier = rows.filter(time__lte=OuterRef("time")).exclude(time=OuterRef("time"), pk__gte=OuterRef("pk"))
    return Subquery(earlier.order_by("-time", "-pk").values(field)[:1])


def likely_duplicates() -> QuerySet[Failure]:
    """Failures within an hour of the one before on the same asset and component, whose id is `earlier`."""
    live = Failure.objects.filter(voided_at=None).order_by()
    close = live.annotate(apart=_since_previous("asset", "component")).filter(apart__lte=DUPLICATE_SECONDS)
    alike = live.annotate(part=_or_zero("component")).filter(
        asset=OuterRef("asset"), part=_or_zero(OuterRef("component"))
    )
    return Failure.objects.filter(pk__in=close.values("pk")).annotate(earlier=_previous(alike, "pk"))


def _or_zero(key: Any) -> Coalesce:
    return Coalesce(key, 0, output_field=BigIntegerField())


def without_code() -> QuerySet[Failure]:
    return Failure.objects.filter(voided_at=None, failure_code=None)


def without_component() -> QuerySet[Failure]:
    return Failure.objects.filter(COUNTED, component=None)


def ends_before_starts() -> QuerySet[RejectedRow]:
    """Such rows never become records. A cause is stored in the language of whoever imported it."""
    wordings = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            parts = [re.split(r"%\(\w+\)s", translation.gettext(message)) for message in END_BEFORE_START]
        wordings += [Q(*(("cause__contains", part) for part in each)) for each in parts]
    rows = RejectedRow.objects.filter(run__state=ImportRun.State.DONE, run__dry_run=False)
    return rows.filter(Q(*wordings, _connector=Q.OR)).order_by("-run_id", "row")


def reading_gaps() -> QuerySet[Reading]:
    """Readings that came `days` after the one before, at `gap_from`: later than their meter counts as stale."""
    counted = Reading.objects.filter(voided_at=None).exclude(total=None).order_by()
    late = counted.annotate(over=_since_previous("meter") - F("meter__stale_days") * float(DAY)).filter(over__gt=0)
    gap_from = _previous(counted.filter(meter=OuterRef("meter")), "time")
    rows = Reading.objects.filter(pk__in=late.values("pk")).annotate(gap_from=gap_from)
    return rows.annotate(days=(Seconds("time") - Seconds("gap_from")) / float(DAY))
