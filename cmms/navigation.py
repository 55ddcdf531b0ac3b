"""The main menu: its sections, filled with the `menu` items of every views module that the member may open."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.discovery import collect
from common.links import link, may_open
from tenants.scoping import in_scope

SECTIONS = {
    "work": _("Work"),
    "assets": _("Assets"),
    "reliability": _("Reliability"),
    "stock": _("Stock"),
    "data": _("Data"),
    "settings": _("Settings"),
}


def navigation(request: HttpRequest) -> dict[str, Any]:
    def sections() -> list[dict[str, Any]]:
        entries: dict[str, list[dict[str, Any]]] = {key: [] for key in SECTIONS}
        for item in sorted(collect("views", "menu"), key=lambda item: item.order):
            if may_open(request, url := link(item.route)):
                entries[item.section].append({"label": item.label, "url": url})
        return [{"label": SECTIONS[key], "entries": found} for key, found in entries.items() if found]

    return {"menu": sections, "organisation": getattr(request, "organisation", None)} if in_scope() else {}
