"""Keeps the inbox in line with the stored results. It never touches a plan."""

from collections import defaultdict

from django.db import transaction
from django.utils import timezone

from reliability.models.suggestions import Suggestion
from reliability.services.overturns import mark_overturned
from reliability.services.proposals import MATERIAL_SHIFT, differs, proposals
from tenants import bulk
from tenants.scoping import lock_organisation

Kind, State = Suggestion.Kind, Suggestion.State
Subject = tuple[int | None, int | None, int | None, str]

MORE_FAILURES_SHARE = 0.5
MORE_FAILURES_COUNT = 5
SAVING_FACTOR = 2
NEXT_STEP = 0.1
# Running parts age between recomputes, which moves an interval a little with no new record.
DRIFT = 0.02
REFRESHED = [
    "unit",
    "modes",
    "interval",
    "present_interval",
    "yearly_saving",
    "saving_low",
    "saving_high",
    "chance_of_saving",
    "evidence",
    "plans",
    "settings",
    "method_version",
    "window_start",
    "window_end",
    "computed_at",
]


@transaction.atomic
def refresh_suggestions() -> None:
    """Each part and unit gets at most one open suggestion: the most pressing that no planner has settled."""
    lock_organisation()
    advice = Suggestion.objects.exclude(kind=Kind.IMPROVE)
    waiting = {_subject(each): each for each in advice.filter(state=State.OPEN)}
    decided: dict[Subject, list[Suggestion]] = defaultdict(list)
    for each in advice.filter(state__in=[State.ACCEPTED, State.REJECTED]).order_by("-decided_at", "-pk"):
        decided[_subject(each)].append(each)

    new, changed = [], []
    for candidates in proposals():
        for proposal in candidates:
            subject = _subject(proposal)
            proposal.follows = _last_word(proposal, decided[subject])
            if proposal.follows and not changed_materially(proposal.follows, proposal):
                continue
            if subject in waiting and waiting[subject].kind == proposal.kind:
                if _refresh(kept := waiting.pop(subject), proposal):
                    changed.append(kept)
            else:
                new.append(proposal)
            break

    unsupported = Suggestion.objects.filter(pk__in=[each.pk for each in waiting.values()])
    unsupported.update(state=State.WITHDRAWN, decided_at=timezone.now())
    bulk.save(changed, [*REFRESHED, "revision"])
    Suggestion.objects.bulk_create(new, batch_size=500)
    mark_overturned()


def changed_materially(decided: Suggestion, proposal: Suggestion) -> bool:
    """Whether the evidence has moved enough since a decision to ask the planner again."""
    # A planner who took the advice has not disputed it, so the next step need not be so large.
    shift = NEXT_STEP if decided.accepted_interval == decided.interval else MATERIAL_SHIFT
    if decided.interval and proposal.interval and differs(proposal.interval, decided.interval, shift):
        return True
    if proposal.evidence.get("bad_for") and not decided.evidence.get("bad_for"):
        return True
    failures = decided.evidence["failures"]
    if proposal.evidence["failures"] - failures >= max(MORE_FAILURES_COUNT, MORE_FAILURES_SHARE * failures):
        return True
    if decided.modes and not set(proposal.modes) <= set(decided.modes):
        return True
    before, now = decided.yearly_saving, proposal.yearly_saving
    return before is not None and now is not None and now >= SAVING_FACTOR * before > 0


def _subject(suggestion: Suggestion) -> Subject:
    return (
        suggestion.component_id,
        suggestion.asset_id,
        suggestion.model_id,
        suggestion.unit if suggestion.component_id else "",
    )


def _last_word(proposal: Suggestion, decisions: list[Suggestion]) -> Suggestion | None:
    """The latest decision on the same question, unless a later one turned the same plan the other way."""
    for decision in decisions:
        if decision.plan_kind == proposal.plan_kind:
            if decision.sets_interval == proposal.sets_interval:
                return decision
            if decision.state == State.ACCEPTED:
                break
    return None


def _refresh(suggestion: Suggestion, proposal: Suggestion) -> bool:
    if all(getattr(suggestion, name) == getattr(proposal, name) for name in REFRESHED):
        return False
    before, now = suggestion.interval or 0, proposal.interval or 0
    if _grounds(suggestion) != _grounds(proposal) or abs(now - before) > DRIFT * before:
        suggestion.revision += 1
    for name in REFRESHED:
        setattr(suggestion, name, getattr(proposal, name))
    return True


def _grounds(suggestion: Suggestion) -> list[object]:
    names = ("failures", "reason_code", "cost_preventive", "cost_failure")
    return [suggestion.unit, suggestion.modes, suggestion.plans, *map(suggestion.evidence.get, names)]
