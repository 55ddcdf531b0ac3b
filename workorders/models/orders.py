from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from tenants.models.base import Record, Scoped, unique
from tenants.models.members import Member
from tenants.models.organisations import User
from workorders.models.failures import Failure
from workorders.models.plans import Plan
from workorders.models.priorities import Priority


class WorkOrder(Record):
    class Type(models.TextChoices):
        CORRECTIVE = "corrective", _("Corrective")
        PREVENTIVE = "preventive", _("Preventive")
        INSPECTION = "inspection", _("Inspection")
        IMPROVEMENT = "improvement", _("Improvement")
        ACCIDENT = "accident", _("Accident")
        VANDALISM = "vandalism", _("Vandalism")

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        SCHEDULED = "scheduled", _("Scheduled")
        IN_PROGRESS = "in_progress", _("In progress")
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Done")
        CANCELLED = "cancelled", _("Cancelled")

    number = models.PositiveIntegerField(_("number"), editable=False)
    title = models.CharField(_("title"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="orders", verbose_name=_("asset"))
    type = models.CharField(_("type"), max_length=12, choices=Type, default=Type.CORRECTIVE)
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.OPEN)
    due_on = models.DateField(_("due"), null=True, blank=True)
    priority = models.PositiveSmallIntegerField(_("priority"), choices=Priority, default=Priority.NORMAL)
    assignees = models.ManyToManyField(Member, related_name="orders", blank=True, verbose_name=_("assigned to"))
    scheduled_on = models.DateField(_("scheduled for"), null=True, blank=True)
    estimated_hours = models.DecimalField(
        _("estimated labour (h)"),
        max_digits=7,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    completed_at = models.DateTimeField(_("completed"), null=True, blank=True)
    plan = models.ForeignKey(
        Plan, models.RESTRICT, null=True, blank=True, related_name="orders", verbose_name=_("plan")
    )
    failure = models.ForeignKey(
        Failure, models.RESTRICT, null=True, blank=True, related_name="orders", verbose_name=_("failure")
    )
    # Null until a cost is booked: an order with none must not pull a mean towards 0.
    total_cost = models.DecimalField(
        _("total cost"), max_digits=14, decimal_places=2, null=True, blank=True, validators=[MinValueValidator(0)]
    )
    reference = models.CharField(_("reference"), max_length=100, blank=True)
    custom = models.JSONField(_("custom fields"), default=dict, blank=True)
    # From the state changes, unless `times_corrected`. Null is unknown.
    repair_hours = models.FloatField(_("repair time (h)"), null=True, blank=True, editable=False)
    waiting_hours = models.FloatField(_("waiting time (h)"), null=True, blank=True, editable=False)
    times_corrected = models.BooleanField(_("times corrected"), default=False, editable=False)
    signed_off_at = models.DateTimeField(_("signed off"), null=True, blank=True, editable=False)
    signed_off_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("signed off by"), editable=False
    )
    # The failure's fields that this order filled in, each with its value before and after.
    gave_failure = models.JSONField(default=dict, blank=True, editable=False)
    replaces_part = models.BooleanField(
        _("replaces the part before it fails"),
        default=False,
        help_text=_("Completing the order then records a new part in the position."),
    )
    # An imported order that is known not to change the part that it is on. Its cost is not that part's cost of change.
    leaves_part = models.BooleanField(_("leaves the part in place"), default=False, editable=False)
    # What doing the work wrote into the asset's history, so that reopening can take it back.
    renewals = models.ManyToManyField(Renewal, related_name="orders", blank=True, editable=False)
    period = models.ForeignKey(
        OutOfService,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="orders",
        verbose_name=_("out-of-service period"),
        editable=False,
    )

    unaudited = ("gave_failure",)

    class Meta:
        ordering = ["-number"]
        indexes = [
            models.Index(fields=["organisation", "state", "due_on"]),
            models.Index(
                fields=["organisation", "due_on", "number"],
                condition=models.Q(state__in=["open", "scheduled", "in_progress", "waiting"]),
                name="order_unfinished",
            ),
        ]
        verbose_name = _("work order")
        verbose_name_plural = _("work orders")
        constraints = [
            unique("order_number", "number"),
            unique(
                "order_reference",
                "reference",
                when=~models.Q(reference=""),
                message=_("Another order has this reference."),
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.number} · {self.title}"

    @property
    def is_open(self) -> bool:
        return self.state not in CLOSED

    @property
    def origin(self) -> Record | None:
        """The request that it was approved from."""
        return getattr(self, "request", None)

    @property
    def assignee_names(self) -> str:
        return ", ".join(map(str, self.assignees.all()))

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.due_on is not None and self.due_on < timezone.localdate()


NOT_STARTED = (WorkOrder.State.OPEN, WorkOrder.State.SCHEDULED)
UNFINISHED = (*NOT_STARTED, WorkOrder.State.IN_PROGRESS, WorkOrder.State.WAITING)
CLOSED = (WorkOrder.State.DONE, WorkOrder.State.CANCELLED)
PLANNED = (WorkOrder.Type.PREVENTIVE, WorkOrder.Type.INSPECTION)


class StateChange(Scoped):
    """`time` is when it happened, which can be before it was recorded. With no user, the generator made it."""

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="state_changes", verbose_name=_("work order"))
    previous = models.CharField(_("previous state"), max_length=12, choices=WorkOrder.State)
    state = models.CharField(_("state"), max_length=12, choices=WorkOrder.State)
    time = models.DateTimeField(_("time"))
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("by"))
    recorded_at = models.DateTimeField(_("recorded"), default=timezone.now)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("state change")
        verbose_name_plural = _("state changes")


class Occurrence(Scoped):
    """One time that a plan fell due on an asset, and what became of it. The next is counted from the last."""

    class Outcome(models.TextChoices):
        RAISED = "raised", _("Order raised")
        INCLUDED = "included", _("Included in a larger visit")
        MISSED = "missed", _("Missed")
        # It turned out not to be due, so nothing is counted from it.
        WITHDRAWN = "withdrawn", _("Withdrawn")

    plan = models.ForeignKey(Plan, models.RESTRICT, related_name="occurrences", verbose_name=_("plan"))
    asset = models.ForeignKey(Asset, models.RESTRICT, related_name="occurrences", verbose_name=_("asset"))
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome)
    # Its own order, the larger visit's, or the one that was still open when it was missed.
    order = models.ForeignKey(WorkOrder, models.RESTRICT, related_name="occurrences", verbose_name=_("work order"))
    due_at = models.DateTimeField(_("due"))
    due_use = models.FloatField(_("due at use"), null=True)
    by_use = models.BooleanField(default=False)
    # The `schedule.Cursor` that it was counted from, so that its date can be worked out again.
    after_time = models.DateTimeField(null=True)
    after_use = models.FloatField(null=True)
    origin = models.DateTimeField(null=True)
    use_unit = models.CharField(max_length=20, blank=True)

    class Meta:
        ordering = ["-due_at", "-pk"]
        verbose_name = _("occurrence")
        verbose_name_plural = _("occurrences")
        indexes = [models.Index(fields=["plan", "asset"])]
