from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from tenants.models.base import Voidable


class OutOfService(Voidable):
    """Stops the clock of an asset and of all below it.

    An unobserved period is one in which the asset ran but nobody kept records; with no asset it covers them all.
    """

    class Kind(models.TextChoices):
        STOPPED = "stopped", _("Out of service")
        OVERHAUL = "overhaul", _("Overhaul")
        UNOBSERVED = "unobserved", _("Nothing was recorded")

    asset = models.ForeignKey(
        Asset, models.RESTRICT, null=True, blank=True, related_name="periods", verbose_name=_("asset")
    )
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.STOPPED)
    start = models.DateTimeField(_("start"))
    end = models.DateTimeField(_("end"), null=True, blank=True, help_text=_("Leave empty while it lasts."))
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    restarts_window = models.BooleanField(
        _("restarts the statistics"),
        default=False,
        help_text=_("The unit comes back as new: its MTBF and trend count from the end of this period."),
    )

    class Meta:
        ordering = ["-start"]
        verbose_name = _("out-of-service period")
        verbose_name_plural = _("out-of-service periods")

    def __str__(self) -> str:
        return f"{self.asset.code}: {self.get_kind_display()}" if self.asset else self.get_kind_display()


class Renewal(Voidable):
    """A part changed without having failed: its life ends as a suspension, and the next begins at `age`."""

    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="renewals", verbose_name=_("position"))
    time = models.DateTimeField(_("time"))
    age = models.FloatField(_("age of the part fitted"), default=0)
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    reference = models.CharField(_("reference"), max_length=100, blank=True)
    # Empty unless it was imported: then `FROM_ORDER`, or a digest by which its row finds it again after an edit.
    key = models.CharField(max_length=20, blank=True, editable=False)

    FROM_ORDER = "order"
    unaudited = ("key",)

    class Meta:
        ordering = ["-time"]
        verbose_name = _("planned replacement")
        verbose_name_plural = _("planned replacements")

    def __str__(self) -> str:
        return f"{self.asset.code}: {self._meta.verbose_name}"
