"""A result's figures as its page shows them: each with its unit and what it means, or why it is unknown."""

from dataclasses import dataclass
from functools import partial

from django.utils.translation import gettext as _

from assets.models.tree import Level
from common.formatting import figure, fixed, money, percent
from reliability import backtests, prices, reasons
from reliability.life_words import p_value
from reliability.models.results import AssetResult, ComponentResult, Trend
from reliability.models.settings import AnalysisSettings
from reliability.services.proposals import costs_are_money
from reliability.stats.codes import Reason


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    explanation: str


def asset_figures(result: AssetResult) -> list[Figure]:
    unit, level = result.unit, {"confidence": _confidence(result)}
    no_exposure = "" if result.exposure else reasons.reason(result)
    no_rate = no_exposure or _("No failure has been counted, so there is only a lower bound.")
    no_trend = no_exposure or _("A trend needs at least 4 failures.")
    no_failure = "" if result.failures else _("No failure has been counted.")
    no_downtime = no_failure or _("No failure has its downtime on record.")

    def measured(label: str, value: float | None, unit: str, meaning: str, why_not: str) -> Figure:
        return Figure(label, figure(value, unit), why_not if value is None else meaning)

    trend = _("Laplace z is %(z)s. Above 0 failures come faster, below 0 slower.") % {"z": fixed(result.laplace_z)}
    if result.trend == Trend.INCREASING and result.asset.level == Level.UNIT and not result.alert:
        trend += " " + _("Among this many units it may be chance, so it raises no suggestion.")
    found = [
        Figure(_("Failures"), figure(result.failures), _("Counted in the window, on this asset and all below it.")),
        measured(_("Exposure"), result.exposure, unit, _("Use while it was observed and in service."), no_exposure),
        measured(_("MTBF"), result.mtbf, unit, _("Mean use between failures: exposure over failures."), no_rate),
        measured(
            _("MTBF, lower bound"),
            result.mtbf_lower,
            unit,
            _("The true MTBF is at least this, with %(confidence)s confidence.") % level,
            no_exposure,
        ),
        Figure(_("Trend"), result.get_trend_display(), no_trend if result.laplace_z is None else trend),
    ]
    if result.trend in (Trend.INCREASING, Trend.DECREASING) and not result.asset.is_group:
        now = _("The MTBF at the end of the window, given the trend.")
        if result.current_mtbf_lower:
            now += " " + _between(result, result.current_mtbf_lower, result.current_mtbf_upper, unit)
        found.append(measured(_("Current MTBF"), result.current_mtbf, unit, now, _("No growth curve could be fitted.")))
    if result.repeats:
        rework = _("Failures within days of the last in the same position: %(share)s of all. Check the repairs.")
        share = {"share": percent(result.repeats / result.failures)}
        found.append(Figure(_("Rework"), figure(result.repeats), rework % share))
    if result.incidents:
        meaning = _("Counting only failures that disrupted service: %(count)s.") % {"count": figure(result.incidents)}
        found.append(measured(_("MTBF of incidents"), result.incident_mtbf, unit, meaning, no_exposure))
    no_waiting = no_failure or _("No failure has its waiting time on record.")
    no_uptime = no_downtime if result.mttr is None else _("The time observed is not known.")
    uptime = no_uptime if result.availability is None else _("Uptime as a share of uptime and downtime.")
    return [
        *found,
        measured(_("MTTR"), result.mttr, "h", _("Mean downtime of a failure, waiting included."), no_downtime),
        measured(_("Mean waiting time"), result.mwt, "h", _("From the failure to the start of repair."), no_waiting),
        Figure(_("Availability"), percent(result.availability), uptime),
    ]


