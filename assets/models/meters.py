from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.formatting import figure
from tenants.models.base import Record, Voidable, unique


class Meter(Record):
    """The one marked `is_clock` measures the exposure of its asset and of all below that have none of their own."""

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="meters", verbose_name=_("asset"))
    unit = models.CharField(_("unit of measure"), max_length=20, help_text=_("Such as km, L, cycles or h."))
    is_clock = models.BooleanField(_("measures the asset's age"), default=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("meter")
        verbose_name_plural = _("meters")
        constraints = [
            unique("meter_unit", "asset", "unit", message=_("This asset has a meter in that unit already.")),
            unique(
                "meter_one_clock",
                "asset",
                when=models.Q(is_clock=True),
                message=_("Another meter measures this asset's age already."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset.code} ({self.unit})"


class Reading(Voidable):
    """`value` is what the dial showed. `total` is the use on one unbroken scale, and null unless the reading counts."""

    meter = models.ForeignKey(Meter, models.RESTRICT, related_name="readings", verbose_name=_("meter"), db_index=False)
    time = models.DateTimeField(_("time"))
    value = models.FloatField(_("value"), validators=[MinValueValidator(0)])
    total = models.FloatField(_("total use"), null=True, blank=True, editable=False)
    reference = models.CharField(_("reference"), max_length=100, blank=True)

    unaudited = ("total",)

    class Meta:
        ordering = ["-time", "-pk"]
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        indexes = [models.Index(fields=["meter", "time"])]
        constraints = [
            unique(
                "reading_reference",
                "reference",
                when=~models.Q(reference=""),
                message=_("Another reading has this reference."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.meter.asset.code}: {figure(self.value, self.meter.unit, digits=9)}"
