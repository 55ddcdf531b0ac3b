from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from tenants.models.base import CODE_TAKEN, Record, unique


class Plan(Record):
    """Recurring work for one asset, every unit of a model, or every position of a component type.

    It falls due by calendar, by use of the asset's clock, or by whichever comes first.
    """

    class Kind(models.TextChoices):
        SERVICE = "service", _("Service or visit")
        INSPECTION = "inspection", _("Inspection")
        REPLACEMENT = "replacement", _("Replacement by age")
        OVERHAUL = "overhaul", _("Overhaul")

    class Period(models.TextChoices):
        HOURS = "hours", _("hours")
        DAYS = "days", _("days")
        WEEKS = "weeks", _("weeks")
        MONTHS = "months", _("months")
        YEARS = "years", _("years")

    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.SERVICE)
    asset = models.ForeignKey(
        Asset, models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("asset")
    )
    model = models.ForeignKey(
        AssetModel, models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("all units of model")
    )
    component = models.ForeignKey(
        ComponentType, models.RESTRICT, null=True, blank=True, related_name="plans", verbose_name=_("all positions of")
    )
    period_count = models.PositiveIntegerField(_("every"), null=True, blank=True)
    period = models.CharField(_("calendar unit"), max_length=6, choices=Period, blank=True)
    interval = models.FloatField(_("every (use)"), null=True, blank=True)
    interval_unit = models.CharField(_("unit of use"), max_length=20, blank=True)
    first_due = models.DateTimeField(_("first due"), null=True, blank=True)
    floating = models.BooleanField(_("count from the last completion"), default=False)
    lead_days = models.PositiveIntegerField(_("lead time (days)"), default=0, validators=[MaxValueValidator(3650)])
    is_active = models.BooleanField(_("active"), default=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("plan")
        verbose_name_plural = _("plans")
        constraints = [unique("plan_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"
