from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.validation import moment
from tenants.models.base import Voidable, unique


class ShiftRecord(Voidable):
    """What one asset made of one product in one shift."""

    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="shift_records", verbose_name=_("asset"))
    time = models.DateTimeField(_("start of the shift"))
    shift = models.CharField(_("shift"), max_length=40, blank=True)
    product = models.CharField(_("product"), max_length=100, blank=True)
    planned_minutes = models.FloatField(_("planned production time (min)"), help_text=_("Without planned breaks."))
    breakdown_minutes = models.FloatField(_("breakdowns (min)"), default=0)
    setup_minutes = models.FloatField(_("set-up and adjustment (min)"), default=0)
    minor_stop_minutes = models.FloatField(_("minor stops (min)"), default=0)
    ideal_cycle_seconds = models.FloatField(
        _("ideal cycle (s)"), help_text=_("The time for one piece at the highest speed.")
    )
    total_count = models.FloatField(_("pieces made"), help_text=_("Good and bad."))
    rejects = models.FloatField(_("rejects in steady running"), default=0)
    startup_rejects = models.FloatField(_("start-up rejects"), default=0)

    class Meta:
        ordering = ["-time", "-pk"]
        verbose_name = _("shift record")
        verbose_name_plural = _("shift records")
        constraints = [
            unique(
                "shift_record_once",
                "asset",
                "shift",
                "product",
                "time",
                when=models.Q(voided_at=None),
                message=_("This asset has a record of this shift and product already."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset.code} · {moment(self.time)}"


AMOUNTS = (
    "planned_minutes",
    "breakdown_minutes",
    "setup_minutes",
    "minor_stop_minutes",
    "ideal_cycle_seconds",
    "total_count",
    "rejects",
    "startup_rejects",
)
