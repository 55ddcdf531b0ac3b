from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.links import link
from tenants.models.base import Record, unique
from tenants.models.members import Member

_TAKEN = _("This has its report settings already: edit those.")


class RamSettings(Record):
    """What service needs of a fleet, and who gets its report each month. With no asset it is for all the units."""

    asset = models.ForeignKey(
        Asset, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("fleet, site or unit")
    )
    units_needed = models.PositiveIntegerField(
        _("units that service needs"), null=True, blank=True, validators=[MinValueValidator(1)]
    )
    recipients = models.ManyToManyField(Member, blank=True, related_name="+", verbose_name=_("e-mail it monthly to"))
    # The first day of the earliest month whose report has not gone out.
    next_month = models.DateField(_("next month to report"), editable=False)

    unaudited = ("next_month",)

    class Meta:
        ordering = ["pk"]
        verbose_name = verbose_name_plural = _("RAM report settings")
        constraints = [
            unique("ram_settings_once", "asset", message=_TAKEN),
            unique("ram_settings_once_for_all", when=models.Q(asset=None), message=_TAKEN),
        ]

    def __str__(self) -> str:
        return str(self.asset or _("All units"))

    def get_absolute_url(self) -> str:
        return link("ram-report", **({"asset": self.asset.code} if self.asset else {}))
