from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, unique
from tenants.models.members import Member


class Notice(Record):
    """Stored as a kind and its parameters, and worded only when it is shown or sent."""

    class Mail(models.TextChoices):
        NONE = "none", _("Not sent")
        PENDING = "pending", _("To be sent")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Could not be sent")

    member = models.ForeignKey(Member, models.CASCADE, related_name="notices", verbose_name=_("member"))
    kind = models.CharField(_("kind"), max_length=40)
    parameters = models.JSONField(default=dict)
    key = models.CharField(max_length=200)
    url = models.CharField(max_length=500)
    read_at = models.DateTimeField(_("read"), null=True)
    mail = models.CharField(_("e-mail"), max_length=8, choices=Mail, default=Mail.NONE, db_index=True)
    mail_attempts = models.PositiveSmallIntegerField(default=0)
    mail_due_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("notice")
        verbose_name_plural = _("notices")
        indexes = [models.Index(fields=["member", "read_at"])]
        constraints = [unique("notice_once", "kind", "key", "member")]
