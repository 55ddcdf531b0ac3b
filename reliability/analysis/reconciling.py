"""The last step of the advice: trends among all component types, and modes brought in line with their part."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from common.ragged import Bools, Floats
from reliability.notes import CAUSES, Note
from reliability.stats.codes import Advice, Reason
from reliability.stats.false_discovery import discoveries

_OF_ADVICE = [
    *("interval", "interval_low", "interval_high", "visit_interval", "cost_rate", "yearly_saving", "saving_low"),
    *("saving_high", "chance_of_saving"),
]


def trend_chances(parts: pd.DataFrame) -> Floats:
    """A type whose z was not significant was tested too, and counts with a chance of 1."""
    return parts["trend_p"].fillna(1).where(parts["laplace_z"].notna()).to_numpy(float)


def reconcile(results: pd.DataFrame, others: Floats, alpha: float) -> pd.DataFrame:
    """`others` are the `trend_chances` of the component types that were not fitted anew."""
    results, is_part = results.reset_index(drop=True), (results["mode"] == "").to_numpy()
    found = np.zeros(len(results), dtype=bool)
    found[is_part] = discoveries(np.append(trend_chances(results[is_part]), others), alpha)[: is_part.sum()]
    found &= results["may_investigate"].to_numpy(bool)
    results["advice"] = np.where(found, Advice.INVESTIGATE, results["advice"])
    results["reason_code"] = np.where(found, Reason.UNEXPLAINED_TREND, results["reason_code"])
    results.loc[found, _OF_ADVICE] = np.nan
    results["groups"] = _where(found, results["groups"], lambda _groups: [])
    by_chance = (results["trend_p"] < alpha).to_numpy() & ~found & results["may_investigate"].to_numpy(bool)
    results["notes"] = _where(by_chance, results["notes"], _as_chance)
    _follow_the_part(results, is_part)
    return results


def _where(rows: Bools, values: pd.Series, change: Callable[[Any], Any]) -> pd.Series:
    return pd.Series([change(each) if row else each for row, each in zip(rows, values, strict=True)], dtype=object)


def _as_chance(notes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [*(note for note in notes if note["code"] not in CAUSES), {"code": Note.TREND_BY_CHANCE.value}]


def _follow_the_part(results: pd.DataFrame, is_part: Bools) -> None:
    """A change by age renews every mode at once, so a mode has no interval of its own.

    Until here a mode's row has the advice of its plain fit, as if it were the part's only mode.
    """
    key = ["component", "unit"]
    part = results[key].merge(results[is_part], how="left", on=key)
    own, theirs = results["advice"].to_numpy(object), part["advice"].to_numpy(object)
    wears, alone = ~is_part & (own == Advice.REPLACE), ~is_part & (own == Advice.RUN_TO_FAILURE)
    # What holds the part's advice back, or keeps its plan, does the same for a mode.
    held = (wears | alone) & part["advice"].isin([Advice.INVESTIGATE, Advice.TOO_FEW_DATA, Advice.KEEP]).to_numpy()
    replaced = wears & (theirs == Advice.REPLACE)
    otherwise = np.where(results["inspectable"], Advice.INSPECT, Advice.RUN_TO_FAILURE)
    results.loc[~is_part, _OF_ADVICE] = np.nan
    results["interval"] = np.where(replaced, part["interval"], results["interval"])
    results["advice"] = np.select([held, wears & ~replaced], [theirs, otherwise], own)
    reasons = [part["reason_code"].to_numpy(object), Reason.WITH_THE_PART, Reason.OUTWEIGHED]
    results["reason_code"] = np.select([held, replaced, wears], reasons, results["reason_code"].to_numpy(object))
    note = {"code": Note.PART_REPLACED.value}
    results["notes"] = _where(alone & (theirs == Advice.REPLACE), results["notes"], lambda notes: [*notes, note])
