"""The counted failures of a selection, each with its place in the breakdown and its cost."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Count, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from assets.forest import Forest
from common.formatting import figure
from common.frames import Hours, read_frame
from common.ragged import Ints
from reliability.fleet.selection import Selection
from reliability.models.settings import AnalysisSettings, ComponentPolicy
from workorders.models.failures import COUNTED, Failure
from workorders.models.orders import WorkOrder

Chain = tuple[int, ...]
ATTRIBUTES: dict[str, tuple[str, type]] = {
    "code": ("failure_code", int),
    "mode": ("mode", str),
    "cause": ("cause", str),
    "downtime": ("downtime_hours", float),
}


class CostSource(IntEnum):
    ORDERS = 0
    ENTERED = 1
    GENERAL = 2
    UNKNOWN = 3


@dataclass(frozen=True)
class Failures:
    """`frame["chain"]` numbers one of `chains`: the component types from the system group down to what failed."""

    forest: Forest
    frame: pd.DataFrame
    chains: list[Chain]

    def by_chain(self, values: list[Any], kind: type = int) -> np.ndarray:
        """A value for each chain becomes one for each row."""
        return np.array(values, dtype=kind)[self.frame["chain"].to_numpy()]


def load_failures(selection: Selection, forest: Forest, attributes: Iterable[str] = (), *, costs: bool) -> Failures:
    """A row for each failure, with those of the `ATTRIBUTES`."""
    columns = {name: ATTRIBUTES[name] for name in (*attributes, *(["mode"] if costs else []))}
    found = _placed(selection, forest, _counted(selection), id=("pk", int), time=(Hours("time"), float), **columns)
    if costs:
        found.frame["cost"], found.frame["cost_source"] = _costs(found.frame)
    return found


def tally_failures(selection: Selection, forest: Forest, attributes: Iterable[str]) -> Failures:
    """A row for all the `failures` that are alike in asset, component and attributes, which are far fewer to read.

    `downtime` is the sum over the `timed` ones, whose downtime is known.
    """
    columns = {name: ATTRIBUTES[name] for name in attributes}
    alike = _counted(selection).values("asset", "component", *(field for field, _kind in columns.values()))
    sums = alike.annotate(number=Count("*"), timed=Count("downtime_hours"), hours=Sum("downtime_hours"))
    columns |= {"failures": ("number", int), "timed": ("timed", int), "downtime": ("hours", float)}
    return _placed(selection, forest, sums, **columns)


def _counted(selection: Selection) -> QuerySet[Failure]:
    bounds = {"time__gte": selection.start, "time__lt": selection.end}
    return Failure.objects.filter(COUNTED, **{name: time for name, time in bounds.items() if time})


def _placed(selection: Selection, forest: Forest, rows: QuerySet[Any], **columns: Any) -> Failures:
    frame = forest.read(rows, component=("component", int), **columns)
    frame = frame[selection.covers(forest)[frame["row"]]].reset_index(drop=True)
    frame["chain"], chains = _chains(forest, frame["row"].to_numpy(), frame["component"].to_numpy())
    return Failures(forest, frame, chains)


def _chains(forest: Forest, row: Ints, component: Ints) -> tuple[Ints, list[Chain]]:
    of_asset, chains = _asset_chains(forest)
    # A failure that names no position sits on an asset above them, and any one of them shows the way down.
    unplaced = np.flatnonzero((component >= 0) & (component != forest.assets["component"].to_numpy()[row]))
    below, above = forest.lineage
    wanted = np.isin(above, row[unplaced])
    below, above = below[wanted], above[wanted]
    ways = pd.DataFrame({"row": above, "component": forest.assets["component"].to_numpy()[below], "way": below})
    asked = pd.DataFrame({"row": row[unplaced], "component": component[unplaced]})
    way = asked.merge(ways.drop_duplicates(["row", "component"]), how="left")["way"].fillna(-1).to_numpy(dtype=np.int64)

    chain = of_asset[row]
    chain[unplaced[way >= 0]] = of_asset[way[way >= 0]]
    loose = unplaced[way < 0]
    chain[loose] = _extended(chains, chain[loose], component[loose])
    return chain, chains


def _asset_chains(forest: Forest) -> tuple[Ints, list[Chain]]:
    component = np.where(forest.is_top, -1, forest.assets["component"].to_numpy())
    # The last place is for the parent of a root.
    of_asset = np.zeros(forest.size + 1, dtype=np.int64)
    chains: list[Chain] = [()]
    depth = np.bincount(forest.lineage[0], minlength=forest.size)
    for level in np.unique(depth):
        rows = np.flatnonzero(depth == level)
        of_asset[rows] = of_asset[forest.parent[rows]]
        rows = rows[component[rows] >= 0]
        of_asset[rows] = _extended(chains, of_asset[rows], component[rows])
    return of_asset, chains


def _extended(chains: list[Chain], chain: Ints, component: Ints) -> Ints:
    """Adds each of those chains with that component at its end, and gives the new numbers."""
    width = int(component.max(initial=0)) + 1
    number, pairs = pd.factorize(chain * width + component)
    first = len(chains)
    chains.extend([(*chains[pair // width], pair % width) for pair in pairs.tolist()])
    return first + number


def _costs(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The first known of: its orders' total, what is entered for its mode, for its component, for the organisation."""
    booked = WorkOrder.objects.filter(~Q(state=WorkOrder.State.CANCELLED), failure__isnull=False, total_cost__gte=0)
    orders = read_frame(booked, failure=("failure", int), cost=("total_cost", float))
    from_orders = frame["id"].map(orders.groupby("failure")["cost"].sum()).to_numpy(dtype=float)
    policies = read_frame(
        ComponentPolicy.objects.exclude(cost_failure=None),
        component=("component", int),
        mode=("mode", str),
        cost=("cost_failure", float),
    )
    own = frame[["component", "mode"]].astype({"mode": object}).merge(policies, how="left")["cost"]
    shared = frame["component"].map(policies[policies["mode"] == ""].set_index("component")["cost"])
    entered = own.fillna(shared).to_numpy(dtype=float)
    general = np.full(len(frame), float(AnalysisSettings.current().cost_failure or np.nan))
    choices = [from_orders, entered, general]
    found = [~np.isnan(choice) for choice in choices]
    return np.select(found, choices, np.nan), np.select(found, list(CostSource)[:3], CostSource.UNKNOWN)


def count_sources(sources: pd.Series) -> dict[str, int]:
    return {source.name.lower(): int((sources == source).sum()) for source in CostSource}


def describe_sources(counts: dict[str, int]) -> list[str]:
    texts = {
        "orders": _("Failures costed from their work orders: %(count)s."),
        "entered": _("Failures at the cost entered for their component: %(count)s."),
        "general": _("Failures at the general cost in the analysis settings: %(count)s."),
        "unknown": _("Failures with no cost: %(count)s. Book costs on their orders, or enter one for the component."),
    }
    return [texts[name] % {"count": figure(count)} for name, count in counts.items() if count]
