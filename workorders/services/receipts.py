from collections.abc import Callable
from uuid import UUID

from django.db import transaction

from common.locks import lock_until_commit
from workorders.models.receipts import Receipt


@transaction.atomic
def receive_once(key: UUID, record: Callable[[], Receipt]) -> Receipt:
    """Call `record` unless this key was received before. A refusal leaves the key free for the mended entry."""
    lock_until_commit(f"receipt:{key}")
    if earlier := Receipt.objects.filter(key=key).first():
        return earlier
    receipt = record()
    receipt.key = key
    receipt.save()
    return receipt
