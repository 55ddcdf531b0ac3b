"""The clocks of many assets at once. Plans and statistics both read age from here, so they cannot disagree."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from numpy.typing import ArrayLike

from assets.clocks.exposure import CALENDAR, Clocks
from assets.clocks.meters import Meters
from assets.clocks.stops import Stops
from assets.forest import Forest, load_lines, with_whole_units
from assets.models.meters import Meter, Reading
from assets.models.periods import OutOfService
from assets.models.tree import Asset
from common.frames import Among, Hours, read_frame, to_hours, to_times
from common.ragged import Bools, Floats, Ints, count, floats, join, pick
from workorders.models.failures import Failure

CALENDAR_UNIT = "h"
Times = datetime | Iterable[datetime | None]
_METER_COLUMNS: dict[str, Any] = {
    "id": ("pk", int),
    "unit": ("unit", str),
    "source": ("source", int),
    "factor": ("factor", float),
}


class AssetClocks:
    """An asset's clock is its nearest meter, else calendar hours less its unit's downtime; it stops out of service.

    The methods take asset ids, with one time or one for each, and give one answer for each id: NaN or None where the
    readings do not tell. Attributes are by the forest's rows. A period still open is taken to end now.
    """

    def __init__(
        self,
        forest: Forest,
        now: datetime,
        downtime: pd.DataFrame,
        *,
        observed_only: bool = False,
        calendar_if_unread: bool = False,
    ) -> None:
        """`downtime` has `row`, `time` and `downtime`. With `observed_only`, clocks stop while no records were kept.

        A meter is unread until it has readings at two times. `unread_meter` has its unit for each asset that ages on
        it, and is empty for the rest. With `calendar_if_unread`, those assets count calendar hours instead.
        """
        self.forest = forest
        self.periods = _read_periods(forest, now)
        meters = forest.read(Meter.objects.filter(is_clock=True), **_METER_COLUMNS)
        self.readings = _read_readings(forest, meters)
        has_meter = count(meters["row"].to_numpy(), forest.size) > 0
        labels = np.full(forest.size + 1, CALENDAR_UNIT, dtype=object)
        labels[meters["row"]] = meters["unit"]
        # Meters and clocks are numbered by the row of the asset that owns them.
        self.meter: Ints = forest.nearest(has_meter)
        self.units = labels[self.meter]
        has_periods = count(self.periods["row"].to_numpy(), forest.size) > 0
        self.owns_clock: Bools = forest.is_group | forest.is_unit | has_meter | has_periods
        self.clock: Ints = forest.nearest(self.owns_clock)

        idle = self.periods[~self.periods["unobserved"]]
        self.meters = Meters.from_readings(
            self.readings["row"],
            self.readings["time"],
            self.readings["total"],
            forest.size,
            Stops.merged(*self.inherited(idle, has_meter)),
        )
        unread = np.isnan(pick(self.meters.recent_rate, self.meter, missing=1.0))
        self.unread_meter = np.where(unread, self.units, "")
        self.falls_back: Bools = unread & calendar_if_unread
        self.meter[self.falls_back], self.units[self.falls_back] = CALENDAR, CALENDAR_UNIT
        self._stopping, self._downtime = self.periods if observed_only else idle, downtime
        self.clocks = Clocks.build(self.meter, self.meters, self.stops(self.owns_clock, self.meter == CALENDAR))

    def unit(self, asset_ids: Iterable[int]) -> list[str]:
        return list(self.units[self._rows(asset_ids)])

    def is_metered(self, asset_ids: Iterable[int]) -> Bools:
        return self.meter[self._rows(asset_ids)] != CALENDAR

    def use_between(self, asset_ids: Iterable[int], start: Times, end: Times) -> Floats:
        clock = self.clock[self._rows(asset_ids)]
        return self.clocks.exposure(clock, floats(to_hours(start), len(clock)), floats(to_hours(end), len(clock)))

    def time_reached(self, asset_ids: Iterable[int], since: Times, use: ArrayLike) -> list[datetime | None]:
        """When that much use since then was reached, or will be at the recent rate."""
        clock = self.clock[self._rows(asset_ids)]
        at_start = self.clocks.at(clock, floats(to_hours(since), len(clock)))
        return to_times(self.clocks.time_at(clock, at_start + floats(use)))

    def is_projected(self, asset_ids: Iterable[int], time: Times) -> Bools:
        """Whether the use at that time lies beyond the last reading."""
        return to_hours(time) > pick(self.meters.last_time, self.meter[self._rows(asset_ids)])

    def known_from(self, asset_ids: Iterable[int]) -> list[datetime | None]:
        """The first reading, before which use is unknown. None for a calendar clock or a meter never read."""
        return to_times(pick(self.meters.first_time, self.meter[self._rows(asset_ids)]))

    @cached_property
    def unobserved(self) -> Stops:
        """The periods in which nobody kept records, by clock."""
        return Stops.merged(*self.inherited(self.periods[self.periods["unobserved"]], self.owns_clock))

    def is_unobserved(self, rows: Ints, time: Floats) -> Bools:
        """Whether each time, in hours, is inside an unobserved period of the asset in that row."""
        gap = self.unobserved.latest(self.clock[rows], time)
        return (time > pick(self.unobserved.start, gap)) & (time < pick(self.unobserved.end, gap))

    def inherited(self, periods: pd.DataFrame, wanted: Bools) -> tuple[Ints, Floats, Floats]:
        """(row, start, end) of the periods that each wanted asset or an ancestor had."""
        below, above = self.forest.lineage
        below, above = below[wanted[below]], above[wanted[below]]
        pair, period = join(above, periods["row"].to_numpy(), self.forest.size)
        return below[pair], periods["start"].to_numpy()[period], periods["end"].to_numpy()[period]

    def stops(self, wanted: Bools, with_downtime: Bools) -> Stops:
        """The stops of the wanted clocks. A failure anywhere in a unit stops the whole unit."""
        forest, (below, above) = self.forest, self.forest.lineage
        stopped = np.flatnonzero(wanted & with_downtime & ~forest.is_group)
        pair, owner = join(above, forest.nearest(forest.is_unit)[stopped], forest.size)
        down = self._downtime.loc[self._downtime["downtime"] > 0, ["row", "time", "downtime"]]
        failure, link = join(down["row"].to_numpy(), below[pair], forest.size)
        start = down["time"].to_numpy()[failure]
        downtime = stopped[owner[link]], start, start + down["downtime"].to_numpy()[failure]
        return Stops.merged(*map(np.concatenate, zip(self.inherited(self._stopping, wanted), downtime, strict=True)))

    def _rows(self, asset_ids: Iterable[int]) -> Ints:
        rows = self.forest.rows(list(asset_ids))
        if (rows < 0).any():
            raise LookupError("These clocks were not loaded for that asset.")
        return rows


def load_clocks(
    assets: QuerySet[Asset] | Iterable[Asset], now: datetime, *, calendar_if_unread: bool = False
) -> AssetClocks:
    """Also has the clocks of those assets' ancestors."""
    paths = assets.values_list("pk", "path") if isinstance(assets, QuerySet) else ((a.pk, a.path) for a in assets)
    forest = load_lines(paths)
    # Downtime anywhere in a unit stops its calendar clocks, and there are none below a top that has a meter.
    if calendar_if_unread:
        by_calendar = ~(forest := with_whole_units(forest)).is_group
    elif (by_calendar := _by_calendar(forest)).any():
        by_calendar = _by_calendar(forest := with_whole_units(forest))
    downtime = forest.read(
        Failure.objects.filter(Among("asset", forest.ids[by_calendar]), voided_at=None, downtime_hours__gt=0),
        time=(Hours("time"), float),
        downtime=("downtime_hours", float),
    )
    return AssetClocks(forest, now, downtime, calendar_if_unread=calendar_if_unread)


def _by_calendar(forest: Forest) -> Bools:
    """All that is at or below a top with no meter."""
    metered = forest.read(Meter.objects.filter(is_clock=True))["row"].to_numpy()
    has_meter = forest.nearest(count(metered, forest.size) > 0) >= 0
    top = forest.nearest(forest.is_top)
    return (top >= 0) & ~has_meter[top]


def _read_readings(forest: Forest, meters: pd.DataFrame) -> pd.DataFrame:
    """Of the clock meters, by the row of the asset that has the meter."""
    counted = Reading.objects.filter(total__isnull=False)
    columns: dict[str, Any] = {"time": (Hours("time"), float), "total": ("total", float)}
    own = read_frame(counted.filter(Among("meter", meters["id"])), row=("meter", int), **columns)
    own["row"] = meters["row"].to_numpy()[pd.Index(meters["id"]).get_indexer(own["row"])]
    derived = meters[meters["source"] >= 0]
    if derived.empty:
        return own
    sources = Meter.objects.filter(is_clock=True).values("source") if forest.whole else derived["source"].tolist()
    scaled = derived.merge(read_frame(counted.filter(meter__in=sources), source=("meter", int), **columns), on="source")
    return pd.concat([own, scaled.assign(total=scaled["total"] * scaled["factor"])[own.columns]], ignore_index=True)


def _read_periods(forest: Forest, now: datetime) -> pd.DataFrame:
    """A period with no asset is given to every root."""
    columns = {
        "start": (Hours("start"), float),
        "end": (Hours("end"), float),
        "kind": ("kind", str),
        "restarts": ("restarts_window", bool),
    }
    periods = OutOfService.objects.filter(voided_at=None)
    roots = pd.DataFrame({"row": np.flatnonzero(forest.parent < 0)})
    general = roots.merge(read_frame(periods.filter(asset=None), **columns), how="cross")
    found = pd.concat([forest.read(periods, "asset", **columns), general], ignore_index=True)
    return found.assign(
        unobserved=found["kind"] == OutOfService.Kind.UNOBSERVED,
        restarts=found["restarts"] & found["end"].notna(),
        end=found["end"].fillna(to_hours(now)[0]),
    )
