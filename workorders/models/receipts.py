from django.db import models
from django.utils import timezone

from tenants.models.base import Scoped, unique


class Receipt(Scoped):
    """The answer to an entry from a phone. A phone that missed it sends the entry again, and is only given this."""

    key = models.UUIDField()
    received_at = models.DateTimeField(default=timezone.now)
    url = models.CharField(max_length=300)
    message = models.TextField()
    is_warning = models.BooleanField(default=False)

    class Meta:
        constraints = [unique("receipt_key", "key")]
