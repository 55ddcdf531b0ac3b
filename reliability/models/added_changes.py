from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Scoped
from workorders.models.orders import WorkOrder


class AddedChange(Scoped):
    """An order that changes a part found to be at risk. `visit` is the order it joins."""

    order = models.OneToOneField(WorkOrder, models.CASCADE, related_name="added_change", verbose_name=_("work order"))
    visit = models.ForeignKey(WorkOrder, models.SET_NULL, null=True, related_name="+", verbose_name=_("visit"))
