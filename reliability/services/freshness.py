"""Whether the stored results are behind the records, and asking for them to catch up."""

from django.db.models import Q

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, Stamp, ancestor_ids
from tenants.jobs import enqueue
from tenants.models.jobs import Job


def ask_for_recompute(next_url: str = "") -> Job:
    """Everything, since running parts have aged too. One that has not started yet serves a repeat of the request."""
    waiting = Job.objects.filter(kind="recompute", state=Job.State.QUEUED, next_url=next_url, arguments__full=True)
    return waiting.first() or enqueue("recompute", next_url=next_url, full=True)


def records_waiting(subject: Asset | ComponentType | None = None) -> bool:
    """Whether something that bears on the subject's results was written since they were computed."""
    if subject is None:
        return Stamp.objects.exists()
    if isinstance(subject, Asset):
        return Stamp.objects.filter(
            Q(asset=None) | Q(asset__in=subject.ancestor_ids) | subject.subtree("asset")
        ).exists()
    stamped = set(Stamp.objects.values_list("asset", flat=True))
    positions = subject.positions.values_list("pk", "path") if stamped else []
    return None in stamped or any(not stamped.isdisjoint([pk, *ancestor_ids(path)]) for pk, path in positions)
