from django.db import models
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from common.formatting import figure
from tenants.models.base import CODE_TAKEN, Record, unique
from tenants.models.organisations import User
from workorders.models.orders import WorkOrder


class Checklist(Record):
    """A template. An order gets a copy of its steps, which later changes here leave alone."""

    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        ordering = ["code"]
        verbose_name = _("checklist")
        verbose_name_plural = _("checklists")
        constraints = [unique("checklist_code", "code", message=CODE_TAKEN)]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"


class Step(Record):
    class Kind(models.TextChoices):
        CHECK = "check", _("Pass or fail")
        MEASUREMENT = "measurement", _("Measurement")
        TEXT = "text", _("Text")

    section = models.CharField(_("section"), max_length=100, blank=True)
    position = models.PositiveIntegerField(_("place in the list"), blank=True)
    text = models.CharField(_("step"), max_length=300)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.CHECK)
    is_safety = models.BooleanField(_("safety step"), default=False)
    is_required = models.BooleanField(_("needed to complete the order"), default=True)
    unit = models.CharField(_("unit"), max_length=20, blank=True)
    lower = models.FloatField(_("lowest allowed"), null=True, blank=True)
    upper = models.FloatField(_("highest allowed"), null=True, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.text

    @property
    def limits(self) -> str:
        names = {name: figure(getattr(self, name), self.unit, digits=9) for name in ("lower", "upper")}
        if self.lower is not None and self.upper is not None:
            return gettext("%(lower)s to %(upper)s") % names
        if self.lower is not None:
            return gettext("at least %(lower)s") % names
        return "" if self.upper is None else gettext("at most %(upper)s") % names


class ChecklistStep(Step):
    checklist = models.ForeignKey(Checklist, models.CASCADE, related_name="steps", verbose_name=_("checklist"))

    class Meta:
        ordering = ["-is_safety", "position", "pk"]
        verbose_name = _("checklist step")
        verbose_name_plural = _("checklist steps")

    def get_absolute_url(self) -> str:
        return self.checklist.get_absolute_url()


class OrderStep(Step):
    class Result(models.TextChoices):
        PASS = "pass", _("Passed")
        FAIL = "fail", pgettext_lazy("a checklist step", "Failed")
        SKIPPED = "not_applicable", _("Not applicable")

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="steps", verbose_name=_("work order"))
    checklist = models.ForeignKey(Checklist, models.RESTRICT, related_name="+", verbose_name=_("checklist"))
    result = models.CharField(_("result"), max_length=14, choices=Result, blank=True)
    value = models.FloatField(_("measured"), null=True, blank=True)
    note = models.TextField(_("note"), blank=True)
    recorded_at = models.DateTimeField(_("recorded"), null=True, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("by"))
    follow_up = models.OneToOneField(
        WorkOrder, models.RESTRICT, null=True, blank=True, related_name="cause", verbose_name=_("follow-up work")
    )
    # Of the recordings received, so that a phone can send its queue again.
    keys = models.JSONField(default=list, blank=True, editable=False)

    unaudited = ("keys",)

    class Meta:
        ordering = ["order_id", "-is_safety", "position", "pk"]
        verbose_name = _("step")
        verbose_name_plural = _("steps")

    def get_absolute_url(self) -> str:
        return f"{self.order.get_absolute_url()}#step-{self.pk}"

    @property
    def measured(self) -> str:
        return "" if self.value is None else figure(self.value, self.unit, digits=9)

    @property
    def blocks_others(self) -> bool:
        return self.is_safety and self.result in ("", self.Result.FAIL)
