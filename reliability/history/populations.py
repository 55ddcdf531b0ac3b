"""Positions gathered into populations: one for each component type and unit of measure."""

from typing import Any

import numpy as np
import pandas as pd
from django.db.models import F, QuerySet

from common.frames import read_frame
from common.ragged import Bools, Ints, count, expand, ints, is_first, is_last, offsets
from reliability.history.lives import Event, LeftOut, unpack
from reliability.history.unread import unread_among_running_hours
from reliability.stats.lives import Lives
from reliability.stats.trend_simulation import Windows
from workorders.models.failures import COUNTED, Failure

ALL_MODES = -1
NO_MODE = 0


class Populations:
    """`samples` has a row for all the modes of each population, then one for each of its modes.

    Where a population has named modes, its failures that name none form a sample too, which is not `shown`.
    """

    def __init__(
        self,
        positions: pd.DataFrame,
        components: list[int] | None,
        unplaced: pd.Series | None,
        named: pd.DataFrame | None = None,
    ) -> None:
        """`components` are those that the positions belong to, or None if they are all there are.

        If the caller has read them, `unplaced` has the component of each failure that names no position, and `named`
        the `id` and `mode` of each that has a mode.
        """
        self.components, self._unplaced = components, unplaced
        self.positions = positions.sort_values(["component", "unit", "asset"], ignore_index=True)
        self.positions["population"] = self.positions.groupby(["component", "unit"], sort=True).ngroup()
        self.table = self.positions.drop_duplicates("population", ignore_index=True)[["component", "unit"]]
        self.size = len(self.table)
        self.position, self.lives = unpack(self.positions.pop("lives"))
        self.population: Ints = self.positions["population"].to_numpy()[self.position]
        # Calendar hours that stand in for an unread meter are not pooled with the running hours of other meters.
        if (unread := unread_among_running_hours(self.positions)).any():
            self.lives = self.lives.copy()
            self.lives["left_out"][unread[self.position]] = LeftOut.NO_READINGS
            self.positions.loc[unread, ["use_rate", "metered"]] = np.nan, True

        if named is None:
            failures = Failure.objects.filter(voided_at=None).exclude(mode="")
            above = self.only(failures).exclude(asset__component=F("component"))
            both = (self.only(failures, "asset__component"), above)
            named = pd.concat(read_frame(each, id=("pk", int), mode=("mode", str)) for each in both).drop_duplicates()
        number, names = pd.factorize(named["mode"], sort=True)
        self.mode = np.append(number + 1, NO_MODE)[pd.Index(named["id"]).get_indexer(self.lives["failure"])]

        failed = self.lives["ending"] == Event.FAILURE
        seen = pd.DataFrame({"population": self.population[failed], "number": self.mode[failed]}).drop_duplicates()
        seen = seen[seen["population"].isin(seen.loc[seen["number"] != NO_MODE, "population"])]
        everything = pd.DataFrame({"population": np.arange(self.size), "number": ALL_MODES})
        samples = pd.concat([everything, seen.sort_values(["population", "number"])], ignore_index=True)
        samples["mode"] = np.array(["", *names, ""], dtype=object)[samples["number"]]
        self.samples = samples.join(self.table, on="population").assign(shown=samples["number"] != NO_MODE)

        self._kept = np.flatnonzero(self.lives["left_out"] == LeftOut.NO)
        self._bounds = offsets(self.population[self._kept], self.size)
        # A stretch is a run of known lives in one position. A life of no length does not interrupt it.
        interrupts = ~np.isin(self.lives["left_out"], [LeftOut.NO, LeftOut.ZERO_LENGTH])
        # Nor does it run on over an empty position, or into a part that was not new.
        resumes = (self.lives["started_at"] > np.roll(self.lives["ended_at"], 1)) | (self.lives["entry"] > 0)
        self._stretch = np.cumsum(interrupts | resumes | is_first(self.position))

    def only(self, records: QuerySet[Any], through: str = "component") -> QuerySet[Any]:
        if self.components is None:
            return records.filter(**{f"{through}__isnull": False})
        return records.filter(**{f"{through}__in": self.components})

    def rows_of(self, population: int) -> tuple[slice, slice]:
        """Its rows among the lives, and among the positions. A population that is not here has none."""
        owners = (self.population, self.positions["population"].to_numpy())
        lives, positions = (slice(*np.searchsorted(each, [population, population + 1])) for each in owners)
        return lives, positions

    def count_lives(self, which: Bools) -> Ints:
        return count(self.population[which], self.size)

    @property
    def sample_sizes(self) -> Ints:
        return np.diff(self._bounds)[self.samples["population"]]

    def draw(self, rows: Ints) -> tuple[Lives, Lives, Windows, np.ndarray]:
        """Those samples' lives, the same with the other removals as events, their windows, and each life's start."""
        population, number = (self.samples[name].to_numpy()[rows] for name in ("population", "number"))
        group, rank = expand(np.diff(self._bounds)[population])
        index = self._kept[self._bounds[population[group]] + rank]
        entry, length, start, ending = (self.lives[name][index] for name in ("entry", "length", "start", "ending"))
        failed = (ending == Event.FAILURE) & ((number[group] == ALL_MODES) | (number[group] == self.mode[index]))
        removed = ~failed & ((ending == Event.FAILURE) | (ending == Event.RENEWAL))
        shared: dict[str, Any] = {"entry": entry, "group": group, "size": len(rows)}
        lives = Lives.of(entry + length, failed, last_ok=entry + self.lives["last_ok"][index], **shared)
        removals = Lives.of(entry + length, removed, **shared)
        stretch = ints(np.cumsum(is_first(group) | is_first(self._stretch[index])))
        opens, end = is_first(stretch), start + length
        return lives, removals, Windows(group[opens], start[opens], end[is_last(stretch)], entry[opens]), start

    def unplaced_failures(self) -> Ints:
        """Failures of the component that name no position, and so end no life."""
        components = self._unplaced
        if components is None:
            unplaced = self.only(Failure.objects.filter(COUNTED)).exclude(asset__component=F("component"))
            found = read_frame(unplaced, id=("pk", int), component=("component", int))
            components = found.loc[~found["id"].isin(self.lives["failure"]), "component"]
        return components.value_counts().reindex(self.table["component"], fill_value=0).to_numpy()
