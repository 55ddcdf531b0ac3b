"""The main menu: its sections, filled with the `menu` items of every views module that the member may open."""

from functools import lru_cache
from typing import Any

from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from common.discovery import collect
from tenants.rules import allows, rule_for
from tenants.scoping import in_scope

SECTIONS = {
    "work": _("Work"),
    "assets": _("Assets"),
    "reliability": _("Reliability"),
    "stock": _("Stock"),
    "data": _("Data"),
    "settings": _("Settings"),
}
# An item stands under one of these with a section such as "reliability/advice".
SUBHEADINGS = {
    "": "",
    "advice": _("What should change?"),
    "failures": _("What fails, and how often?"),
    "causes": _("Why does it fail?"),
    "time": _("Where does the time go?"),
    "future": _("What lies ahead?"),
    "inputs": _("What does the advice rest on?"),
}


@lru_cache(maxsize=1000)
def _menu(slug: str, role: str) -> list[dict[str, Any]]:
    entries: dict[str, dict[str, list[Any]]] = {key: {group: [] for group in SUBHEADINGS} for key in SECTIONS}
    for item in sorted(collect("views", "menu"), key=lambda item: item.order):
        url = reverse(item.route, args=[slug])
        if allows(role, rule_for(resolve(url).func, "GET")):
            section, _sep, group = item.section.partition("/")
            entries[section][group].append({"label": item.label, "url": url})
    sections = []
    for key, by_group in entries.items():
        if groups := [{"label": SUBHEADINGS[group], "entries": found} for group, found in by_group.items() if found]:
            sections.append({"label": SECTIONS[key], "groups": groups})
    return sections


def navigation(request: HttpRequest) -> dict[str, Any]:
    if not in_scope() or (access := getattr(request, "access", None)) is None:
        return {}
    organisation = access.member.organisation
    return {"menu": lambda: _menu(organisation.slug, access.member.role), "organisation": organisation}
