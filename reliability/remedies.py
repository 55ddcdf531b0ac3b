"""Assumptions and warnings, each with a link to what would put it right."""

from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assets.models.periods import OutOfService
from common.links import link, may_open
from reliability import reasons
from reliability.models.results import AssetResult, ComponentResult, Recompute
from reliability.models.settings import ComponentPolicy
from reliability.notes import Note

Subject = AssetResult | ComponentResult | Recompute
ASSUMED_BOUNDS = (
    Note.START_FIRST_READING,
    Note.START_FIRST_RECORD,
    Note.START_OWN_RECORD,
    Note.START_FIRST_FAILURE,
    Note.END_NEWEST_RECORD,
    Note.END_OWN_RECORD,
)
MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Remark:
    text: str
    remedy: str = ""
    url: str = ""


def of_result(request: HttpRequest, subject: Subject) -> list[Remark]:
    return [remark for note in subject.notes for remark in _remarks(request, subject, note)]


def of_organisation(request: HttpRequest, run: Recompute | None) -> list[Remark]:
    found = of_result(request, run) if run else []
    doubted = ComponentResult.objects.filter(mode="", notes__icontains=Note.PESSIMISTIC.value).exclude(shape=None)
    for result in doubted.select_related("component").order_by("-failures", "pk"):
        for note in result.notes:
            # With no like unit lacking the part, the component's own page is warning enough.
            if note["code"] == Note.PESSIMISTIC and note.get("count"):
                remarks = _remarks(request, result, note)
                found += [Remark(f"{result.component}: {each.text}", each.remedy, each.url) for each in remarks]
    return found


def costs_url(result: ComponentResult, back: str) -> str:
    """The form of its costs, which recomputes and leads `back`."""
    if policy := ComponentPolicy.objects.filter(component=result.component_id, mode=result.mode).first():
        return link("componentpolicy-edit", policy.pk, next=back)
    return link("componentpolicy-add", component=result.component.code, mode=result.mode, next=back)


def _remarks(request: HttpRequest, subject: Subject, note: dict[str, Any]) -> list[Remark]:
    alone = copy(subject)
    alone.notes = [note]
    remedy, url = _remedy(subject, note, request.path) if subject.pk else ("", "")
    return [Remark(text, remedy, url if url and may_open(request, url) else "") for text in reasons.notes(alone)]


def _remedy(subject: Subject, note: dict[str, Any], back: str) -> tuple[str, str]:
    code = note["code"]
    if code == Note.SILENT_STRETCH:
        # The records at either end must stay inside the observed time, and the form keeps only minutes.
        start, end = datetime.fromisoformat(note["start"]) + MINUTE, datetime.fromisoformat(note["end"]) - MINUTE
        period = {"kind": OutOfService.Kind.UNOBSERVED, "start": start.isoformat(), "end": end.isoformat()}
        return _("Mark it as unobserved"), link("outofservice-add", **period)
    if code == Note.STRAY_DATE:
        return _("Open the record"), link(f"{note['kind']}-detail", note["id"])
    if isinstance(subject, AssetResult) and code in ASSUMED_BOUNDS:
        return _("Set the dates"), link("asset-edit", subject.top_id or subject.asset_id)
    if isinstance(subject, ComponentResult):
        if code == Note.PESSIMISTIC:
            return _("Add the missing positions"), link("positions-add", subject.component_id, next=back)
        if code == Note.CUT_AT_PLAN:
            return _("Import the changes"), link("importrun-add")
        if code == Note.UNPLACED_FAILURES:
            return _("See its failures"), link("failure-list", component=subject.component.code)
        if code in (Note.NEW_AT_START, Note.UNKNOWN_AGE, Note.FIRST_LIVES):
            return _("Analysis settings"), link("analysis-settings", next=back)
    return "", ""
