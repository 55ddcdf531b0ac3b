from urllib.parse import urlsplit

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, unique


class Webhook(Record):
    name = models.CharField(_("name"), max_length=100)
    url = models.CharField(_("address"), max_length=500, help_text=_("Where each event is posted."))
    events = models.JSONField(_("events"), default=list)
    record_types = models.JSONField(_("kinds of record"), default=list, blank=True)
    is_active = models.BooleanField(_("active"), default=True)
    # Kept as it is, because signing needs it.
    secret = models.CharField(max_length=64, editable=False)
    listening_since = models.DateTimeField(default=timezone.now, editable=False)
    collected_at = models.DateTimeField(default=timezone.now, editable=False)
    # A target that does not answer is left alone for a while, so that it cannot hold a worker.
    resting_until = models.DateTimeField(default=timezone.now, editable=False)

    unaudited = ("secret", "listening_since", "collected_at", "resting_until")

    class Meta:
        ordering = ["name"]
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")

    def __str__(self) -> str:
        return self.name

    @property
    def host(self) -> str:
        return urlsplit(self.url).netloc

    @property
    def event_names(self) -> str:
        return ", ".join(self.events)

    @property
    def record_type_names(self) -> str:
        return ", ".join(self.record_types)


class Delivery(Record):
    """One event for one webhook, and every attempt to send it."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DELIVERED = "delivered", _("Delivered")
        FAILED = "failed", _("Given up")

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries", verbose_name=_("webhook"))
    event = models.CharField(_("event"), max_length=40)
    # The id of the row that the event came from.
    source = models.BigIntegerField(null=True)
    message_id = models.CharField(_("message id"), max_length=40)
    body = models.TextField(_("body"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    due_at = models.DateTimeField(_("next attempt"), null=True, default=timezone.now)
    failures = models.PositiveSmallIntegerField(default=0)
    # Each as {"time", "status", "error"}.
    attempts = models.JSONField(default=list)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("delivery")
        verbose_name_plural = _("deliveries")
        indexes = [models.Index(fields=["webhook", "due_at"])]
        constraints = [unique("one_delivery_an_event", "webhook", "event", "source")]

    def __str__(self) -> str:
        return f"{self.event} #{self.pk}"

    @property
    def last_answer(self) -> str:
        return str(self.attempts[-1]["error"] or self.attempts[-1]["status"]) if self.attempts else ""
