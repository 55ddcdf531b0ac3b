"""When the units of a period could not run, for whatever reason."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
from django.db.models import Q
from django.utils import timezone

from assets.clocks.stops import Stops
from assets.models.periods import OutOfService
from common.frames import Hours, to_hours, to_times
from common.ragged import Bools, Floats, Ints, total
from reliability.fleet.period import Period
from reliability.stats.headcount import headcount
from reliability.unknowns import known
from workorders.models.failures import Failure
from workorders.schedule.calendar import start_of

Spans = tuple[Ints, Floats, Floats]
OUTLOOK_DAYS = 14


@dataclass(frozen=True)
class Day:
    """`mean` and `lowest` are of the units available, None if none was observed. `in_fleet` is its lowest size."""

    day: date
    mean: float | None
    lowest: float | None
    in_fleet: int


class Outages:
    """By the forest's rows. A failure of any code takes its unit out for its downtime, or until now if still open."""

    def __init__(self, period: Period) -> None:
        self.period, history = period, period.history
        forest, clocks, self._now = history.forest, history.clocks, to_hours(history.span.now)[0]
        self._start, self._end = history.windows.restart, history.windows.end
        self._wanted: Bools = np.isin(np.arange(forest.size), period.units)
        self._idle = clocks.inherited(clocks.periods[~clocks.periods["unobserved"]], self._wanted)
        self._unobserved = clocks.inherited(clocks.periods[clocks.periods["unobserved"]], self._wanted)
        # These include the unobserved periods, which every figure below takes out again.
        stopped = clocks.stops(self._wanted, self._wanted)
        self._stopped = stopped.clock, stopped.start, stopped.end
        still_down = forest.read(Failure.objects.filter(voided_at=None, is_open=True), time=(Hours("time"), float))
        row, since = forest.nearest(self._wanted)[still_down["row"]], still_down["time"].to_numpy()
        self._open = row[row >= 0], since[row >= 0], np.full((row >= 0).sum(), self._now)
        self.open_failures = int((self._open[1] < self._end[self._open[0]]).sum())

    def _within(self, *spans: Spans) -> Stops:
        row, start, end = map(np.concatenate, zip(*spans, strict=True))
        return Stops.merged(row, np.maximum(start, self._start[row]), np.minimum(end, self._end[row]))

    def _hours(self, *spans: Spans) -> Floats:
        stops = self._within(*spans)
        return total(stops.clock, stops.end - stops.start, len(self._wanted))[self.period.units]

    def hours(self) -> pd.DataFrame:
        """For each unit, the hours observed, and those of them out of service, unavailable and under active repair.

        A unit is `still_down` if some of them belong to a failure that is not yet restored.
        """
        units, unobserved = self.period.units, self._hours(self._unobserved)
        history = self.period.history
        row, time, downtime, waiting = (history.failures[n].to_numpy() for n in ("row", "time", "downtime", "waiting"))
        counts = history.is_watched(row, time, self._start) | (time < self._start[row])
        repairs = row[counts], (time + np.nan_to_num(waiting))[counts], (time + downtime)[counts]
        return (
            pd.DataFrame(
                {
                    "observed": (self._end - self._start)[units] - unobserved,
                    "out_of_service": self._hours(self._idle, self._unobserved) - unobserved,
                    "unavailable": self._hours(self._stopped, self._open) - unobserved,
                    "repairing": self._hours(repairs),
                }
            )
            .clip(lower=0)
            .assign(still_down=self._hours(self._open) > 0)
        )

    def days(self) -> list[Day]:
        """A unit counts as available while nothing was recorded of it, as it does in service."""
        period = self.period
        if not period.end > period.start:
            return []
        first, last = (timezone.localdate(moment) for moment in to_times([period.start, period.end - 1e-6]))
        days, edges = _days(first, (last - first).days + 1)
        edges = np.clip(edges, period.start, period.end)
        start, end = self._start[period.units], self._end[period.units]
        out, blind = self._within(self._stopped, self._open), self._within(self._unobserved)
        available = headcount(
            edges, np.concatenate((start, out.end, blind.start)), np.concatenate((end, out.start, blind.end))
        )
        watched = headcount(edges, np.concatenate((start, blind.end)), np.concatenate((end, blind.start))).mean > 0
        mean, lowest = np.where(watched, [available.mean, available.lowest], np.nan)
        return _listed(days, mean, lowest, headcount(edges, start, end).lowest)

    def outlook(self) -> list[Day]:
        """From now on, by what is booked. What is down with no end in sight stays down. Empty for a period now past."""
        period, forest = self.period, self.period.history.forest
        if not period.end >= self._now:
            return []
        days, edges = _days(timezone.localdate(period.history.span.now), OUTLOOK_DAYS)
        edges[0], horizon = self._now, edges[-1]
        unfinished = Q(end=None) | Q(end__gt=period.history.span.now)
        periods = OutOfService.objects.filter(unfinished, voided_at=None).exclude(kind=OutOfService.Kind.UNOBSERVED)
        booked = forest.read(periods, start=(Hours("start"), float), end=(Hours("end"), float))
        current = self._wanted & (self._end >= self._now)
        failures, retired = period.history.failures, forest.inherit(forest.assets["retired_at"])
        spans = [
            period.history.clocks.inherited(booked.fillna({"end": horizon}), current),
            (failures["row"], failures["time"], failures["time"] + failures["downtime"]),
            (self._open[0], self._open[1], np.full(len(self._open[0]), horizon)),
            (np.arange(forest.size), retired, np.full(forest.size, horizon)),
        ]
        row, start, end = map(np.concatenate, zip(*spans, strict=True))
        out = Stops.merged(row[current[row]], start[current[row]], end[current[row]])
        available = headcount(edges, np.concatenate((np.full(current.sum(), self._now), out.end)), out.start)
        in_fleet = current.sum() - (retired[current, None] < edges[1:]).sum(axis=0)
        return _listed(days, available.mean, available.lowest, in_fleet)

    def timeline(self) -> list[tuple[int, str, datetime | None, datetime | None]]:
        """(row, kind, start, end) of the out-of-service periods, cut to each unit's window, and of open failures."""
        periods, found = self.period.history.clocks.periods, []
        inherited = self.period.history.clocks.inherited
        kinds = {kind: inherited(periods[periods["kind"] == kind], self._wanted) for kind in OutOfService.Kind.values}
        for kind, spans in {**kinds, "open": self._open}.items():
            stops = self._within(spans)
            times = zip(stops.clock.tolist(), to_times(stops.start), to_times(stops.end), strict=True)
            found += [(row, kind, start, end) for row, start, end in times]
        return found


def _days(first: date, number: int) -> tuple[list[date], Floats]:
    days = [first + timedelta(days=step) for step in range(number + 1)]
    return days[:-1], to_hours(map(start_of, days))


def _listed(days: list[date], mean: Floats, lowest: Floats, in_fleet: Floats) -> list[Day]:
    rows = zip(days, mean, lowest, np.nan_to_num(in_fleet), strict=True)
    return [Day(day, known(average), known(least), int(units)) for day, average, least, units in rows]