def life_figures(result: ComponentResult) -> list[Figure]:
    found = [
        Figure(_("Failures"), figure(result.failures), _("Lives that ended in this failure.")),
        Figure(_("Suspensions"), figure(result.suspensions), _("Parts still running, or removed for another reason.")),
    ]
    if result.repeats:
        meaning = _("Repeat visits: failures within days of the last in the same position.")
        found.append(Figure(_("Rework"), figure(result.repeats), meaning))
    if result.actual_failures is not None:
        meaning = _("The earlier years forecast %(bounds)s.") % {"bounds": backtests.bounds(result)}
        found.append(Figure(_("Failures in the last year"), figure(result.actual_failures), meaning))
    if result.shape is None:
        why_not = _("The records give no fit of their own.") if result.life_model else reasons.reason(result)
        return [*found, Figure(_("Weibull fit"), figure(None), why_not)]
    shape = _("Above 1 parts wear out; below 1 they fail early.")
    scale = _("The age by which 63 in 100 have failed.")
    if result.shape_lower:
        shape += " " + _between(result, result.shape_lower, result.shape_upper)
        scale += " " + _between(result, result.scale_lower, result.scale_upper, result.unit)
    found += [
        Figure(_("Shape β"), figure(result.shape), shape),
        Figure(_("Scale η"), figure(result.scale, result.unit), scale),
    ]
    if result.wear_out_p is not None:
        value = p_value(result.wear_out_p)
        meaning = _("Of the lives as logged. Under 0.05 shows wear-out, which untidy records can also hide or mimic.")
        found.append(Figure(_("Test of wear-out"), value, meaning))
    if result.laplace_z is not None:
        meaning = _("The trend over all positions. Above 0 failures come faster, below 0 slower.")
        if result.trend_p is not None:
            meaning += " " + _("The test of whether the fit explains it gives p = %(p)s.") % {
                "p": fixed(result.trend_p, 3)
            }
        found.append(Figure(_("Laplace z"), fixed(result.laplace_z), meaning))
    return found


def interval_figures(result: ComponentResult, currency: str) -> list[Figure]:
    found, words = [], partial(reasons.age_words, result)
    if result.interval:
        found.append(Figure(_("Interval"), words(result.interval), _interval_meaning(result)))
        if result.interval_low and result.interval_low != result.interval_high:
            ends = {"low": words(result.interval_low), "high": words(result.interval_high)}
            span = _("%(low)s to %(high)s") % ends
            if result.interval_high is None:
                span = _("%(low)s or more") % {"low": words(result.interval_low)}
            found.append(Figure(_("Within 1% of the lowest cost"), span, _("Any age in this range is about as cheap.")))
        if visit := prices.visit_words(result):
            found.append(Figure(_("With an existing visit"), words(result.visit_interval), visit))
    if result.yearly_saving is not None or (result.cost_rate and result.reason_code != Reason.PLAN_STANDS):
        found.append(_saving(result, currency))
    if result.chance_of_saving is not None:
        meaning = _("That this costs less than what is done now, over every life that the records allow.")
        found.append(Figure(_("Chance of saving"), prices.chance_words(result.chance_of_saving), meaning))
    if result.present_interval:
        found.append(Figure(_("Present plan"), words(result.present_interval), _("The age now planned for.")))
    if costs_are_money(result):
        source = _("Source: %(source)s.") % {"source": result.get_cost_source_display()}
        found.append(Figure(_("Cost of a planned change"), money(result.cost_preventive, currency), source))
        found.append(Figure(_("Cost of a failure"), money(result.cost_failure, currency), source))
    else:
        assumed = _("No cost is entered or booked, so a failure is assumed to cost five planned changes.")
        found.append(Figure(_("Costs"), figure(None), assumed))
    return found


def _interval_meaning(result: ComponentResult) -> str:
    """Calendar hours, taken for running hours, would leave the part in for too long."""
    if not result.by_calendar:
        return _("The age at which to change each part.")
    return _("The age at which to change each part, in calendar time, running or not.")


def _saving(result: ComponentResult, currency: str) -> Figure:
    if result.yearly_saving is None:
        meaning = _("The yearly use is not known.") if costs_are_money(result) else _("Enter the costs to see it.")
    elif result.groups:
        meaning = _("Over all the sites, fleets or models.")
    elif result.present_cost_rate:
        meaning = _("Against the present plan, over all positions.")
    else:
        meaning = _("Against running to failure, over all positions.")
    if result.saving_low is not None and result.saving_high is not None:
        names = {"confidence": _confidence(result), "range": prices.range_words(result.saving_low, result.saving_high)}
        meaning = _("%(confidence)s bounds: %(range)s.") % names + " " + meaning
    return Figure(_("Yearly saving"), money(result.yearly_saving, currency), meaning)


def _between(result: AssetResult | ComponentResult, low: float | None, high: float | None, unit: str = "") -> str:
    names = {"confidence": _confidence(result), "low": figure(low), "high": figure(high, unit)}
    return _("%(confidence)s bounds: %(low)s to %(high)s.") % names


def _confidence(result: AssetResult | ComponentResult) -> str:
    return f"{figure(100 * result.run.settings.get('confidence', AnalysisSettings().confidence))}%"
