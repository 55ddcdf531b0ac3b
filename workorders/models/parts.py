from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.models.ledger import Reservation
from tenants.models.base import Record
from workorders.models.orders import WorkOrder


class OrderPart(Record):
    """What an order has reserved and drawn of one part in one store."""

    order = models.ForeignKey(WorkOrder, models.RESTRICT, related_name="parts", verbose_name=_("work order"))
    reservation = models.OneToOneField(Reservation, models.RESTRICT, related_name="order_part")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("part of a work order")
        verbose_name_plural = _("parts of work orders")

    def __str__(self) -> str:
        return str(self.reservation)

    def get_absolute_url(self) -> str:
        return self.order.get_absolute_url()
