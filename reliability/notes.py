"""The assumptions and warnings that go with a result. `reliability.reasons` words them."""

from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools


class Note(StrEnum):
    START_IN_SERVICE = "start_in_service"
    START_FIRST_READING = "start_first_reading"
    START_FIRST_RECORD = "start_first_record"
    START_OWN_RECORD = "start_own_record"
    START_FIRST_FAILURE = "start_first_failure"
    START_OVERHAUL = "start_overhaul"
    END_NOW = "end_now"
    END_NEWEST_RECORD = "end_newest_record"
    END_OWN_RECORD = "end_own_record"
    END_RETIRED = "end_retired"
    NO_READINGS = "no_readings"
    UNREAD_METERS = "unread_meters"
    PROJECTED = "projected"
    OUTSIDE_WINDOW = "outside_window"
    UNKNOWN_DOWNTIME = "unknown_downtime"
    UNITS_WITHOUT_EXPOSURE = "units_without_exposure"
    ASSUMED_WINDOWS = "assumed_windows"

    NEW_AT_START = "new_at_start"
    UNKNOWN_AGE = "unknown_age"
    ZERO_LIVES = "zero_lives"
    EXCLUDED_LIVES = "excluded_lives"
    UNMEASURED_LIVES = "unmeasured_lives"
    UNPLACED_FAILURES = "unplaced_failures"
    PESSIMISTIC = "pessimistic"
    MIXED_CLOCKS = "mixed_clocks"
    TREND_EXPLAINED = "trend_explained"
    COST_RATIO_ASSUMED = "cost_ratio_assumed"
    COSTS_UNKNOWN = "costs_unknown"
    MODE_COSTS = "mode_costs"
    IMPORTED_LIVES = "imported_lives"
    IMPORTED_UNIT_ASSUMED = "imported_unit_assumed"
    IMPORTED_REPEAT_LOG = "imported_repeat_log"
    LOG_REPEATS_IMPORTED = "log_repeats_imported"
    LOGGED_ONLY = "logged_only"
    IMPORTED_ONLY = "imported_only"
    ADOPTED = "adopted"
    ADOPTED_MODES = "adopted_modes"
    ADOPTED_CONTRADICTED = "adopted_contradicted"
    TARGET_WITHOUT_BOUNDS = "target_without_bounds"
    PLANS_DIFFER = "plans_differ"
    FIRST_LIVES = "first_lives"
    REPEATS = "repeats"
    REPAIRS = "repairs"
    ROUNDS = "rounds"
    BETWEEN_TIMES = "between_times"
    OUTLAST_PLAN = "outlast_plan"
    CUT_AT_PLAN = "cut_at_plan"
    BAD_UNITS = "bad_units"
    PART_REPLACED = "part_replaced"
    FORMER_ADVICE = "former_advice"
    TREND_BY_CHANCE = "trend_by_chance"
    CAUSE_SHORTER_SINCE = "cause_shorter_since"
    CAUSE_LONGER_SINCE = "cause_longer_since"
    RISE_FROM_WEAR = "rise_from_wear"
    CAUSE_PART = "cause_part"
    CAUSE_MODE = "cause_mode"
    CAUSE_NOT_RENEWED = "cause_not_renewed"
    CAUSE_SPARES = "cause_spares"

    SILENT_STRETCH = "silent_stretch"
    STRAY_DATE = "stray_date"


# Those that say what may lie behind an unexplained trend.
CAUSES = frozenset(note for note in Note if note.startswith("cause_"))


class Notes:
    """A list of notes for each row of a frame."""

    def __init__(self, size: int) -> None:
        self.lists: list[list[dict[str, Any]]] = [[] for _ in range(size)]

    def add(self, code: Note, where: Bools, **figures: ArrayLike) -> None:
        rows = np.flatnonzero(where)
        if not figures:
            note = {"code": code.value}
            for row in rows.tolist():
                self.lists[row].append(note)
            return
        columns = [np.asarray(values)[rows].tolist() for values in figures.values()]
        for row, *values in zip(rows.tolist(), *columns, strict=True):
            self.lists[row].append({"code": code.value, **dict(zip(figures, values, strict=True))})

    def count(self, code: Note, counts: ArrayLike) -> None:
        counts = np.asarray(counts, dtype=np.int64)
        self.add(code, counts > 0, count=counts)
