"""The --from and --until of `cmms analyse`."""

from datetime import datetime

from assets.models.tree import Asset


def narrow_windows(start: datetime | None, end: datetime | None) -> None:
    """A window that a file states is narrowed, never widened: that would invent use without failures."""
    if start is None and end is None:
        return
    assets = {asset.pk: asset for asset in sorted(Asset.objects.all(), key=lambda asset: len(asset.path))}
    for asset in assets.values():
        parent = assets.get(asset.parent_id or 0)
        own_start = asset.observed_from or asset.in_service_from or (parent and parent.observed_from)
        own_end = asset.observed_until or (parent and parent.observed_until)
        if start:
            asset.observed_from = max(start, own_start or start)
        if end:
            asset.observed_until = min(end, own_end or end)
    Asset.objects.bulk_update(assets.values(), ["observed_from", "observed_until"], batch_size=500)
