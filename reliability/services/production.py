from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.formatting import figure
from common.validation import check_past
from reliability.models.production import AMOUNTS, ShiftRecord
from tenants import audit, bulk

LARGEST = 1e12
_ROUNDING = 1e-6


def check_shift(record: ShiftRecord) -> None:
    """The rules of one record, with no query."""
    check_past("time", record.time)
    for name in AMOUNTS:
        if not 0 <= getattr(record, name) < LARGEST:
            raise ValidationError({name: _("This cannot be %(value)s.") % {"value": f"{getattr(record, name):g}"}})
    for name in ("planned_minutes", "ideal_cycle_seconds"):
        if not getattr(record, name):
            raise ValidationError({name: _("This must be more than 0.")})
    left = record.planned_minutes - record.breakdown_minutes - record.setup_minutes - record.minor_stop_minutes
    if left < -_ROUNDING:
        raise ValidationError({"planned_minutes": _("The stops add up to more than the planned production time.")})
    if record.rejects + record.startup_rejects > record.total_count + _ROUNDING:
        raise ValidationError({"total_count": _("There are more rejects than pieces made.")})
    if (needed := record.total_count * record.ideal_cycle_seconds / 60) > left * (1 + _ROUNDING) + _ROUNDING:
        message = _("At this cycle the pieces take %(needed)s, but it ran for %(left)s. Check cycle, count and stops.")
        names = {"needed": figure(needed, "min", 4), "left": figure(max(left, 0), "min", 4)}
        raise ValidationError({"ideal_cycle_seconds": message % names})


def save_shift(record: ShiftRecord, note: str = "") -> ShiftRecord:
    if record.voided_at:
        raise ValidationError(_("A void record cannot be changed."))
    check_shift(record)
    return audit.save(record, note)


def add_shifts(records: Sequence[ShiftRecord]) -> None:
    """Save many new records that passed `check_shift`."""
    columns = {name: [getattr(each, name) for each in records] for name in ("time", "shift", "product", *AMOUNTS)}
    ids = bulk.insert(ShiftRecord, {"asset": [each.asset_id for each in records], **columns})
    for record, pk in zip(records, ids.tolist(), strict=True):
        record.pk = pk
