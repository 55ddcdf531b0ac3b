"""A suggestion in plain words: what to do, why, and what accepting it will do."""

from django.utils.translation import gettext as _

from common.formatting import figure
from reliability import reasons
from reliability.models.suggestions import Suggestion

Kind = Suggestion.Kind


def action(suggestion: Suggestion) -> str:
    kind, is_part = suggestion.kind, suggestion.component_id is not None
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
    else:
        text = _("Find out why %(subject)s is failing more and more often.")
    return text % {
        "subject": suggestion.subject,
        "interval": figure(suggestion.interval, suggestion.unit),
        "present": figure(suggestion.present_interval, suggestion.unit),
        "modes": ", ".join(suggestion.modes),
    }


def why(suggestion: Suggestion) -> str:
    if suggestion.kind == Kind.STOP_PLAN:
        return _("The plan costs more than running to failure, even at the steepest wear-out that the lives allow.")
    if len(suggestion.modes) > 1:
        return _("Inspection finds these failure modes before they do harm, and a change by age would not pay.")
    return reasons.reason(suggestion.result)


def consequence(suggestion: Suggestion) -> str:
    if suggestion.kind == Kind.STOP_PLAN:
        return _("Accepting switches the plan off, so that it raises no more work.")
    if suggestion.kind == Kind.INVESTIGATE and suggestion.asset_id:
        return _("Accepting raises an inspection order for this unit, due today.")
    if suggestion.kind == Kind.INVESTIGATE:
        return _("Accepting records that you are looking into it. No plan changes.")
    if suggestion.plans:
        return _("Accepting changes the plan and raises the work that is due.")
    return _("Accepting creates a plan and raises the work that is due.")
