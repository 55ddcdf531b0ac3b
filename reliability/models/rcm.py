"""The RCM worksheet of an asset model."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, ComponentType
from tenants.models.base import Record
from workorders.models.plans import Plan


class RcmLine(Record):
    """One way in which one function fails, and what is done about it."""

    class Consequence(models.TextChoices):
        HIDDEN = "hidden", _("Hidden")
        SAFETY = "safety", _("Safety")
        ENVIRONMENTAL = "environmental", _("Environmental")
        OPERATIONAL = "operational", _("Operational")
        NON_OPERATIONAL = "non_operational", _("Repair cost only")

    class Severity(models.IntegerChoices):
        NEGLIGIBLE = 1, _("1: negligible")
        MINOR = 2, _("2: minor")
        MODERATE = 3, _("3: moderate")
        MAJOR = 4, _("4: major")
        CATASTROPHIC = 5, _("5: catastrophic")

    class Occurrence(models.IntegerChoices):
        REMOTE = 1, _("1: less than once in 100 unit-years")
        RARE = 2, _("2: once in 10 to 100 unit-years")
        OCCASIONAL = 3, _("3: once in 1 to 10 unit-years")
        LIKELY = 4, _("4: 1 to 10 times a unit-year")
        FREQUENT = 5, _("5: 10 times a unit-year or more")

    class Task(models.TextChoices):
        ON_CONDITION = "on_condition", _("On-condition task")
        RESTORATION = "restoration", _("Scheduled restoration")
        DISCARD = "discard", _("Scheduled replacement")
        FAILURE_FINDING = "failure_finding", _("Failure finding")
        REDESIGN = "redesign", _("Redesign")
        RUN_TO_FAILURE = "run_to_failure", _("Run to failure")

    model = models.ForeignKey(AssetModel, models.RESTRICT, related_name="rcm_lines", verbose_name=_("asset model"))
    component = models.ForeignKey(
        ComponentType, models.RESTRICT, null=True, blank=True, related_name="rcm_lines", verbose_name=_("component")
    )
    function = models.CharField(_("function"), max_length=300)
    functional_failure = models.CharField(_("functional failure"), max_length=300, blank=True)
    mode = models.CharField(_("failure mode"), max_length=100)
    takes_other_modes = models.BooleanField(
        _("also stands for the component's other failures"),
        default=False,
        help_text=_("Those with no mode, or with one that no line names."),
    )
    effect = models.TextField(_("effect"), blank=True)
    consequence = models.CharField(_("consequence"), max_length=16, choices=Consequence)
    severity = models.PositiveSmallIntegerField(_("severity"), choices=Severity)
    expected_occurrence = models.PositiveSmallIntegerField(
        _("expected occurrence"),
        choices=Occurrence,
        null=True,
        blank=True,
        help_text=_("Used until such a failure is on record."),
    )
    task = models.CharField(_("task"), max_length=16, choices=Task, blank=True)
    task_description = models.CharField(_("what is done"), max_length=300, blank=True)
    plan = models.ForeignKey(
        Plan, models.RESTRICT, null=True, blank=True, related_name="rcm_lines", verbose_name=_("plan")
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("RCM line")
        verbose_name_plural = _("RCM lines")

    def __str__(self) -> str:
        return f"{self.component.code} · {self.mode}" if self.component else self.mode

    @property
    def is_scheduled(self) -> bool:
        return self.task not in ("", self.Task.REDESIGN, self.Task.RUN_TO_FAILURE)
