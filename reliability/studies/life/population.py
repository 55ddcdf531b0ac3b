"""The lives that a study is about, logged and imported, as a frame with one row for each."""

from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.rotables import Movement
from assets.models.tree import GROUP_LEVELS, Asset, ancestor_ids
from common.ragged import Bools
from common.text import fold
from reliability.history import imported
from reliability.history.evidence import lives_of
from reliability.models.results import ComponentResult
from reliability.services.recompute import recompute
from reliability.stats.lives import Lives
from reliability.studies.registry import Json

SUPPLIER = "supplier"
# The times of lives have been through hours as floats.
ROUNDING = timedelta(milliseconds=100)
# What the snapshot keeps. `ancestors` and `fields` serve only the filters, and `unit` the search for rounds.
KEPT = [
    *("position", "code", "imported", "failure", "started_at", "ended_at"),
    *("entry_age", "age", "count", "failed", "running", "mode", "left_out"),
    *("last_ok_age", "round_period", "repaired", "repeat"),
]


def result_for(given: dict[str, Any]) -> ComponentResult:
    """The component's all-modes result, brought up to date, so that the study has every record."""
    recompute()
    component = given["component"]
    units = imported.units_of(component.pk)
    # An unread meter's unit has no result unless imported lives are in it.
    fitted = set(ComponentResult.objects.filter(component=component).values_list("unit", flat=True))
    units = [unit for unit in units if unit in fitted]
    unit = imported.usual_unit(given["unit"], units)
    if not units:
        raise ValidationError(_("%(component)s has no position and no imported life.") % {"component": component})
    if unit not in units:
        raise ValidationError(_("This component ages in %(units)s.") % {"units": ", ".join(units)})
    return ComponentResult.objects.select_related("run").get(component=component, unit=unit, mode="")


def heading(given: dict[str, Any], result: ComponentResult) -> Json:
    return {
        "component": result.component_id,
        "unit": result.unit,
        "modes": given["modes"],
        "confidence": result.run.settings["confidence"],
        "as_of": result.computed_at,
    }


def all_lives(result: ComponentResult, modes: list[str]) -> pd.DataFrame:
    """`failed` is for these modes, or with none for all."""
    rows = [] if imported.leaves_out(result, imported.WITHOUT_LOGGED) else _logged(result)
    rows += [] if imported.leaves_out(result, imported.WITHOUT_IMPORTED) else _imported(result)
    frame = pd.DataFrame(rows, columns=[*KEPT, "ancestors", "fields", "unit"], dtype=object)
    if wanted := set(map(fold, modes)):
        frame["failed"] = [
            failed and fold(mode) in wanted for failed, mode in zip(frame["failed"], frame["mode"], strict=True)
        ]
    return frame


def chosen(lives: pd.DataFrame, given: dict[str, Any], prefix: str = "") -> Bools:
    """A life that lacks what a filter asks about, as an imported one lacks dates, does not pass it."""
    passes = np.ones(len(lives), dtype=bool)
    if within := given[f"{prefix}within"]:
        passes &= np.array([within.pk in ancestors for ancestors in lives["ancestors"]], dtype=bool)
    start, end = given[f"{prefix}fitted_from"], given[f"{prefix}fitted_until"]
    if start or end:
        passes &= np.array([_fitted_in(time, start, end) for time in lives["started_at"]], dtype=bool)
    for name, value in ((SUPPLIER, given[f"{prefix}supplier"]), (given[f"{prefix}field"], given[f"{prefix}value"])):
        if value:
            passes &= _has_value(lives, name, value)
    return passes


def snapshot(lives: pd.DataFrame) -> Json:
    return {name: lives[name].tolist() for name in KEPT}


def sample_of(columns: Json) -> Lives:
    """The lives of a snapshot that count."""
    kept = np.array([not why for why in columns["left_out"]], dtype=bool)
    age, failed, entry, count = (
        np.array(columns[name], dtype=float)[kept] for name in ("age", "failed", "entry_age", "count")
    )
    last_ok = np.array(columns.get("last_ok_age", [None] * len(kept)), dtype=float)[kept]
    return Lives.of(age, failed, entry=entry, count=count, last_ok=last_ok).settled()


def _logged(result: ComponentResult) -> list[list[Any]]:
    positions = list(Asset.objects.filter(component=result.component_id).values_list("pk", "code", "path"))
    custom = dict(Asset.objects.exclude(custom={}).values_list("pk", "custom"))
    groups = set(Asset.objects.filter(level__in=GROUP_LEVELS).values_list("pk", flat=True))
    places = {}
    for pk, code, path in positions:
        line = [*ancestor_ids(path), pk]
        fields = {fold(name): value for each in line for name, value in custom.get(each, {}).items()}
        places[pk] = code, line, fields, next((each for each in line if each not in groups), pk)
    rows, stints = [], _stints(result.component_id)
    for life in lives_of(result):
        code, line, fields, unit = places[life.position_id]
        own, began = stints.get(life.position_id, []), (life.started_at or result.computed_at) + ROUNDING
        if supplier := next((name for start, end, name in own if start <= began < end), ""):
            fields = {**fields, SUPPLIER: supplier}
        times, ages = [life.started_at, life.ended_at], [life.entry_age, life.age, 1]
        ending = [
            life.failed,
            life.running,
            life.mode,
            life.left_out,
            life.last_ok_age,
            None,
            life.repaired,
            life.repeat,
        ]
        rows.append([life.position_id, code, None, life.failure_id, *times, *ages, *ending, line, fields, unit])
    return rows


def _stints(component: int) -> dict[int, list[tuple[Any, Any, str]]]:
    """By position: from when to when a rotable was in it, and that part's supplier."""
    movements = Movement.objects.filter(rotable__component=component, voided_at=None)
    found: dict[Any, list[tuple[Any, Any, str]]] = defaultdict(list)
    until: dict[int, datetime] = {}
    latest_first = movements.order_by("-time", "-sequence", "-pk")
    for rotable, supplier, action, time, position in latest_first.values_list(
        "rotable", "rotable__supplier", "action", "time", "position"
    ):
        if action == Movement.Action.INSTALL:
            found[position].append((time, until.get(rotable, datetime.max.replace(tzinfo=UTC)), supplier))
        until[rotable] = time
    return found


def _imported(result: ComponentResult) -> list[list[Any]]:
    rows = []
    for life in imported.imported_lives(result):
        ending = [life.failed, False, life.mode, _("The life has no length.") if life.age == life.entry_age else ""]
        fields = {fold(name): value for name, value in life.covariates.items()}
        ages, unusual = [life.entry_age, life.age, life.count], [life.last_ok_age, None, False, False]
        rows.append([None, "", life.pk, None, None, None, *ages, *ending, *unusual, [], fields, None])
    return rows


def _fitted_in(time: Any, start: date | None, end: date | None) -> bool:
    return time is not None and (start or date.min) <= timezone.localdate(time) <= (end or date.max)


def _has_value(lives: pd.DataFrame, name: str, wanted: str) -> Bools:
    values = [_text(fields.get(fold(name))) for fields in lives["fields"]]
    found = np.array([fold(value) == fold(wanted) for value in values], dtype=bool)
    if not found.any():
        known = ", ".join(sorted(set(values) - {""})[:20]) or _("none")
        message = _("No life has “%(wanted)s” as its %(name)s. The values on record: %(known)s.")
        raise ValidationError(message % {"wanted": wanted, "name": name, "known": known})
    return found


def _text(value: Any) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
