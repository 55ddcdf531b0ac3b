from datetime import datetime

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from assets.models.states import OperatingState, StateClass, StateEntry
from assets.models.tree import Asset
from common.frames import Hours, read_frame, to_hours, to_times
from common.validation import check_order, check_past, moment
from tenants import audit, bulk
from tenants.scoping import lock_organisation

# An end that is not known: NaT as a whole number.
NO_END = np.iinfo(np.int64).min
_SAME_ROW = ["asset", "time", "state", "is_alarm"]
_MS_PER_HOUR = 3.6e6
_ASSETS_AT_ONCE = 5000


def save_state(state: OperatingState) -> OperatingState:
    if state.is_failure and state.state_class != StateClass.DOWN:
        raise ValidationError({"is_failure": _("Only a down state can be a failure.")})
    return audit.save(state)


def read_entries(entries: QuerySet[StateEntry]) -> pd.DataFrame:
    """In the order in which they were logged, with `time` and `end` in milliseconds since 1970."""
    frame = read_frame(
        entries,
        id=("pk", int),
        asset=("asset", int),
        state=("state", int),
        time=(Hours("time"), float),
        end=(Hours("end"), float),
        is_alarm=("is_alarm", bool),
    )
    frame = frame.assign(time=milliseconds(frame["time"].to_numpy()), end=milliseconds(frame["end"].to_numpy()))
    return frame.sort_values("id", ignore_index=True)


def milliseconds(hours: NDArray[np.float64]) -> NDArray[np.int64]:
    return np.where(np.isnan(hours), NO_END, np.rint(np.nan_to_num(hours) * _MS_PER_HOUR).astype(np.int64))


@transaction.atomic
def add_entries(rows: pd.DataFrame) -> tuple[int, int]:
    """Save checked rows, shaped as `read_entries` gives them, and give how many were new and how many were changed.

    A row with the asset, time and state of another is the same row. The later end stands, and any end beats none.
    """
    if rows.empty:
        return 0, 0
    lock_organisation()
    rows = rows.assign(end=rows.groupby(_SAME_ROW)["end"].transform("max")).drop_duplicates(_SAME_ROW, keep="last")
    first, last = to_times([rows["time"].min() / _MS_PER_HOUR, (rows["time"].max() + 1) / _MS_PER_HOUR])
    near, assets = StateEntry.objects.filter(time__gte=first, time__lte=last), rows["asset"].unique().tolist()
    stored = pd.concat(
        read_entries(near.filter(asset__in=assets[at : at + _ASSETS_AT_ONCE]))
        for at in range(0, len(assets), _ASSETS_AT_ONCE)
    )
    # Whether a lone row with no end is a change or an alarm still active is a guess, so it tells no rows apart.
    same = _SAME_ROW[:3]
    stored = stored.drop_duplicates(same, keep="last")
    at = pd.MultiIndex.from_frame(stored[same]).get_indexer(pd.MultiIndex.from_frame(rows[same])) if len(stored) else -1
    rows = rows.assign(at=at)
    new, again = rows[rows["at"] < 0], rows[rows["at"] >= 0]
    before = stored.iloc[again["at"]]
    longer = again["end"].to_numpy() > before["end"].to_numpy()
    ended = zip(
        before["id"][longer], to_times(again["end"][longer] / _MS_PER_HOUR), again["is_alarm"][longer], strict=True
    )
    changed = [StateEntry(pk=pk, end=end, is_alarm=is_alarm) for pk, end, is_alarm in ended]
    StateEntry.objects.bulk_update(changed, ["end", "is_alarm"], batch_size=200)
    columns = {name: new[name].to_numpy() for name in (*_SAME_ROW, "end")}
    bulk.insert(StateEntry, columns | {name: columns[name].view("datetime64[ms]") for name in ("time", "end")})
    return len(new), len(changed)


@transaction.atomic
def save_entry(entry: StateEntry) -> StateEntry:
    """One row, by the rules of `add_entries`. A row that is there already is given back."""
    check_past("time", entry.time)
    check_order("end", entry.time, entry.end)
    check_past("end", entry.end)
    entry.full_clean()
    time, end = milliseconds(to_hours([entry.time, entry.end]))
    row = {"asset": entry.asset_id, "state": entry.state_id, "time": time, "end": end, "is_alarm": entry.is_alarm}
    add_entries(pd.DataFrame([row]))
    kept = entry.time.replace(microsecond=entry.time.microsecond // 1000 * 1000)
    return StateEntry.objects.filter(asset=entry.asset, state=entry.state, time=kept).latest("pk")


@transaction.atomic
def remove_entries(asset: Asset, start: datetime, end: datetime, reason: str) -> int:
    """Take a wrong import out again: the rows of an asset and all below it, from `start` to just before `end`."""
    check_order("end", start, end)
    removed, _kinds = StateEntry.objects.filter(asset.subtree("asset"), time__gte=start, time__lt=end).delete()
    if not removed:
        raise ValidationError(_("The state log has no rows of this asset in this period."))
    names = {"count": removed, "start": moment(start), "end": moment(end), "reason": reason}
    audit.note(asset, _("%(count)s rows from %(start)s to %(end)s were removed from the state log: %(reason)s") % names)
    return removed
