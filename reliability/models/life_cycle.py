from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.tree import Asset
from tenants.models.base import Record, unique


def _amount(name: StrOrPromise, **options: Any) -> Any:
    options.setdefault("validators", [MinValueValidator(Decimal(0))])
    return models.DecimalField(name, max_digits=14, decimal_places=2, **options)


class LifeCycle(Record):
    """What an asset costs to get, to run and to be rid of, in today's prices."""

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="life_cycles", verbose_name=_("asset"))
    design_cost = _amount(_("design"), default=0)
    build_cost = _amount(_("build or purchase"))
    yearly_operation = _amount(_("operation, a year"), default=0, help_text=_("Energy, staff and consumables."))
    yearly_maintenance = _amount(
        _("planned maintenance, a year"),
        null=True,
        blank=True,
        help_text=_("If empty, what its preventive and inspection orders have cost."),
    )
    cost_failure = _amount(
        _("cost of a failure"),
        null=True,
        blank=True,
        help_text=_("With the lost production. If empty, that under Overhaul costs, or its corrective orders' mean."),
    )
    disposal_cost = _amount(_("disposal"), default=0, validators=[], help_text=_("Negative for a resale value."))
    life_years = models.PositiveSmallIntegerField(
        _("life (years)"), validators=[MinValueValidator(1), MaxValueValidator(100)]
    )
    discount_percent = models.FloatField(
        _("discount rate (%)"),
        validators=[MinValueValidator(0), MaxValueValidator(50)],
        help_text=_("For each year, net of inflation."),
    )
    replacement_cost = _amount(
        _("price of a new one"), null=True, blank=True, help_text=_("If empty, the cost of build or purchase.")
    )
    source = models.CharField(_("source of the figures"), max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("life-cycle cost")
        verbose_name_plural = _("life-cycle costs")
        constraints = [unique("life_cycle_once", "asset", message=_("This asset has its costs already: edit those."))]

    def __str__(self) -> str:
        return str(self.asset)
