"""The RAM report: reliability, availability and maintainability of each unit and of them all, over a period."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from assets.forest import Forest
from assets.models.tree import Asset
from common.formatting import figure
from common.frames import Among, to_hours, to_times
from common.ragged import Bools, ratio
from reliability.analysis.assets import analyse_assets
from reliability.analysis.groups import analyse_groups
from reliability.fleet.outages import Day, Outages
from reliability.fleet.period import Period, load_period
from reliability.fleet.selection import Selection
from reliability.history.unread import unread_among_metered
from reliability.models.ram import RamSettings
from reliability.notes import Note
from reliability.stats.repair import availability
from reliability.unknowns import known

EVERYTHING = 0
MILLISECOND = 1 / 3.6e6


@dataclass(frozen=True)
class Line:
    """One unit, or all together. `exposure`, the MTBFs and `use_lost` are in `unit`; other durations are hours."""

    asset: int | None
    code: str
    unit: str
    exposure: float | None
    failures: int
    incidents: int
    laplace_z: float | None
    trend: str
    mtbf: float | None
    mtbf_lower: float | None
    incident_mtbf: float | None
    mttr: float | None
    mwt: float | None
    availability: float | None
    inherent: float | None
    operational: float | None
    out_of_service: float | None
    use_lost: float | None
    operational_by_use: float | None


@dataclass(frozen=True)
class Absence:
    code: str
    kind: str
    start: datetime | None
    end: datetime | None


@dataclass(frozen=True)
class Report:
    """`total` is None if no unit was observed in the period."""

    selection: Selection
    start: datetime | None
    end: datetime | None
    confidence: float
    units_needed: int | None
    total: Line | None
    units: list[Line]
    days: list[Day]
    outlook: list[Day]
    timeline: list[Absence]
    notes: list[str]

    @property
    def days_short(self) -> int | None:
        """Days on which, at some moment, fewer units were available than service needs."""
        if self.units_needed is None:
            return None
        return sum(day.lowest is not None and day.lowest < self.units_needed for day in self.days)

    @property
    def days_too_small(self) -> int:
        """Those of them on which the fleet under observation was itself too small, as while units are joining it."""
        return sum(day.lowest is not None and day.in_fleet < (self.units_needed or 0) for day in self.days)


def ram_report(selection: Selection, now: datetime | None = None) -> Report:
    period = load_period(selection, now)
    settings = RamSettings.objects.filter(asset=selection.asset).first()
    start, end = to_times([period.start, period.end])
    basis = selection, start, end, period.settings.confidence, settings.units_needed if settings else None
    if not len(period.units):
        return Report(*basis, None, [], [], [], [], [])
    forest, outages = period.history.forest, Outages(period)
    results = analyse_assets(period.history, period.settings).set_index("asset", drop=False)
    units = _with_availability(results.loc[forest.ids[period.units]].reset_index(drop=True), outages.hours())
    codes = dict(Asset.objects.filter(Among("pk", units["asset"])).values_list("pk", "code"))
    lines = [_line(row, row["asset"], codes[row["asset"]]) for row in units.to_dict("records")]
    total = _total(period, units)
    absences = [Absence(codes[forest.ids[row]], kind, since, until) for row, kind, since, until in outages.timeline()]
    return Report(
        *basis,
        total=_line(total, None, _("All units")),
        units=sorted(lines, key=lambda line: line.code),
        days=outages.days(),
        outlook=outages.outlook(),
        timeline=sorted(absences, key=lambda each: (each.code, each.start)),
        notes=_notes(period, units, total, outages),
    )


def _with_availability(units: pd.DataFrame, hours: pd.DataFrame) -> pd.DataFrame:
    units = pd.concat([units, hours], axis=1)
    # As for the stored figure: failures of which none has a downtime do not show that the unit was always up.
    units.loc[units["uptime"].isna(), "repairing"] = np.nan
    units.loc[units["uptime"].isna() & ~units["still_down"], "unavailable"] = np.nan
    units["available"] = units["observed"] - units["unavailable"]
    # What the unit would have run at its own pace, had it not been out of service.
    units["use_lost"] = ratio(units["exposure"] * units["out_of_service"], units["observed"] - units["out_of_service"])
    return units.assign(**_shares(units))


def _shares(sums: Any) -> dict[str, np.ndarray]:
    return {
        "inherent": availability(sums["uptime"], sums["repairing"]),
        "operational": availability(sums["available"], sums["unavailable"]),
        "operational_by_use": availability(sums["exposure"], sums["use_lost"]),
    }


def _total(period: Period, units: pd.DataFrame) -> dict[Any, Any]:
    """The selected sites and fleets are hung under one root, and pooled as a recompute pools any group."""
    forest = period.history.forest
    groups = forest.assets[forest.is_group & period.selection.covers(forest)]

    def rooted(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(parent=rows["parent"].where(rows["parent"].isin(groups["id"]), EVERYTHING))

    root = pd.DataFrame({"id": [EVERYTHING], "parent": [-1], "level": ["site"], "component": [-1]})
    tree = Forest(pd.concat([root, rooted(groups[root.columns])]), whole=False)
    # A failure logged on the fleet itself, at the very start of the next period, belongs to that one.
    last = np.fmin(units["window_end"], to_hours(period.selection.end)[0] - MILLISECOND)
    total = analyse_groups(tree, rooted(units).assign(is_top=True, window_end=last), period.settings).iloc[0].to_dict()
    sums = units[["repairing", "available", "unavailable", "out_of_service"]].sum(min_count=1).to_dict()
    if np.isnan(total["uptime"]) and not units["still_down"].any():
        sums["available"] = np.nan
    total |= sums | {"use_lost": np.nan if np.isnan(total["exposure"]) else _use_lost(units[~_unread(units)])}
    return total | {name: share[0] for name, share in _shares(total).items()}


def _unread(units: pd.DataFrame) -> Bools:
    return unread_among_metered(units, np.zeros(len(units)))


def _use_lost(units: pd.DataFrame) -> float:
    """A unit that was out all the time has no pace of its own, and takes that of the others."""
    paced, laid_up = units[units["use_lost"].notna()], units["observed"] <= units["out_of_service"]
    pace = ratio(paced["exposure"].sum(), (paced["observed"] - paced["out_of_service"]).sum())[0]
    return float(paced["use_lost"].sum() + pace * units.loc[laid_up, "out_of_service"].sum())


def _line(row: dict[Any, Any], asset: int | None, code: str) -> Line:
    figures = {field.name: known(row[field.name]) for field in fields(Line)[2:]}
    return Line(asset, code, **figures | {"trend": str(row["trend"])})


def _notes(period: Period, units: pd.DataFrame, total: dict[Any, Any], outages: Outages) -> list[str]:
    def noted(code: Note) -> int:
        return sum(any(note["code"] == code for note in notes) for notes in units["notes"])

    counted = [
        (
            _("Failures with no downtime on record, left out of MTTR and availability: %(count)s."),
            total["failures"] - total["repairs"],
        ),
        (
            _("Failures with no waiting time, taken as all repair in inherent availability: %(count)s."),
            total["repairs"] - total["waits"],
        ),
        (
            _("Failures not yet restored, which keep their units unavailable until they are closed: %(count)s."),
            outages.open_failures,
        ),
        (
            _("Units with no known use in the period, left out of the MTBF: %(count)s. A meter needs two readings."),
            (units["exposure"].isna() | _unread(units)).sum(),
        ),
        (
            _("Units whose own figures are in calendar hours, because their meters are unread: %(count)s."),
            noted(Note.NO_READINGS),
        ),
        (_("Units whose use is partly projected from their last readings: %(count)s."), noted(Note.PROJECTED)),
        (_("Units whose start or end of observation is assumed: %(count)s."), units["assumed_window"].sum()),
        (_("Units counted across an overhaul that restarts their stored statistics: %(count)s."), period.overhauled),
        (
            _("Failures logged on a site or fleet itself, which are only in the total: %(count)s."),
            total["failures"] - units["failures"].sum(),
        ),
    ]
    notes = [text % {"count": figure(int(number))} for text, number in counted if number > 0]
    if not total["unit"]:
        notes.append(_("These units have no common measure of use, so together they have no MTBF. Choose one fleet."))
    return notes
