from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.formatting import figure
from tenants.models.base import Voidable

MOST_PARTS = 1_000_000
OLDEST = 1e18


class ImportedLife(Voidable):
    """A row of a table of ages: `count` parts watched from `entry_age` to `age`. It has no position and no dates."""

    component = models.ForeignKey(
        ComponentType, models.PROTECT, related_name="imported_lives", verbose_name=_("component")
    )
    unit = models.CharField(
        _("unit of measure"), max_length=20, blank=True, help_text=_("Leave empty for the component's usual unit.")
    )
    age = models.FloatField(_("age"), validators=[MinValueValidator(0), MaxValueValidator(OLDEST)])
    failed = models.BooleanField(_("failed"))
    # With this, the part failed at some age between it and `age`. 0 is at some time before `age`.
    last_ok_age = models.FloatField(_("age when last sound"), null=True, blank=True, validators=[MinValueValidator(0)])
    entry_age = models.FloatField(_("age at entry"), default=0, validators=[MinValueValidator(0)])
    count = models.PositiveIntegerField(
        _("parts"), default=1, validators=[MinValueValidator(1), MaxValueValidator(MOST_PARTS)]
    )
    mode = models.CharField(_("failure mode"), max_length=100, blank=True)
    # By column heading: a number, or text where the column is not all numbers. An empty cell has no entry.
    covariates = models.JSONField(_("covariates"), default=dict, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("imported life")
        verbose_name_plural = _("imported lives")

    def __str__(self) -> str:
        return f"{self.component.code} · {figure(self.age, self.unit)}"
