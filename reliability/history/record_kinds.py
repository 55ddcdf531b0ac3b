"""The kinds of dated record which show that an asset was being watched."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from assets.models.meters import Reading
from assets.models.periods import Renewal
from assets.models.rotables import Movement
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder


@dataclass(frozen=True)
class RecordKind:
    """The records that stand, and the fields that hold each one's time, its asset, and what a person knows it by."""

    records: QuerySet[Any]
    time: str = "time"
    asset: str = "asset"
    name: str = "asset__code"


FAILURES = RecordKind(Failure.objects.filter(voided_at=None))
READINGS = RecordKind(Reading.objects.filter(total__isnull=False), asset="meter__asset", name="meter__asset__code")
RENEWALS = RecordKind(Renewal.objects.filter(voided_at=None))
MOVEMENTS = RecordKind(Movement.objects.filter(voided_at=None), asset="position", name="rotable__serial")
ORDERS = RecordKind(
    WorkOrder.objects.filter(state=WorkOrder.State.DONE, completed_at__isnull=False), "completed_at", name="number"
)
# Where records share a date, the earlier kind may have made the later ones, so it is the one to correct.
KINDS = (ORDERS, FAILURES, MOVEMENTS, RENEWALS, READINGS)
