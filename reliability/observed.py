"""Calendar time less the stretches in which nothing was recorded, for figures that are given by the year."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from assets.clocks.stops import Stops
from assets.models.periods import OutOfService
from assets.models.tree import Asset
from common.frames import Hours, read_frame
from common.ragged import Bools, Floats, Ints, floats, pick, total
from reliability.history.plans import HOURS_A_YEAR

UNOBSERVED = OutOfService.objects.filter(kind=OutOfService.Kind.UNOBSERVED, voided_at=None)


class Observed:
    """A window for each of the assets, in hours since 1970. None stands for the whole organisation."""

    def __init__(self, assets: Sequence[Asset | None], start: ArrayLike, end: ArrayLike) -> None:
        self.start, self.end = floats(start), floats(end)
        periods = read_frame(UNOBSERVED, asset=("asset", int), start=(Hours("start"), float), end=(Hours("end"), float))
        lines = ([-1, asset.pk, *asset.ancestor_ids] if asset else [-1] for asset in assets)
        holders = [(row, pk) for row, line in enumerate(lines) for pk in line]
        own = pd.DataFrame(holders, columns=["row", "asset"], dtype=int).merge(periods)
        row = own["row"].to_numpy()
        self._gaps = Stops.merged(row, np.maximum(own["start"], self.start[row]), np.fmin(own["end"], self.end[row]))

    @property
    def years(self) -> Floats:
        unobserved = total(self._gaps.clock, self._gaps.end - self._gaps.start, len(self.start))
        return (self.end - self.start - unobserved) / HOURS_A_YEAR

    def covers(self, row: Ints, time: Floats) -> Bools:
        gap = self._gaps.latest(row, time)
        in_gap = (time > pick(self._gaps.start, gap)) & (time < pick(self._gaps.end, gap))
        return (time >= self.start[row]) & (time <= self.end[row]) & ~in_gap
