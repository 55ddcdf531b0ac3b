"""Keeps the calendar hours that stand in for an unread meter apart from the use that other meters measure."""

import numpy as np
import pandas as pd
from django.db.models import Q
from numpy.typing import ArrayLike

from common.ragged import Bools, Ints
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.results import AssetResult, ComponentResult
from reliability.notes import Note
from workorders.clocks import CALENDAR_UNIT, AssetClocks


def unread_among_metered(assets: pd.DataFrame, group: ArrayLike) -> Bools:
    """Mark the assets whose meter is unread while another asset of the same `group` has readings.

    `assets` has the results' `unread_meter` and `metered`. The marked ones are left out of their group's figures.
    """
    group = np.asarray(group)
    return (assets["unread_meter"] != "").to_numpy() & np.isin(group, group[assets["metered"].to_numpy(bool)])


def unread_among_running_hours(positions: pd.DataFrame) -> Bools:
    """Mark the positions on an unread meter whose calendar hours would be pooled with running hours.

    Those are other positions' in the same `population` or, beside an hour meter, imported lives and adopted models.
    """
    marked = unread_among_metered(positions, positions["population"])
    if (in_hours := (positions["unread_meter"] == CALENDAR_UNIT).to_numpy()).any():
        hours = Q(unit="") | Q(unit__iexact=CALENDAR_UNIT)
        for given in (ImportedLife.objects.filter(voided_at=None), AdoptedModel.objects.all()):
            components = list(given.filter(hours).order_by().values_list("component", flat=True).distinct())
            marked = marked | (in_hours & positions["component"].isin(components).to_numpy())
    return marked


def stands_in_for_meters(result: AssetResult | ComponentResult) -> bool:
    """Whether the result's hours are calendar hours that stand in for unread meters."""
    return any(note["code"] in (Note.NO_READINGS, Note.UNREAD_METERS) for note in result.notes)


def leaves_out_unread(result: ComponentResult) -> bool:
    """Whether the result is in running hours, so that its positions on unread meters are no part of it."""
    return any(note["code"] == Note.UNMEASURED_LIVES for note in result.notes)


def comparable(clocks: AssetClocks, rows: Ints) -> Ints:
    """Return these rows of the forest, less those with an unread meter if any of the others has readings."""
    return rows[~clocks.falls_back[rows]] if (clocks.meter[rows] >= 0).any() else rows
