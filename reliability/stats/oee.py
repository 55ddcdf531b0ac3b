"""Overall equipment effectiveness and its six losses."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats, ints, ratio, total

LOSSES = ("breakdowns", "setup", "minor_stops", "reduced_speed", "rejects", "startup_rejects")


@dataclass(frozen=True)
class Oee:
    """One value for each group. The planned time is the productive time plus the `LOSSES`."""

    planned: Floats
    productive: Floats
    losses: Floats
    availability: Floats
    performance: Floats
    quality: Floats
    oee: Floats


def oee(
    group: ArrayLike,
    groups: int,
    *,
    planned: ArrayLike,
    breakdowns: ArrayLike,
    setup: ArrayLike,
    minor_stops: ArrayLike,
    cycle: ArrayLike,
    made: ArrayLike,
    rejects: ArrayLike,
    startup_rejects: ArrayLike,
) -> Oee:
    """OEE = availability × performance × quality = good pieces × ideal cycle / planned time. All times in one unit.

    Shifts are added as times, never averaged as ratios, so a piece of a slow product weighs more than one of a fast.
    """

    def added(values: ArrayLike) -> Floats:
        return total(ints(group), floats(values), groups)

    time, down, changing, halted = map(added, (planned, breakdowns, setup, minor_stops))
    ideal, scrap, startup = (added(floats(pieces) * floats(cycle)) for pieces in (made, rejects, startup_rejects))
    running, good = time - down - changing, ideal - scrap - startup
    losses = np.array([down, changing, halted, np.maximum(running - halted - ideal, 0), scrap, startup])
    return Oee(time, good, losses, ratio(running, time), ratio(ideal, running), ratio(good, ideal), ratio(good, time))
