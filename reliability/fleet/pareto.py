"""What hurts most: the failures of a selection, added up by one of their attributes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.forest import Forest
from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.frames import Among
from common.ragged import Ints
from common.text import fold
from reliability.fleet.failures import Failures, count_sources, load_failures, tally_failures
from reliability.fleet.selection import Selection
from reliability.stats.pareto import pareto
from reliability.unknowns import known
from workorders.models.failures import FailureCode


class Measure(models.TextChoices):
    COUNT = "count", _("Failures")
    DOWNTIME = "downtime", _("Downtime (h)")
    COST = "cost", _("Cost")


class By(models.TextChoices):
    BREAKDOWN = "breakdown", _("Breakdown, next level")
    LEVEL_2 = "level2", _("Breakdown, two levels down")
    LEVEL_3 = "level3", _("Breakdown, three levels down")
    COMPONENT = "component", _("Component that failed")
    UNIT = "unit", _("Unit")
    ASSET = "asset", _("Asset tree, next level")
    CODE = "code", _("Failure code")
    MODE = "mode", _("Failure mode")
    CAUSE = "cause", _("Cause")


class Blank(models.TextChoices):
    """What the failures of a bar with no name of its own leave unsaid."""

    COMPONENT = "component", _("No further component named")
    ASSET = "asset", _("On the asset itself")
    CODE = "code", _("No code")
    MODE = "mode", _("No mode")
    CAUSE = "cause", _("No cause")


STEPS_DOWN: dict[str, int] = {By.BREAKDOWN: 1, By.LEVEL_2: 2, By.LEVEL_3: 3, By.COMPONENT: 1000}


@dataclass(frozen=True)
class Question:
    """A failure must lie within every one of `components`, and have nothing for each of `blank`."""

    selection: Selection = field(default_factory=Selection)
    by: str = By.BREAKDOWN
    measure: str = Measure.COUNT
    components: tuple[ComponentType, ...] = ()
    code: FailureCode | None = None
    mode: str = ""
    cause: str = ""
    blank: tuple[str, ...] = ()

    @property
    def query(self) -> dict[str, Any]:
        given = {
            "by": self.by,
            "measure": self.measure,
            "component": [each.code for each in self.components],
            "code": self.code and self.code.code,
            "mode": self.mode,
            "cause": self.cause,
            "blank": list(self.blank),
        }
        return {name: value for name, value in {**self.selection.query, **given}.items() if value}


@dataclass(frozen=True)
class Bar:
    """`query` narrows the question to this bar's failures; `goes_deeper` if they split further the same way."""

    code: str
    name: str
    failures: int
    value: float | None
    unknown: int
    share: float | None
    cumulative: float | None
    query: dict[str, Any]
    goes_deeper: bool

    @property
    def label(self) -> str:
        return f"{self.code} · {self.name}" if self.code and self.code != self.name else self.name


@dataclass(frozen=True)
class Ranking:
    """`unknown` failures lack the measure. `cost_sources` is empty unless that is cost."""

    bars: list[Bar]
    failures: int
    total: float | None
    unknown: int
    cost_sources: dict[str, int]


def _load(question: Question, *, singly: bool) -> Failures:
    """Each row has its number of `failures`, how many of them are `measured`, and the `value` of those."""
    selection, measure = question.selection, question.measure
    forest = selection.load_forest()
    asked = [
        name for name in ("code", "mode", "cause") if getattr(question, name) or name in (question.by, *question.blank)
    ]
    if singly or measure == Measure.COST:
        timed = ["downtime"] if measure == Measure.DOWNTIME else []
        found = load_failures(selection, forest, [*asked, *timed], costs=measure == Measure.COST)
        frame = found.frame.assign(failures=1, value=1.0 if measure == Measure.COUNT else found.frame[str(measure)])
        return replace(found, frame=frame.assign(measured=frame["value"].notna()))
    found = tally_failures(selection, forest, asked)
    value, measured = ("failures", "failures") if measure == Measure.COUNT else ("downtime", "timed")
    return replace(
        found, frame=found.frame.assign(value=found.frame[value].astype(float), measured=found.frame[measured])
    )


def _matching(question: Question, *, singly: bool) -> Failures:
    found = _load(question, singly=singly)
    frame, within = found.frame, {each.pk for each in question.components}
    keep = found.by_chain([within <= set(chain) for chain in found.chains], bool)
    if question.code:
        keep &= frame["code"].to_numpy() == question.code.pk
    for name, text in (("mode", question.mode), ("cause", question.cause)):
        if text or name in question.blank:
            keep &= _spellings(frame[name]) == _folded(text)
    if Blank.CODE in question.blank:
        keep &= frame["code"].to_numpy() < 0
    if Blank.COMPONENT in question.blank:
        keep &= found.by_chain([not _below(chain, within) for chain in found.chains], bool)
    if Blank.ASSET in question.blank:
        keep &= _holders(question, found.forest)[frame["row"]] < 0
    return replace(found, frame=frame[keep].reset_index(drop=True))


def failure_ids(question: Question) -> Ints:
    """The costliest by the measure first, then the newest."""
    frame = _matching(question, singly=True).frame
    return frame.sort_values(["value", "time", "id"], ascending=False)["id"].to_numpy()


