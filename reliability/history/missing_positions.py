"""Component types that are on record only in the units where they have failed."""

import pandas as pd

from assets.models.catalogue import BreakdownItem
from common.frames import read_frame
from common.ragged import Bools, Ints, count, ints
from reliability.history.lives import Event
from reliability.history.populations import Populations


def only_where_failed(populations: Populations, units: pd.DataFrame) -> tuple[Bools, Ints]:
    """Whether the positions look made by the failures that name them, and how many like units have none.

    Like units are those of the same model or, with no model, under the same parent.
    """
    tops = units[units["is_top"]].set_index("asset")
    family = tops["model"].where(tops["model"] >= 0, -2 - tops["parent"])
    failed = count(populations.position[populations.lives["ending"] == Event.FAILURE], len(populations.positions)) > 0
    holders = populations.positions.assign(failed=failed).groupby(["component", "top"])["failed"].any().reset_index()
    holders["family"] = holders["top"].map(family)
    families = holders.drop_duplicates(["component", "family"])
    like = families["family"].map(family.value_counts()).groupby(families["component"]).sum()
    by_component = holders.groupby("component")["failed"]
    component = populations.table["component"]
    listed = read_frame(populations.only(BreakdownItem.objects.all()), component=("component", int))["component"]
    suspect = component.map(by_component.all()).eq(True) & ~component.isin(listed)
    return suspect.to_numpy(), ints(component.map(like - by_component.size()).fillna(0).clip(lower=0))
