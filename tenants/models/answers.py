from django.db import models
from django.utils import timezone

from tenants.models.base import Scoped, unique


class KeptAnswer(Scoped):
    """What the API answered to a request with an Idempotency-Key."""

    # Digests: of the member and their key, and of the request.
    key = models.CharField(max_length=64)
    request = models.CharField(max_length=64)
    # Encrypted with the key itself, since an answer may hold a secret that is stored nowhere else.
    answer = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [unique("one_answer_a_key", "key")]
