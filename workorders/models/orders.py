from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from tenants.models.base import Record, unique
from workorders.models.failures import Failure
from workorders.models.plans import Plan


class WorkOrder(Record):
    class Type(models.TextChoices):
        CORRECTIVE = "corrective", _("Corrective")
        PREVENTIVE = "preventive", _("Preventive")
        INSPECTION = "inspection", _("Inspection")
        IMPROVEMENT = "improvement", _("Improvement")
        ACCIDENT = "accident", _("Accident")
        VANDALISM = "vandalism", _("Vandalism")

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        SCHEDULED = "scheduled", _("Scheduled")
        IN_PROGRESS = "in_progress", _("In progress")
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Done")
        CANCELLED = "cancelled", _("Cancelled")

    number = models.PositiveIntegerField(_("number"), editable=False)
    title = models.CharField(_("title"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="orders", verbose_name=_("asset"))
    type = models.CharField(_("type"), max_length=12, choices=Type, default=Type.CORRECTIVE)
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.OPEN)
    due_on = models.DateField(_("due"), null=True, blank=True)
    completed_at = models.DateTimeField(_("completed"), null=True, blank=True)
    plan = models.ForeignKey(
        Plan, models.RESTRICT, null=True, blank=True, related_name="orders", verbose_name=_("plan")
    )
    failure = models.ForeignKey(
        Failure, models.RESTRICT, null=True, blank=True, related_name="orders", verbose_name=_("failure")
    )
    # Null until a cost is booked: an order with none must not pull a mean towards 0.
    total_cost = models.DecimalField(_("total cost"), max_digits=14, decimal_places=2, null=True, blank=True)
    reference = models.CharField(_("reference"), max_length=100, blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name = _("work order")
        verbose_name_plural = _("work orders")
        constraints = [
            unique("order_number", "number"),
            unique(
                "order_reference",
                "reference",
                when=~models.Q(reference=""),
                message=_("Another order has this reference."),
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.number} · {self.title}"
