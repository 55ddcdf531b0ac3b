from typing import Any

from django.db.models import Case, Exists, OuterRef, QuerySet, When
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.filters.tree import AssetFilters
from assets.forms.tree import AssetForm, RetireForm
from assets.models.tree import IS_POSITION, Asset, Level
from assets.services.meters import clock_meter, give_clock
from assets.services.tree import reinstate_asset, retire_asset, save_asset
from assets.tables.tree import AssetTable
from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.searching import matching
from common.text import fold
from common.views.lists import Lookup, RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordView
from common.views.routes import record_routes

BRANCHES_SHOWN = 100


class AssetList(RecordList):
    rule = "assets.view"
    queryset = Asset.objects.select_related("parent", "model")
    table = AssetTable
    filterset = AssetFilters
    links = [(_("Add asset"), "asset-add")]

    def get_queryset(self) -> QuerySet:
        """Positions far outnumber units, so they come last."""
        return self.queryset.order_by(IS_POSITION, "code")


class AssetLookup(Lookup):
    rule = "assets.view"
    queryset = Asset.objects.all()

    def find(self, text: str) -> QuerySet:
        return best_matches(self.queryset.all(), text)


def best_matches(assets: QuerySet, text: str) -> QuerySet:
    rank = Case(
        When(search_text__startswith=f"{fold(text)} ", then=0),
        When(retired_at__isnull=False, then=4),
        When(level=Level.UNIT, then=1),
        When(component=None, then=2),
        default=3,
    )
    return matching(assets, ("search_text",), text).order_by(rank, "code")


def age_unit(asset: Asset) -> str:
    return clock.unit if (clock := clock_meter(asset)) else "h"


class AssetDetail(RecordDetail):
    rule = "assets.view"
    queryset = Asset.objects.select_related("model", "component")
    template_name = "assets/asset.html"
    facts = [
        "level",
        "model",
        "component",
        "position",
        "in_service_from",
        "observed_from",
        "observed_until",
        "initial_age",
    ]

    def get_units(self) -> dict[str, str]:
        return {"initial_age": age_unit(self.record)}

    def get_context(self) -> dict[str, Any]:
        return {"ancestors": self.record.ancestors(), "fold_buttons": True}


class AssetBranch(RecordView):
    """One more level of the tree, fetched when its node is opened."""

    rule = "assets.view"
    queryset = Asset.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return render(request, "assets/branch.html", _branch(request, self.record))


class AssetEdit(RecordEdit):
    rule = "assets.change"
    queryset = Asset.objects.all()
    form_class = AssetForm
    service = save_asset

    def perform(self, form: Any) -> Asset:
        asset = super().perform(form)
        if unit := form.cleaned_data.get("meter_unit"):
            give_clock(asset, unit)
        return asset


class AssetRetire(FormPage):
    rule = "assets.change"
    queryset = Asset.objects.all()
    form_class = RetireForm
    title = _("Retire asset")
    intro = _("Everything below it retires with it. Its history is kept and still counts.")
    submit = _("Retire")

    def perform(self, form: RetireForm) -> Asset:
        return retire_asset(self.record, form.cleaned_data["retired_at"])


class AssetReinstate(FormPage):
    rule = "assets.change"
    queryset = Asset.objects.all()
    title = _("Reinstate asset")
    intro = _("It will count as never retired. If it stood idle meanwhile, also add an out-of-service period.")
    submit = _("Reinstate")

    def perform(self, form: Any) -> Asset:
        return reinstate_asset(self.record)


def _branch(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    below = asset.children.annotate(has_children=Exists(Asset.objects.filter(parent=OuterRef("pk"))))
    children = list(below.order_by("component__code", Length("position"), "code")[: BRANCHES_SHOWN + 1])
    more_url = link("asset-list", parent=asset.code) if len(children) > BRANCHES_SHOWN else ""
    return {"children": children[:BRANCHES_SHOWN], "more_url": more_url} if children else None


urlpatterns = [
    *record_routes("assets", "asset", AssetList, AssetDetail, AssetEdit),
    path("assets/lookup/", AssetLookup.as_view(), name="asset-lookup"),
    path("assets/<int:pk>/branch/", AssetBranch.as_view(), name="asset-branch"),
    path("assets/<int:pk>/retire/", AssetRetire.as_view(), name="asset-retire"),
    path("assets/<int:pk>/reinstate/", AssetReinstate.as_view(), name="asset-reinstate"),
]
menu = [MenuItem("assets", _("Assets"), "asset-list", 10)]
buttons = [
    record_button(Asset, _("Edit"), "asset-edit", 60),
    Button(Asset, _("Add asset below"), lambda a: None if a.retired_at else link("asset-add", parent=a.code), 80),
    Button(Asset, _("Retire"), lambda a: None if a.retired_at else link("asset-retire", a.pk), 90),
    Button(Asset, _("Reinstate"), lambda a: link("asset-reinstate", a.pk) if a.retired_at else None, 90),
]
panels = [Panel(Asset, "assets/tree_panel.html", _branch, 35)]
