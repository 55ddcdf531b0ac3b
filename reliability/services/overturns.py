"""Accepted advice that the evidence has since turned against."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from reliability.models.results import Advice, ComponentResult
from reliability.models.suggestions import Suggestion
from reliability.services.proposals import differs
from tenants import audit
from tenants.scoping import lock_organisation

Kind, State, Overturn = Suggestion.Kind, Suggestion.State, Suggestion.Overturn
BY_AGE = (Kind.REPLACE, Kind.OVERHAUL, Kind.CHANGE_INTERVAL, Kind.STOP_PLAN)
UNNOTED = ~Q(overturned="") & Q(overturn_noted=False)


def mark_overturned() -> None:
    """Only the last word on each plan can be overturned. The mark goes when the evidence or the plan changes back."""
    by_age = Suggestion.objects.filter(kind__in=BY_AGE)
    accepted = list(by_age.filter(state=State.ACCEPTED).select_related("plan").order_by("decided_at", "pk"))
    if not accepted:
        return
    in_force = {_subject(each): each for each in accepted}
    waiting = {_subject(each): each for each in by_age.filter(state=State.OPEN)}
    results = ComponentResult.objects.filter(mode="").values_list("component", "unit", "advice")
    advice: dict[tuple[int | None, str], str] = {(component, unit): word for component, unit, word in results}
    changed = []
    for each in accepted:
        subject, why = _subject(each), ""
        if in_force[subject] is each:
            why = _why(each, waiting.get(subject), advice.get((each.component_id, each.unit)))
        if why != each.overturned:
            each.overturned, each.overturned_at, each.overturn_noted = why, timezone.now() if why else None, False
            each.updated_at = timezone.now()
            changed.append(each)
    Suggestion.objects.bulk_update(changed, ["overturned", "overturned_at", "overturn_noted", "updated_at"])


def _subject(suggestion: Suggestion) -> tuple[int | None, int | None, str]:
    return suggestion.component_id, suggestion.asset_id, suggestion.unit


def _why(accepted: Suggestion, waiting: Suggestion | None, advice: str | None) -> str:
    """A unit that stops getting worse after its overhaul bears the advice out, so only its interval is watched."""
    if accepted.kind == Kind.STOP_PLAN:
        return Overturn.WEARS_OUT if waiting and waiting.kind == Kind.REPLACE else ""
    if not (accepted.plan and accepted.plan.is_active):
        return ""
    if advice not in (None, Advice.REPLACE):
        return Overturn.NOT_SUPPORTED
    # The question also returns when more data confirm an interval that the planner had edited.
    moved = waiting and waiting.interval and accepted.interval and differs(waiting.interval, accepted.interval)
    return Overturn.INTERVAL_MOVED if moved else ""


@transaction.atomic
def note_overturn(suggestion: Suggestion) -> Suggestion:
    lock_organisation()
    suggestion = audit.lock(suggestion)
    if not suggestion.overturned:
        raise ValidationError(_("This suggestion has not been overturned."))
    suggestion.overturn_noted = True
    return audit.save(suggestion)
