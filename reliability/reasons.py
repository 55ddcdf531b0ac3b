"""Reasons, assumptions and warnings in plain sentences, in the reader's language."""

from datetime import datetime
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy
from django_stubs_ext import StrOrPromise

from common.formatting import figure
from common.validation import moment
from reliability.models.results import AssetResult, Recompute, Result
from reliability.notes import Note
from reliability.stats.codes import Reason

REASONS: dict[str, StrOrPromise] = {
    Reason.NO_EXPOSURE: _("No use or time in service was observed, so there is no failure rate."),
    Reason.NO_READINGS: _("The meter needs two readings before its use, and so a failure rate, can be known."),
    Reason.MIXED_UNITS: _("Its units are measured on different kinds of meter, so their use cannot be added up."),
    Reason.NO_FAILURES: _("No failure was counted in the window, so MTBF has only a lower bound."),
    Reason.TOO_FEW_FAILURES: _("A trend needs at least 4 failures spread over a known use."),
    Reason.CONSTANT_RATE: _(
        "The failure rate shows no trend, so an overhaul by age would not pay. Single parts may still wear out."
    ),
    Reason.DECREASING_RATE: _(
        "The failure rate is falling, so an overhaul by age would not pay. Single parts may still wear out."
    ),
    Reason.INCREASING_RATE: _(
        "The failure rate is rising: look for the cause. With the costs of an overhaul and of a failure, a unit gets "
        "an overhaul interval."
    ),
    Reason.OVERHAUL_PAYS: _("The failure rate is rising, and an overhaul every %(interval)s costs least."),
    Reason.NO_LIVES: _("No part of this type has a life of known age yet."),
    Reason.NO_FAILED_LIVES: _("No part of this type has failed at a known age, so its life cannot be estimated."),
    Reason.TOO_FEW_FAILED_LIVES: _("Advice needs at least 5 parts of this type that failed at a known age."),
    Reason.INVALID_AGES: _("Some ages are negative or missing, so the life cannot be estimated."),
    Reason.ALL_LIVES_EQUAL: _("All lives are equally long, so their spread cannot be estimated."),
    Reason.FAILURES_AT_LONGEST_LIFE: _(
        "Parts have failed only at the longest age seen, so the spread of lives cannot be estimated."
    ),
    Reason.FAILURES_IN_ONE_INTERVAL: _(
        "The failures are known only to lie between two ages, and all could have come at one age that no part is known "
        "to have outlived. So the spread of lives cannot be estimated."
    ),
    Reason.NO_FINITE_ESTIMATE: _("No distribution of this kind with finite parameters fits these lives best."),
    Reason.NO_CONVERGENCE: _("The search for the best parameters did not settle, so there is no estimate."),
    Reason.TOO_FEW_FOR_MODEL: _("There are too few failures at different ages for a model with this many parameters."),
    Reason.LOCATION_AT_FIRST_FAILURE: _(
        "The failure-free age runs into the first failure, where the fit improves without limit, so it has no estimate."
    ),
    Reason.LOCATION_AT_ZERO: _("The lives show no failure-free age, so this is the Weibull with 2 parameters."),
    Reason.HEAVY_TIES: _(
        "So many failures share an age that one population would shrink onto that age. The ages may be rounded, or "
        "those of inspections."
    ),
    Reason.MIXTURE_COLLAPSED: _("The mixture collapses onto one Weibull: the lives do not show a second population."),
    Reason.NO_RANK_REGRESSION: _("A mixture is no straight line on any paper, so it needs maximum likelihood."),
    Reason.RANKS_NEED_EXACT_AGES: _(
        "Rank regression needs the age of every failure, and some are known only to lie between two ages. Run the "
        "study by maximum likelihood."
    ),
    Reason.ADOPTED_OPTIMUM: _("By the adopted life model, changing the part every %(interval)s costs least."),
    Reason.ADOPTED_NO_WEAR_OUT: _(
        "By the adopted life model the part does not wear out, so a change by age gains nothing."
    ),
    Reason.UNEXPLAINED_TREND: _(
        "The failure rate changes over time more than the fitted life explains. Look for mixed types of part, or a "
        "change of supplier or of use, before setting an interval."
    ),
    Reason.EARLY_FAILURES: _("New parts fail more often than old ones, so changing them by age would add failures."),
    Reason.NO_WEAR_OUT: _("The lives do not show wear-out, so changing parts by age is not known to prevent failures."),
    Reason.FAILURE_NOT_DEARER: _("The part wears out, but a failure costs no more than a planned change."),
    Reason.NO_PREVENTIVE_COST: _("The part wears out, but an interval needs the cost of a planned change."),
    Reason.SAVING_TOO_SMALL: _("The part wears out, but changing it by age would save less than 2 percent."),
    Reason.FOUND_BY_INSPECTION: _("Changing the part by age does not pay, and inspection finds this fault in time."),
    Reason.COST_OPTIMUM: _("The part wears out, and changing it every %(interval)s costs least."),
    Reason.RELIABILITY_TARGET: _(
        "The part wears out, and changing it every %(interval)s meets the reliability target."
    ),
}

