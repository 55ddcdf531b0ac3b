"""Queries the rows of a file whose year may be mistyped. They are imported, since only the user can tell."""

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from common.frames import to_times
from common.ragged import Floats
from common.stray_dates import odd_spreads, stray_hours, whole_years
from common.validation import moment
from imports.rows import Rows
from imports.wording import spans

_MOST_NAMED = 10
_NAMING_FIELDS = ("number", "reference", "serial", "asset", "location")


def query_dates(rows: Rows) -> list[str]:
    """Return a note for each imported row with a date far from the rest of its column, or from the row's others."""
    names, imported = [name for name in rows.found.kind.dates if name in rows.values], rows.pending()
    if not names or not len(imported):
        return []
    hours = np.array(
        [(rows.values[name][imported] - np.datetime64(0, "us")) / np.timedelta64(1, "h") for name in names]
    )
    labels = [rows.found.columns[name].label for name in names]
    doubts: dict[int, str] = {}
    for label, column in zip(labels, hours, strict=True):
        apart = stray_hours(column)
        for row in np.flatnonzero(apart).tolist():
            doubts.setdefault(row, _far_from_others(label, column[row], apart[row]))
    spreads = np.where((~np.isnan(hours)).sum(axis=0) > 1, np.fmax.reduce(hours) - np.fmin.reduce(hours), np.nan)
    for row in np.flatnonzero(odd_spreads(spreads)).tolist():
        doubts.setdefault(row, _contradiction(labels, hours[:, row]))
    note = _("Check the year in row %(row)s (%(record)s): %(doubt)s A wrong year distorts MTBF and the parts' lives.")
    notes = [
        note % {"row": rows.number(imported[row]), "record": _record(rows, imported[row]), "doubt": doubts[row]}
        for row in sorted(doubts)[:_MOST_NAMED]
    ]
    if more := [rows.number(imported[row]) for row in sorted(doubts)[_MOST_NAMED:]]:
        notes.append(_("Check the years in these rows too: %(rows)s.") % {"rows": spans(more)})
    return notes


def _record(rows: Rows, at: int) -> str:
    return ", ".join(cell for name in _NAMING_FIELDS if name in rows.values and (cell := rows.values[name][at]))


def _shown(hours: float) -> str:
    [time] = to_times([hours])
    return moment(time) if time else ""


def _far_from_others(label: str, hours: float, apart: float) -> str:
    years = whole_years(apart)
    doubt = ngettext(
        "“%(column)s” is %(time)s, about %(years)s year from the other rows.",
        "“%(column)s” is %(time)s, about %(years)s years from the other rows.",
        years,
    )
    return doubt % {"column": label, "time": _shown(hours), "years": years}


def _contradiction(labels: list[str], hours: Floats) -> str:
    first, last = np.nanargmin(hours), np.nanargmax(hours)
    names = {"column": labels[first], "time": _shown(hours[first]), "other": labels[last], "later": _shown(hours[last])}
    return _("“%(column)s” is %(time)s, but “%(other)s” is %(later)s.") % names
