from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_tables2 import RequestConfig

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.extensions import Button, MenuItem, Panel
from common.links import link
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit
from workorders.filters.plans import OccurrenceFilter, PlanFilter
from workorders.forms.plans import PlanForm
from workorders.models.orders import Occurrence
from workorders.models.plans import Plan
from workorders.schedule.hours import cycle_of
from workorders.schedule.loading import upcoming
from workorders.schedule.targets import assets_of, named_by, rivals_of
from workorders.schedule.tracks import Track
from workorders.services.generation import generate_work
from workorders.services.plans import save_plan
from workorders.tables.plans import OccurrenceTable, PlanTable, TrackTable

SHOWN = 10
EVERY = (gettext_lazy("Every"), "cycle")
PLANS = Plan.objects.select_related("asset", "model", "component")
OCCURRENCES = Occurrence.objects.select_related("plan", "asset", "order")


class PlanList(RecordList):
    rule = "work.view"
    queryset = PLANS
    table = PlanTable
    filterset = PlanFilter
    links = [(gettext_lazy("Add plan"), "plan-add"), (gettext_lazy("Past occurrences"), "occurrence-list")]


class OccurrenceList(RecordList):
    rule = "work.view"
    queryset = OCCURRENCES
    table = OccurrenceTable
    filterset = OccurrenceFilter
    intro = gettext_lazy("Each time that a plan fell due, and what became of it.")


class PlanDetail(RecordDetail):
    rule = "work.view"
    queryset = PLANS
    template_name = "workorders/plan_detail.html"
    facts = [
        "kind",
        "component",
        "asset",
        "model",
        "mode",
        EVERY,
        (gettext_lazy("Fixed schedule"), "is_fixed"),
        "checklist",
        "priority",
        "estimated_hours",
        "first_due",
        "first_due_use",
        "lead_days",
        "included_in",
        "stops_unit",
        "restarts_window",
        "is_active",
    ]

    def _fact(self, declared: Any) -> dict[str, Any] | None:
        fact = super()._fact(declared)
        if fact and declared == EVERY:
            fact["value"] = cycle_of(self.record)
        elif fact and declared in ("asset", "model") and self.record.is_narrowed:
            fact["label"] = _("Only in") if declared == "asset" else _("Only in units of model")
        return fact

    def get_context(self) -> dict[str, Any]:
        tracks = upcoming([self.record])
        table = _track_table(tracks, "plan")
        RequestConfig(self.request, paginate={"per_page": 25}).configure(table)
        return {
            "table": table,
            "overridden": _overridden(self.record),
            "undated": sum(track.due_on is None for track in tracks),
            "of_unknown_age": sum(track.age_is_unknown for track in tracks),
        }


class PlanEdit(RecordEdit):
    rule = "work.plan"
    queryset = PLANS
    form_class = PlanForm
    service = save_plan
    template_name = "workorders/plan_form.html"

    def perform(self, form: Any) -> Plan:
        plan = super().perform(form)
        generate_work(plans=[plan])
        return plan


def _overridden(plan: Plan) -> int:
    """Count the positions that an active plan names but leaves to narrower plans."""
    if not (plan.is_active and any(each.is_narrowed and each != plan for each in rivals_of([plan]))):
        return 0
    return len(named_by([plan])[plan.pk]) - len(assets_of([plan])[plan.pk])


def _track_table(tracks: list[Track], *exclude: str) -> TrackTable:
    empty = [name for name in ("age", "open_order", "note") if all(getattr(t, name) in (None, "") for t in tracks)]
    return TrackTable(tracks, exclude=[*exclude, *empty])


def _coming_up(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    tracks = upcoming(within=asset)
    table = _track_table(tracks)
    table.prefix = "planned-"
    RequestConfig(request, paginate={"per_page": SHOWN}).configure(table)
    return {"heading": _("Planned work"), "table": table} if tracks else None


def _missed(request: HttpRequest, plan: Plan) -> dict[str, Any] | None:
    rows = list(OCCURRENCES.filter(plan=plan, outcome=Occurrence.Outcome.MISSED)[:SHOWN])
    table = OccurrenceTable(rows, exclude=["plan", "outcome"], orderable=False)
    more_url = link("occurrence-list", plan=plan.code, outcome=Occurrence.Outcome.MISSED)
    return {"heading": _("Missed"), "table": table, "more_url": more_url} if rows else None


def _plans(heading: str, **which: Any) -> dict[str, Any] | None:
    rows = list(PLANS.filter(**which))
    exclude = [] if any(plan.is_narrowed for plan in rows) else ["target"]
    return {"heading": heading, "table": PlanTable(rows, exclude=exclude, orderable=False)} if rows else None


def _rivals(request: HttpRequest, plan: Plan) -> dict[str, Any] | None:
    if not (others := [each.pk for each in rivals_of([plan]) if each != plan]):
        return None
    table = PlanTable(list(PLANS.filter(pk__in=others)), exclude=["kind", "is_active"], orderable=False)
    return {"heading": _("Other plans that replace this part"), "table": table}


urlpatterns = [
    path("plans/", PlanList.as_view(), name="plan-list"),
    path("plans/add/", PlanEdit.as_view(), name="plan-add"),
    path("plans/occurrences/", OccurrenceList.as_view(), name="occurrence-list"),
    path("plans/<int:pk>/", PlanDetail.as_view(), name="plan-detail"),
    path("plans/<int:pk>/edit/", PlanEdit.as_view(), name="plan-edit"),
]
menu = [MenuItem("work", gettext_lazy("Plans"), "plan-list", order=40)]
buttons = [
    Button(Plan, gettext_lazy("Edit"), lambda plan: link("plan-edit", plan.pk)),
    Button(Asset, gettext_lazy("Add plan"), lambda asset: link("plan-add", asset=asset.code), order=41),
]
panels = [
    Panel(Asset, "common/table_panel.html", _coming_up, order=42, later="planned"),
    Panel(Plan, "common/table_panel.html", lambda request, plan: _plans(_("Includes"), included_in=plan), order=30),
    Panel(Plan, "common/table_panel.html", _rivals, order=35),
    Panel(Plan, "common/table_panel.html", _missed, order=45),
    Panel(ComponentType, "common/table_panel.html", lambda request, kind: _plans(_("Plans"), component=kind), order=40),
]