def rank(question: Question) -> Ranking:
    found = _matching(question, singly=False)
    frame = found.frame
    key, deeper = _categories(question, found)
    groups = frame.assign(deeper=deeper).groupby(key)
    sums = groups.agg(failures=("failures", "sum"), measured=("measured", "sum"), deeper=("deeper", "any"))
    sums["value"] = groups["value"].sum(min_count=1)
    names = _names(question, frame, key)
    sums = sums.loc[sorted(sums.index, key=lambda each: names.get(each, ("", "")))]
    sums = sums.sort_values("failures", ascending=False, kind="stable")
    ranked = pareto(sums["value"].to_numpy(dtype=float))
    sums = sums.iloc[ranked.order].assign(share=ranked.share, cumulative=ranked.cumulative)
    asked = question.query
    bars = [
        Bar(
            *(named := names.get(each) or ("", str(Blank(_attribute(question.by)).label))),
            failures=row["failures"],
            value=known(row["value"]),
            unknown=row["failures"] - row["measured"],
            share=known(row["share"]),
            cumulative=known(row["cumulative"]),
            query=_narrowed(asked, named[0] or named[1] if each in names else "", row["deeper"]),
            goes_deeper=row["deeper"],
        )
        for each, row in sums.to_dict("index").items()
    ]
    sources = count_sources(frame["cost_source"]) if question.measure == Measure.COST else {}
    failures, measured = int(frame["failures"].sum()), int(frame["measured"].sum())
    return Ranking(bars, failures, known(frame["value"].sum(min_count=1)), failures - measured, sources)


def _below(chain: tuple[int, ...], within: set[int]) -> tuple[int, ...]:
    return chain[max((index + 1 for index, each in enumerate(chain) if each in within), default=0) :]


def _folded(text: str) -> str:
    return fold(" ".join(text.split()))


def _spellings(texts: pd.Series) -> np.ndarray:
    number, distinct = pd.factorize(texts)
    return np.array([_folded(text) for text in distinct], dtype=object)[number]


def _attribute(by: str) -> str:
    return "component" if by in STEPS_DOWN else "asset" if by == By.UNIT else str(by)


def _categories(question: Question, found: Failures) -> tuple[np.ndarray, Any]:
    """Each failure's bar, and whether the failure is known in more detail than that."""
    frame, forest = found.frame, found.forest
    if question.by in STEPS_DOWN:
        steps, within = STEPS_DOWN[question.by], {each.pk for each in question.components}
        rests = [_below(chain, within) for chain in found.chains]
        # A failure that is known only down to a higher level has that level's bar.
        key = found.by_chain([rest[:steps][-1] if rest else -1 for rest in rests])
        return key, found.by_chain([len(rest) > steps for rest in rests], bool)
    if question.by == By.CODE:
        return frame["code"].to_numpy(), False
    if question.by in (By.MODE, By.CAUSE):
        return _spellings(frame[str(question.by)]), False
    by_root = question.by == By.ASSET and question.selection.asset is None
    row = (forest.nearest(forest.parent < 0) if by_root else _holders(question, forest))[frame["row"]]
    return np.append(forest.ids, -1)[row], (row >= 0) & (row != frame["row"].to_numpy())


def _holders(question: Question, forest: Forest) -> Ints:
    """For each asset the row of its unit, or of the selection's child that holds it; -1 if the selection has none."""
    asset = question.selection.asset
    if asset and question.by != By.UNIT:
        return forest.nearest(forest.assets["parent"].to_numpy() == asset.pk)
    return forest.nearest(forest.is_unit & question.selection.covers(forest))


def _names(question: Question, frame: pd.DataFrame, key: np.ndarray) -> Mapping[Any, tuple[str, str]]:
    attribute = _attribute(question.by)
    if attribute in ("mode", "cause"):
        texts = frame[attribute].groupby(key).min()
        return {each: ("", text.strip()) for each, text in texts.items() if each}
    wanted = Among("pk", pd.unique(key))
    if attribute == "code":
        return {code.pk: (code.code, code.local_name) for code in FailureCode.objects.filter(wanted)}
    model: Any = Asset if attribute == "asset" else ComponentType
    return {pk: (code, name) for pk, code, name in model.objects.filter(wanted).values_list("pk", "code", "name")}


def _narrowed(asked: dict[str, Any], name: str, deeper: bool) -> dict[str, Any]:
    by, attribute = asked["by"], _attribute(asked["by"])
    blank = asked.get("blank", [])
    if not name:
        return asked | {"blank": list(dict.fromkeys([*blank, attribute]))}
    if attribute == "component":
        within = {"component": [*asked.get("component", []), name], "by": By.BREAKDOWN.value}
        # Without this, a bar of what was logged on an assembly itself would open on all that is inside it too.
        return asked | within | ({} if deeper else {"blank": list(dict.fromkeys([*blank, attribute]))})
    if attribute == "asset":
        asked = asked | {"blank": [each for each in blank if each != attribute]}
    return asked | {attribute: name, "by": By.BREAKDOWN.value if by != By.ASSET else by}
