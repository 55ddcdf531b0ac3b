from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from inventory.filters.stock import CodedFilters, EntryFilters, LevelFilters, PartFilters, ReservationFilters
from inventory.models.ledger import Reservation, StockEntry
from inventory.models.parts import Part, StockLevel, Store, Supplier
from inventory.services import ledger
from inventory.services.parts import save_level, save_part, save_store, save_supplier
from inventory.services.reorder import levels, quantity_to_order
from tenants import audit
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, RecordViewSet, checked
from tenants.middleware import access_of
from tenants.scoping import lock_organisation

TIMES = ["created_at", "updated_at"]
CODED = ["id", "code", "name", "is_active", *TIMES]


def quantity(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=15 if options.get("read_only") else 12, decimal_places=3, **options)


class StockViewSet(RecordViewSet):
    rule = "stock.view"
    write_rule = "stock.change"


class StoreSerializer(RecordSerializer):
    class Meta:
        model = Store
        fields = CODED


class StoreViewSet(StockViewSet):
    """Where parts are kept."""

    queryset = Store.objects.all()
    serializer_class = StoreSerializer
    filterset_class = CodedFilters
    service = staticmethod(save_store)


class SupplierSerializer(RecordSerializer):
    class Meta:
        model = Supplier
        fields = [*CODED, "email", "phone", "address"]


class SupplierViewSet(StockViewSet):
    """Those whom parts are bought from."""

    queryset = Supplier.objects.all()
    serializer_class = SupplierSerializer
    filterset_class = CodedFilters
    service = staticmethod(save_supplier)


class PartSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    supplier = CodeField(queryset=Supplier.objects.all(), required=False, allow_null=True)

    class Meta:
        model = Part
        fields = [*CODED, "unit", "component", "supplier", "supplier_code", "price", "lead_time_days", "description"]


class PartViewSet(StockViewSet):
    """Spare parts and materials. Their quantities are under `stock-levels/`."""

    queryset = Part.objects.select_related("component", "supplier")
    serializer_class = PartSerializer
    filterset_class = PartFilters
    service = staticmethod(save_part)


class LevelSerializer(RecordSerializer):
    part = CodeField(queryset=Part.objects.all())
    store = CodeField(queryset=Store.objects.all())
    available = quantity(read_only=True)
    on_order = quantity(read_only=True)
    to_order = serializers.SerializerMethodField()

    class Meta:
        model = StockLevel
        fields = [
            *("id", "part", "store", "bin", "on_hand", "reserved", "available", "on_order", "unit_cost"),
            *("reorder_point", "order_quantity", "to_order", *TIMES),
        ]

    def get_to_order(self, level: StockLevel) -> str:
        return f"{quantity_to_order(level):.3f}"


class LevelViewSet(StockViewSet):
    """Each part in each store. `?low=true` is the reorder list. Quantities change through `stock-entries`."""

    queryset = levels()
    serializer_class = LevelSerializer
    filterset_class = LevelFilters

    def update(self, request: Any, *args: Any, **kwargs: Any) -> Response:
        with transaction.atomic():
            # The organisation, then the part, then the level, as bookings lock them.
            lock_organisation()
            audit.lock(self.get_object().part)
            return super().update(request, *args, **kwargs)

    def save_record(self, record: Any) -> StockLevel:
        return levels().get(pk=save_level(record).pk)


class AtLevelSerializer(RecordSerializer):
    part = serializers.CharField(source="level.part.code", read_only=True)
    store = serializers.CharField(source="level.store.code", read_only=True)


class EntrySerializer(AtLevelSerializer):
    user = serializers.CharField(source="user.username", read_only=True, allow_null=True)
    other_store = serializers.CharField(source="counterpart.store.code", read_only=True, allow_null=True)

    class Meta:
        model = StockEntry
        fields = [
            *("id", "kind", "part", "store", "change", "balance", "unit_cost", "other_store", "reservation"),
            *("purchase_line", "note", "key", "user", "created_at"),
        ]


class OnceSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=200, default="", allow_blank=True)
    key = serializers.CharField(max_length=64, default="", allow_blank=True, help_text="Makes a POST safe to repeat.")


class QuantitySerializer(serializers.Serializer):
    part = CodeField(queryset=Part.objects.all())
    store = CodeField(queryset=Store.objects.all())
    quantity = quantity(min_value=0)


class BookingSerializer(QuantitySerializer, OnceSerializer):
    kind = serializers.ChoiceField(StockEntry.Kind.choices)
    unit_cost = serializers.DecimalField(13, 4, min_value=0, required=False, help_text="For a receipt.")
    to_store = CodeField(queryset=Store.objects.all(), required=False, help_text="For a transfer.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("to_store" in attrs) != (attrs["kind"] == ledger.Kind.TRANSFER):
            raise serializers.ValidationError({"to_store": _("A transfer needs this, and no other kind takes it.")})
        if "unit_cost" in attrs and attrs["kind"] != ledger.Kind.RECEIPT:
            raise serializers.ValidationError({"unit_cost": _("Only a receipt takes a cost.")})
        return attrs


class EntryViewSet(ReadViewSet):
    """The ledger. Technicians book issues and returns, planners every kind. A count's `quantity` is what was found."""

    rule = "stock.view"
    write_rule = "stock.issue"
    queryset = StockEntry.objects.select_related("level__part", "level__store", "user", "counterpart__store")
    serializer_class = EntrySerializer
    filterset_class = EntryFilters

    @extend_schema(request=BookingSerializer, responses={200: EntrySerializer, 201: EntrySerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        values = checked(BookingSerializer, request)
        kind, repeated = values.pop("kind"), ledger.is_booked(values["key"])
        if not access_of(request).may(ledger.RULES[kind]):
            raise PermissionDenied(_("Your role does not allow this kind of booking."))
        entry = ledger.BOOKINGS[kind](**values)
        return Response(EntrySerializer(entry).data, status.HTTP_200_OK if repeated else status.HTTP_201_CREATED)


class ReservationSerializer(AtLevelSerializer):
    class Meta:
        model = Reservation
        fields = ["id", "part", "store", "purpose", "quantity", "held", "issued", "unit_cost", *TIMES]


class ReservationViewSet(ReadViewSet):
    """What jobs have reserved and drawn. They are made through `order-parts`."""

    rule = "stock.view"
    queryset = Reservation.objects.select_related("level__part", "level__store")
    serializer_class = ReservationSerializer
    filterset_class = ReservationFilters


routes = [
    ("parts", PartViewSet, "part"),
    ("stores", StoreViewSet, "store"),
    ("suppliers", SupplierViewSet, "supplier"),
    ("stock-levels", LevelViewSet, "stocklevel"),
    ("stock-entries", EntryViewSet, "stockentry"),
    ("reservations", ReservationViewSet, "reservation"),
]
