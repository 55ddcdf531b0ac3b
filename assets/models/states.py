"""What a control system logs about its machines."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from tenants.models.base import CODE_TAKEN, Record, Scoped, unique


class StateClass(models.TextChoices):
    UP = "up", _("Up")
    DEGRADED = "degraded", _("Degraded")
    DOWN = "down", _("Down")


class OperatingState(Record):
    """A state or alarm code. Its class is empty until somebody gives one: it is never assumed."""

    code = models.CharField(_("code"), max_length=200)
    name = models.CharField(_("name"), max_length=200, blank=True)
    state_class = models.CharField(_("class"), max_length=8, choices=StateClass, blank=True)
    is_failure = models.BooleanField(
        _("is a failure"), default=False, help_text=_("Failures can be raised from the stops in this state.")
    )

    class Meta:
        ordering = ["code"]
        verbose_name = _("operating state")
        verbose_name_plural = _("operating states")
        constraints = [unique("operating_state_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}" if self.name and self.name != self.code else self.code


class StateEntry(Scoped):
    """A state change holds until the asset's next one. An alarm holds until its own end, whatever else is logged."""

    asset = models.ForeignKey(
        Asset, models.RESTRICT, related_name="state_entries", verbose_name=_("asset"), db_index=False
    )
    state = models.ForeignKey(
        OperatingState, models.RESTRICT, related_name="entries", verbose_name=_("state"), db_index=False
    )
    time = models.DateTimeField(_("time"))
    end = models.DateTimeField(_("end"), null=True, blank=True)
    is_alarm = models.BooleanField(_("is an alarm"), default=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("state log row")
        verbose_name_plural = _("state log")
        indexes = [models.Index(fields=["asset", "time"])]

    def __str__(self) -> str:
        return f"{self.asset.code}: {self.state.code}"
