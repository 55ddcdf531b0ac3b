"""A failure as a person or another system reports it: by unit, component and position, and perhaps more than once."""

from datetime import UTC, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.models.meters import Reading
from assets.models.rotables import Movement
from assets.models.tree import Asset
from assets.services.meters import meter_for
from assets.services.positions import new_position
from assets.services.readings import save_reading
from assets.services.tree import save_asset, unit_of
from common.locks import lock_until_commit
from common.text import fold
from common.validation import check_order, check_past, errors_on, moment
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.failures import Failure
from workorders.services.failures import check_failure, locate, save_failure

DUPLICATE_WITHIN = timedelta(hours=12)


class LikelyDuplicate(ValidationError):
    def __init__(self, others: list[Failure]) -> None:
        super().__init__(_("This failure may be on record already. Nothing has been saved yet."))
        self.others = others


@transaction.atomic
def log_failure(
    failure: Failure, *, position: str = "", meter_value: float | None = None, warn: bool = False
) -> Failure:
    """Save a new failure, or give back the one that has its key or reference. With `warn`, raise `LikelyDuplicate`."""
    _take_turn(failure)
    if earlier := _sent_before(failure):
        return earlier
    check_failure(failure, timezone.now())
    _place(failure, position)
    if warn and (others := likely_duplicates(failure)):
        raise LikelyDuplicate(others)
    if meter_value is not None:
        with errors_on(dict.fromkeys(["asset", "unit", "value"], "meter_value")):
            reading = Reading(meter=meter_for(failure.asset), time=failure.time, value=meter_value)
            failure.reading = save_reading(reading)
    return save_failure(failure)


@transaction.atomic
def correct_failure(failure: Failure, *, position: str | None = None) -> Failure:
    """With a `position`, even an empty one, the failure is placed anew from its asset and component."""
    if position is not None:
        _place(failure, position)
    if failure.reading and failure.reading.meter.asset_id not in (*failure.asset.ancestor_ids, failure.asset_id):
        failure.reading = None
    return save_failure(failure)


@transaction.atomic
def restore_failure(
    failure: Failure, restored_at: datetime, started_at: datetime | None = None, action: str = ""
) -> Failure:
    """With no `action`, the failure keeps the one that it has."""
    failure = audit.lock(failure)
    if failure.restored_at:
        message = _("This failure was marked as restored at %(time)s already.")
        raise ValidationError(message % {"time": moment(failure.restored_at)})
    set_times(failure, started_at or work_started_at(failure), restored_at)
    failure.action = action or failure.action
    return save_failure(failure)


def work_started_at(failure: Failure) -> datetime | None:
    return None if failure.waiting_hours is None else failure.time + timedelta(hours=failure.waiting_hours)


def set_times(failure: Failure, started_at: datetime | None, restored_at: datetime | None) -> None:
    """Turn clock times into the waiting and downtime that are stored."""
    # In UTC, because Python subtracts two times of one zone by the wall clock, across a change of daylight saving too.
    check_past("time", failure.time)
    failed_at = failure.time.astimezone(UTC)
    for name, time in (("started_at", started_at), ("restored_at", restored_at)):
        check_past(name, time)
        if time is not None and time < failed_at:
            raise ValidationError({name: _("This is before the failure, at %(time)s.") % {"time": moment(failed_at)}})
    check_order("restored_at", started_at, restored_at)
    failure.waiting_hours, failure.downtime_hours = (
        None if time is None else (time - failed_at) / timedelta(hours=1) for time in (started_at, restored_at)
    )


def reported_asset(failure: Failure) -> Asset:
    """The asset that a reporter names for this failure: for one on a position, its unit."""
    on_position = failure.component_id and failure.component_id == failure.asset.component_id
    return unit_of(failure.asset) if on_position else failure.asset


def reported_position(failure: Failure) -> str:
    return failure.asset.position if failure.component_id == failure.asset.component_id else ""


