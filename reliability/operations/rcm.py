"""An asset model's worksheet, set against the failures of its units."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset, ancestor_ids
from common.frames import Hours, read_frame
from common.text import fold
from reliability.history.plans import HOURS_A_YEAR
from reliability.models.rcm import RcmLine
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
    units = read_frame(
        Asset.objects.filter(model=model),
        unit=("pk", int),
        start=(Hours("result__window_start"), float),
        end=(Hours("result__window_end"), float),
    )
    years = float((units["end"] - units["start"]).sum()) / HOURS_A_YEAR or None
    lines = list(model.rcm_lines.select_related("component", "plan"))
    parents = dict(model.items.values_list("component", "parent__component"))
    observed = _observed(units)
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


def _observed(units: pd.DataFrame) -> Any:
    """The counted failures by component and mode: all of them, and those inside their unit's window."""
    failures = read_frame(
        Failure.objects.filter(COUNTED),
        asset=("asset", int),
        path=("asset__path", str),
        component=("component", int),
        mode=("mode", str),
        time=(Hours("time"), float),
    )
    own = set(units["unit"])
    unit_of = {
        asset: next((pk for pk in (asset, *reversed(ancestor_ids(path))) if pk in own), -1)
        for asset, path in failures[["asset", "path"]].drop_duplicates().itertuples(index=False)
    }
    failures = failures.assign(unit=failures["asset"].map(unit_of).astype(int)).merge(units)
    failures["in_window"] = failures["time"].between(failures["start"], failures["end"])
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
