"""The failures, planned changes and orders on record whose year may be mistyped."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assets.models.periods import Renewal
from common.frames import Hours, read_frame, to_hours
from common.stray_dates import FAR_HOURS, HOURS_A_YEAR, MOST_TOGETHER, odd_spreads, stray_hours, whole_years
from common.validation import moment
from workorders.models.failures import Failure
from workorders.models.orders import UNFINISHED, WorkOrder

Dated = Failure | Renewal | WorkOrder
# A date this recent is today's work, however long ago the history before it ended.
_RECENT = timedelta(days=90)
_FURTHEST_DUE = timedelta(hours=20 * HOURS_A_YEAR)
_MOST_OF_A_KIND = 100


@dataclass(frozen=True)
class Doubt:
    record: Dated
    cause: str

    @property
    def about(self) -> str:
        """The record's type, an order's asset, and the reference by which the record is found in its file."""
        asset = self.record.asset.code if isinstance(self.record, WorkOrder) else ""
        return " · ".join(filter(None, [str(self.record._meta.verbose_name), asset, self.record.reference]))


def _history() -> list[tuple[QuerySet, str]]:
    return [
        (Failure.objects.filter(voided_at=None), "time"),
        (Renewal.objects.filter(voided_at=None), "time"),
        (WorkOrder.objects.filter(state=WorkOrder.State.DONE).exclude(completed_at=None), "completed_at"),
    ]


def doubtful_dates() -> list[Doubt]:
    """Return the records that lie years from all the others, and then those whose own dates lie years apart."""
    doubts: dict[Dated, Doubt] = {}
    for doubt in (*_strays(), *_odd_orders(), *_long_downtimes()):
        doubts.setdefault(doubt.record, doubt)
    return list(doubts.values())


def doubt_about(record: Dated) -> str:
    """Say why the record lies too far from the others, or return "". A few neighbours settle that with one query."""
    time = record.completed_at if isinstance(record, WorkOrder) else record.time
    if time is None or _is_recent(time):
        return ""
    near = (time - timedelta(hours=FAR_HOURS), time + timedelta(hours=FAR_HOURS))
    for records, field in _history():
        neighbours = records.filter(**{f"{field}__range": near}).order_by().values("asset", field).distinct()
        if neighbours[: MOST_TOGETHER + 1].count() > MOST_TOGETHER:
            return ""
    return next((doubt.cause for doubt in _strays() if doubt.record == record), "")


def _is_recent(time: datetime) -> bool:
    return timezone.now() - time < _RECENT


def _strays() -> list[Doubt]:
    sources = _history()
    frames = [
        read_frame(records, id=("pk", int), asset=("asset", int), time=(Hours(field), float)).assign(source=number)
        for number, (records, field) in enumerate(sources)
    ]
    found = pd.concat(frames, ignore_index=True)
    # An order and the failure or change that it recorded share one typed date.
    dates = found[["asset", "time"]].drop_duplicates()
    dates["apart"] = stray_hours(dates["time"].to_numpy())
    strays = found.merge(dates[(dates["apart"] > 0) & (dates["time"] < to_hours(timezone.now() - _RECENT)[0])])
    doubts = []
    for number, (records, field) in enumerate(sources):
        own = strays[strays["source"] == number].head(_MOST_OF_A_KIND)
        apart = dict(zip(own["id"].tolist(), map(whole_years, own["apart"]), strict=True))
        for record in records.filter(pk__in=apart).select_related("asset").order_by(field):
            cause = ngettext(
                "%(time)s is about %(years)s year from the other records.",
                "%(time)s is about %(years)s years from the other records.",
                apart[record.pk],
            )
            doubts.append(Doubt(record, cause % {"time": moment(getattr(record, field)), "years": apart[record.pk]}))
    return doubts


def _odd_orders() -> list[Doubt]:
    orders = WorkOrder.objects.select_related("asset", "failure")
    done = read_frame(
        orders.filter(state=WorkOrder.State.DONE),
        id=("pk", int),
        done=(Hours("completed_at"), float),
        due=(Hours("due_on"), float),
        failed=(Hours("failure__time"), float),
    )
    doubts = []
    for other, cause in (
        ("due", _("It was due on %(due)s, but was completed on %(done)s.")),
        ("failed", _("Its failure was on %(failed)s, but it was completed on %(done)s.")),
    ):
        odd = done["id"][odd_spreads(np.abs(done["done"] - done[other]).to_numpy())]
        doubts += [
            Doubt(each, cause % _dates(each)) for each in orders.filter(pk__in=odd.head(_MOST_OF_A_KIND).tolist())
        ]
    distant = orders.filter(state__in=UNFINISHED, plan=None, due_on__gt=timezone.localdate() + _FURTHEST_DUE)
    return doubts + [
        Doubt(each, _("It is not due until %(due)s.") % _dates(each)) for each in distant[:_MOST_OF_A_KIND]
    ]


def _dates(order: WorkOrder) -> dict[str, str]:
    return {
        "due": date_format(order.due_on) if order.due_on else "",
        "done": moment(order.completed_at) if order.completed_at else "",
        "failed": moment(order.failure.time) if order.failure else "",
    }


def _long_downtimes() -> list[Doubt]:
    long = Failure.objects.filter(voided_at=None, downtime_hours__gte=FAR_HOURS).select_related("asset")
    cause = _("It was not restored until %(time)s.")
    return [Doubt(each, cause % {"time": moment(each.restored_at or each.time)}) for each in long[:_MOST_OF_A_KIND]]
