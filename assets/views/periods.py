from typing import Any

from django.db.models import Q
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.filters.history import PeriodFilters, RenewalFilters
from assets.forms.periods import PeriodForm, RenewalForm
from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from assets.services.periods import save_period, save_renewal, void_period, void_renewal
from assets.tables.history import PeriodTable, RenewalTable
from assets.views.tree import age_unit
from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit, RecordVoid
from common.views.routes import record_routes

PERIODS = OutOfService.objects.select_related("asset")
RENEWALS = Renewal.objects.select_related("asset")


class PeriodList(RecordList):
    rule = "assets.view"
    queryset = PERIODS
    table = PeriodTable
    filterset = PeriodFilters
    intro = _("These periods do not count as exposure, for the asset and all below it.")
    links = [(_("Add period"), "outofservice-add")]


class PeriodDetail(RecordDetail):
    rule = "assets.view"
    queryset = PERIODS
    facts = ["asset", "kind", "start", "end", "reason", "restarts_window"]


class PeriodEdit(RecordEdit):
    rule = "assets.change"
    queryset = PERIODS
    form_class = PeriodForm
    service = save_period


class PeriodVoid(RecordVoid):
    rule = "assets.change"
    queryset = PERIODS
    service = void_period


class RenewalList(RecordList):
    rule = "assets.view"
    queryset = RENEWALS
    table = RenewalTable
    filterset = RenewalFilters
    intro = _("Parts changed before they failed. Their lives count as suspensions.")
    links = [(_("Record replacement"), "renewal-add")]


class RenewalDetail(RecordDetail):
    rule = "assets.view"
    queryset = RENEWALS
    facts = ["asset", "time", "age", "reason", "reference"]

    def get_units(self) -> dict[str, str]:
        return {"age": age_unit(self.record.asset)}


class RenewalEdit(RecordEdit):
    rule = "assets.change"
    queryset = RENEWALS
    form_class = RenewalForm
    service = save_renewal
    intro = _("For a part changed before it failed. If it failed, log a failure instead.")


class RenewalVoid(RecordVoid):
    rule = "assets.change"
    queryset = RENEWALS
    service = void_renewal


def _periods(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    rows = PERIODS.filter(asset.subtree("asset") | Q(asset__in=asset.ancestor_ids) | Q(asset=None), voided_at=None)
    return table_panel(_("Out-of-service periods"), PeriodTable, rows, link("outofservice-list"), exclude=["voided_at"])


def _renewals(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    rows, more = RENEWALS.filter(asset.subtree("asset"), voided_at=None), link("renewal-list", asset=asset.code)
    return table_panel(_("Planned replacements"), RenewalTable, rows, more, exclude=["voided_at"])


urlpatterns = [
    *record_routes("periods", "outofservice", PeriodList, PeriodDetail, PeriodEdit, PeriodVoid),
    *record_routes("replacements", "renewal", RenewalList, RenewalDetail, RenewalEdit, RenewalVoid),
]
menu = [
    MenuItem("assets", _("Out-of-service periods"), "outofservice-list", 30),
    MenuItem("assets", _("Planned replacements"), "renewal-list", 31),
]
buttons = [
    Button(Asset, _("Record replacement"), lambda a: link("renewal-add", asset=a.code) if a.component_id else None, 65),
    Button(Asset, _("Add out-of-service period"), lambda a: link("outofservice-add", asset=a.code), 70),
    record_button(OutOfService, _("Edit"), "outofservice-edit"),
    record_button(OutOfService, _("Void"), "outofservice-void", 90),
    record_button(Renewal, _("Edit"), "renewal-edit"),
    record_button(Renewal, _("Void"), "renewal-void", 90),
]
panels = [
    Panel(Asset, "common/table_panel.html", _periods, 65),
    Panel(Asset, "common/table_panel.html", _renewals, 66),
]
