"""The failures and planned changes of positions, where a change recorded at a failure is that failure's repair."""

import numpy as np
import pandas as pd
from django.utils import timezone

from assets.forest import Forest
from assets.models.periods import Renewal
from common.frames import Among, Hours, read_frame
from common.ragged import Bools, Floats, Ints, is_first, keys, order_by, pick
from workorders.parts.events import Event
from workorders.services.movements import SWAP

SWAP_HOURS = SWAP.total_seconds() / 3600
# A failure typed in just after its repair was closed carries a slightly later time.
TYPING_HOURS = 0.5
# Where planned changes are frequent, a change is a repair only within this share of the time since the last one.
SHARE_OF_CYCLE = 0.25
_DAY = 24.0


def read_renewals(forest: Forest, positions: Ints) -> pd.DataFrame:
    """Return the planned changes of the positions in these rows, in order of asset, time and entry."""
    standing = Renewal.objects.filter(Among("asset", forest.ids[positions]), voided_at=None)
    renewals = read_frame(standing, row=("asset", int), time=(Hours("time"), float), age=("age", float), id=("pk", int))
    renewals = renewals.assign(row=forest.rows(renewals["row"])).sort_values("id")
    return renewals.iloc[order_by(renewals["row"].to_numpy(), renewals["time"].to_numpy())]


def is_own(forest: Forest, failures: pd.DataFrame) -> Bools:
    """Tell whether each failure is of its asset's own part: it names that component, or none."""
    named = failures["component"].to_numpy()
    return (named == forest.assets["component"].to_numpy()[failures["row"]]) | (named < 0)


def find_changes(forest: Forest, failures: pd.DataFrame, renewals: pd.DataFrame) -> pd.DataFrame:
    """Return an event for each of a position's own failures, then one for each planned change.

    `failures` are counted ones, in order of asset and time. After an event the position `keeps` its part, or has
    another of that `age`. A change that `is_repair` has given its age to its failure, and is no event of its own.
    """
    failures = failures.loc[is_own(forest, failures), ["row", "time", "id", "downtime", "repaired"]]
    repair_of = repairs(failures, renewals["row"].to_numpy(), renewals["time"].to_numpy())
    is_repair = repair_of >= 0
    age = np.where(failures["repaired"], np.nan, 0.0)
    age[repair_of[is_repair]] = renewals["age"].to_numpy()[is_repair]
    failed = failures[["row", "time", "downtime"]].assign(
        event=Event.FAILURE.value, failure=failures["id"], age=age, keeps=np.isnan(age), is_repair=False
    )
    changed = renewals[["row", "time", "age"]].assign(
        event=Event.RENEWAL.value, failure=-1, downtime=np.nan, keeps=False, is_repair=is_repair
    )
    return pd.concat([failed, changed], ignore_index=True)


def repairs(failures: pd.DataFrame, row: Ints, time: Floats) -> Ints:
    """For each planned change, return the row number of the failure whose repair it is, or -1.

    Both are in order of asset and time. A change is the repair if it came during the downtime, on the day of the
    failure after it, or within a few days. One that comes before the failure is the repair only if it has a date
    and no time, on the failure's day, or is minutes ahead: otherwise the new part failed early.
    """
    if not len(row) or failures.empty:
        return np.full(len(row), -1)
    failed_in, failed_at = failures["row"].to_numpy(), failures["time"].to_numpy()
    following = np.searchsorted(keys(failed_in, failed_at), keys(row, time), side="right")
    before, after = (np.where(np.append(failed_in, -1)[each] == row, each, -1) for each in (following - 1, following))
    lag, lead = time - pick(failed_at, before), pick(failed_at, after) - time
    down = np.nan_to_num(pick(failures["downtime"].to_numpy(), before))

    ahead = (lead < TYPING_HOURS) | _on_one_day(time, time + lead, first_at_midnight=True)
    at_once = (lag <= down) | _on_one_day(time - lag, time)
    soon = may_be_repair(lag, down)
    follows_planned = np.roll(~(ahead | at_once | soon), 1) & ~is_first(row)
    soon &= ~follows_planned | (lag - down <= SHARE_OF_CYCLE * (time - np.roll(time, 1)))
    return np.select([lag == 0, ahead, at_once | soon], [before, after, before], -1)


def may_be_repair(lag: Floats, downtime: Floats) -> Bools:
    """Tell whether a change so many hours after a failure, or before it, is near enough to be its repair."""
    return (lag >= -_DAY - 1) & (lag <= np.fmax(SWAP_HOURS, downtime + _DAY))


def _on_one_day(first: Floats, second: Floats, *, first_at_midnight: bool = False) -> Bools:
    """Tell whether each pair of times has one date in the organisation's zone. A date with no time is midnight."""
    found = second - first <= _DAY + 1
    earlier, later = (
        pd.to_datetime(np.rint(hours[found] * 3.6e6).astype("datetime64[ms]"), utc=True)
        .tz_convert(timezone.get_current_timezone())
        .tz_localize(None)
        for hours in (first, second)
    )
    found[found] = (earlier if first_at_midnight else earlier.normalize()) == later.normalize()
    return found
