"""Leads a new organisation from nothing to its first results."""

from typing import Any

from django.http import HttpRequest

from assets.models.tree import Asset
from common.extensions import HomePage, Panel, PlannerHome
from common.links import link, may_open
from reliability.next_steps import has_history
from tenants.scoping import current_organisation


def _guide(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    if has_history():
        return None
    return {
        "has_assets": Asset.objects.exists(),
        "check_zone": current_organisation().timezone == "UTC" and may_open(request, link("organisation-edit")),
    }


panels = [Panel(PlannerHome, "cmms/first_hour.html", _guide, 4)]
