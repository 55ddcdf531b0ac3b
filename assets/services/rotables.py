"""Rotables' own records. Their movements end in failures, so `workorders.services.movements` writes those."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from assets.services.meters import MAX_VALUE
from assets.services.stamps import stamp
from common.validation import check_past, moment
from tenants import audit
from tenants.scoping import lock_organisation

Action = Movement.Action
# For rotables `with_location`.
IN_STORE = Q(last_action__isnull=True) | Q(last_action__in=[Action.REMOVE, Action.REPAIR])


def check_rotable(rotable: Rotable) -> None:
    if rotable.life_limit is not None and not 0 < rotable.life_limit <= MAX_VALUE:
        raise ValidationError({"life_limit": _("The limit must be above zero, and one that a meter can show.")})
    if not 0 <= (rotable.initial_age or 0) <= MAX_VALUE:
        raise ValidationError({"initial_age": _("The age must be one that a meter can show.")})


@transaction.atomic
def save_rotable(rotable: Rotable) -> Rotable:
    lock_organisation()
    before = audit.stored(rotable)
    check_rotable(rotable)
    places = list(rotable.movements.filter(voided_at=None).values_list("position", flat=True)) if before else []
    if before and places and before.component_id != rotable.component_id:
        raise ValidationError({"component": _("This part has movements, so its component type stays.")})
    audit.save(rotable)
    stamp(filter(None, places))
    return rotable


def with_location(rotables: QuerySet[Rotable]) -> QuerySet[Any]:
    """Adds the `last_action`, and the `last_position` and `last_path` of its position."""
    last = Movement.objects.filter(rotable=OuterRef("pk"), voided_at=None)[:1]
    return rotables.annotate(
        last_action=Subquery(last.values("action")),
        last_position=Subquery(last.values("position")),
        last_path=Subquery(last.values("position__path")),
    )


def find_rotable(serial: str, component: ComponentType | None = None) -> Rotable:
    found = list(Rotable.objects.filter(Q(component=component) if component else Q(), serial=serial)[:2])
    if not found:
        raise ValidationError({"serial": _("No rotable has the serial number “%(serial)s”.") % {"serial": serial}})
    if len(found) > 1:
        raise ValidationError({"component": _("Parts of several types have this serial number. Name the component.")})
    return found[0]


def position_for(asset: Asset, component: ComponentType) -> Asset:
    """The asset itself if it is such a position, or else its only one."""
    if asset.component_id == component.pk:
        return asset
    found = list(asset.descendants().filter(component=component, retired_at=None)[:5])
    if len(found) == 1 and not asset.is_group:
        return found[0]
    names = {"asset": asset.code, "component": component.code, "codes": ", ".join(each.code for each in found)}
    if found:
        raise ValidationError({"position": _("Name one of the positions in %(asset)s, such as: %(codes)s.") % names})
    raise ValidationError({"position": _("%(asset)s has no position for %(component)s.") % names})


def last_position(removal: Movement, unsaved: Sequence[Movement] = ()) -> Asset | None:
    """Where the part was last installed before this removal."""
    installs = [
        each
        for each in (*reversed(removal.rotable.movements.filter(voided_at=None)), *unsaved)
        if (each.rotable_id, each.action) == (removal.rotable_id, Action.INSTALL) and each.time <= removal.time
    ]
    if not installs:
        raise ValidationError({"position": _("No installation of this part is on record by then.")})
    return sorted(installs, key=lambda each: each.time)[-1].position


def check_movement(movement: Movement, now: datetime) -> None:
    """The rules of one movement, with no query: its rotable and position must be loaded."""
    check_past("time", movement.time, now)
    movement.time = movement.time.astimezone(UTC)
    if movement.action != Action.REMOVE:
        movement.planned = None
    elif movement.planned is None:
        raise ValidationError({"planned": _("Say whether the removal was planned. An unplanned one is a failure.")})
    if movement.action != Action.REPAIR:
        movement.as_new = None
    elif movement.as_new is None:
        raise ValidationError({"as_new": _("Say whether the repair left the part as good as new.")})
    if movement.action not in (Action.INSTALL, Action.REMOVE):
        movement.position = None
        return
    if (position := movement.position) is None:
        raise ValidationError({"position": _("Name the position.")})
    names = {"position": position.code, "component": movement.rotable.component.code}
    if position.component_id != movement.rotable.component_id:
        raise ValidationError({"position": _("%(position)s is not a position for %(component)s.") % names})
    if movement.action == Action.INSTALL and position.retired_at and movement.time > position.retired_at:
        message = _("%(position)s was retired on %(time)s.")
        raise ValidationError({"position": message % (names | {"time": moment(position.retired_at)})})
