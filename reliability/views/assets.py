"""The fleet page, and what an asset's page says about its reliability."""

from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, F, Q, QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset, Level
from common.extensions import MenuItem, Panel
from common.links import link
from common.tables import Table, table_panel
from common.views.lists import RecordList
from reliability import reasons
from reliability.filters.advice import UnitResultFilter
from reliability.models.results import Advice, AssetResult, ComponentResult
from reliability.tables.advice import PositionTable, UnitTable
from reliability.views import evidence

RESULTS = AssetResult.objects.select_related("asset", "run")
IN_USE = RESULTS.filter(asset__retired_at=None)
# Kilometres and hours cannot be ranked against each other, so each unit of measure keeps together.
UNITS = IN_USE.filter(asset__level=Level.UNIT).order_by(
    "-alert", "unit", Coalesce("current_mtbf", "mtbf").asc(nulls_last=True), "asset__code"
)
_NO_ADVICE = ExpressionWrapper(Q(advice=Advice.TOO_FEW_DATA), BooleanField())
POSITIONS = IN_USE.exclude(asset__component=None).order_by(
    F("due_on").asc(nulls_last=True), F("interval").asc(nulls_last=True), _NO_ADVICE, "-failures", "asset__code"
)


class Fleet(RecordList):
    rule = "reliability.view"
    queryset = UNITS
    table: type[Table] = UnitTable
    filterset = UnitResultFilter
    title = _("Units ranked")
    intro = _("Alerts first, then the shortest MTBF as it is now. An alert is a rise that chance does not explain.")
    template_name = "reliability/list.html"

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        return evidence.overview(self.request)


class PositionList(Fleet):
    queryset = POSITIONS
    table = PositionTable
    title = _("Recommended intervals")
    intro = _("Each position with the age of the part now fitted, the soonest due first.")


def _figures(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    result = RESULTS.filter(asset=asset).first()
    context = {"freshness": evidence.freshness(request, result.computed_at if result else None, asset)}
    if result is None:
        return context
    part = ComponentResult.objects.filter(component=asset.component_id, unit=result.unit, mode="").first()
    return {**context, **evidence.asset_evidence(request, result), "reason": reasons.reason(result), "part": part}


def _chart(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    result = RESULTS.filter(asset=asset).first()
    return {"charts": charts} if result and (charts := evidence.asset_charts(result)) else None


def _units(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    rows = UNITS.filter(asset__path__at_or_below=asset.child_path) if asset.is_group else UNITS.none()
    return table_panel(_("Units, worst first"), UnitTable, rows, link("fleet", within=asset.code))


def _positions(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    below = POSITIONS.filter(asset__path__at_or_below=asset.child_path)
    rows = below.exclude(interval=None) if asset.is_group else below
    return table_panel(_("Recommended intervals"), PositionTable, rows, link("position-list", within=asset.code))


urlpatterns = [
    path("reliability/units/", Fleet.as_view(), name="fleet"),
    path("reliability/positions/", PositionList.as_view(), name="position-list"),
]
menu = [
    MenuItem("reliability/failures", _("Units ranked"), "fleet", 10),
    MenuItem("reliability/advice", _("Recommended intervals"), "position-list", 20),
]
panels = [
    Panel(Asset, "reliability/asset_panel.html", _figures, 10),
    Panel(Asset, "reliability/chart_panel.html", _chart, 11, later="chart"),
    Panel(Asset, "common/table_panel.html", _units, 20),
    Panel(Asset, "common/table_panel.html", _positions, 25, later="intervals", later_if=lambda asset: asset.is_group),
]
