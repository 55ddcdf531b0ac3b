"""A suggestion in plain words: what to do, why, and what accepting it will do."""

from collections.abc import Callable
from datetime import timedelta

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from common.formatting import figure, percent
from reliability import reasons
from reliability.history.unread import stands_in_for_meters
from reliability.models.results import ComponentResult
from reliability.models.suggestions import CAUTIOUS_SINCE, Suggestion
from reliability.stats.codes import Reason
from reliability.stats.component_advice import MIN_FAILURES
from reliability.stats.recurrence import Prediction
from workorders.models.plans import Plan
from workorders.services.intervals import keeps_calendar_limit

Kind = Suggestion.Kind
OUTDATED_AFTER = timedelta(days=90)
MOST_NAMED = 8


def action(suggestion: Suggestion) -> str:
    kind, is_part = suggestion.kind, suggestion.component_id is not None
    if kind == Kind.IMPROVE:
        return str(suggestion.evidence["action"])
    if kind == Kind.REPLACE:
        text = _("Replace each %(subject)s at an age of %(interval)s.")
    elif kind == Kind.OVERHAUL:
        text = _("Overhaul %(subject)s every %(interval)s.")
    elif kind == Kind.CHANGE_INTERVAL and is_part:
        text = _("Replace each %(subject)s at %(interval)s instead of %(present)s.")
    elif kind == Kind.CHANGE_INTERVAL:
        text = _("Overhaul %(subject)s every %(interval)s instead of every %(present)s.")
    elif kind == Kind.STOP_PLAN:
        text = _("Stop replacing each %(subject)s at %(present)s.")
    elif kind == Kind.INSPECT and suggestion.modes:
        text = _("Inspect each %(subject)s regularly for: %(modes)s.")
    elif kind == Kind.INSPECT:
        text = _("Inspect each %(subject)s regularly.")
    elif is_part:
        text = _("Find out why the failure rate of %(subject)s is changing.")
    elif "bad_for" in suggestion.evidence:
        text = _("Find out why parts fail sooner in %(subject)s than in other units.")
    else:
        text = _("Find out why %(subject)s is failing more and more often.")
    subject = str(suggestion.subject)
    if suggestion.scope:
        subject = _("%(part)s in %(place)s") % {"part": subject, "place": suggestion.scope}
    return text % {
        "subject": subject,
        "interval": reasons.age_words(suggestion.result, suggestion.interval),
        "present": reasons.age_words(suggestion.result, suggestion.present_interval),
        "modes": ", ".join(suggestion.modes),
    }


def why(suggestion: Suggestion) -> str:
    if suggestion.kind == Kind.IMPROVE:
        return str(suggestion.evidence["why"])
    if suggestion.kind == Kind.INVESTIGATE and (parts := suggestion.evidence.get("bad_for")):
        listed = ", ".join(parts[:MOST_NAMED]) + ("…" if len(parts) > MOST_NAMED else "")
        return _("These parts have far shorter lives there: %(parts)s. Look at its duty, alignment and upkeep.") % {
            "parts": listed
        }
    if suggestion.kind == Kind.STOP_PLAN and suggestion.method_version < CAUTIOUS_SINCE:
        return _("The plan costs more than running to failure, even at the steepest wear-out that the lives allow.")
    if len(suggestion.modes) > 1:
        return _("Inspection finds these failure modes before they do harm, and a change by age would not pay.")
    result = suggestion.result
    if isinstance(result, ComponentResult) and result.reason_code == Reason.COST_OPTIMUM:
        return _why_it_pays(result)
    return reasons.reason(result)


def _why_it_pays(result: ComponentResult) -> str:
    today = result.present_cost_rate or result.failure_cost_rate
    if not (result.cost_rate and today):
        return reasons.reason(result)
    if result.present_cost_rate:
        text = _("By its %(failures)s failures and the parts that lasted, this costs %(share)s less than the plan.")
    elif result.failures < MIN_FAILURES:
        text = _("It probably wears out, though few have failed, and this costs %(share)s less than letting it fail.")
    else:
        text = _(
            "Its %(failures)s failures show that it wears out, and this costs %(share)s less than letting it fail."
        )
    text %= {"failures": figure(result.failures), "share": percent(1 - result.cost_rate / today, 0)}
    if result.cost_source == ComponentResult.CostSource.ASSUMED:
        text += " " + _("A failure is assumed to cost five planned changes.")
    return text


