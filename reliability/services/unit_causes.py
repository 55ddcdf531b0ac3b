"""What the stored results say of why a unit needs looking into."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from common.frames import Among, read_frame
from reliability.models.results import Advice, AssetResult, ComponentResult
from reliability.notes import Note
from reliability.stats.false_discovery import discoveries

# A cause is named if it holds this share of the rise.
MOST = 0.5
# One false discovery can name several units, so few are let through.
FALSE_SHARE = 0.01
# What is left of a rise without the worn parts may be chance up to this z, since the unit was picked out among many.
BY_CHANCE = 3.3


def bad_units(results: Sequence[ComponentResult]) -> dict[str, list[str]]:
    """By unit code, the component types whose lives are far shorter there, once false discoveries are controlled."""
    parts = [result for result in results if not result.mode]
    none: dict[str, Any] = {"chance": 1}
    notes = [next((note for note in part.notes if note["code"] == Note.BAD_UNITS), none) for part in parts]
    found = defaultdict(list)
    for row in np.flatnonzero(discoveries([note["chance"] for note in notes], FALSE_SHARE)).tolist():
        # A part that is to be investigated names them itself.
        for code in notes[row]["units"] if parts[row].advice != Advice.INVESTIGATE else []:
            found[code].append(parts[row].component.code)
    return {code: sorted(types) for code, types in found.items()}


def causes_of_rise(alerts: Sequence[AssetResult]) -> dict[int, dict[str, Any]]:
    """By unit id: whether `worn_parts` explain the rise, or else the `rising_part` that holds most of it.

    Laplace's excess adds up over the failures, so each part's share of a unit's is its own.
    """
    positions = AssetResult.objects.filter(
        Among("top", [each.asset_id for each in alerts]), laplace_excess__isnull=False
    )
    parts = read_frame(
        positions.filter(asset__component__isnull=False, asset__children=None),
        top=("top", int),
        code=("asset__component__code", str),
        advice=("advice", str),
        excess=("laplace_excess", float),
        variance=("laplace_variance", float),
    )
    by_type = parts.groupby(["top", "code"])["excess"].sum().sort_values().reset_index()
    largest = by_type.drop_duplicates("top", keep="last").set_index("top").to_dict("index")
    worn = parts[parts["advice"] == Advice.REPLACE].groupby("top")[["excess", "variance"]].sum().to_dict("index")
    found: dict[int, dict[str, Any]] = {}
    for each in alerts:
        most = MOST * (each.laplace_excess or np.inf)
        if each.asset_id in worn and _is_explained(each, **worn[each.asset_id]):
            found[each.asset_id] = {"worn_parts": True}
        elif each.asset_id in largest and largest[each.asset_id]["excess"] >= most:
            found[each.asset_id] = {"rising_part": largest[each.asset_id]["code"]}
    return found


def _is_explained(unit: AssetResult, excess: float, variance: float) -> bool:
    left, spread = (unit.laplace_excess or 0) - excess, max((unit.laplace_variance or 0) - variance, 0) ** 0.5
    return excess > 0 and left <= max(BY_CHANCE * spread, 0.01 * excess)
