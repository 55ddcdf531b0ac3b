from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views import View

from common.extensions import MenuItem
from common.formatting import figure, fixed, percent
from tenants.scoping import current_organisation
from workorders.forms.periods import DashboardForm
from workorders.services.dashboard import Figure, dashboard

GROUPS = [
    (
        _("Backlog today"),
        "",
        {
            "backlog": _("Unfinished orders"),
            "overdue": _("Overdue"),
            "waiting": _("On hold"),
            "unassigned": _("Assigned to nobody"),
            "backlog_hours": _("Estimated labour"),
            "unestimated": _("With no estimate"),
            "requests": _("Requests to decide"),
            "to_sign_off": _("Done, not signed off"),
        },
    ),
    (
        _("Preventive work on time"),
        _("Of what plans brought due in the period, up to yesterday, the share that was done by its due day."),
        {
            "pm_compliance": _("PM compliance"),
            "pm_on_time": _("Done on time"),
            "pm_late": _("Done late"),
            "pm_not_done": _("Missed, skipped or overdue"),
        },
    ),
    (
        _("Planned against corrective"),
        _("Orders completed in the period. The share is of planned and corrective orders together."),
        {
            "planned_share": _("Planned share"),
            "planned": _("Preventive and inspection"),
            "corrective": _("Corrective"),
            "other": _("Other types"),
        },
    ),
    (
        _("Cost"),
        _("Labour, parts and other costs of the orders completed in the period."),
        {
            "cost": _("Total"),
            "planned_cost": _("Preventive and inspection"),
            "corrective_cost": _("Corrective"),
            "other_cost": _("Other types"),
            "uncosted": _("Orders with no cost"),
            "backlog_cost": _("Not included: unfinished work"),
        },
    ),
]


def _text(name: str, found: Figure) -> str:
    if found.value is None:
        return "—"
    if name.endswith("cost"):
        return f"{fixed(found.value)} {current_organisation().currency}"
    if name.endswith(("share", "compliance")):
        return percent(found.value, 0)
    return figure(found.value, "h" if name.endswith("hours") else "")


class Dashboard(View):
    rule = "work.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form, groups = DashboardForm(request.GET), []
        if form.is_valid():
            found = dashboard(**form.cleaned_data)
            form = DashboardForm(form.cleaned_data)
            for heading, note, labels in GROUPS:
                figures = [(label, _text(name, found[name]), found[name].url) for name, label in labels.items()]
                groups.append((heading, note, figures))
        return render(request, "workorders/dashboard.html", {"title": _("Dashboard"), "form": form, "groups": groups})


urlpatterns = [path("dashboard/", Dashboard.as_view(), name="work-dashboard")]
menu = [MenuItem("work", _("Dashboard"), "work-dashboard", order=34)]
