"""Why one failure happened, and what was done about it."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, unique
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder


class CauseAnalysis(Record):
    failure = models.ForeignKey(Failure, models.RESTRICT, related_name="cause_analyses", verbose_name=_("failure"))
    problem = models.CharField(_("problem"), max_length=200)
    conclusion = models.TextField(_("conclusion"), blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("cause analysis")
        verbose_name_plural = _("cause analyses")
        constraints = [unique("cause_analysis_once", "failure", message=_("This failure has its analysis already."))]

    def __str__(self) -> str:
        return self.problem


class Cause(Record):
    class Category(models.TextChoices):
        MACHINE = "machine", _("Machine")
        METHOD = "method", _("Method")
        MATERIAL = "material", _("Material")
        PEOPLE = "people", _("People")
        MEASUREMENT = "measurement", _("Measurement")
        ENVIRONMENT = "environment", _("Environment")

    class Verdict(models.TextChoices):
        POSSIBLE = "possible", _("Possible")
        RULED_OUT = "ruled_out", _("Ruled out")
        CONFIRMED = "confirmed", _("Confirmed")
        ROOT = "root", _("Root cause")

    analysis = models.ForeignKey(CauseAnalysis, models.CASCADE, related_name="causes", verbose_name=_("cause analysis"))
    category = models.CharField(_("group"), max_length=12, choices=Category)
    text = models.CharField(_("cause"), max_length=200)
    verdict = models.CharField(_("verdict"), max_length=10, choices=Verdict, default=Verdict.POSSIBLE)
    evidence = models.CharField(_("evidence"), max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("cause")
        verbose_name_plural = _("causes")

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return self.analysis.get_absolute_url()


class FollowUp(Record):
    """An action is a work order, so it is planned, done and closed like any other."""

    analysis = models.ForeignKey(
        CauseAnalysis, models.RESTRICT, related_name="follow_ups", verbose_name=_("cause analysis")
    )
    cause = models.ForeignKey(
        Cause, models.RESTRICT, null=True, blank=True, related_name="follow_ups", verbose_name=_("cause")
    )
    order = models.OneToOneField(
        WorkOrder, models.RESTRICT, related_name="cause_follow_up", verbose_name=_("work order")
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("follow-up action")
        verbose_name_plural = _("follow-up actions")

    def __str__(self) -> str:
        return str(self.order)

    def get_absolute_url(self) -> str:
        return self.analysis.get_absolute_url()
