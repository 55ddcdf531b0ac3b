from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views import View

from common.links import link
from common.views.lists import RecordList
from tenants.filters.administration import NoticeFilters
from tenants.middleware import access_of
from tenants.models.notices import Notice
from tenants.services.notices import mark_read
from tenants.tables.members import NoticeTable


def own_notices(request: object) -> QuerySet[Notice]:
    return access_of(request).member.notices.all()


class NoticeList(RecordList):
    rule = "own.change"
    table = NoticeTable
    filterset = NoticeFilters
    template_name = "tenants/notices.html"

    def get_queryset(self) -> QuerySet[Notice]:
        return own_notices(self.request)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        mark_read(own_notices(request))
        return redirect(link("notice-list"))


class NoticeOpen(View):
    rule = "own.change"

    def get(self, request: HttpRequest, notice: int, **kwargs: Any) -> HttpResponse:
        found = own_notices(request).filter(pk=notice)
        url = found.values_list("url", flat=True).first() or link("notice-list")
        mark_read(found)
        return redirect(url)


urlpatterns = [
    path("notices/", NoticeList.as_view(), name="notice-list"),
    path("notices/<int:notice>/", NoticeOpen.as_view(), name="notice-detail"),
]
