from typing import Any

from django.db import models
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Scoped
from workorders.models.orders import StateChange, WorkOrder


class AddedChange(Scoped):
    """Marks an order, raised by no plan, as the change of the part in its position. `visit` is the order it joins."""

    order = models.OneToOneField(WorkOrder, models.CASCADE, related_name="added_change", verbose_name=_("work order"))
    visit = models.ForeignKey(WorkOrder, models.SET_NULL, null=True, related_name="+", verbose_name=_("visit"))


# Work orders may not call this package, and the renewal has to be written in the transaction that completes one.
@receiver(post_save, sender=StateChange)
def _follow_order(instance: StateChange, created: bool, raw: bool, **kwargs: Any) -> None:
    from reliability.services.added_changes import follow_order

    if created and not raw:
        follow_order(instance)
