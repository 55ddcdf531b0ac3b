"""Reasons, assumptions and warnings in plain sentences, in the reader's language."""

from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy
from django_stubs_ext import StrOrPromise

from common.formatting import figure, percent
from common.intervals import interval_words
from common.validation import moment
from reliability.models.results import Advice, AssetResult, ComponentResult, Recompute, Result
from reliability.notes import CAUSES, Note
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
        "The failure rate changes over time more than the fitted life explains. Find out why before setting an "
        "interval."
    ),
    Reason.EARLY_FAILURES: _("New parts fail more often than old ones, so changing them by age would add failures."),
    Reason.NO_WEAR_OUT: _("The lives do not show wear-out, so changing parts by age is not known to prevent failures."),
    Reason.SAVING_UNSURE: _("The part may wear out, but no interval is yet sure enough to save anything."),
    Reason.BEST_AGE_UNSEEN: _(
        "The part wears out, but a change would pay only at ages that too few parts have reached."
    ),
    Reason.RENEWAL_PAYS: _(
        "Its failures are mostly repaired, and come faster as it ages. Renewing it every %(interval)s costs least."
    ),
    Reason.LENGTHEN_STEP: _(
        "The plan changes parts too soon. Nothing is known of much older ones, so go to %(interval)s as a next step."
    ),
    Reason.PLAN_STANDS: _("The present plan stands: no other interval is sure enough to cost less than %(interval)s."),
    Reason.PLAN_UNPROVEN: _("The plan is not shown to pay, but too little is known of older parts to change it."),
    Reason.PLAN_USELESS: _("The plan costs more than running to failure, and enough parts have grown old to show it."),
    Reason.OUTLAST_PLAN: _(
        "Many parts seem to have stayed in far longer than the replacement plan allows. There is no advice until a "
        "planner says whether the changes were made."
    ),
    Reason.CHANGES_UNRECORDED: _(
        "The plan's changes were made but are not on record, so the parts' ages are unknown. Import them to get advice."
    ),
    Reason.MERGED_POSITIONS: _(
        "Several like parts seem to be logged as one position: the first failure comes late, and the rest at random. "
        "Give each part its own position to get advice."
    ),
    Reason.GROUPS_DIFFER: _(
        "The part's life or plan differs between sites, fleets or models, so each has its own advice."
    ),
    Reason.WITH_THE_PART: _("This mode wears out. A change renews every mode, so it takes the whole part's interval."),
    Reason.OUTWEIGHED: _(
        "This mode wears out, but with the part's other failures a change by age is not shown to pay."
    ),
    Reason.FAILURE_NOT_DEARER: _("The part wears out, but a failure costs no more than a planned change."),
    Reason.NO_PREVENTIVE_COST: _("The part wears out, but an interval needs the cost of a planned change."),
    Reason.SAVING_TOO_SMALL: _("The part wears out, but changing it by age would save less than 2 percent."),
    Reason.FOUND_BY_INSPECTION: _("Changing the part by age does not pay, and inspection finds this fault in time."),
    Reason.COST_OPTIMUM: _("The part wears out, and changing it every %(interval)s costs least."),
    Reason.RELIABILITY_TARGET: _(
        "The part wears out, and changing it every %(interval)s meets the reliability target."
    ),
}
ASSUMES_NO_CHANGES = _("This assumes that no planned changes are missing from the records.")
_BLIND_TO_CHANGES = frozenset(REASONS) - {Reason.ADOPTED_NO_WEAR_OUT, Reason.FAILURE_NOT_DEARER}

