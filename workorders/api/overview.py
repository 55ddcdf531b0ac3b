"""The week board, the dashboard and saved filters."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.http import urlencode
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from tenants import audit
from tenants.api.base import RecordSerializer, RecordViewSet
from tenants.middleware import access_of
from workorders.forms.periods import DashboardForm, WeekForm
from workorders.models.saved_filters import SavedFilter
from workorders.services.board import board, week_of
from workorders.services.dashboard import dashboard
from workorders.services.saved_filters import filters_of, save_filter


def _cleaned(form: forms.Form) -> dict[str, Any]:
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return form.cleaned_data


class BoardDaySerializer(serializers.Serializer):
    date = serializers.DateField()
    hours = serializers.FloatField()
    capacity = serializers.FloatField(allow_null=True)
    orders: Any = serializers.PrimaryKeyRelatedField(many=True, read_only=True)


class BoardRowSerializer(serializers.Serializer):
    member = serializers.CharField(source="member.user.username", allow_null=True)
    hours = serializers.FloatField()
    capacity = serializers.FloatField(allow_null=True)
    unestimated = serializers.IntegerField()
    days = BoardDaySerializer(many=True)


class BoardViewSet(viewsets.ViewSet):
    rule = "work.view"

    @extend_schema(parameters=[OpenApiParameter("week", OpenApiTypes.DATE)], responses=OpenApiTypes.OBJECT)
    def list(self, request: Request, **kwargs: Any) -> Response:
        """Each person's orders and load, by day, in the week that holds the date."""
        week = week_of(_cleaned(WeekForm(request.query_params))["week"] or timezone.localdate())
        return Response({"results": BoardRowSerializer(board(week), many=True).data, "next": None})


class DashboardViewSet(viewsets.ViewSet):
    rule = "work.view"

    @extend_schema(
        parameters=[
            *(OpenApiParameter(name, OpenApiTypes.DATE) for name in ("start", "end")),
            OpenApiParameter("asset"),
        ],
        responses=OpenApiTypes.OBJECT,
    )
    def list(self, request: Request, **kwargs: Any) -> Response:
        """Each figure's `value`, and in `rows` the address of the records behind it."""
        period = _cleaned(DashboardForm(request.query_params))
        figures = {}
        for name, found in dashboard(**period).items():
            route = reverse(f"api:{found.model}-list", kwargs=kwargs, request=request)
            figures[name] = {"value": found.value, "rows": f"{route}?{urlencode(found.query)}"}
        return Response({**period, "figures": figures})


class SavedFilterSerializer(RecordSerializer):
    class Meta:
        model = SavedFilter
        fields = ["id", "name", "query", "created_at", "updated_at"]


class SavedFilterViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """The caller's named filters of the list of work orders."""

    rule = "own.change"
    queryset = SavedFilter.objects.all()
    serializer_class = SavedFilterSerializer

    def get_queryset(self) -> QuerySet:
        if getattr(self, "swagger_fake_view", False):
            return SavedFilter.objects.none()
        member = access_of(self.request).member
        return filters_of(member) if self.detail else SavedFilter.objects.filter(member=member)

    def save_record(self, record: SavedFilter) -> SavedFilter:
        record.member_id = record.member_id or access_of(self.request).member.pk
        return save_filter(record)

    def perform_destroy(self, instance: SavedFilter) -> None:
        audit.delete(instance)


routes = [
    ("work-board", BoardViewSet, "work-board"),
    ("dashboard", DashboardViewSet, "work-dashboard"),
    ("saved-filters", SavedFilterViewSet, "savedfilter"),
]
