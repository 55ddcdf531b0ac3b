"""Logged failures that are dated by the inspection round which found them, taken as lying between two rounds."""

import numpy as np
import pandas as pd

from common.frames import to_hours
from common.ragged import Bools, floats, ints
from reliability.stats.rounds import find_rounds


def between_rounds(lives: pd.DataFrame, *populations: Bools) -> pd.DataFrame:
    """Return the lives with a `last_ok_age` and a `round_period` in hours for each failure that falls on a round.

    Rounds are sought among all the failures, then among those of the studied modes and of each population, since one
    mode or site may be inspected where the others are not. A failure that has its own `last_ok_age` keeps it.
    """
    lives = lives.copy()
    # Repeat visits follow their first by days, wherever the rounds fall.
    logged = (lives["failure"].notna() & ~lives["repeat"].astype(bool)).to_numpy()
    studied = lives["failed"].to_numpy(dtype=bool)
    tried = set()
    for population in (logged, *populations):
        for among in (population, population & studied):
            rows = np.flatnonzero(logged & among & lives["last_ok_age"].isna().to_numpy())
            if rows.tobytes() not in tried:
                tried.add(rows.tobytes())
                _mark(lives, lives.iloc[rows])
    return lives


def _mark(lives: pd.DataFrame, failures: pd.DataFrame) -> None:
    start, end = to_hours(failures["started_at"].tolist()), to_hours(failures["ended_at"].tolist())
    if (rounds := find_rounds(end, ints(failures["unit"].tolist()))) is None:
        return
    entry, age = (floats(failures[name].tolist()) for name in ("entry_age", "age"))
    # The part is taken to have aged evenly through its life.
    with np.errstate(invalid="ignore", divide="ignore"):
        last_ok = entry + (age - entry) * np.clip((rounds.previous - start) / (end - start), 0, 1)
    known = last_ok < age
    lives.loc[failures.index[known], "last_ok_age"] = last_ok[known].tolist()
    lives.loc[failures.index[known], "round_period"] = rounds.period
