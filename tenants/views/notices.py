from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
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
    queryset = Notice.objects.all()

    def get(self, request: HttpRequest, pk: int, **kwargs: Any) -> HttpResponse:
        found = self.queryset.filter(pk=pk, member=access_of(request).member)
        url = get_object_or_404(found).url
        mark_read(found)
        return redirect(url)


urlpatterns = [
    path("notices/", NoticeList.as_view(), name="notice-list"),
    path("notices/<int:pk>/", NoticeOpen.as_view(), name="notice-detail"),
]
