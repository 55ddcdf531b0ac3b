"""The units in which the stored results say that parts fail far sooner than elsewhere."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from reliability.models.results import Advice, ComponentResult
from reliability.notes import Note
from reliability.stats.false_discovery import discoveries

# One false discovery can name several units, so few are let through.
FALSE_SHARE = 0.01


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
