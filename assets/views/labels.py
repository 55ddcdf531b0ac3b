"""Sheets of QR labels. A label holds the asset's id, so it outlives any change of code, name or place."""

from typing import Any
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _
from django.views import View

from assets.filters.tree import AssetFilters
from assets.models.tree import Asset
from common.extensions import Button, MenuItem
from common.links import link

ON_A_SHEET = 21
SHEETS_AT_ONCE = 5


def _qr_code(asset: Asset) -> SafeString:
    # Level Q is still read with a quarter of it under grease.
    code = segno.make_qr(settings.BASE_URL + link("scan", asset.pk), error="q")
    return mark_safe(code.svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None))


class Labels(View):
    rule = "assets.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        assets = Asset.objects.all() if request.GET.get("retired") else Asset.objects.filter(retired_at=None)
        filters = AssetFilters(request.GET, assets, request=request)
        rows = filters.qs if filters.is_valid() else assets.none()
        filters.form.fields.pop("updated_since", None)
        page = Paginator(rows, ON_A_SHEET * SHEETS_AT_ONCE).get_page(request.GET.get("page"))
        labels = [{"asset": asset, "code_pieces": asset.code.split("/"), "qr_code": _qr_code(asset)} for asset in page]
        context = {
            "title": _("QR labels"),
            "filter_form": filters.form,
            "filtered": bool(filters.errors),
            "page": page,
            "sheets": [labels[start : start + ON_A_SHEET] for start in range(0, len(labels), ON_A_SHEET)],
            "address": settings.BASE_URL,
            "is_local": urlsplit(settings.BASE_URL).hostname in ("127.0.0.1", "localhost", "::1"),
        }
        return render(request, "assets/labels.html", context)


def _own_url(asset: Asset) -> str | None:
    return None if asset.retired_at else link("asset-labels", code=asset.code)


def _subtree_url(asset: Asset) -> str | None:
    if asset.retired_at or not asset.children.exists():
        return None
    return link("asset-labels", within=asset.code, **({"level": "unit"} if asset.is_group else {}))


urlpatterns = [path("assets/labels/", Labels.as_view(), name="asset-labels")]
menu = [MenuItem("assets", _("QR labels"), "asset-labels", 60)]
buttons = [Button(Asset, _("Print label"), _own_url, 82), Button(Asset, _("Print labels below"), _subtree_url, 83)]
