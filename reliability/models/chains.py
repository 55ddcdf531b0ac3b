from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record


class RateTable(Record):
    """A Markov model given by its rates: a list of {"from", "to", "rate"}, and the class of each state by its code."""

    class Unit(models.TextChoices):
        MINUTE = "min", _("per minute")
        HOUR = "h", _("per hour")
        DAY = "d", _("per day")
        YEAR = "a", _("per year")

    name = models.CharField(_("name"), max_length=200)
    unit = models.CharField(_("rates are"), max_length=3, choices=Unit, default=Unit.HOUR)
    rates = models.JSONField(_("transition rates"), default=list, blank=True)
    classes = models.JSONField(_("classes"), default=dict, blank=True)
    start = models.CharField(
        _("state at time 0"), max_length=200, blank=True, help_text=_("If empty, the first state that is up.")
    )
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("rate table")
        verbose_name_plural = _("rate tables")

    def __str__(self) -> str:
        return self.name

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(each[side] for side in ("from", "to") for each in self.rates))
