from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from assets.services.rotables import IN_STORE, save_rotable, with_location
from common.extensions import Button, HomePage, MenuItem, Panel, PlannerHome, record_button
from common.formatting import figure
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit
from common.views.routes import record_routes
from workorders.filters.rotables import STATES, RotableFilters, fitted_in
from workorders.forms.rotables import RotableForm
from workorders.rotable_ages import limit_warnings, standings
from workorders.tables.rotables import RotableTable

ROTABLES = with_location(Rotable.objects.select_related("component"))


class RotableList(RecordList):
    rule = "assets.view"
    queryset = ROTABLES
    table = RotableTable
    filterset = RotableFilters
    intro = _("Serialised parts, which carry their age from unit to unit.")
    links = [(_("Add rotable"), "rotable-add"), (_("Movements"), "movement-list")]


class RotableDetail(RecordDetail):
    rule = "assets.view"
    queryset = ROTABLES
    facts = ["component", "supplier", "warranty_end", "notes"]

    def get_context(self) -> dict[str, Any]:
        rotable = self.record
        standing = standings([rotable])[rotable.pk]
        place = standing.position
        where = {"value": place.code if place else STATES[standing.state], "url": place and place.get_absolute_url()}
        uses = [(_("Age"), standing.age), (_("Use since new"), standing.total)]
        uses += [(_("Life limit"), rotable.life_limit)] if rotable.life_limit else []
        facts = [{"label": label, "value": figure(use, standing.unit)} for label, use in uses]
        return {"facts": [{"label": _("Where"), **where}, *facts, *filter(None, map(self._fact, self.facts))]}


class RotableEdit(RecordEdit):
    rule = "assets.change"
    queryset = ROTABLES
    form_class = RotableForm
    service = save_rotable


def _limit(request: HttpRequest, rotable: Rotable) -> dict[str, Any] | None:
    warning = rotable.life_limit and standings([rotable])[rotable.pk].warning
    return {"warnings": [warning]} if warning else None


def _fitted(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    visitors = Movement.objects.filter(asset.subtree("position")).values("rotable")
    rows = ROTABLES.filter(fitted_in(asset), pk__in=visitors)
    return table_panel(_("Rotables fitted"), RotableTable, rows, link("rotable-list", asset=asset.code))


def _spares(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    rows, more = (
        ROTABLES.filter(IN_STORE, component=component),
        link("rotable-list", component=component.code, state="store"),
    )
    return table_panel(_("Rotables in the store"), RotableTable, rows, more, shown=5, exclude=["component", "where"])


def _limits(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    rows: Any = [each.rotable for each in limit_warnings()]
    more = link("rotable-list", warning="true")
    return table_panel(_("Rotables near their life limit"), RotableTable, rows, more, shown=5, exclude=["warranty_end"])


urlpatterns = record_routes("rotables", "rotable", RotableList, RotableDetail, RotableEdit)
menu = [MenuItem("assets", _("Rotables"), "rotable-list", 25)]
buttons = [
    record_button(Rotable, _("Edit"), "rotable-edit"),
    Button(ComponentType, _("Add rotable"), lambda c: link("rotable-add", component=c.code), 70),
]
panels = [
    Panel(Rotable, "assets/warnings.html", _limit, 1),
    Panel(Asset, "common/table_panel.html", _fitted, 40, later="fitted"),
    Panel(ComponentType, "common/table_panel.html", _spares, 60),
    Panel(PlannerHome, "common/table_panel.html", _limits, 45),
]
