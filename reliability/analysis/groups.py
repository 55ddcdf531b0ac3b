"""The figures of sites and fleets, pooled from those of their units."""

import numpy as np
import pandas as pd

from assets.forest import Forest
from common.ragged import Ints, count, ints, join, largest, ratio, smallest, total
from reliability.history.records import read_failures
from reliability.history.unread import unread_among_metered
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note, Notes
from reliability.stats.codes import Reason, Trend
from reliability.stats.false_discovery import discoveries
from reliability.stats.laplace import Laplace, fleet_laplace, two_sided_p
from reliability.stats.mtbf import mtbf
from reliability.stats.repair import availability
from reliability.stats.unit_advice import advise_units
from workorders.clocks import CALENDAR_UNIT

_SUMS = ["failures", "incidents", "repairs", "waits", "repair_hours", "waiting_hours"]


def analyse_groups(groups: Forest, units: pd.DataFrame, settings: AnalysisSettings) -> pd.DataFrame:
    """`units` are the results of every unit in the organisation."""
    size = groups.size
    units = units[units["is_top"]].sort_values("asset")
    group, members = _under(groups, groups.rows(units["parent"]), units)
    members = members.assign(
        repair_hours=members["mttr"] * members["repairs"], waiting_hours=members["mwt"] * members["waits"]
    )
    start = smallest(group, members["window_start"].to_numpy(), size)
    end = largest(group, members["window_end"].to_numpy(), size)

    def pooled(values: pd.Series) -> np.ndarray:
        return total(group, values.fillna(0), size)

    own = _own_failures(groups, start, end, settings)
    sums = {name: pooled(members[name]) + own[name].to_numpy() for name in _SUMS}
    unread = unread_among_metered(members, group)
    members.loc[unread, "exposure"] = np.nan
    measured = members["exposure"].notna()
    labels = members["unit"].mask(unread).groupby(group)
    mixed = labels.nunique().reindex(range(size), fill_value=0).to_numpy() > 1
    exposure = np.where(~mixed & (pooled(measured) > 0), pooled(members["exposure"]), np.nan)
    # A unit whose use is unknown must not add failures to a rate to which it adds no exposure.
    rated = {name: ints(sums[name] - pooled(members[name] * ~measured)) for name in ("failures", "incidents")}
    average = mtbf(exposure, rated["failures"], settings.confidence)

    usable = measured.to_numpy() & ~mixed[group]
    parts = (members[name].to_numpy()[usable] for name in ("failures", "laplace_excess", "laplace_variance"))
    test = fleet_laplace(group[usable], Laplace(*parts), size)
    trend, advice = test.trend(settings.alpha), advise_units(exposure, test, None, settings.alpha)
    reason = np.where(
        (advice.reason == Reason.NO_FAILURES) & (sums["failures"] > 0), Reason.TOO_FEW_FAILURES, advice.reason
    )

    notes = Notes(size)
    notes.count(Note.ASSUMED_WINDOWS, pooled(members["assumed_window"]))
    notes.count(Note.UNITS_WITHOUT_EXPOSURE, pooled(~measured))
    notes.count(Note.UNREAD_METERS, pooled(measured & (members["unread_meter"] != "")))
    notes.count(Note.UNKNOWN_DOWNTIME, sums["failures"] - sums["repairs"])
    uptime, downtime = pooled(members["uptime"]), pooled(members["downtime"])
    uptime[(sums["failures"] > 0) & (sums["repairs"] == 0)] = np.nan
    return pd.DataFrame(
        {
            "asset": groups.ids,
            "unit": np.where(mixed, "", labels.first().reindex(range(size)).fillna(CALENDAR_UNIT)),
            "window_start": start,
            "window_end": end,
            "exposure": exposure,
            **{name: ints(sums[name]) for name in ("failures", "incidents", "repairs", "waits")},
            "repeats": ints(pooled(members["repeats"])),
            "mtbf": average.value,
            "mtbf_lower": average.lower,
            "current_mtbf": np.where(trend == Trend.CONSTANT, average.value, np.nan),
            "incident_mtbf": ratio(exposure, rated["incidents"]),
            "laplace_z": test.z,
            "trend": trend,
            "mttr": ratio(sums["repair_hours"], sums["repairs"]),
            "mwt": ratio(sums["waiting_hours"], sums["waits"]),
            "uptime": uptime,
            "downtime": np.where(np.isnan(uptime), np.nan, downtime),
            "availability": availability(uptime, downtime),
            "advice": advice.advice,
            "reason_code": np.where(mixed, Reason.MIXED_UNITS, reason),
            "notes": pd.Series(notes.lists, dtype=object),
        }
    )


def find_alerts(units: pd.DataFrame, settings: AnalysisSettings) -> pd.Series:
    """The units whose rising trend stands once false discoveries among all units are controlled."""
    z = units["laplace_z"].to_numpy()
    return units.loc[discoveries(two_sided_p(z), settings.alpha) & (z > 0), "asset"]


def _under(groups: Forest, rows: Ints, records: pd.DataFrame) -> tuple[Ints, pd.DataFrame]:
    """Each record once for its group and once for every group above that."""
    below, above = groups.lineage
    record, link = join(rows[rows >= 0], below, groups.size)
    return above[link], records[rows >= 0].iloc[record].reset_index(drop=True)


def _own_failures(groups: Forest, start: np.ndarray, end: np.ndarray, settings: AnalysisSettings) -> pd.DataFrame:
    """Those logged on a site or fleet itself. They count, but have no place on any unit's clock for the trend."""
    failures = read_failures(groups, settings.incident_delay)
    group, failures = _under(groups, failures["row"].to_numpy(), failures)
    counted = failures["counted"] & ~(failures["time"] < start[group]) & ~(failures["time"] > end[group])
    group, failures = group[counted], failures[counted]
    parts = {
        "incidents": failures["incident"],
        "repairs": failures["downtime"].notna(),
        "waits": failures["waiting"].notna(),
        "repair_hours": failures["downtime"].fillna(0),
        "waiting_hours": failures["waiting"].fillna(0),
    }
    sums = {name: total(group, values, groups.size) for name, values in parts.items()}
    return pd.DataFrame({"failures": count(group, groups.size), **sums})
