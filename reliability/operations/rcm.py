"""An asset model's worksheet, set against the failures of its units."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assets.forest import load_forest
from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from common.frames import Hours
from common.text import fold
from reliability.models.rcm import RcmLine
from reliability.observed import Observed
from reliability.operations.chains import Row
from workorders.models.failures import COUNTED, Failure

# In failures for each unit and year, the lower limits of the occurrence ranks 2 to 5.
OCCURRENCE_LIMITS = (0.01, 0.1, 1, 10)


@dataclass(frozen=True)
class Worksheet:
    """`untreated` has the modes on record that no line names, or whose lines have nothing in force."""

    units: int
    unit_years: float | None
    failures: int
    lines: list[Row]
    untreated: list[Row]


def worksheet(model: AssetModel) -> Worksheet:
    assets = Asset.objects.filter(model=model).order_by("pk").only("path")
    units = list(assets.annotate(start=Hours("result__window_start"), end=Hours("result__window_end")))
    windows = Observed(units, [unit.start for unit in units], [unit.end for unit in units])
    years = float(np.nansum(windows.years)) or None
    lines = list(model.rcm_lines.select_related("component", "plan"))
    parents = dict(model.items.values_list("component", "parent__component"))
    observed = _observed(units, windows)
    components = ComponentType.objects.in_bulk(observed["component"].unique().tolist())
    counts: dict[int, list[int]] = defaultdict(lambda: [0, 0])
    untreated = []
    for group in observed.itertuples():
        own = _lines_for(lines, parents, group.component, group.mode)
        for line in own:
            counts[line.pk][0] += group.failures
            counts[line.pk][1] += group.in_window
        if all(gaps := [_gap(line) for line in own]):
            component = components.get(group.component)
            untreated.append(
                {
                    "component": component.code if component else None,
                    "component_name": component.name if component else None,
                    "mode": group.mode or None,
                    "failures": group.failures,
                    "rate": group.in_window / years if years else None,
                    "line": own[0].pk if own else None,
                    "gap": gaps[0] if own else _("It is not on the worksheet."),
                }
            )
    rows = [_row(line, counts[line.pk][0], counts[line.pk][1], years) for line in lines]
    rows.sort(key=lambda row: (-(row["criticality"] or 0), -row["severity"]))
    untreated.sort(key=lambda row: -row["failures"])
    return Worksheet(len(units), years, int(observed["failures"].sum()), rows, untreated)


def _observed(units: Sequence[Asset], windows: Observed) -> Any:
    """The counted failures by component and mode: all of them, and those inside their unit's window."""
    forest, ids = load_forest((unit.pk, unit.path) for unit in units), [unit.pk for unit in units]
    counted = Failure.objects.filter(COUNTED)
    failures = forest.read(counted, component=("component", int), mode=("mode", str), time=(Hours("time"), float))
    holder = forest.nearest(np.isin(forest.ids, ids))[failures["row"]]
    failures, unit = failures[holder >= 0], np.searchsorted(ids, forest.ids[holder[holder >= 0]])
    failures = failures.assign(in_window=windows.covers(unit, failures["time"].to_numpy()))
    groups = failures.groupby(["component", "mode"], as_index=False)
    return groups.agg(failures=("time", "size"), in_window=("in_window", "sum"))


def _lines_for(lines: list[RcmLine], parents: dict[int, Any], component: int, mode: str) -> list[RcmLine]:
    """The lines that name the mode, on the nearest component up the breakdown; else those that take other modes."""
    upwards: list[int | None] = [component if component >= 0 else None]
    while (last := upwards[-1]) is not None:
        upwards.append(parents.get(last))
    naming = [line for line in lines if fold(line.mode) == fold(mode)]
    for candidates in (naming, [line for line in lines if line.takes_other_modes]):
        for level in upwards:
            if found := [line for line in candidates if line.component_id == level]:
                return found
    return []


def _gap(line: RcmLine) -> str | None:
    if not line.task:
        return _("No task is chosen.")
    if line.is_scheduled and line.plan is None:
        return _("The task has no plan.")
    return _("The task's plan is paused.") if line.plan and not line.plan.is_active else None


def _row(line: RcmLine, failures: int, in_window: int, years: float | None) -> Row:
    rate = in_window / years if years else None
    occurrence = 1 + bisect_right(OCCURRENCE_LIMITS, rate) if rate else line.expected_occurrence
    texts = ("function", "functional_failure", "mode", "effect", "consequence", "severity", "task", "task_description")
    return {
        "id": line.pk,
        "component": line.component.code if line.component else None,
        **{name: getattr(line, name) for name in texts},
        "failures": failures,
        "rate": rate,
        "occurrence": occurrence,
        "criticality": occurrence and occurrence * line.severity,
        "plan": line.plan.code if line.plan else None,
        "plan_id": line.plan_id,
        "gap": _gap(line),
    }
