from django.core.cache import cache
from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, Scoped, unique
from tenants.models.organisations import User


class Job(Record):
    """Work for a Celery worker. The row is the truth and the queue only a bell: a lost message is sent again."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=40)
    arguments = models.JSONField(default=dict)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    language = models.CharField(max_length=10, blank=True)
    next_url = models.CharField(max_length=500, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    result = models.JSONField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("job")
        verbose_name_plural = _("jobs")

    @property
    def is_over(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)

    # Progress lives in the cache, because nobody could see a row written inside the job's own transaction.
    @property
    def progress(self) -> float | None:
        return 1.0 if self.state == self.State.DONE else cache.get(self._progress_key)

    def report(self, fraction: float) -> None:
        cache.set(self._progress_key, min(max(fraction, 0.0), 1.0), 3600)

    @property
    def _progress_key(self) -> str:
        return f"progress:{self.organisation_id}:{self.pk}:{self.created_at.timestamp()}"


class Routine(Scoped):
    """How one periodic task has fared in one organisation."""

    name = models.CharField(max_length=200)
    # When the last run that ended well began.
    done_at = models.DateTimeField(null=True)
    # Runs begun since then, and the time before which no other is.
    tries = models.PositiveIntegerField(default=0)
    resting_until = models.DateTimeField(null=True)

    class Meta:
        constraints = [unique("routine_once", "name")]
