"""Why there is no suggestion yet, and what would bring one."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assets.models.tree import Level
from common.links import link, may_open
from reliability.models.results import Advice, AssetResult, ComponentResult, Recompute, Trend
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note
from reliability.remedies import Remark
from reliability.services.freshness import records_waiting
from reliability.stats.codes import Reason
from tenants.models.jobs import Job
from workorders.models.failures import Failure


def has_history() -> bool:
    return Failure.objects.exists() or ComponentResult.objects.filter(failures__gt=0).exists()


def is_computing() -> bool:
    return Job.objects.filter(kind="recompute", state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists()


def next_steps(request: HttpRequest) -> dict[str, Any]:
    """The context of `reliability/next_steps.html`."""
    if is_computing():
        return {"is_computing": True}
    if not has_history():
        steps = [Remark(_("Suggestions come from failures, and none is on record."), *_importing())]
    else:
        steps = list(_steps(request.path)) if Recompute.objects.exists() else []
    ask = link("recompute", next=request.path)
    return {
        "steps": [step if step.url and may_open(request, step.url) else Remark(step.text) for step in steps],
        "has_results": Recompute.objects.exists() and has_history(),
        "compute_url": ask if has_history() and records_waiting(None) and may_open(request, ask, "POST") else "",
    }


def _importing() -> tuple[str, str]:
    return _("Import files"), link("importrun-add")


def _steps(back: str) -> Iterator[Remark]:
    parts = list(ComponentResult.objects.filter(mode="").values_list("advice", "reason_code", "notes"))
    reasons = Counter(reason for _advice, reason, _notes in parts)
    held = (Reason.OUTLAST_PLAN, Reason.CHANGES_UNRECORDED, Reason.MERGED_POSITIONS)
    thin = [
        {note["code"] for note in notes}
        for advice, why, notes in parts
        if advice == Advice.TOO_FEW_DATA and why not in held
    ]
    settings = link("analysis-settings", next=back)
    if AssetResult.objects.exclude(unread_meter="").exists():
        yield Remark(_("Some meters have under two readings, so calendar hours are used instead."), *_importing())
    if count := reasons[Reason.NO_PREVENTIVE_COST] + reasons[Reason.FAILURE_NOT_DEARER]:
        text = ngettext(
            "%(count)s type of part wears out, but its costs are missing or show no gain from a planned change.",
            "%(count)s types of part wear out, but their costs are missing or show no gain from a planned change.",
            count,
        )
        yield Remark(text % {"count": count}, _("Enter the costs"), link("componentpolicy-list"))
    if count := reasons[Reason.PLAN_STANDS] + reasons[Reason.PLAN_UNPROVEN]:
        text = ngettext(
            "%(count)s type of part has a plan, and no other interval is shown to be better.",
            "%(count)s types of part have plans, and no other intervals are shown to be better.",
            count,
        )
        yield Remark(text % {"count": count}, _("Component lives"), link("componentresult-list"))
    if count := reasons[Reason.CHANGES_UNRECORDED]:
        text = ngettext(
            "%(count)s type of part waits for its planned changes to be imported.",
            "%(count)s types of part wait for their planned changes to be imported.",
            count,
        )
        yield Remark(text % {"count": count}, *_importing())
    if reasons[Reason.MERGED_POSITIONS]:
        text = _("Some positions seem to hold several like parts, whose lives cannot be told apart.")
        yield Remark(text, _("Component lives"), link("componentresult-list"))
    if (
        any({Note.UNKNOWN_AGE, Note.FIRST_LIVES} & notes for notes in thin)
        and not AnalysisSettings.current().new_at_start
    ):
        text = _("Each part's first life tells little, because its age when the records begin is unknown.")
        yield Remark(text, _("If the parts were new then, say so"), settings)
    if not parts:
        text = _("No failure names a part. An interval needs the component, and its position where there are several.")
        yield Remark(f"{text} {_('In SAP, the list IW69 has it as the object part.')}", *_importing())
        text = _("Where descriptions name the part, rules can pick it out.")
        yield Remark(text, _("Keyword rules"), link("keywordrule-list"))
    elif any(Note.UNPLACED_FAILURES in notes for notes in thin):
        text = _("Some failures name a type of part but not its position, so they end no life.")
        yield Remark(text, _("Component lives"), link("componentresult-list"))
    if thin:
        text = ngettext(
            "%(count)s type of part has too few data: advice needs 5 failures at a known age.",
            "%(count)s types of part have too few data: advice needs 5 failures at a known age.",
            len(thin),
        )
        yield Remark(text % {"count": len(thin)}, _("Import older history"), link("importrun-add"))
    if count := reasons[Reason.NO_WEAR_OUT] + reasons[Reason.EARLY_FAILURES] + reasons[Reason.SAVING_UNSURE]:
        text = ngettext(
            "%(count)s type of part shows no wear-out, so changing it by age is not known to help.",
            "%(count)s types of part show no wear-out, so changing them by age is not known to help.",
            count,
        )
        yield Remark(text % {"count": count}, _("Component lives"), link("componentresult-list"))
    units = AssetResult.objects.filter(asset__level=Level.UNIT)
    if units.exists() and not units.exclude(metered=False, unread_meter="").exists():
        yield Remark(_("Use is counted in calendar hours. Meter readings would make it truer."), *_importing())
    if not units.filter(alert=True).exists():
        text = _("No unit is shown to be getting worse.")
        if count := units.filter(trend=Trend.INCREASING).count():
            text = ngettext(
                "%(count)s unit seems to be getting worse, but among this many it may be chance.",
                "%(count)s units seem to be getting worse, but among this many it may be chance.",
                count,
            ) % {"count": count}
        yield Remark(text, _("Units ranked"), link("fleet"))
