from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.formatting import figure
from tenants.models.base import Record, Voidable, unique


class Meter(Record):
    """The one marked `is_clock` measures the exposure of its asset and of all below that have none of their own.

    A derived meter has no readings: its use is that of its `source` times its `factor`.
    """

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="meters", verbose_name=_("asset"))
    unit = models.CharField(_("unit of measure"), max_length=20, help_text=_("Such as km, L, cycles or h."))
    is_clock = models.BooleanField(_("measures the asset's age"), default=True)
    source = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="derived", verbose_name=_("derived from")
    )
    factor = models.FloatField(
        _("factor"),
        null=True,
        blank=True,
        help_text=_("Use on this meter for each unit on the one it is derived from."),
    )
    daily_limit = models.FloatField(
        _("most use in a day"),
        null=True,
        blank=True,
        help_text=_("A reading that implies more is held for review. Left empty, the meter's own history decides."),
    )
    stale_days = models.PositiveIntegerField(
        _("stale after (days)"), default=90, validators=[MinValueValidator(1), MaxValueValidator(3650)]
    )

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
    """`value` is what the dial showed. `total` is the use on one unbroken scale, and null unless the reading counts.

    At a rollover or replacement the old scale ended at `final_value` and the new one began at `initial_value`.
    """

    class Kind(models.TextChoices):
        READING = "reading", _("Reading")
        ROLLOVER = "rollover", _("Rollover")
        REPLACEMENT = "replacement", _("Meter replaced")

    meter = models.ForeignKey(Meter, models.RESTRICT, related_name="readings", verbose_name=_("meter"), db_index=False)
    time = models.DateTimeField(_("time"))
    value = models.FloatField(_("value"), validators=[MinValueValidator(0)])
    total = models.FloatField(_("total use"), null=True, blank=True, editable=False)
    reference = models.CharField(_("reference"), max_length=100, blank=True)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.READING)
    final_value = models.FloatField(_("old scale ended at"), null=True, blank=True)
    initial_value = models.FloatField(_("new meter began at"), null=True, blank=True)
    held_reason = models.CharField(_("held because"), max_length=400, blank=True, editable=False)
    confirmed = models.BooleanField(_("confirmed by a planner"), default=False)

    unaudited = ("total",)

    class Meta:
        ordering = ["-time", "-pk"]
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        indexes = [
            models.Index(fields=["meter", "time"]),
            models.Index(fields=["organisation", "time"]),
            models.Index(fields=["organisation", "time"], condition=~models.Q(held_reason=""), name="reading_held"),
        ]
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

    @property
    def is_held(self) -> bool:
        return bool(self.held_reason)

    @property
    def is_event(self) -> bool:
        return self.kind != self.Kind.READING

    @property
    def status(self) -> str:
        if self.voided_at:
            return pgettext("state", "Void")
        return gettext("Held for review") if self.is_held else gettext("Counted")
