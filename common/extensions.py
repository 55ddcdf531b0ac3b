"""What a views module adds to other pages, through lists called `menu`, `buttons` and `panels`.

This is how a higher app shows its records on a lower app's page without being imported by it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpRequest
from django.template.loader import render_to_string
from django_stubs_ext import StrOrPromise
from django_tables2 import Table

from common.discovery import collect
from common.links import link, may_open


class HomePage:
    """The subject of panels on an organisation's home page, whatever the member's role."""


class ViewerHome(HomePage):
    pass


class TechnicianHome(HomePage):
    pass


class PlannerHome(HomePage):
    pass


class AdminHome(PlannerHome):
    pass


@dataclass(frozen=True)
class MenuItem:
    section: str
    label: StrOrPromise
    route: str
    order: int = 50


@dataclass(frozen=True)
class Button:
    """A link at the top of a record's page. `url` gives None for a record that the button does not apply to."""

    subject: type
    label: StrOrPromise
    url: Callable[[Any], str | None]
    order: int = 50
    primary: bool = False


@dataclass(frozen=True)
class Panel:
    """A block of a record's page. `context` gives None for a record that the panel does not apply to.

    One that reads much history takes a name in `later`: a `RecordDetail` page then fetches it once it is shown.
    With `later_if`, that is only for the records that it is true of.
    """

    subject: type
    template: str
    context: Callable[[HttpRequest, Any], dict[str, Any] | None]
    order: int = 50
    later: str = ""
    later_if: Callable[[Any], bool] = bool


def record_button(subject: type, label: StrOrPromise, route: str, order: int = 50) -> Button:
    """A button to a route that takes the record's `pk`. A void record has none."""
    return Button(subject, label, lambda row: None if getattr(row, "voided_at", None) else link(route, row.pk), order)


def _declared(attribute: str, record: object) -> list[Any]:
    found = [item for item in collect("views", attribute) if isinstance(record, item.subject)]
    return sorted(found, key=lambda item: item.order)


def buttons_for(request: HttpRequest, record: object) -> list[dict[str, Any]]:
    return [
        {"label": button.label, "url": url, "primary": button.primary}
        for button in _declared("buttons", record)
        if (url := button.url(record)) and may_open(request, url)
    ]


def panels_for(request: HttpRequest, record: object) -> list[str]:
    found = (
        render_to_string("common/later.html", {"name": panel.later, "request": request})
        if panel.later and panel.later_if(record)
        else _rendered(request, panel, record)
        for panel in _declared("panels", record)
    )
    return list(filter(None, found))


def later_panel(request: HttpRequest, record: object) -> str:
    """The panel that the address names in `panel`, which is left out of the panel's own links."""
    query = request.GET.copy()
    name = query.pop("panel")[-1]
    vars(request)["GET"] = query
    found = (panel for panel in _declared("panels", record) if name and panel.later == name)
    return next((_rendered(request, panel, record) for panel in found), "")


def _rendered(request: HttpRequest, panel: Panel, record: object) -> str:
    context = panel.context(request, record)
    if context is None:
        return ""
    place = {"object": record, "panel_number": _declared("panels", record).index(panel)}
    return render_to_string(panel.template, place | context, request)


def panel_table(request: HttpRequest, record: object, number: str) -> tuple[str, Table]:
    """The heading and table of the panel with that `panel_number`."""
    panel = {str(place): each for place, each in enumerate(_declared("panels", record))}.get(number)
    context = (panel and panel.context(request, record)) or {}
    if not isinstance(context.get("table"), Table):
        raise Http404
    return str(context.get("heading", "")), context["whole_table"]() if "whole_table" in context else context["table"]
