from collections.abc import Iterable

from assets.models.tree import Stamp

# Beyond this many, recomputing everything is as quick as finding out what they touch.
MOST = 5000


def stamp(asset_ids: Iterable[int | None]) -> None:
    """Mark these assets' history as changed. None stands for the whole organisation."""
    ids = set(asset_ids)
    Stamp.objects.bulk_create(Stamp(asset_id=pk) for pk in ({None} if None in ids or len(ids) > MOST else ids))


def stamp_everything() -> None:
    stamp([None])
