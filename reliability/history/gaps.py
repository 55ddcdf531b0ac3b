"""The gaps between failures, each with what was known when it began."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from assets.clocks.exposure import CALENDAR
from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, Level
from common.ragged import Floats, Ints, is_last, join, order_by
from reliability.history.lives import Event, LeftOut, find_lives, unpack
from reliability.history.subjects import Subjects
from reliability.models.settings import AnalysisSettings
from tenants.services.custom import fields_of
from workorders.models.failures import Failure

ASSET_FIELD, FAILURE_FIELD = "asset.", "failure."
MOST_SYSTEMS = 10


def find_gaps(subjects: Subjects) -> tuple[pd.DataFrame, int]:
    """The gaps, and how many were left out for having no length or no known start.

    A gap has its `row`, `started_at`, `entry`, `length` and `failed`, the ids of the failures that it began `after`
    and was ended by (`failure`), and their systems. For a position with nothing inside, the gaps are its lives.
    """
    forest, new_at_start = subjects.history.forest, AnalysisSettings.current().new_at_start
    are_parts = (forest.assets["component"].to_numpy()[subjects.rows] >= 0).all()
    leaves = are_parts and not np.isin(forest.parent, subjects.rows).any()
    gaps = (_lives if leaves else _between_failures)(subjects, new_at_start)
    follows = (gaps["row"] == gaps["row"].shift()).to_numpy()
    gaps["after"] = np.where(follows, gaps["failure"].shift(fill_value=-1), -1)
    if not leaves:
        systems = _systems(subjects)
        gaps["system"], gaps["last_system"] = gaps["failure"].map(systems), gaps["after"].map(systems)
    kept = gaps.pop("usable") & (gaps["length"] > 0)
    real = (gaps["failure"] >= 0) | (gaps["length"] != 0)
    return gaps[kept].assign(failed=gaps["failure"] >= 0).reset_index(drop=True), int((real & ~kept).sum())


def _lives(subjects: Subjects, new_at_start: bool) -> pd.DataFrame:
    packed = find_lives(subjects.history, new_at_start).packed
    subject, lives = unpack(packed[row] for row in subjects.rows)
    return pd.DataFrame(
        {
            "row": subjects.rows[subject],
            **{name: lives[name] for name in ("started_at", "entry", "length")},
            "failure": np.where(lives["ending"] == Event.FAILURE, lives["failure"], -1),
            "usable": lives["left_out"] == LeftOut.NO,
        }
    )


def _between_failures(subjects: Subjects, new_at_start: bool) -> pd.DataFrame:
    """Before the first failure on record, and after an unobserved period, the time since the last one is unknown."""
    history, rows = subjects.history, subjects.rows
    windows, unwatched = history.windows, history.unobserved
    failures = subjects.failures(windows.restart)
    subject, period = join(history.clocks.clock[rows], unwatched.clock, history.forest.size)
    start, end = windows.restart[rows], windows.end[rows]
    inside = (unwatched.end[period] > start[subject]) & (unwatched.start[period] < end[subject])
    as_new = (windows.new_at_start | (windows.restart > windows.start) | new_at_start)[rows]

    def events(row: Ints, time: Floats, known: Any, failure: Any = -1) -> pd.DataFrame:
        return pd.DataFrame({"row": row, "started_at": time, "usable": known, "ended": failure})

    found = pd.concat(
        [
            events(rows, start, as_new),
            events(rows[failures["subject"]], failures["time"].to_numpy(), True, failures["id"].to_numpy()),
            events(rows[subject[inside]], np.maximum(unwatched.start[period], start[subject])[inside], False),
            events(rows, end, False),
        ]
    )
    found = found.iloc[order_by(found["row"].to_numpy(), found["started_at"].to_numpy())]
    row, time, ended = found["row"].to_numpy(), found["started_at"].to_numpy(), found.pop("ended").to_numpy()
    first = np.flatnonzero(~is_last(row))
    length = history.use(row[first], time[first], time[first + 1])
    return found.iloc[first].assign(entry=0.0, length=length, failure=ended[first + 1]).reset_index(drop=True)


def _systems(subjects: Subjects) -> pd.Series:
    """By failure: what lies directly below the subject on the way to the failed asset."""
    forest, failures = subjects.history.forest, subjects.history.failures
    system = forest.nearest(np.isin(forest.parent, subjects.rows))[failures["row"]]
    component = np.where(system >= 0, forest.assets["component"].to_numpy()[system], failures["component"])
    codes = pd.Series(component).map(dict(ComponentType.objects.values_list("pk", "code"))).astype(object)
    names = pd.Series(np.where(system >= 0, _column(subjects, "name")[system], _("(not named)")), dtype=object)
    return codes.fillna(names).set_axis(failures["id"])


def covariates_of(subjects: Subjects, gaps: pd.DataFrame, names: Sequence[str]) -> dict[str, Any]:
    """One value a gap for each name. Nothing comes from the failure that ends the gap, which would give it away."""
    forest, rows = subjects.history.forest, gaps["row"].to_numpy()
    none = _("(none)")

    def nearest(values: np.ndarray) -> np.ndarray:
        return np.append(values, np.array([None]))[forest.nearest(~pd.isna(values))][rows]

    def named(values: Any) -> list[str]:
        return [value if isinstance(value, str) and value else none for value in values]

    found: dict[str, Any] = {}
    for name in names:
        if name == "age":
            found[name] = _age(subjects, rows, gaps["started_at"].to_numpy())
        elif name == "model":
            found[name] = named(nearest(_column(subjects, "model__code")))
        elif name == "site":
            is_site = (forest.assets["level"] == Level.SITE).to_numpy()
            found[name] = named(nearest(np.where(is_site, _column(subjects, "code"), np.array(None))))
        elif name == "position":
            found[name] = named(_column(subjects, "position")[rows])
        elif name == "last_system":
            last = gaps.get("last_system", pd.Series(None, index=gaps.index, dtype=object))
            rare = last.notna() & ~last.isin(last.value_counts().index[:MOST_SYSTEMS])
            found[name] = named(last.mask(rare, _("(other)")))
        elif name.startswith(ASSET_FIELD):
            own = _custom(Asset, name.removeprefix(ASSET_FIELD))
            found[name] = nearest(np.array([own.get(pk) for pk in forest.ids.tolist()], dtype=object))
        else:
            own = _custom(Failure, name.removeprefix(FAILURE_FIELD))
            found[name] = [own.get(pk) for pk in gaps["after"].tolist()]
    return found


def _age(subjects: Subjects, rows: Ints, time: Floats) -> Floats:
    """Of the unit: its meter, or its hours since it entered service or else since observation began."""
    history, forest = subjects.history, subjects.history.forest
    unit = forest.nearest(forest.is_unit)[rows]
    start = history.windows.start[unit]
    age = np.nan_to_num(start - forest.inherit(forest.assets["in_service_from"])[unit]) + history.use(rows, start, time)
    meter = history.clocks.meter[rows]
    metered = meter != CALENDAR
    age[metered] = history.clocks.meters.use_at(meter[metered], time[metered])
    return age


def _column(subjects: Subjects, field: str) -> np.ndarray:
    forest = subjects.history.forest
    found = forest.read(Asset.objects.all(), "pk", value=(field, str))
    values = np.full(forest.size, None, dtype=object)
    values[found["row"]] = found["value"]
    return values


def _custom(model: type[Asset] | type[Failure], key: str) -> dict[int, Any]:
    """A date counts in years."""
    is_date = any(field.key == key and field.type == field.Type.DATE for field in fields_of(model))
    found: dict[int, Any] = {}
    for pk, custom in model.objects.filter(custom__has_key=key).values_list("pk", "custom"):
        value = custom.get(key)
        if isinstance(value, bool):
            found[pk] = _("Yes") if value else _("No")
        elif value not in (None, ""):
            found[pk] = 1 + date.fromisoformat(value).toordinal() / 365.2425 if is_date else value
    return found
