"""Accepted advice that the evidence has since turned against."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from reliability.history.places import Scope
from reliability.models.results import Advice, ComponentResult
from reliability.models.suggestions import Suggestion
from reliability.notes import Note
from reliability.services.proposals import differs, group_results
from reliability.stats.codes import Reason
from tenants import audit
from tenants.scoping import lock_organisation

Kind, State, Overturn = Suggestion.Kind, Suggestion.State, Suggestion.Overturn
Subject = tuple[int | None, Scope, str]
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
    wholes = ComponentResult.objects.filter(mode="", component__in={each.component_id for each in accepted})
    results: dict[Subject, ComponentResult] = {}
    for whole in wholes:
        for scope, own in [(Scope(), whole), *group_results(whole)]:
            results[whole.component_id, scope, whole.unit] = own
    changed = []
    for each in accepted:
        subject, why = _subject(each), ""
        if in_force[subject] is each:
            why = _why(each, waiting.get(subject), results.get(subject))
        if why != each.overturned:
            each.overturned, each.overturned_at, each.overturn_noted = why, timezone.now() if why else None, False
            each.updated_at = timezone.now()
            changed.append(each)
    Suggestion.objects.bulk_update(changed, ["overturned", "overturned_at", "overturn_noted", "updated_at"])


def _subject(suggestion: Suggestion) -> Subject:
    return suggestion.component_id, Scope.of(suggestion), suggestion.unit


def _why(accepted: Suggestion, waiting: Suggestion | None, result: ComponentResult | None) -> str:
    """A unit that stops getting worse after its overhaul bears the advice out, so only its interval is watched."""
    if accepted.kind == Kind.STOP_PLAN and waiting and waiting.kind == Kind.REPLACE:
        return Overturn.WEARS_OUT
    if result and any(note["code"] == Note.FORMER_ADVICE for note in result.notes):
        return Overturn.UNFOUNDED
    if accepted.kind == Kind.STOP_PLAN:
        return ""
    if not (accepted.plan and accepted.plan.is_active):
        return ""
    # Neither a question on the plan's changes nor the next step in lengthening it is evidence against it.
    if result and result.reason_code in (Reason.OUTLAST_PLAN, Reason.CHANGES_UNRECORDED, Reason.LENGTHEN_STEP):
        return ""
    if result and result.advice not in (Advice.REPLACE, Advice.KEEP):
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
