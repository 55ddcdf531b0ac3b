from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record
from tenants.models.jobs import Job
from tenants.models.organisations import User


class Study(Record):
    """An analysis that somebody asked for. Once run it never changes: a rerun is a new study.

    `reliability.studies.registry` says what each kind keeps in `inputs`, `data` and `result`.
    """

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(_("kind"), max_length=30)
    name = models.CharField(_("name"), max_length=200)
    inputs = models.JSONField(_("inputs"), default=dict, blank=True)
    # The records it was run on, as they then stood.
    data: Any = models.JSONField(null=True, blank=True)
    result: Any = models.JSONField(null=True, blank=True)
    method_version = models.PositiveSmallIntegerField(_("method version"), null=True, blank=True)
    computed_at = models.DateTimeField(_("computed"), null=True, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("run by"))
    rerun_of = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="reruns", verbose_name=_("rerun of")
    )

    unaudited = ("data", "result", "job", "user")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("study")
        verbose_name_plural = _("studies")

    def __str__(self) -> str:
        return self.name

    @property
    def error(self) -> str:
        return self.job.error if self.job and not self.computed_at else ""

    @property
    def state(self) -> "Study.State":
        return self.State.DONE if self.computed_at else self.State.FAILED if self.error else self.State.WAITING
