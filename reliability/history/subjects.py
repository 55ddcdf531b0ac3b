"""The units or positions that a study is about, and their failures on their own clocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.forest import load_forest
from assets.models.catalogue import AssetModel, ComponentType
from assets.models.periods import OutOfService
from assets.models.tree import Asset
from common.ragged import Floats, Ints, largest, pick
from reliability.history.records import History, load_history
from reliability.history.span import load_span
from reliability.history.unread import comparable
from reliability.models.settings import AnalysisSettings
from reliability.stats.recurrence import Recurrences


@dataclass(frozen=True)
class Subjects:
    """`rows` are the forest's, all measured in `unit`. `others` were left out for another unit or no known use."""

    history: History
    rows: Ints
    unit: str
    others: int

    @property
    def use_rate(self) -> Floats:
        """Use in an hour of late; 0 once retired or no longer observed."""
        history, clocks = self.history, self.history.clocks
        end, last = history.windows.end[self.rows], history.windows.end[self.rows].max()
        retired = ~np.isnan(history.forest.inherit(history.forest.assets["retired_at"]))[self.rows]
        rate = np.nan_to_num(pick(clocks.meters.recent_rate, clocks.meter, missing=1.0))[self.rows]
        return np.where(retired & (end <= last), 0, rate)

    def failures(self, start: Floats) -> pd.DataFrame:
        """The counted failures of each `subject` and all below it, from `start` (by the forest's rows), in order."""
        history, series = self.history, self.history.series()
        subject = pd.Index(self.rows).get_indexer(series.row)
        kept = (subject >= 0) & history.is_watched(series.row, series.time, start)
        found = history.failures.iloc[series.failure[kept]].assign(subject=subject[kept])
        return found.sort_values(["subject", "time", "id"], ignore_index=True)

    def recurrences(self, start: Floats) -> Recurrences:
        failures = self.failures(start)
        subject = failures["subject"].to_numpy()
        exposure = self.use_until(start, self.history.windows.end[self.rows])
        time = self.history.use(self.rows[subject], start[self.rows[subject]], failures["time"].to_numpy())
        return Recurrences.of(np.minimum(time, exposure[subject]), exposure, subject)

    def use_until(self, start: Floats, time: Floats) -> Floats:
        return self.history.use(self.rows, start[self.rows], time)

    def last_overhaul(self) -> Floats:
        """When each came back from its latest overhaul, or NaN."""
        history, periods = self.history, self.history.clocks.periods
        overhauls = periods[(periods["kind"] == OutOfService.Kind.OVERHAUL) | periods["restarts"]]
        row, _start, back = history.clocks.inherited(overhauls, np.ones(history.forest.size, dtype=bool))
        return largest(row, np.where(back < history.windows.end[row], back, np.nan), history.forest.size)[self.rows]


def load_subjects(
    asset: Asset | None, model: AssetModel | None, component: ComponentType | None, unit: str = ""
) -> Subjects:
    """A component's positions; else the asset; else the units of a site, fleet or the organisation."""
    forest = load_forest([(asset.pk, asset.path)] if asset and not asset.is_group else None)
    history = load_history(forest, load_span(timezone.now()), AnalysisSettings.current().incident_delay)
    if component:
        wanted = (forest.assets["component"] == component.pk).to_numpy()
    elif asset and not asset.is_group:
        wanted = forest.ids == asset.pk
    else:
        wanted = forest.is_unit if model else forest.is_top
    if asset:
        wanted = wanted & (forest.nearest(forest.ids == asset.pk) >= 0)
    if model:
        own = (forest.assets["model"] == model.pk).to_numpy()
        wanted = wanted & (forest.nearest(own) >= 0 if component or (asset and not asset.is_group) else own)
    if not wanted.any():
        raise ValidationError(_("No unit or position matches. Widen the choice, or add the assets first."))
    units = pd.Series(history.clocks.units[wanted & (history.exposure > 0)])
    if units.empty:
        raise ValidationError(
            _("No use is known for these assets. Give a meter two readings, or set when observation began.")
        )
    if unit and unit not in set(units):
        message = _("None of these is measured in “%(unit)s”. They are measured in: %(known)s.")
        raise ValidationError(message % {"unit": unit, "known": ", ".join(sorted(set(units)))})
    unit = unit or str(units.mode()[0])
    rows = comparable(history.clocks, np.flatnonzero(wanted & (history.exposure > 0) & (history.clocks.units == unit)))
    return Subjects(history, rows, unit, int(wanted.sum()) - len(rows))