def likely_duplicates(failure: Failure) -> list[Failure]:
    """Failures close in time or still open, on the same asset or one above or below it, and of no other component."""
    asset, time = failure.asset, failure.time
    others = Failure.objects.filter(
        Q(asset=asset) if asset.is_group else asset.subtree("asset") | Q(asset__in=asset.ancestor_ids),
        Q(time__range=(time - DUPLICATE_WITHIN, time + DUPLICATE_WITHIN)) | Q(is_open=True, time__lte=time),
        voided_at=None,
    )
    if failure.component_id:
        # A failure on a position above or below this one is of a part that holds it, or that it holds.
        others = others.filter(Q(component=None) | Q(component=failure.component_id) | _nested(failure))
    return list(others.select_related("asset", "component", "reported_by")[:5])


def _nested(failure: Failure) -> Q:
    return Q(component=F("asset__component")) if failure.component_id == failure.asset.component_id else Q(pk=None)


def _take_turn(failure: Failure) -> None:
    """The second of two simultaneous submissions waits here, and then finds the first.

    A long import holds the organisation's lock, so that one is taken only where a removal may be the same failure.
    """
    unit = unit_of(failure.asset)
    if Movement.objects.filter(unit.subtree("position")).exists():
        lock_organisation()
    else:
        lock_until_commit(f"failures:{unit.pk}")


def _sent_before(failure: Failure) -> Failure | None:
    for name, clash in (
        ("key", _("Another failure, with a different asset or time, was sent with this key.")),
        ("reference", _("Another failure, with a different asset or time, has this reference.")),
    ):
        if (value := getattr(failure, name)) and (earlier := Failure.objects.filter(**{name: value}).first()):
            same = earlier.time == failure.time.astimezone(UTC) and unit_of(earlier.asset) == unit_of(failure.asset)
            # One that was corrected since is still the same report.
            if same or audit.changes_of(earlier).filter(values__has_any_keys=["time", "asset"], action="changed"):
                return earlier
            raise ValidationError({name: clash})
    return None


def _place(failure: Failure, position: str) -> None:
    asset = failure.asset
    component = failure.component = failure.component or asset.component
    if component is None:
        if position:
            raise ValidationError({"component": _("A position needs its component.")})
    else:
        failure.asset = _position(asset, component, position, failure.time)
    if failure.asset.retired_at and failure.time > failure.asset.retired_at:
        names = {"asset": failure.asset.code, "time": moment(failure.asset.retired_at)}
        raise ValidationError({"asset": _("%(asset)s was retired on %(time)s, before this failure.") % names})


def _position(asset: Asset, component: ComponentType, position: str, time: datetime) -> Asset:
    names = {"asset": asset.code, "component": component.code, "position": position}
    if asset.is_group:
        raise ValidationError({"asset": _("%(asset)s is a site or fleet. Name the unit that failed.") % names})
    if asset.component_id == component.pk and position and fold(position) != fold(asset.position or "1"):
        raise ValidationError({"position": _("%(asset)s is not position %(position)s.") % names})
    candidates = list(asset.descendants().filter(component=component))
    if not position:
        candidates = [each for each in candidates if not each.retired_at or each.retired_at >= time] or candidates
    if found := locate(asset, component, position, candidates):
        return Asset.objects.get(pk=found)
    if takes_any_component(asset):
        with errors_on({"code": "position"}):
            return save_asset(new_position(asset, component, position))
    if candidates:
        raise ValidationError({"position": _("%(asset)s has no %(component)s in position %(position)s.") % names})
    raise ValidationError({"component": _("%(asset)s has no %(component)s.") % names})


def takes_any_component(asset: Asset) -> bool:
    """A unit with no breakdown to go by gets its positions as failures name them, as it does in an import."""
    is_unit = not asset.is_group and asset.component_id is None and unit_of(asset) == asset
    return is_unit and not (asset.model and asset.model.items.exists())
