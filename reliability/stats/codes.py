"""The words results are given in. They are stored and sent as they are; sentences are made elsewhere."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from common.ragged import Bools

Codes = NDArray[np.object_]


class Trend(StrEnum):
    INCREASING = "increasing"
    DECREASING = "decreasing"
    CONSTANT = "constant"
    TOO_FEW_DATA = "too_few_data"


class Advice(StrEnum):
    TOO_FEW_DATA = "too_few_data"
    KEEP = "keep"
    INVESTIGATE = "investigate"
    OVERHAUL = "overhaul"
    REPLACE = "replace"
    RUN_TO_FAILURE = "run_to_failure"
    INSPECT = "inspect"


class Reason(StrEnum):
    NONE = ""

    NO_EXPOSURE = "no_exposure"
    NO_READINGS = "no_readings"
    MIXED_UNITS = "mixed_units"
    NO_FAILURES = "no_failures"
    TOO_FEW_FAILURES = "too_few_failures"

    CONSTANT_RATE = "constant_rate"
    DECREASING_RATE = "decreasing_rate"
    INCREASING_RATE = "increasing_rate"
    OVERHAUL_PAYS = "overhaul_pays"

    NO_LIVES = "no_lives"
    NO_FAILED_LIVES = "no_failed_lives"
    TOO_FEW_FAILED_LIVES = "too_few_failed_lives"
    INVALID_AGES = "invalid_ages"
    ALL_LIVES_EQUAL = "all_lives_equal"
    FAILURES_AT_LONGEST_LIFE = "failures_at_longest_life"
    FAILURES_IN_ONE_INTERVAL = "failures_in_one_interval"
    NO_FINITE_ESTIMATE = "no_finite_estimate"
    NO_CONVERGENCE = "no_convergence"
    TOO_FEW_FOR_MODEL = "too_few_for_model"
    LOCATION_AT_FIRST_FAILURE = "location_at_first_failure"
    LOCATION_AT_ZERO = "location_at_zero"
    HEAVY_TIES = "heavy_ties"
    MIXTURE_COLLAPSED = "mixture_collapsed"
    NO_RANK_REGRESSION = "no_rank_regression"
    RANKS_NEED_EXACT_AGES = "ranks_need_exact_ages"

    UNEXPLAINED_TREND = "unexplained_trend"
    EARLY_FAILURES = "early_failures"
    NO_WEAR_OUT = "no_wear_out"
    FAILURE_NOT_DEARER = "failure_not_dearer"
    NO_PREVENTIVE_COST = "no_preventive_cost"
    SAVING_TOO_SMALL = "saving_too_small"
    FOUND_BY_INSPECTION = "found_by_inspection"
    COST_OPTIMUM = "cost_optimum"
    RELIABILITY_TARGET = "reliability_target"
    SAVING_UNSURE = "saving_unsure"
    BEST_AGE_UNSEEN = "best_age_unseen"
    LENGTHEN_STEP = "lengthen_step"
    PLAN_STANDS = "plan_stands"
    PLAN_UNPROVEN = "plan_unproven"
    PLAN_USELESS = "plan_useless"
    OUTLAST_PLAN = "outlast_plan"
    CHANGES_UNRECORDED = "changes_unrecorded"
    MERGED_POSITIONS = "merged_positions"
    GROUPS_DIFFER = "groups_differ"
    RENEWAL_PAYS = "renewal_pays"
    WITH_THE_PART = "with_the_part"
    OUTWEIGHED = "outweighed"
    ADOPTED_OPTIMUM = "adopted_optimum"
    ADOPTED_NO_WEAR_OUT = "adopted_no_wear_out"


class NoFit(Exception):
    """The data admit no estimate, for a named reason."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def first_that_holds(rules: Sequence[tuple[Bools, StrEnum | Codes]], otherwise: StrEnum) -> Codes:
    """For each row, the code of the first rule whose condition is true."""
    out = np.empty(len(rules[0][0]), dtype=object)
    out.fill(otherwise)
    for condition, code in reversed(rules):
        out[condition] = code[condition] if isinstance(code, np.ndarray) else code
    return out