NOTES: dict[str, StrOrPromise] = {
    Note.START_IN_SERVICE: _("Observation is taken to begin when it entered service, on %(start)s."),
    Note.START_FIRST_READING: _("Observation is taken to begin at the first meter reading, on %(start)s."),
    Note.START_FIRST_RECORD: _(
        "Observation is taken to begin on the day of the organisation's first record, %(start)s."
    ),
    Note.START_OWN_RECORD: _("Observation is taken to begin on the day of this unit's own first record, %(start)s."),
    Note.START_FIRST_FAILURE: _(
        "Planned changes are on record from long before any failure, so observation is taken to begin on the day of "
        "the organisation's first failure, %(start)s."
    ),
    Note.START_OVERHAUL: _("The figures count from the overhaul that ended on %(start)s."),
    Note.END_NOW: _("Observation has no end date, so it runs to %(end)s."),
    Note.END_NEWEST_RECORD: _(
        "Nothing has been recorded for over 90 days, so observation is taken to end at the newest record, %(end)s."
    ),
    Note.END_OWN_RECORD: _("Observation is taken to end at this unit's own last record, %(end)s."),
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
        "%(count)s failure names no position. The advice takes it as one of the unit's parts, whose ages are then "
        "unknown. The Weibull fit leaves it out, which makes the lives look longer than they are.",
        "%(count)s failures name no position. The advice takes each as one of the unit's parts, whose ages are then "
        "unknown. The Weibull fit leaves them out, which makes the lives look longer than they are.",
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
    Note.FIRST_LIVES: ngettext_lazy(
        "%(count)s part's age was unknown when observation began or resumed. The advice allows for that; the Weibull "
        "fit leaves its life out.",
        "%(count)s parts' ages were unknown when observation began or resumed. The advice allows for that; the Weibull "
        "fit leaves their lives out.",
        "count",
    ),
    Note.REPEATS: ngettext_lazy(
        "%(count)s failure came within days of the one before. The advice counts it as rework, not as a new life.",
        "%(count)s failures came within days of the one before. The advice counts them as rework, not as new lives.",
        "count",
    ),
    Note.REPAIRS: _(
        "Failures that were repaired (%(count)s of %(failures)s) are taken to leave the part as old as it was."
    ),
    Note.ROUNDS: _(
        "Failure dates fall on inspection rounds, about every %(days)s days. The advice takes each failure to have "
        "come since the round before, and does not take the regular dates for wear-out."
    ),
    Note.BETWEEN_TIMES: ngettext_lazy(
        "%(count)s failure is known only to lie between two times, and is fitted so.",
        "%(count)s failures are known only to lie between two times, and are fitted so.",
        "count",
    ),
    Note.OUTLAST_PLAN: _("Of the %(due)s lives that reached the plan's age, %(count)s went on far beyond it."),
    Note.CUT_AT_PLAN: _(
        "Of the %(due)s lives that reached the plan's age, %(count)s went on far beyond it. Their changes may be "
        "missing from the records, so no life counts past the plan's age."
    ),
    Note.BAD_UNITS: _(
        "This part lasts only about %(share)s as long in these units as in the others: %(units)s. They are left out "
        "of the advice and its saving. Look for the cause there."
    ),
    Note.PART_REPLACED: _("The part is to be changed by age for its other modes, which renews this one too."),
    Note.FORMER_ADVICE: _(
        "Its plan of %(interval)s was stopped or lengthened on earlier advice, which the records do not support."
    ),
    Note.TREND_BY_CHANCE: _("Its failure rate has a trend, but among this many types of part that may be chance."),
    Note.CAUSE_SHORTER_SINCE: _(
        "Since about %(day)s its lives are %(share)s of what they were. Look for a change of supplier, duty or "
        "fitting then."
    ),
    Note.CAUSE_LONGER_SINCE: _(
        "Since about %(day)s its lives are %(times)s times what they were. Look for a change of supplier or duty "
        "then, or for planned changes or failures that are no longer recorded."
    ),
    Note.RISE_FROM_WEAR: _("The rise comes from parts that are known to wear out, and that have advice of their own."),
    Note.CAUSE_PART: _("Most of the rise is in %(part)s."),
    Note.CAUSE_MODE: _("Most of the change is in the failure mode “%(mode)s”."),
    Note.CAUSE_NOT_RENEWED: _(
        "Failures come faster with each one, as when a part is repaired and not replaced. If so, record that on them."
    ),
    Note.CAUSE_SPARES: _("Spare parts last %(share)s as long as the original ones. Look at their source and fitting."),
    Note.STRAY_DATE: _(
        "%(record)s is dated %(start)s, far from the other records or in the future. Check its year. It moves no "
        "other unit's period of observation."
    ),
    Note.SILENT_STRETCH: _(
        "Nothing was recorded from %(start)s to %(end)s. If records were not kept then, mark the period as "
        "unobserved, or it counts as time without failure."
    ),
}
RECORDS: dict[str, StrOrPromise] = {
    "workorder": _("Work order #%(number)s"),
    "failure": _("A failure of %(asset)s"),
    "movement": _("A movement of %(part)s"),
    "renewal": _("A planned replacement of %(asset)s"),
    "reading": _("A reading of %(asset)s"),
}


def reason(result: Result) -> str:
    """Why the result has its advice."""
    text = str(REASONS.get(result.reason_code, "")) % {"interval": age_words(result, result.interval)}
    if result.advice == Advice.RUN_TO_FAILURE and result.reason_code in _BLIND_TO_CHANGES:
        return f"{text} {ASSUMES_NO_CHANGES}"
    causes = (
        [note for note in result.notes if note["code"] in (*CAUSES, Note.BAD_UNITS)]
        if result.advice == Advice.INVESTIGATE
        else []
    )
    return " ".join([text, *(NOTES[note["code"]] % _figures(result, note) for note in causes)])


def age_words(result: Result, age: float | None) -> str:
    """An age on the result's clock, as a planner would write it."""
    by_calendar = result.by_calendar if isinstance(result, ComponentResult) else not getattr(result, "metered", True)
    return interval_words(age, result.unit, by_calendar)


def notes(subject: Result | Recompute) -> list[str]:
    return [NOTES[note["code"]] % _figures(subject, note) for note in subject.notes if note["code"] in NOTES]


def _figures(subject: Result | Recompute, note: dict[str, Any]) -> dict[str, Any]:
    figures = {name: moment(datetime.fromisoformat(note[name])) for name in ("start", "end") if name in note}
    if isinstance(subject, AssetResult) and subject.window_start and subject.window_end:
        figures = {"start": moment(subject.window_start), "end": moment(subject.window_end)}
        figures["use"] = figure(note.get("use"), subject.unit)
    if "share" in note:
        figures |= {"share": percent(note["share"], 0), "times": figure(note["share"], digits=2)}
    if "start" in note:
        figures["day"] = date_format(timezone.localdate(datetime.fromisoformat(note["start"])))
    if note["code"] == Note.BAD_UNITS:
        figures["units"] = ", ".join(note["units"])
    if isinstance(subject, ComponentResult) and "interval" in note:
        figures["interval"] = age_words(subject, note["interval"])
    if note["code"] == Note.STRAY_DATE:
        figures["record"] = RECORDS[note["kind"]] % dict.fromkeys(("number", "asset", "part"), note["name"])
    if "expected" in note:
        figures["expected"] = figure(note["expected"])
    return {**note, **figures}
