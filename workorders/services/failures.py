from collections.abc import Sequence
from datetime import datetime
from posixpath import commonpath

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, ancestor_ids
from assets.services.stamps import stamp, stamp_failure
from common.discovery import collect
from common.text import fold
from common.validation import CLOCK_SLACK, check_past, check_year, moment
from tenants import audit, bulk
from tenants.scoping import current_actor, current_organisation
from tenants.services.custom import check_custom
from workorders.models.failures import Failure

# Logs round the two durations differently: 0:01:00 of waiting is seen beside a downtime of 0.00 h.
ROUNDING_HOURS = 0.05


def locate(asset: Asset, component: ComponentType, position: str, candidates: Sequence[Asset]) -> int | None:
    """The id of the asset that a failure of `component` belongs on, given that type's positions below `asset`.

    None if no such position exists yet.
    """
    if asset.component_id == component.pk:
        return asset.pk
    if position:
        return next((each.pk for each in candidates if fold(each.position or "1") == fold(position)), None)
    if len(candidates) > 1:
        return ancestor_ids(commonpath([each.path for each in candidates]))[-1]
    return candidates[0].pk if candidates else None


def check_failure(failure: Failure, now: datetime) -> None:
    """The rules of one failure that need no query."""
    check_past("time", failure.time, now)
    if failure.last_ok_at is not None:
        check_year("last_ok_at", failure.last_ok_at)
        if failure.last_ok_at > failure.time:
            message = _("It cannot have been seen sound on %(seen)s, after it failed on %(time)s.")
            names = {"seen": moment(failure.last_ok_at), "time": moment(failure.time)}
            raise ValidationError({"last_ok_at": message % names})
    for name in ("downtime_hours", "waiting_hours", "delay_minutes"):
        if not (getattr(failure, name) or 0) >= 0:
            raise ValidationError({name: _("A duration cannot be negative.")})
    downtime, waiting = failure.downtime_hours, failure.waiting_hours
    if downtime is None:
        if (waiting or 0) * 3600 > (now + CLOCK_SLACK - failure.time).total_seconds():
            raise ValidationError({"waiting_hours": _("With this waiting, the work would start in the future.")})
        return
    if downtime * 3600 > (now + CLOCK_SLACK - failure.time).total_seconds():
        message = _("With this downtime, a failure at %(time)s would be restored in the future.")
        raise ValidationError({"downtime_hours": message % {"time": moment(failure.time)}})
    if waiting is not None and waiting > downtime + ROUNDING_HOURS:
        raise ValidationError({"waiting_hours": _("The waiting is part of the downtime, so it cannot be longer.")})


def known_modes() -> dict[str, str]:
    """The spelling in use for each mode, by its folded form: “Oil leak” and “oil  leak” are one population."""
    # Steps along the index from each mode to the next, where DISTINCT would read every failure.
    following = f"SELECT min(mode) FROM {Failure._meta.db_table} WHERE organisation_id = %s AND mode > found.mode"
    steps = f"SELECT CAST('' AS text) UNION ALL SELECT ({following}) FROM found WHERE mode IS NOT NULL"
    with connection.cursor() as cursor:
        cursor.execute(f"WITH RECURSIVE found(mode) AS ({steps}) SELECT mode FROM found", [current_organisation().pk])
        return {fold(mode): mode for (mode,) in cursor.fetchall() if mode}


def _tidy(failure: Failure, modes: dict[str, str]) -> None:
    if failure.mode:
        failure.mode = modes.setdefault(fold(failure.mode), " ".join(failure.mode.split()))
    if failure.downtime_hours is not None:
        failure.is_open = False


@transaction.atomic
def save_failure(failure: Failure) -> Failure:
    if failure.voided_at:
        raise ValidationError(_("A void failure cannot be changed."))
    check_failure(failure, timezone.now())
    before = audit.stored(failure)
    check_custom(failure, before)
    if before is None:
        failure.reported_by = current_actor()
    if failure.component_id is None:
        failure.component_id = failure.asset.component_id
    _tidy(failure, known_modes() if failure.mode else {})
    audit.save(failure)
    stamp_failure(*((each.asset_id, each.component_id) for each in (before, failure) if each))
    return _followed([failure])[0]


def add_failures(failures: list[Failure], modes: dict[str, str]) -> list[Failure]:
    """Save many new failures that passed `check_failure`. `modes` comes from `known_modes` and grows with them."""
    for failure in failures:
        _tidy(failure, modes)
    bulk.create(failures)
    stamp(failure.asset_id for failure in failures)
    return _followed(failures)


@transaction.atomic
def void_failure(failure: Failure, reason: str) -> Failure:
    stamp_failure((failure.asset_id, failure.component_id))
    return _followed([audit.void(failure, reason)])[0]


def _followed(failures: list[Failure]) -> list[Failure]:
    """Other services keep their own records in step, through a list called `failure_followers`."""
    for follow in collect("services", "failure_followers"):
        follow(failures)
    return failures