NOTES: dict[str, StrOrPromise] = {
    Note.START_IN_SERVICE: _("Observation is taken to begin when it entered service, on %(start)s."),
    Note.START_FIRST_READING: _("Observation is taken to begin at the first meter reading, on %(start)s."),
    Note.START_FIRST_RECORD: _(
        "Observation is taken to begin on the day of the organisation's first record, %(start)s."
    ),
    Note.START_OVERHAUL: _("The figures count from the overhaul that ended on %(start)s."),
    Note.END_NOW: _("Observation has no end date, so it runs to %(end)s."),
    Note.END_NEWEST_RECORD: _(
        "Nothing has been recorded for over 90 days, so observation is taken to end at the newest record, %(end)s."
    ),
    Note.END_RETIRED: _("Observation ends when it was retired, on %(end)s."),
    Note.NO_READINGS: _(
        "Its meter has no readings, or only one, so these figures are in calendar hours. They return to the meter "
        "once it has two."
    ),
    Note.UNREAD_METERS: ngettext_lazy(
        "%(count)s asset is counted in calendar hours, because its meter has fewer than two readings.",
        "%(count)s assets are counted in calendar hours, because their meters have fewer than two readings.",
        "count",
    ),
    Note.PROJECTED: _("The last %(use)s are projected from recent use, beyond the last reading."),
    Note.OUTSIDE_WINDOW: ngettext_lazy(
        "%(count)s failure lies outside the observed time and is not counted.",
        "%(count)s failures lie outside the observed time and are not counted.",
        "count",
    ),
    Note.UNKNOWN_DOWNTIME: ngettext_lazy(
        "%(count)s failure is still open or has no downtime, and is left out of MTTR and availability.",
        "%(count)s failures are still open or have no downtime, and are left out of MTTR and availability.",
        "count",
    ),
    Note.UNITS_WITHOUT_EXPOSURE: ngettext_lazy(
        "%(count)s unit has no known use, and is left out of MTBF and trend.",
        "%(count)s units have no known use, and are left out of MTBF and trend.",
        "count",
    ),
    Note.ASSUMED_WINDOWS: ngettext_lazy(
        "The start or end of observation is assumed for %(count)s unit.",
        "The start or end of observation is assumed for %(count)s units.",
        "count",
    ),
    Note.NEW_AT_START: _("Parts are taken to have been new when observation began."),
    Note.UNKNOWN_AGE: ngettext_lazy(
        "%(count)s life is left out because the part's age was unknown when observation began or resumed.",
        "%(count)s lives are left out because the parts' ages were unknown when observation began or resumed.",
        "count",
    ),
    Note.ZERO_LIVES: ngettext_lazy(
        "%(count)s life of no length is set aside; its failure may be logged twice.",
        "%(count)s lives of no length are set aside; their failures may be logged twice.",
        "count",
    ),
    Note.EXCLUDED_LIVES: ngettext_lazy(
        "%(count)s life was excluded by a planner.", "%(count)s lives were excluded by a planner.", "count"
    ),
    Note.UNMEASURED_LIVES: ngettext_lazy(
        "%(count)s life is left out because its meter has too few readings.",
        "%(count)s lives are left out because their meters have too few readings.",
        "count",
    ),
    Note.UNPLACED_FAILURES: ngettext_lazy(
        "%(count)s failure names no position and so ends no life, which makes the lives look longer than they are.",
        "%(count)s failures name no position and so end no life, which makes the lives look longer than they are.",
        "count",
    ),
    Note.PESSIMISTIC: _(
        "This part is on record only in units where it has failed. If other units have it too, the estimate is "
        "pessimistic: add their positions."
    ),
    Note.MIXED_CLOCKS: _("Some of these positions count running hours and others calendar hours."),
    Note.TREND_EXPLAINED: _("The failure rate across positions has a trend, but the fitted life explains it."),
    Note.COST_RATIO_ASSUMED: _("Only one cost is known: a failure is assumed to cost five planned changes."),
    Note.COSTS_UNKNOWN: _("No cost is known: a failure is assumed to cost five planned changes."),
    Note.MODE_COSTS: _("The interval weighs each failure mode by its own cost."),
    Note.IMPORTED_LIVES: ngettext_lazy(
        "%(count)s life comes from an imported table. It has no dates, and so no part in the test of trend.",
        "%(count)s lives come from imported tables. They have no dates, and so no part in the test of trend.",
        "count",
    ),
    Note.IMPORTED_UNIT_ASSUMED: _(
        "Imported ages that name no unit of measure are taken to be in that of the positions."
    ),
    Note.IMPORTED_REPEAT_LOG: _(
        "The imported lives are left out: their failures repeat logged ones, so the same parts would count twice."
    ),
    Note.LOG_REPEATS_IMPORTED: _(
        "The logged lives are left out of the fit: their failures are in the imported table, which has more."
    ),
    Note.LOGGED_ONLY: _("A planner has chosen to leave the imported lives out."),
    Note.IMPORTED_ONLY: _("A planner has chosen to fit the imported lives alone."),
    Note.ADOPTED: _("The advice rests on an adopted life model (%(source)s), not on the Weibull fit of the records."),
    Note.ADOPTED_MODES: _("The advice weighs the life models adopted for single modes with the other modes' failures."),
    Note.ADOPTED_CONTRADICTED: _(
        "The records contradict the adopted model: it expects %(expected)s failures in these lives, and there were "
        "%(failures)s."
    ),
    Note.TARGET_WITHOUT_BOUNDS: _(
        "The model has no confidence bounds, so the reliability target is met with no margin."
    ),
    Note.PLANS_DIFFER: _(
        "Replacement plans differ between positions (%(planned)s of %(positions)s have one). The saving sets each "
        "position against its own plan."
    ),
    Note.SILENT_STRETCH: _(
        "Nothing was recorded from %(start)s to %(end)s. If records were not kept then, mark the period as "
        "unobserved, or it counts as time without failure."
    ),
}


def reason(result: Result) -> str:
    """Why the result has its advice."""
    return str(REASONS.get(result.reason_code, "")) % {"interval": figure(result.interval, result.unit)}


def notes(subject: Result | Recompute) -> list[str]:
    return [NOTES[note["code"]] % _figures(subject, note) for note in subject.notes if note["code"] in NOTES]


def _figures(subject: Result | Recompute, note: dict[str, Any]) -> dict[str, Any]:
    figures = {name: moment(datetime.fromisoformat(note[name])) for name in ("start", "end") if name in note}
    if isinstance(subject, AssetResult) and subject.window_start and subject.window_end:
        figures = {"start": moment(subject.window_start), "end": moment(subject.window_end)}
        figures["use"] = figure(note.get("use"), subject.unit)
    if "expected" in note:
        figures["expected"] = figure(note["expected"])
    return {**note, **figures}
