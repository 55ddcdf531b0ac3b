"""Imported lives, and how they join a component's logged ones without a part counting twice."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from common.frames import read_frame
from common.ragged import Floats
from common.text import fold
from reliability.models.lives import ImportedLife
from reliability.models.results import AssetResult, ComponentResult
from reliability.models.settings import ComponentPolicy
from reliability.notes import Note
from reliability.stats.lives import Lives

Sources = ComponentPolicy.Sources
WITHOUT_IMPORTED = (Note.IMPORTED_REPEAT_LOG, Note.LOGGED_ONLY)
WITHOUT_LOGGED = (Note.LOG_REPEATS_IMPORTED, Note.IMPORTED_ONLY)
# Two ages are the same if they differ by this share, or by the rounding of a table of whole numbers.
SAME_AGE = 1e-4


def read_imported(lives: QuerySet[ImportedLife]) -> pd.DataFrame:
    return read_frame(
        lives.filter(voided_at=None),
        component=("component", int),
        entry=("entry_age", float),
        last_ok=("last_ok_age", float),
        failed=("failed", bool),
        **{name: (name, str) for name in ("unit", "mode")},
        **{name: (name, float) for name in ("age", "count")},
    )


def as_sample(imported: pd.DataFrame, mode: str | None = None) -> Lives:
    """For one mode, or for all. The mode "" is that of the failures that name none."""
    failed = imported["failed"] if mode is None else imported["failed"] & (imported["mode"] == mode)
    return Lives.of(imported["age"], failed, **{name: imported[name] for name in ("entry", "count", "last_ok")})


def usual_unit(unit: str, known: Sequence[str]) -> str:
    """`known` are the component's units of measure, the commonest first. No unit means that one."""
    return next((each for each in known if each and fold(unit) in ("", fold(each))), unit)


def units_of(component: int) -> list[str]:
    """Return the component's units of measure, the commonest first. An unread meter counts for its own unit."""
    results = ComponentResult.objects.filter(component=component, mode="")
    positions = Counter(dict(results.values_list("unit", "positions")))
    unread = AssetResult.objects.filter(asset__component=component).exclude(unread_meter="")
    for unit, meant in unread.values_list("unit", "unread_meter"):
        positions.update({meant: 1})
        positions.subtract({unit: 1})
    return sorted(positions, key=lambda unit: (-positions[unit], unit))


def exclusion(logged: Lives, imported: Lives, chosen: str) -> Note | None:
    """Why one of the two sources is left out, if one is.

    A table that was once exported from the log repeats its failures exactly, but its running parts have aged since and
    cannot be matched. So where half of the fewer failures match, one whole source gives way: that with fewer failures.
    """
    if chosen != Sources.AUTOMATIC:
        return {Sources.LOGGED: Note.LOGGED_ONLY, Sources.IMPORTED: Note.IMPORTED_ONLY}.get(Sources(chosen))
    own = np.sort(logged.age[logged.failed])
    order = np.argsort(imported.age[imported.failed])
    theirs, counts = imported.age[imported.failed][order], imported.count[imported.failed][order]
    if not (len(own) and len(theirs)) or 2 * _matches(own, theirs, counts) < min(len(own), counts.sum()):
        return None
    return Note.LOG_REPEATS_IMPORTED if counts.sum() > len(own) else Note.IMPORTED_REPEAT_LOG


def _matches(own: Floats, theirs: Floats, counts: Floats) -> int:
    slack = np.maximum(SAME_AGE * theirs, 0.5 if (theirs == np.rint(theirs)).all() else 0)
    matched = used = 0
    starts, ends = np.searchsorted(own, theirs - slack), np.searchsorted(own, theirs + slack, side="right")
    for start, end, count in zip(starts.tolist(), ends.tolist(), counts.tolist(), strict=True):
        start = max(start, used)
        taken = int(np.clip(end - start, 0, count))
        matched, used = matched + taken, start + taken
    return matched


def imported_lives(result: ComponentResult) -> QuerySet[ImportedLife]:
    """Those in the result's unit of measure, whether or not they are in its fit."""
    lives = ImportedLife.objects.filter(component=result.component_id, voided_at=None)
    named = list(lives.order_by().values_list("unit", flat=True).distinct())
    known = units_of(result.component_id) if named else []
    return lives.filter(unit__in=[unit for unit in named if usual_unit(unit, known) == result.unit])


def leaves_out(result: ComponentResult, source: Sequence[Note]) -> bool:
    return any(note["code"] in source for note in result.notes)


def fitted_sample(result: ComponentResult, logged: Lives) -> Lives:
    """The lives behind a stored result's fit, given its logged ones."""
    if leaves_out(result, WITHOUT_IMPORTED):
        return logged
    frame = read_imported(imported_lives(result))
    imported = as_sample(frame.assign(mode=frame["mode"].map(fold)), fold(result.mode) or None).without_empty()
    return imported if leaves_out(result, WITHOUT_LOGGED) else Lives.joined([logged, imported], 1)
