from collections import defaultdict
from collections.abc import Iterable, Set

from django.db.models import Q

from assets.models.rotables import Movement
from assets.models.tree import GROUP_LEVELS, Asset, Stamp, ancestor_ids
from common.frames import Among
from tenants import bulk

# Beyond this many, recomputing everything is as quick as finding out what they touch.
MOST = 5000
MANY = 500
FEW = 50


def stamp(asset_ids: Iterable[int | None]) -> None:
    """Mark these assets' history as changed. None stands for the whole organisation."""
    ids = set(asset_ids)
    if ids and None not in ids and len(ids) <= MOST:
        ids |= _heirs(ids)
    if None in ids or len(ids) > MOST:
        ids = {None}
    if len(ids) > MANY:
        bulk.insert(Stamp, {"asset": list(ids)})
    else:
        Stamp.objects.bulk_create(Stamp(asset_id=pk) for pk in ids)


def stamp_failure(*places: tuple[int, int | None]) -> None:
    """For one failure: its (asset id, component id), and those that it had before if it was moved."""
    own = {asset for asset, _component in places}
    Stamp.objects.bulk_create(
        [
            *(Stamp(asset_id=asset, named_component=named, failure_only=True) for asset, named in set(places)),
            *(Stamp(asset_id=heir) for heir in _heirs(own) - own),
        ]
    )


def stamp_everything() -> None:
    stamp([None])


def _heirs(ids: Set[int | None]) -> set[int]:
    """The positions, in any unit, of the rotables that have aged in these assets' units and been in several places."""
    fitted = Movement.objects.filter(voided_at=None, action=Movement.Action.INSTALL).order_by()
    if not fitted.exists():
        return set()
    if len(ids) <= FEW:
        paths = Asset.objects.filter(pk__in=ids).values_list("pk", "path")
        line = {each for pk, path in paths for each in (pk, *ancestor_ids(path))}
        holders = Asset.objects.filter(pk__in=line).exclude(level__in=GROUP_LEVELS).only("path")
        places = Asset.objects.filter(Q(Q(pk__in=[]), *(each.subtree() for each in holders), _connector=Q.OR))
        # One step at a time: with stale statistics, PostgreSQL ran these as three nested loops for minutes.
        visits = fitted.filter(Among("position", list(places.order_by().values_list("pk", flat=True))))
        fitted = fitted.filter(Among("rotable", list(visits.values_list("rotable", flat=True))))
    held: dict[int, set[int]] = defaultdict(set)
    for rotable, position in fitted.filter(position__isnull=False).values_list("rotable", "position"):
        held[rotable].add(position)
    return {position for positions in held.values() if len(positions) > 1 for position in positions}
