from django.db import models

from tenants.models.base import Scoped, unique
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder


class SapRecord(Scoped):
    """What the exports so far have said of one notification or order, also of one that is no failure.

    Failures and work orders are worked out from these, so the order in which files come makes no difference.
    """

    is_order = models.BooleanField()
    number = models.CharField(max_length=100)
    # The number of a notification's order, or of an order's notification.
    link = models.CharField(max_length=100, blank=True)
    facts = models.JSONField(default=dict)
    failure = models.ForeignKey(Failure, models.RESTRICT, null=True, related_name="+")
    order = models.ForeignKey(WorkOrder, models.RESTRICT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["organisation", "link"])]
        constraints = [unique("sap_record_number", "number", "is_order")]
