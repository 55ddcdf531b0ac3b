"""What a planner tells the analysis."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.links import link
from tenants.models.base import Record, unique
from workorders.models.failures import Failure


def cost_field(name: StrOrPromise) -> "models.DecimalField[Any, Decimal | None]":
    validators = [MinValueValidator(Decimal("0.01"))]
    return models.DecimalField(name, max_digits=14, decimal_places=2, null=True, blank=True, validators=validators)


class AnalysisSettings(Record):
    """One row for each organisation. Its costs apply to components that have none of their own."""

    class Service(models.IntegerChoices):
        """The delay, in minutes, beyond which SCAI calls a failure an incident."""

        URBAN = 5, _("Urban: over 5 minutes")
        PASSENGER = 10, _("Other passenger: over 10 minutes")
        FREIGHT = 30, _("Freight: over 30 minutes")

    alpha = models.FloatField(
        _("significance level of trends"), default=0.05, validators=[MinValueValidator(0.001), MaxValueValidator(0.25)]
    )
    confidence = models.FloatField(
        _("confidence of bounds"), default=0.9, validators=[MinValueValidator(0.5), MaxValueValidator(0.999)]
    )
    incident_delay = models.PositiveSmallIntegerField(
        _("delay that makes an incident"), choices=Service, default=Service.URBAN
    )
    new_at_start = models.BooleanField(_("parts were new when observation began"), default=False)
    cost_preventive = cost_field(_("cost of a planned change"))
    cost_failure = cost_field(_("cost of a failure"))

    class Meta:
        verbose_name = verbose_name_plural = _("analysis settings")
        constraints = [unique("analysis_settings_once")]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    def get_absolute_url(self) -> str:
        return link("analysis-settings")

    @classmethod
    def current(cls) -> "AnalysisSettings":
        return cls.objects.first() or cls()


class ComponentPolicy(Record):
    """Costs and target of a component type, or of one of its modes."""

    class Sources(models.TextChoices):
        AUTOMATIC = "", _("Both, unless one repeats the other")
        BOTH = "both", _("Both: they are different parts")
        LOGGED = "logged", _("Logged lives only")
        IMPORTED = "imported", _("Imported lives only")

    component = models.ForeignKey(ComponentType, models.CASCADE, related_name="policies", verbose_name=_("component"))
    mode = models.CharField(_("failure mode"), max_length=100, blank=True, help_text=_("Leave empty for all modes."))
    cost_preventive = cost_field(_("cost of a planned change"))
    cost_failure = cost_field(_("cost of a failure"))
    reliability_target = models.FloatField(
        _("reliability target"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0.01), MaxValueValidator(0.99999)],
        help_text=_("The share of parts that must reach the interval, such as 0.9."),
    )
    inspectable = models.BooleanField(_("inspection finds it before it does harm"), default=False)
    lives_from = models.CharField(
        _("lives to fit"),
        max_length=8,
        choices=Sources,
        blank=True,
        help_text=_("For a component that has imported lives as well as logged ones. It holds for all modes."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("costs and target")
        verbose_name_plural = _("costs and targets")
        constraints = [
            unique("component_policy_once", "component", "mode", message=_("This has its costs already: edit those."))
        ]

    def __str__(self) -> str:
        return f"{self.component.code} {self.mode}".strip()

    def get_absolute_url(self) -> str:
        return self.component.get_absolute_url()


class ChangesAnswer(Record):
    """A planner's answer on lives that outlasted a replacement plan. It holds for the lives up to `time`."""

    component = models.OneToOneField(
        ComponentType, models.CASCADE, related_name="changes_answer", verbose_name=_("component")
    )
    were_made = models.BooleanField(_("the planned changes were made"))
    time = models.DateTimeField(_("answered"))

    class Meta:
        ordering = ["pk"]
        verbose_name = _("answer on planned changes")
        verbose_name_plural = _("answers on planned changes")

    def __str__(self) -> str:
        return self.component.code

    def get_absolute_url(self) -> str:
        return self.component.get_absolute_url()


class UnitPolicy(Record):
    """With both costs, a unit whose failure rate rises gets an overhaul interval."""

    asset = models.OneToOneField(Asset, models.CASCADE, related_name="policy", verbose_name=_("asset"))
    cost_overhaul = cost_field(_("cost of an overhaul"))
    cost_failure = cost_field(_("cost of a failure"))

    class Meta:
        ordering = ["pk"]
        verbose_name = verbose_name_plural = _("overhaul costs")

    def __str__(self) -> str:
        return self.asset.code

    def get_absolute_url(self) -> str:
        return self.asset.get_absolute_url()


class LifeExclusion(Record):
    """Leaves the life that a failure ended out of the fits. The failure still counts for MTBF."""

    failure = models.OneToOneField(Failure, models.CASCADE, related_name="exclusion", verbose_name=_("failure"))
    reason = models.CharField(_("reason"), max_length=200)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("excluded life")
        verbose_name_plural = _("excluded lives")

    def __str__(self) -> str:
        return self.reason

    def get_absolute_url(self) -> str:
        return self.failure.get_absolute_url()
