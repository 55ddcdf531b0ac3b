"""The page behind a label, and what a phone fetches so that it opens with no signal."""

from typing import Any

from django.db.models import Max
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views import View

from assets.models.tree import Asset
from common.extensions import MenuItem
from common.views.records import RecordView
from tenants.middleware import access_of
from workorders.forms.failures import NewFailureForm
from workorders.services.cards import MOST_ORDERS, orders_to_keep, pack_for, pack_of_one


class Scan(RecordView):
    """Without an asset it is the phone's own page, which also stands in for any label when there is no signal."""

    rule = "assets.view"
    queryset = Asset.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        access, form = access_of(request), NewFailureForm()
        context = {
            "title": str(self.record or _("On this phone")),
            "pack": pack_of_one(self.record) if self.record else None,
            "form": form,
            "required_fields": [field for field in form.custom_fields() if field.field.required],
            "may_log": access.may("failures.add"),
            "may_read": access.may("readings.add"),
        }
        return render(request, "workorders/phone/scan.html", context)


class Pack(View):
    rule = "assets.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        return JsonResponse(pack_for(access_of(request).member))


class KeptOrders(View):
    """The member's next orders. A phone fetches an order's page again only when its `version` has changed."""

    rule = "work.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        member = access_of(request).member
        orders = orders_to_keep(member).select_related("asset").annotate(last_step=Max("steps__updated_at"))
        kept = [
            {
                "url": order.get_absolute_url(),
                "title": str(order),
                "detail": str(order.asset),
                "version": max(order.updated_at, order.last_step or order.updated_at).isoformat(),
            }
            for order in orders[:MOST_ORDERS]
        ]
        return JsonResponse({"user": member.user_id, "orders": kept})


urlpatterns = [
    path("scan/", Scan.as_view(), name="phone"),
    # Printed on labels, so this address can never change.
    path("scan/<int:pk>/", Scan.as_view(), name="scan"),
    path("scan/pack/", Pack.as_view(), name="phone-pack"),
    path("scan/orders/", KeptOrders.as_view(), name="phone-orders"),
]
menu = [MenuItem("work", _("On this phone"), "phone", 26)]
