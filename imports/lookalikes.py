"""Warns of new failures that another source may have put on record already. Counted twice, they would halve the MTBF.

Only the user can tell, so nothing is merged here. Each failure on record answers for one row at most.
"""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd
from django.db.models import Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.forest import Forest, load_forest
from assets.models.tree import Asset
from common.frames import Among, Hours, to_hours, to_times
from imports.rows import Rows
from imports.wording import listed, spans
from workorders.models.failures import Failure

HOUR, MINUTE, LONGEST_DAY = 1.0, 1 / 60, 25.0
# Bounds the work where a unit has thousands of failures on one day.
_NEIGHBOURS = 50
_EXAMPLES = 3


class Lookalikes:
    def __init__(self, rows: Rows, same_source: Q | None = None) -> None:
        """`same_source` is the failures that the file's source has told apart from the new ones itself."""
        self._rows = rows
        self.last_id: int = Failure.objects.aggregate(last=Max("pk"))["last"] or 0
        self._others = Failure.objects.filter(pk__lte=self.last_id, voided_at=None).exclude(same_source or Q())
        self._new: list[pd.DataFrame] = []
        self._in_file: set[int] = set()
        self._merged: list[int] = []

    def added(self, failures: Mapping[int, Failure]) -> None:
        """The new failure of each row index."""
        if self.last_id and failures:
            assets, times = zip(*((each.asset_id, each.time) for each in failures.values()), strict=True)
            self._new.append(pd.DataFrame({"at": list(failures), "asset": assets, "time": to_hours(times)}))

    def recognised(self, ids: Iterable[int]) -> None:
        """Failures on record that have their own rows in the file."""
        self._in_file.update(ids)

    def merged(self, at: int) -> None:
        """The row was taken for a failure of another source, for its place and exact time alone."""
        self._merged.append(self._rows.number(at))

    def report(self) -> None:
        if self._merged:
            note = _(
                "Rows taken for failures that are on record from another source, on the same asset at exactly the "
                "same time: %(count)s, in rows %(rows)s. They count once. If one is another failure, log it by hand."
            )
            self._rows.notes.append(note % {"count": len(self._merged), "rows": spans(self._merged)})
        if pairs := {self._rows.number(at): pk for at, pk in self._pairs()}:
            note = _(
                "Rows that look like failures on record from another source, on the same asset at about the same "
                "time: %(count)s, in rows %(rows)s. For example: %(examples)s. Both count, so if they are the same "
                "failures the MTBF will be too low: import the file without these rows (undo this import first, "
                "unless it is a preview), or void one of each pair."
            )
            examples = (_example(row, Failure.objects.get(pk=pairs[row])) for row in sorted(pairs)[:_EXAMPLES])
            self._rows.notes.insert(0, note % {"count": len(pairs), "rows": spans(pairs), "examples": listed(examples)})

    def _pairs(self) -> Iterator[tuple[int, int]]:
        if not self._new:
            return
        new = pd.concat(self._new, ignore_index=True)
        near = self._others.filter(
            time__range=to_times([new["time"].min() - LONGEST_DAY, new["time"].max() + LONGEST_DAY])
        )
        if not near.exists():
            return
        forest = load_forest(Asset.objects.filter(Among("pk", new["asset"].unique())).values_list("pk", "path"))
        stored = forest.read(near, id=("pk", int), time=(Hours("time"), float))
        stored = stored[~stored["id"].isin(self._in_file)]
        yield from _paired(
            forest, _located(forest, new.assign(row=forest.rows(new["asset"]))), _located(forest, stored)
        )


def _example(row: int, failure: Failure) -> str:
    named = f"{failure} ({failure.reference})" if failure.reference else failure
    return _("row %(row)s and %(failure)s") % {"row": row, "failure": named}


def _located(forest: Forest, failures: pd.DataFrame) -> pd.DataFrame:
    """With each one's local day, and in the order of `spot`: a number on which the units' times lie far apart."""
    rows, hours = failures["row"].to_numpy(), failures["time"].to_numpy()
    unit = forest.nearest(forest.is_top | forest.is_group)[rows]
    local = pd.to_datetime(np.rint(hours * 3600), unit="s", utc=True).tz_convert(timezone.get_current_timezone())
    clock = local.tz_localize(None)
    day = clock.normalize()
    located = failures.assign(spot=unit * 1e7 + hours, day=day.asi8, is_timed=clock != day)
    return located.sort_values("spot", kind="stable", ignore_index=True)


def _paired(forest: Forest, new: pd.DataFrame, stored: pd.DataFrame) -> Iterator[tuple[int, int]]:
    """Row indices with the id of a failure like theirs.

    That is one on the same asset, or above or below it, within an hour, or on the same day where either has only a
    date. On another part of the unit it must be within a minute, since two sources may name the parts differently.
    """
    spots, parents = stored["spot"].to_numpy(), forest.parent.tolist()
    middles = np.searchsorted(spots, new["spot"])
    starts = np.maximum(np.searchsorted(spots, new["spot"] - LONGEST_DAY), middles - _NEIGHBOURS)
    ends = np.minimum(np.searchsorted(spots, new["spot"] + LONGEST_DAY), middles + _NEIGHBOURS)
    free = np.ones(len(stored), bool)
    rows, times, days, timed, ids = (stored[name].to_numpy() for name in ("row", "time", "day", "is_timed", "id"))

    def is_under(row: int, above: int) -> bool:
        while row not in (above, -1):
            row = parents[row]
        return row == above

    for own in new.assign(start=starts, end=ends)[starts < ends].itertuples():
        alike = []
        for other in range(own.start, own.end):
            apart, both_timed = round(abs(times[other] - own.time), 6), own.is_timed and timed[other]
            if free[other] and (apart <= HOUR if both_timed else days[other] == own.day):
                is_in_line = is_under(own.row, rows[other]) or is_under(rows[other], own.row)
                if is_in_line or (both_timed and apart <= round(MINUTE, 6)):
                    alike.append((not is_in_line, apart, other))
        if alike:
            free[nearest := min(alike)[2]] = False
            yield own.at, int(ids[nearest])
