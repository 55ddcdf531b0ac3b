from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, Voidable
from tenants.models.members import Member
from workorders.models.orders import WorkOrder


class CostLine(Voidable):
    """`amount` is `quantity` times `rate`, to the cent. A return or a credit has a negative quantity."""

    class Kind(models.TextChoices):
        LABOUR = "labour", _("Labour")
        PARTS = "parts", _("Parts")
        OTHER = "other", _("Other")

    order = models.ForeignKey(WorkOrder, models.RESTRICT, related_name="costs", verbose_name=_("work order"))
    kind = models.CharField(_("kind"), max_length=6, choices=Kind)
    description = models.CharField(_("description"), max_length=200, blank=True)
    quantity = models.DecimalField(_("quantity"), max_digits=14, decimal_places=4)
    rate = models.DecimalField(_("rate"), max_digits=16, decimal_places=4, blank=True)
    amount = models.DecimalField(_("amount"), max_digits=14, decimal_places=2, editable=False)
    worker = models.ForeignKey(
        Member, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("worked by")
    )
    booked_on = models.DateField(_("date"), default=timezone.localdate)
    # Such a line mirrors another record, a stock issue for one, and is put right there.
    is_automatic = models.BooleanField(_("booked automatically"), default=False, editable=False)

    class Meta:
        ordering = ["-booked_on", "-pk"]
        verbose_name = _("cost line")
        verbose_name_plural = _("cost lines")

    def __str__(self) -> str:
        return f"#{self.order.number} · {self.description or self.worker or self.get_kind_display()}"


class LabourRate(Record):
    """What an hour costs, for one member or, with none, for everybody else. Booked lines keep the rate they had."""

    member = models.ForeignKey(
        Member, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("member")
    )
    rate = models.DecimalField(_("cost of an hour"), max_digits=10, decimal_places=2)
    day_hours = models.DecimalField(_("working hours a day"), max_digits=4, decimal_places=2, default=8)

    class Meta:
        ordering = [models.F("member__user__username").asc(nulls_first=True)]
        verbose_name = _("labour rate")
        verbose_name_plural = _("labour rates")

    def __str__(self) -> str:
        return str(self.member or _("Everybody else"))
