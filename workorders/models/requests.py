from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from tenants.models.base import Record
from tenants.models.organisations import User
from workorders.models.orders import WorkOrder
from workorders.models.priorities import Priority


class WorkRequest(Record):
    class State(models.TextChoices):
        PENDING = "pending", _("Awaiting a decision")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")

    title = models.CharField(_("what is needed"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="work_requests", verbose_name=_("asset"))
    priority = models.PositiveSmallIntegerField(_("priority"), choices=Priority, default=Priority.NORMAL)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PENDING, editable=False)
    requested_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("requested by"), editable=False
    )
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decided by"), editable=False
    )
    decided_at = models.DateTimeField(_("decided"), null=True, blank=True, editable=False)
    reason = models.CharField(_("reason for declining"), max_length=200, blank=True, editable=False)
    order = models.OneToOneField(
        WorkOrder,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="request",
        verbose_name=_("work order"),
        editable=False,
    )

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("work request")
        verbose_name_plural = _("work requests")

    def __str__(self) -> str:
        return self.title

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING
