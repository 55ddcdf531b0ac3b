"""The history that a recompute reads, with each window cut down to a period."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from django.utils import timezone

from common.frames import to_hours
from common.ragged import Ints, largest
from reliability.fleet.selection import Selection
from reliability.history.records import History, load_history
from reliability.history.span import load_span
from reliability.models.settings import AnalysisSettings


@dataclass(frozen=True)
class Period:
    """`units` are the rows of the selected units that were observed in it. Failures sit on the row of their unit."""

    selection: Selection
    settings: AnalysisSettings
    history: History
    units: Ints
    # Those that an overhaul restarted within the period, and that count across it all the same.
    overhauled: int

    @property
    def start(self) -> float:
        return float(self.history.windows.restart[self.units].min()) if len(self.units) else np.nan

    @property
    def end(self) -> float:
        return float(self.history.windows.end[self.units].max()) if len(self.units) else np.nan


def load_period(selection: Selection, now: datetime | None = None) -> Period:
    """With no first day, a unit counts from its last restarting overhaul, as its stored result does."""
    settings, forest = AnalysisSettings.current(), selection.load_forest()
    history = load_history(forest, load_span(now or timezone.now()), settings.incident_delay)
    windows, clocks = history.windows, history.clocks
    since, until = to_hours([selection.start, selection.end])
    start, end = np.fmax(windows.start, since), np.fmin(windows.end, until)
    row, _, back = clocks.inherited(clocks.periods[clocks.periods["restarts"]], np.ones(forest.size, dtype=bool))
    restart = np.fmax(start, largest(row, np.where(back <= end[row], back, np.nan), forest.size))

    asset = selection.asset
    chosen = forest.is_top & selection.covers(forest) if asset is None or asset.is_group else forest.ids == asset.pk
    # A window that closes as the period opens still has the failure that closed it.
    chosen &= (start <= end) & ~(start >= until)
    counts_from = np.minimum(start if selection.since else restart, end)
    windows = replace(windows, start=np.minimum(windows.start, end), restart=counts_from, end=end)

    # Only the units' own figures are wanted, which spares the work of their positions' series and lives.
    failures = history.failures.assign(row=forest.nearest(chosen)[history.failures["row"]])
    failures = failures[(failures["row"] >= 0) & ~(failures["time"] >= until)]
    history = replace(history, windows=windows, failures=failures.sort_values(["row", "time"], ignore_index=True))
    return Period(selection, settings, history, np.flatnonzero(chosen), int((chosen & (restart > counts_from)).sum()))
