"""What hurts most: the failures of a selection, added up by one of their attributes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.frames import read_frame
from common.ragged import Ints
from common.text import fold
from reliability.fleet.failures import Failures, count_sources, load_failures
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


def matching_failures(question: Question) -> Failures:
    """With a `value` for the measure, and the `depth` in each chain at which the question's components end."""
    with_causes = bool(question.by == By.CAUSE or question.cause or Blank.CAUSE in question.blank)
    selection = question.selection
    found = load_failures(
        selection, selection.load_forest(), costs=question.measure == Measure.COST, causes=with_causes
    )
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
        own = found.forest.ids == selection.asset.pk if selection.asset else found.forest.is_group
        keep &= own[frame["row"]]
    value = 1.0 if question.measure == Measure.COUNT else frame[str(question.measure)]
    return replace(found, frame=frame.assign(value=value)[keep].reset_index(drop=True))


def failure_ids(question: Question) -> Ints:
    """The costliest by the measure first, then the newest."""
    frame = matching_failures(question).frame
    return frame.sort_values(["value", "time", "id"], ascending=False)["id"].to_numpy()


def rank(question: Question) -> Ranking:
    found = matching_failures(question)
    frame = found.frame
    key, deeper = _categories(question, found)
    groups = frame.assign(deeper=deeper).groupby(key)
    sums = groups.agg(failures=("id", "size"), measured=("value", "count"), deeper=("deeper", "any"))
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
    return Ranking(bars, len(frame), known(frame["value"].sum(min_count=1)), int(frame["value"].isna().sum()), sources)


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
    frame, forest, asset = found.frame, found.forest, question.selection.asset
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
    children = forest.assets["parent"].to_numpy() == (asset.pk if asset else -1)
    row = forest.nearest(forest.is_unit if question.by == By.UNIT else children)[frame["row"]]
    if asset and question.by == By.UNIT:
        row = np.where(question.selection.covers(forest)[row], row, -1)
    return np.append(forest.ids, -1)[row], (row >= 0) & (row != frame["row"].to_numpy())


def _names(question: Question, frame: pd.DataFrame, key: np.ndarray) -> Mapping[Any, tuple[str, str]]:
    attribute = _attribute(question.by)
    if attribute in ("mode", "cause"):
        texts = frame[attribute].groupby(key).min()
        return {each: ("", text.strip()) for each, text in texts.items() if each}
    model: Any = {"component": ComponentType, "asset": Asset, "code": FailureCode}[attribute]
    ids = pd.unique(key).tolist()
    batches = (model.objects.filter(pk__in=ids[first : first + 10_000]) for first in range(0, len(ids), 10_000))
    frames = (read_frame(rows, id=("pk", int), code=("code", str), name=("name", str)) for rows in batches)
    return {pk: (code, name) for each in frames for pk, code, name in each.itertuples(index=False)}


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
