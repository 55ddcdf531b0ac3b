from tenants.api.base import RecordSerializer, RecordViewSet
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet
from workorders.api.orders import MemberField
from workorders.filters.costs import CostFilter, RateFilter
from workorders.models.costs import CostLine, LabourRate
from workorders.services.costs import save_cost, save_rate, void_cost


class CostLineSerializer(RecordSerializer):
    worker = MemberField(required=False, allow_null=True)

    class Meta:
        model = CostLine
        fields = [
            *("id", "order", "kind", "description", "worker", "booked_on", "quantity", "rate", "amount"),
            *("is_automatic", *VOIDABLE_FIELDS),
        ]


class LabourRateSerializer(RecordSerializer):
    member = MemberField(required=False, allow_null=True)

    class Meta:
        model = LabourRate
        fields = ["id", "member", "rate", "day_hours", "created_at", "updated_at"]


class CostLineViewSet(VoidableViewSet):
    """Labour, parts and other costs. An order's `total_cost` is the sum of its lines."""

    rule = "work.view"
    write_rule = "work.plan"
    action_rules = {"create": "work.do"}
    queryset = CostLine.objects.select_related("worker__user")
    serializer_class = CostLineSerializer
    filterset_class = CostFilter
    service = staticmethod(save_cost)
    void_service = staticmethod(void_cost)


class LabourRateViewSet(RecordViewSet):
    """What an hour costs. The rate with no `member` is for everybody else."""

    rule = "work.plan"
    queryset = LabourRate.objects.select_related("member__user")
    serializer_class = LabourRateSerializer
    filterset_class = RateFilter
    service = staticmethod(save_rate)


routes = [("costs", CostLineViewSet, "costline"), ("labour-rates", LabourRateViewSet, "labourrate")]
