import math
from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from reliability.models.results import AssetResult, ComponentResult, Recompute
from tenants.models.base import Record, unique
from tenants.models.organisations import User
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan

# The first version of the method that weighs uncertainty. Earlier advice to stop or lengthen a plan is checked again.
CAUTIOUS_SINCE = 4
_OPEN_ADVICE = models.Q(state="open") & ~models.Q(kind="improve")


class Suggestion(Record):
    """Advice on a component type or a unit that waits for a planner. A decision freezes its evidence.

    Advice on a component type in one site or fleet has both `component` and `asset`; in one model's units, `model`.
    """

    class Kind(models.TextChoices):
        REPLACE = "replace", _("Replace by age")
        INSPECT = "inspect", _("Inspect")
        OVERHAUL = "overhaul", _("Overhaul")
        INVESTIGATE = "investigate", _("Investigate")
        CHANGE_INTERVAL = "change_interval", _("Change a plan's interval")
        STOP_PLAN = "stop_plan", _("Stop a plan")
        # From a what-if scenario, whose words are its evidence. A refresh leaves it alone.
        IMPROVE = "improve", _("Improve")

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        # Never stored: an open suggestion wakes on its date without anything having to run.
        SNOOZED = "snoozed", _("Snoozed")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", pgettext_lazy("a suggestion", "Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Overturn(models.TextChoices):
        INTERVAL_MOVED = "interval_moved", _("The best interval has moved")
        NOT_SUPPORTED = "not_supported", _("The lives no longer call for replacing it by age")
        WEARS_OUT = "wears_out", _("The part does wear out")
        UNFOUNDED = "unfounded", _("The records do not support stopping or lengthening the plan")

    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN)
    component = models.ForeignKey(
        ComponentType, models.CASCADE, null=True, blank=True, related_name="suggestions", verbose_name=_("component")
    )
    asset = models.ForeignKey(
        Asset, models.CASCADE, null=True, blank=True, related_name="suggestions", verbose_name=_("asset")
    )
    model = models.ForeignKey(
        AssetModel, models.CASCADE, null=True, blank=True, related_name="suggestions", verbose_name=_("asset model")
    )
    unit = models.CharField(_("unit of measure"), max_length=20, blank=True)
    # The failure modes to inspect for.
    modes = models.JSONField(default=list, blank=True)
    interval = models.FloatField(_("suggested interval"), null=True, blank=True)
    present_interval = models.FloatField(_("present interval"), null=True, blank=True)
    yearly_saving = models.DecimalField(_("yearly saving"), max_digits=18, decimal_places=2, null=True, blank=True)
    saving_low = models.DecimalField(_("saving, low"), max_digits=18, decimal_places=2, null=True, blank=True)
    saving_high = models.DecimalField(_("saving, high"), max_digits=18, decimal_places=2, null=True, blank=True)
    chance_of_saving = models.FloatField(_("chance of saving"), null=True, blank=True)

    # The fields of the result behind it, and the plans that accepting it would touch as they then stood.
    evidence = models.JSONField(default=dict, blank=True)
    plans = models.JSONField(default=list, blank=True)
    settings = models.JSONField(default=dict, blank=True)
    method_version = models.PositiveSmallIntegerField(_("method version"))
    window_start = models.DateTimeField(null=True, blank=True)
    window_end = models.DateTimeField(null=True, blank=True)
    computed_at = models.DateTimeField(_("computed"))
    # Rises when the evidence changes by more than the passing of time, so that a stale page cannot decide.
    revision = models.PositiveIntegerField(default=1)

    snoozed_until = models.DateField(_("snoozed until"), null=True, blank=True)
    decided_at = models.DateTimeField(_("decided"), null=True, blank=True)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decided by")
    )
    rejection_reason = models.CharField(_("reason for rejecting"), max_length=200, blank=True)
    accepted_interval = models.FloatField(_("accepted interval"), null=True, blank=True)
    plan = models.ForeignKey(Plan, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("plan"))
    order = models.ForeignKey(
        WorkOrder, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("work order")
    )
    # The decision that this one reopens.
    follows = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    # Of accepted advice that is still in force: why the evidence has turned against it, and whether that was seen.
    overturned = models.CharField(_("overturned"), max_length=16, choices=Overturn, blank=True)
    overturned_at = models.DateTimeField(_("overturned on"), null=True, blank=True)
    overturn_noted = models.BooleanField(_("noted as overturned"), default=False)

    unaudited = ("decided_at", "decided_by")

    class Meta:
        ordering = [models.F("yearly_saving").desc(nulls_last=True), "pk"]
        verbose_name = _("suggestion")
        verbose_name_plural = _("suggestions")
        constraints = [
            unique(
                "one_open_suggestion_a_part", "component", "unit", when=_OPEN_ADVICE & models.Q(asset=None, model=None)
            ),
            unique("one_open_suggestion_a_unit", "asset", when=_OPEN_ADVICE & models.Q(component=None)),
            unique("one_open_suggestion_a_place", "component", "unit", "asset", when=_OPEN_ADVICE),
            unique("one_open_suggestion_a_model", "component", "unit", "model", when=_OPEN_ADVICE),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.subject}"

    @property
    def subject(self) -> ComponentType | Asset:
        subject = self.component or self.asset
        assert subject is not None
        return subject

    @property
    def status(self) -> "Suggestion.State":
        asleep = self.state == self.State.OPEN and self.snoozed_until and self.snoozed_until > timezone.localdate()
        return self.State.SNOOZED if asleep else self.State(self.state)

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def plan_kind(self) -> Plan.Kind | None:
        """The kind of plan that accepting it creates, changes or stops."""
        if self.kind in (self.Kind.INVESTIGATE, self.Kind.IMPROVE):
            return None
        if self.kind == self.Kind.INSPECT:
            return Plan.Kind.INSPECTION
        return Plan.Kind.REPLACEMENT if self.component_id else Plan.Kind.OVERHAUL

    @property
    def plan_mode(self) -> str:
        """Several modes share one inspection, which then names none."""
        return self.modes[0] if len(self.modes) == 1 else ""

    @property
    def sets_interval(self) -> bool:
        return self.kind not in (self.Kind.INVESTIGATE, self.Kind.STOP_PLAN, self.Kind.IMPROVE)

    @property
    def eases_plan(self) -> bool:
        """Whether it stops a part's replacement plan or lengthens it."""
        age = self.accepted_interval or self.interval or math.inf
        return bool(self.component_id and self.present_interval and age > self.present_interval)

    @property
    def scope(self) -> Asset | AssetModel | None:
        """The site, fleet or model to which advice on a component type is limited."""
        return (self.asset or self.model) if self.component_id else None

    @cached_property
    def result(self) -> AssetResult | ComponentResult:
        """The result as it stood, unsaved."""
        run = Recompute(settings=self.settings, method_version=self.method_version)
        model = ComponentResult if self.component_id else AssetResult
        fields = {field.name: field for field in model._meta.concrete_fields}
        values = {name: fields[name].to_python(value) for name, value in self.evidence.items() if name in fields}
        values["component" if self.component_id else "asset"] = self.subject
        return model(run=run, computed_at=self.computed_at, **values)


def in_state(state: str) -> models.Q:
    asleep = models.Q(snoozed_until__gt=timezone.localdate())
    if state == Suggestion.State.SNOOZED:
        return models.Q(state=Suggestion.State.OPEN) & asleep
    return models.Q(state=state) & ~asleep if state == Suggestion.State.OPEN else models.Q(state=state)
