"""The figures of units and of everything in them, as repairable systems."""

import numpy as np
import pandas as pd

from assets.clocks.exposure import CALENDAR
from assets.clocks.stops import Stops
from common.frames import to_hours
from common.ragged import Floats, Ints, count, pick, ratio, total
from reliability.history.lives import find_lives
from reliability.history.plans import HOURS_A_YEAR
from reliability.history.records import History, Series
from reliability.models.settings import AnalysisSettings, UnitPolicy
from reliability.notes import Note, Notes
from reliability.stats.codes import Trend
from reliability.stats.crow_amsaa import crow_amsaa, crow_factors
from reliability.stats.laplace import laplace
from reliability.stats.mtbf import mtbf
from reliability.stats.repair import availability, repair_times
from reliability.stats.unit_advice import advise_units


def analyse_assets(history: History, settings: AnalysisSettings) -> pd.DataFrame:
    """One row for each asset but sites and fleets. A position's advice is still to be replaced by its component's."""
    forest, windows, clocks = history.forest, history.windows, history.clocks
    series = history.series()
    row, failure = series.row[series.watched], series.failure[series.watched]
    failures = count(row, forest.size)
    incidents = count(row[history.failures["incident"].to_numpy()[failure]], forest.size)
    exposure = np.where(history.exposure > 0, history.exposure, np.nan)
    metered = clocks.meter != CALENDAR
    in_service = ~(forest.inherit(forest.assets["retired_at"]) <= to_hours(history.span.now))
    use_rate = np.where(in_service, pick(clocks.meters.recent_rate, clocks.meter, missing=1.0), np.nan)
    average = mtbf(exposure, failures, settings.confidence)
    lives = find_lives(history, settings.new_at_start)
    component = forest.assets["component"].to_numpy()
    is_position = (component >= 0) & (forest.assets["level"] != "unit").to_numpy()

    frame = pd.DataFrame(
        {
            "asset": forest.ids,
            "parent": forest.assets["parent"],
            "model": forest.assets["model"],
            "component": component,
            "is_top": forest.is_top,
            "is_unit": forest.is_unit,
            "is_position": is_position,
            "top": forest.ids[forest.nearest(forest.is_top)],
            "unit": clocks.units,
            "metered": metered,
            "unread_meter": clocks.unread_meter,
            "window_start": windows.restart,
            "window_end": windows.end,
            "runs_on": windows.assumed[Note.END_NOW],
            "assumed_window": np.any(
                [windows.assumed[note] for note in windows.assumed if note != Note.END_NOW], axis=0
            ),
            "exposure": exposure,
            "failures": failures,
            "repeats": count(row[history.failures["id"].isin(lives.repeats).to_numpy()[failure]], forest.size),
            "mtbf": average.value,
            "mtbf_lower": average.lower,
            "incidents": incidents,
            "incident_mtbf": ratio(exposure, incidents),
            "use_rate": use_rate,
            "lives": lives.packed,
            **_trend(history, settings, row, series.time[series.watched], use_rate),
            **_repairs(history, series),
        }
    )
    frame["age"] = np.where(is_position, lives.age, np.where(frame["interval"].notna(), exposure, np.nan))

    notes = Notes(forest.size)
    for note, where in windows.assumed.items():
        notes.add(note, where)
    notes.add(Note.NO_READINGS, clocks.falls_back)
    projected = history.use(np.arange(forest.size), pick(clocks.meters.last_time, clocks.meter), windows.end)
    notes.add(Note.PROJECTED, (projected > 0) & (exposure > 0), use=np.fmin(projected, exposure))
    notes.count(Note.OUTSIDE_WINDOW, count(series.row[~series.watched], forest.size))
    notes.count(Note.UNKNOWN_DOWNTIME, failures - frame["repairs"])
    frame["notes"] = pd.Series(notes.lists, dtype=object)
    return frame[~forest.is_group].reset_index(drop=True)


def _trend(
    history: History, settings: AnalysisSettings, row: Ints, time: Floats, use_rate: Floats
) -> dict[str, np.ndarray]:
    exposure = np.where(history.exposure > 0, history.exposure, np.nan)
    at = history.exposure_at(row, time)
    test, growth = laplace(row, at, exposure), crow_amsaa(row, at, exposure)
    trend = test.trend(settings.alpha)
    known, steady = trend != Trend.TOO_FEW_DATA, trend == Trend.CONSTANT
    current = np.where(known & ~steady, growth.current_mtbf, np.nan)
    lower, upper = crow_factors(np.where(known & ~steady, growth.failures, 0), settings.confidence)
    advice = advise_units(exposure, test, growth, settings.alpha, *_overhaul_costs(history))
    saving = (advice.present_cost_rate - advice.cost_rate) * use_rate * HOURS_A_YEAR
    return {
        "laplace_z": test.z,
        "laplace_excess": test.excess,
        "laplace_variance": test.variance,
        "trend": trend,
        "crow_shape": np.where(known, growth.shape, np.nan),
        "crow_rate": np.where(known, growth.intensity, np.nan),
        "current_mtbf": np.where(steady, ratio(exposure, test.failures), current),
        "current_mtbf_lower": current * lower,
        "current_mtbf_upper": current * upper,
        "advice": advice.advice,
        "reason_code": advice.reason,
        "interval": advice.interval,
        "yearly_saving": np.where(saving > 0, saving, np.nan),
    }


def _overhaul_costs(history: History) -> list[Floats]:
    """Costs entered for a site or fleet hold for its units."""
    forest = history.forest
    policies = forest.read(UnitPolicy.objects.all(), overhaul=("cost_overhaul", float), failure=("cost_failure", float))
    costs = []
    for name in ("overhaul", "failure"):
        own = np.full(forest.size, np.nan)
        own[policies["row"]] = policies[name]
        costs.append(np.where(forest.is_unit, forest.inherit(own), own))
    return costs


def _repairs(history: History, series: Series) -> dict[str, np.ndarray]:
    size, clocks, start, end = history.forest.size, history.clocks, history.windows.restart, history.windows.end
    downtime, waiting = (history.failures[name].to_numpy()[series.failure] for name in ("downtime", "waiting"))
    row = series.row[series.watched]
    times = repair_times(row, downtime[series.watched], waiting[series.watched], size)

    # A repair that began before the window still takes its part of it.
    down = (series.watched | (series.time < start[series.row])) & (downtime > 0)
    owner, since = series.row[down], series.time[down]
    outages = Stops.merged(owner, np.maximum(since, start[owner]), np.minimum(since + downtime[down], end[owner]))
    lost = total(outages.clock, outages.end - outages.start, size)
    stops = clocks.stops(clocks.owns_clock, np.ones(size, dtype=bool))
    uptime = stops.running_time(clocks.clock, end) - stops.running_time(clocks.clock, start)
    # Failures of which none has a downtime say nothing of availability, least of all that it was 100%.
    uptime[(count(row, size) > 0) & (times.repairs == 0)] = np.nan
    return {
        "mttr": times.mttr,
        "mwt": times.mwt,
        "repairs": times.repairs,
        "waits": times.waits,
        "uptime": uptime,
        "downtime": np.where(np.isnan(uptime), np.nan, lost),
        "availability": availability(uptime, lost),
    }
