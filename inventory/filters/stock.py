from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from assets.filters.tree import ComponentFilter
from common.filters import CodeFilter, FilterSet, YesNoFilter
from inventory.models.ledger import StockEntry
from inventory.models.parts import Part, Store, Supplier
from inventory.models.purchases import PurchaseOrder
from inventory.services.reorder import LOW


def part_filter(path: str) -> CodeFilter:
    return CodeFilter(path, queryset=Part.objects.all(), lookup="part-lookup", label=_("Part"))


def store_filter(path: str) -> django_filters.ModelChoiceFilter:
    return django_filters.ModelChoiceFilter(path, queryset=Store.objects.all(), to_field_name="code", label=_("Store"))


def supplier_filter(path: str) -> CodeFilter:
    return CodeFilter(path, queryset=Supplier.objects.all(), lookup="supplier-lookup", label=_("Supplier"))


class CodedFilters(FilterSet):
    search_fields: tuple[str, ...] = ("code", "name")
    is_active = YesNoFilter(label=_("In use"))


class PartFilters(CodedFilters):
    search_fields = ("code", "name", "supplier_code", "description")
    component = ComponentFilter("component")
    supplier = supplier_filter("supplier")


class LevelFilters(FilterSet):
    search_fields = ("part__code", "part__name", "bin")
    part = part_filter("part")
    store = store_filter("store")
    supplier = supplier_filter("part__supplier")
    low = YesNoFilter(method="only_low", label=_("To be reordered"))

    def only_low(self, queryset: QuerySet, name: str, value: Any) -> QuerySet:
        low = queryset.filter(LOW)
        return low if value else queryset.exclude(pk__in=low.values("pk"))


class EntryFilters(FilterSet):
    search_fields = ("level__part__code", "level__part__name", "note", "reservation__purpose")
    part = part_filter("level__part")
    store = store_filter("level__store")
    kind = django_filters.ChoiceFilter(choices=StockEntry.Kind.choices, label=_("Kind"))
    since = django_filters.DateFilter("created_at", lookup_expr="date__gte", label=_("From"))
    until = django_filters.DateFilter("created_at", lookup_expr="date__lte", label=_("Until"))
    purchase_order = django_filters.ModelChoiceFilter(
        "purchase_line__order", queryset=PurchaseOrder.objects.all(), widget=forms.HiddenInput
    )


class ReservationFilters(FilterSet):
    search_fields = ("level__part__code", "level__part__name", "purpose")
    part = part_filter("level__part")
    store = store_filter("level__store")


class PurchaseFilters(FilterSet):
    search_fields = ("number", "reference", "supplier__code", "supplier__name")
    state = django_filters.ChoiceFilter(choices=PurchaseOrder.State.choices, label=_("State"))
    supplier = supplier_filter("supplier")
    store = store_filter("store")
    part = part_filter("lines__part")


class LineFilters(FilterSet):
    search_fields = ("part__code", "part__name")
    order = django_filters.ModelChoiceFilter(queryset=PurchaseOrder.objects.all())
    part = part_filter("part")
