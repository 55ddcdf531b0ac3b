"""The home page's counts. Each leads to the list that it counts."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.tree import Asset, Level
from assets.views.readings import HELD
from common.extensions import AdminHome, HomePage, Panel, PlannerHome, ViewerHome
from common.formatting import figure
from common.links import link
from common.tables import table_panel
from reliability.models.suggestions import Suggestion, in_state
from reliability.services.overturns import UNNOTED
from reliability.tables.advice import UnitTable
from reliability.views.assets import UNITS
from tenants.models.members import Member
from tenants.scoping import current_organisation
from workorders.filters.orders import UNASSIGNED, due_filter
from workorders.models.failures import COUNTED, Failure
from workorders.models.orders import WorkOrder
from workorders.models.requests import WorkRequest

Count = tuple[str, QuerySet, str]
RECENT_DAYS = 30


def _overdue() -> Count:
    return _("Overdue orders"), WorkOrder.objects.filter(due_filter("overdue")), link("workorder-list", due="overdue")


def _suggestions() -> Count:
    return _("Open suggestions"), Suggestion.objects.filter(in_state(Suggestion.State.OPEN)), link("suggestion-list")


def _tiles(counts: Sequence[Count], *, zeros: bool) -> list[tuple[str, str, str]]:
    return [(label, figure(count), url) for label, rows, url in counts if (count := rows.count()) or zeros]


def _waiting(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    orders, pending = WorkOrder.objects.all(), WorkRequest.objects.filter(state=WorkRequest.State.PENDING)
    counts = [
        (_("Requests to decide"), pending, link("workrequest-list", state="pending")),
        _suggestions(),
        _overdue(),
        (
            _("Due this week, unassigned"),
            orders.filter(due_filter("week"), UNASSIGNED),
            link("workorder-list", due="week", assignee="-"),
        ),
        (
            _("Done, not signed off"),
            orders.filter(state=WorkOrder.State.DONE, signed_off_at=None),
            link("workorder-list", state="done", signed_off="false"),
        ),
        (_("Held readings"), HELD.all(), link("reading-held")),
        (_("Overturned advice"), Suggestion.objects.filter(UNNOTED), link("suggestion-list")),
    ]
    tiles = _tiles(counts, zeros=False)
    return {"heading": _("Waiting for you"), "tiles": tiles} if tiles else None


def _figures(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    if not Asset.objects.exists():
        return None
    since = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=RECENT_DAYS)
    counts = [
        (
            _("Units in service"),
            Asset.objects.filter(level=Level.UNIT, retired_at=None),
            link("asset-list", level="unit", retired="false"),
        ),
        (
            _("Failures in the last %(days)s days") % {"days": RECENT_DAYS},
            Failure.objects.filter(COUNTED, time__gte=since),
            link("failure-list", counted="true", since=since.date()),
        ),
        (_("Units getting worse"), UNITS.filter(alert=True), link("fleet")),
        _suggestions(),
        _overdue(),
    ]
    return {"heading": _("In figures"), "tiles": _tiles(counts, zeros=True)}


def _worst_units(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    return table_panel(_("Units, worst first"), UnitTable, UNITS.all(), link("fleet"), shown=5)


def _set_up(request: HttpRequest, home: HomePage) -> dict[str, Any]:
    organisation, members = current_organisation(), Member.objects.filter(is_active=True).count()
    tiles = [
        (_("Time zone"), organisation.timezone, link("organisation-edit")),
        (_("Currency"), organisation.currency, link("organisation-edit")),
        (_("Members"), figure(members), link("member-list")),
    ]
    return {"heading": _("Set-up"), "tiles": tiles, "more": (_("Invite a colleague"), link("invitation-add"))}


panels = [
    Panel(PlannerHome, "cmms/tiles.html", _waiting, 3),
    Panel(ViewerHome, "cmms/tiles.html", _figures, 3),
    Panel(ViewerHome, "common/table_panel.html", _worst_units, 10),
    Panel(AdminHome, "cmms/tiles.html", _set_up, 95),
]
