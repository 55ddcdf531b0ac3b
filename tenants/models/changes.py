from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Scoped
from tenants.models.organisations import User


class Change(Scoped):
    """One entry of the audit trail. `values` maps a field's name to its text before and after."""

    class Action(models.TextChoices):
        CREATED = "created", _("created")
        CHANGED = "changed", _("changed")
        DELETED = "deleted", _("deleted")

    record_type = models.CharField(max_length=60)
    record_id = models.BigIntegerField()
    record_name = models.CharField(max_length=200)
    action = models.CharField(max_length=10, choices=Action)
    values = models.JSONField(default=dict)
    note = models.TextField(blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    time = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["record_type", "record_id"])]
