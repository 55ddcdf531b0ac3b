from assets.filters.history import PeriodFilters, RenewalFilters
from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from assets.services.periods import save_period, save_renewal, void_period, void_renewal
from tenants.api.base import CodeField, RecordSerializer
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet


class OutOfServiceSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all(), required=False, allow_null=True)

    class Meta:
        model = OutOfService
        fields = ["id", "asset", "kind", "start", "end", "reason", "restarts_window", *VOIDABLE_FIELDS]


class RenewalSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())

    class Meta:
        model = Renewal
        fields = ["id", "asset", "time", "age", "reason", "reference", *VOIDABLE_FIELDS]


class OutOfServiceViewSet(VoidableViewSet):
    """Periods that do not count as exposure."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = OutOfService.objects.select_related("asset")
    serializer_class = OutOfServiceSerializer
    filterset_class = PeriodFilters
    service = staticmethod(save_period)
    void_service = void_period


class RenewalViewSet(VoidableViewSet):
    """Parts changed before they failed. `asset` is the position."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = Renewal.objects.select_related("asset")
    serializer_class = RenewalSerializer
    filterset_class = RenewalFilters
    service = staticmethod(save_renewal)
    void_service = void_renewal


routes = [("out-of-service", OutOfServiceViewSet, "outofservice"), ("replacements", RenewalViewSet, "renewal")]