def overturn(suggestion: Suggestion) -> str:
    """Why accepted advice no longer holds, or nothing while it does."""
    texts: dict[str, str] = {
        Suggestion.Overturn.INTERVAL_MOVED: _("The evidence now calls for another interval: see the open suggestion."),
        Suggestion.Overturn.NOT_SUPPORTED: _(
            "The evidence no longer calls for replacing it by age, and its plan is still raising work."
        ),
        Suggestion.Overturn.UNFOUNDED: _(
            "The records do not support stopping or lengthening that plan, as an earlier method advised. Consider "
            "putting the plan back as it was."
        ),
        Suggestion.Overturn.WEARS_OUT: _("The evidence now calls for replacing it by age: see the open suggestion."),
    }
    return texts.get(suggestion.overturned, "")


def ranged(prediction: Prediction | None, show: Callable[[float], str]) -> str:
    if prediction is None:
        return _("unknown")
    return _("%(expected)s (%(low)s to %(high)s)") % {name: show(value) for name, value in vars(prediction).items()}


def verdict(failures: str, cost: str) -> str:
    """Each is lower than, higher than or within what the old policy predicted, or empty where that is unknown."""
    of_failures = {
        "lower": _("There have been fewer failures than the old policy would have brought."),
        "higher": _("There have been more failures than the old policy would have brought."),
        "within": _("No difference shows yet: the old policy could have brought this many failures too."),
    }
    of_cost = {
        "lower": _("It has cost less."),
        "higher": _("It has cost more."),
        "within": _("The cost is within the old policy's range."),
    }
    return " ".join(filter(None, [of_failures.get(failures), of_cost.get(cost)]))


def outdated(suggestion: Suggestion) -> str:
    """A plan counts each part's age up to today, however long ago the records stop."""
    end = suggestion.window_end
    if suggestion.plan_kind != Plan.Kind.REPLACEMENT or not suggestion.interval or not end:
        return ""
    if timezone.now() - end < OUTDATED_AFTER:
        return ""
    text = _("The records end on %(day)s. Import newer ones first, or parts changed since then will come up as due.")
    return text % {"day": date_format(timezone.localdate(end))}


def consequence(suggestion: Suggestion) -> str:
    if suggestion.kind == Kind.IMPROVE:
        return _("Accepting raises an improvement order, due today.")
    if suggestion.kind == Kind.STOP_PLAN:
        return _("Accepting switches the plan off, so that it raises no more work.")
    if suggestion.kind == Kind.INVESTIGATE and suggestion.asset_id:
        return _("Accepting raises an inspection order for this unit, due today.")
    if suggestion.kind == Kind.INVESTIGATE:
        return _("Accepting records that you are looking into it. No plan changes.")
    if suggestion.component_id and suggestion.plan_kind == Plan.Kind.REPLACEMENT:
        single = Plan.objects.filter(
            kind=Plan.Kind.REPLACEMENT, is_active=True, asset__component=suggestion.component_id
        )
        if codes := list(single.values_list("code", flat=True)[:5]):
            return _(
                "Accepting sets one plan for every position. Plans for single positions (%(plans)s) stay in force "
                "until you switch them off, and the saving comes only then."
            ) % {"plans": ", ".join(codes)}
    touched = list(Plan.objects.filter(pk__in=[plan["id"] for plan in suggestion.plans if plan["period_count"]]))
    if keeps_calendar_limit(touched, suggestion.unit, calendar=stands_in_for_meters(suggestion.result)):
        return _("Accepting changes the plan's interval. Its calendar limit stays until you edit the plan.")
    if suggestion.scope and not suggestion.plans:
        return _("Accepting creates a plan for %(place)s alone, in place of any wider one.") % {
            "place": suggestion.scope
        }
    if suggestion.plans:
        return _("Accepting changes the plan and raises the work that is due.")
    return _("Accepting creates a plan and raises the work that is due.")
