"""Everything on record about some whole units."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import BooleanField, ExpressionWrapper, Q

from assets.clocks.exposure import difference as difference
from assets.clocks.stops import Stops
from assets.forest import Forest
from common.frames import Hours, read_frame, to_hours
from common.ragged import Bools, Floats, Ints, join, keys
from common.validation import CLOCK_SLACK
from reliability.history.span import Span
from reliability.history.windows import Windows, find_windows
from workorders.clocks import AssetClocks
from workorders.models.failures import Failure, FailureCode
from workorders.parts.placing import placed_rows


@dataclass(frozen=True)
class Series:
    """One row for each counted failure and each asset that it counts for: its own and those above, up to the unit."""

    row: Ints
    failure: Ints
    time: Floats
    watched: Bools


@dataclass(frozen=True)
class History:
    """`failures` are the counted ones. `record_times` are those of all failures and readings."""

    forest: Forest
    span: Span
    clocks: AssetClocks
    windows: Windows
    failures: pd.DataFrame
    record_times: Floats

    def use(self, rows: Ints, start: Floats, end: Floats) -> Floats:
        return difference(self.clock_at(rows, start), self.clock_at(rows, end))

    def clock_at(self, rows: Ints, time: Floats) -> Floats:
        return self.clocks.clocks.at(self.clocks.clock[rows], time)

    @cached_property
    def exposure(self) -> Floats:
        return self.use(np.arange(self.forest.size), self.windows.restart, self.windows.end)

    @property
    def unobserved(self) -> Stops:
        return self.clocks.unobserved

    def is_watched(self, rows: Ints, time: Floats, start: Floats) -> Bools:
        """Whether each time is in its asset's window from `start`, and not inside an unobserved period."""
        return (time >= start[rows]) & (time <= self.windows.end[rows]) & ~self.clocks.is_unobserved(rows, time)

    def series(self) -> Series:
        below, above = self.forest.lineage
        below, above = below[~self.forest.is_group[above]], above[~self.forest.is_group[above]]
        failure, link = join(self.failures["row"].to_numpy(), below, self.forest.size)
        row, time = above[link], self.failures["time"].to_numpy()[failure]
        return Series(row, failure, time, self.is_watched(row, time, self.windows.restart))

    def unplaced_components(self) -> pd.Series:
        """Return the component of each failure that names no position and ends no life."""
        named = self.failures["component"]
        row, time, placed = (self.failures[name].to_numpy() for name in ("row", "time", "placed"))
        loose = named.to_numpy() != self.forest.assets["component"].to_numpy()[row]
        loose[placed] = ~self.is_watched(row[placed], time[placed], self.windows.parts_from)
        return named[loose]

    def exposure_at(self, rows: Ints, time: Floats) -> Floats:
        at_start = self.clock_at(np.arange(self.forest.size), self.windows.restart)
        return np.clip(difference(at_start[rows], self.clock_at(rows, time)), 0, self.exposure[rows])


def load_history(forest: Forest, span: Span, incident_delay: int, *, with_modes: bool = False) -> History:
    failures = read_failures(forest, incident_delay, with_modes=with_modes)
    # A device whose clock runs a little fast may log a failure just ahead of ours; it must count at once.
    now, slack = to_hours(span.now)[0], CLOCK_SLACK.total_seconds() / 3600
    failures.loc[failures["time"].between(now, now + slack), "time"] = now
    clocks = AssetClocks(forest, span.now, failures, observed_only=True, calendar_if_unread=True)
    record_times = np.concatenate((failures["time"], clocks.readings["time"]))
    counted = failures[failures["counted"]].reset_index(drop=True)
    return History(forest, span, clocks, find_windows(clocks, span, failures), counted, record_times)


def read_failures(forest: Forest, incident_delay: int, *, with_modes: bool = False) -> pd.DataFrame:
    """In order of asset and time. Those that do not count still stop a calendar clock.

    One that names a component and can mean only one position is `placed` there.
    """
    incident = Q(needed_rescue=True) | Q(cancelled_service=True) | Q(delay_minutes__gt=incident_delay)
    modes: dict[str, Any] = {"mode": ("mode", str)} if with_modes else {}
    failures = forest.read(
        Failure.objects.filter(voided_at=None),
        id=("pk", int),
        time=(Hours("time"), float),
        component=("component", int),
        code=("failure_code", int),
        downtime=("downtime_hours", float),
        last_ok=(Hours("last_ok_at"), float),
        action=("action", str),
        waiting=("waiting_hours", float),
        is_open=("is_open", bool),
        incident=(ExpressionWrapper(incident, BooleanField()), bool),
        **modes,
    )
    uncounted = read_frame(FailureCode.objects.filter(counted=False), id=("pk", int))["id"]
    action = failures.pop("action").to_numpy()
    failures["counted"] = ~failures.pop("code").isin(uncounted) & (action != Failure.Action.NO_FAULT.value)
    failures["repaired"] = action == Failure.Action.REPAIRED.value
    rows = placed_rows(forest, failures)
    failures["placed"], failures["row"] = rows != failures["row"], rows
    failures.loc[failures.pop("is_open"), ["downtime", "waiting"]] = np.nan
    by_id = np.argsort(failures["id"].to_numpy(), kind="stable")
    in_order = by_id[np.argsort(keys(failures["row"], failures["time"])[by_id], kind="stable")]
    return failures.iloc[in_order].reset_index(drop=True)
