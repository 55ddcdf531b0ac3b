"""Stock levels, their ledger and their reservations."""

from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, Panel, record_button
from common.formatting import exact_money
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from inventory.filters.stock import EntryFilters, LevelFilters, ReservationFilters
from inventory.forms.stock import BookingForm, CountForm, LevelForm, ReceiptForm, TransferForm
from inventory.models.ledger import Reservation, StockEntry
from inventory.models.parts import Part, StockLevel, Store
from inventory.models.purchases import PurchaseOrder
from inventory.services.ledger import BOOKINGS, RULES, Kind, amount
from inventory.services.parts import save_level
from inventory.services.reorder import levels, low_levels
from inventory.tables.stock import EntryTable, LevelTable, ReorderTable, ReservationTable

ENTRIES = StockEntry.objects.select_related(
    "level__part", "level__store", "user", "reservation", "purchase_line__order", "counterpart__store"
)
RESERVATIONS = Reservation.objects.filter(quantity__gt=0).select_related("level__part", "level__store")
# The kind of booking, and its page's title, form and introduction.
PAGES = {
    Kind.ISSUE: (
        _("Issue"),
        BookingForm,
        _("If the parts are for a work order, issue them from its page, so that it bears their cost."),
    ),
    Kind.RECEIPT: (
        _("Receive"),
        ReceiptForm,
        _("If the parts came with a purchase order, receive them from its page."),
    ),
    Kind.RETURN: (_("Return"), BookingForm, _("If the parts were issued to a work order, return them from its page.")),
    Kind.COUNT: (_("Count"), CountForm, _("The ledger books the difference.")),
    Kind.TRANSFER: (_("Transfer"), TransferForm, ""),
}


class LevelList(RecordList):
    rule = "stock.view"
    queryset = levels()
    table = LevelTable
    filterset = LevelFilters
    title = _("Stock")
    links = [(page[0], f"stock-{kind}") for kind, page in PAGES.items()]


class ReorderList(RecordList):
    rule = "stock.view"
    queryset = low_levels()
    table = ReorderTable
    filterset = LevelFilters
    title = _("To reorder")
    intro = _("On hand, less reserved, plus on order is at or below the reorder point, or below zero.")
    links = [(_("Draft purchase orders"), "reorder-draft"), (_("Set a reorder point"), "stocklevel-add")]


class LevelDetail(RecordDetail):
    rule = "stock.view"
    queryset = levels()

    def get_context(self) -> dict[str, Any]:
        level, part = self.record, self.record.part
        quantities = [
            (_("On hand"), level.on_hand),
            (_("Reserved"), level.reserved),
            (_("Available"), level.available),
            (_("On order"), round(level.on_order, 3)),
            (_("Reorder point"), level.reorder_point),
            (_("Order quantity"), level.order_quantity),
        ]
        prices = [(_("Average cost"), level.unit_cost), (_("Value"), level.value)]
        currency = level.organisation.currency
        facts = [
            {"label": _("Part"), "value": part, "url": part.get_absolute_url()},
            {"label": _("Store"), "value": level.store, "url": level.store.get_absolute_url()},
            *([{"label": _("Bin"), "value": level.bin}] if level.bin else []),
            *({"label": label, "value": amount(value, part)} for label, value in quantities if value is not None),
            *({"label": label, "value": exact_money(value, currency)} for label, value in prices if value is not None),
        ]
        return {"facts": facts, "fold_buttons": True}


class LevelEdit(RecordEdit):
    rule = "stock.change"
    queryset = StockLevel.objects.all()
    form_class = LevelForm
    service = save_level
    title = _("Reorder point and bin")

    def perform(self, form: Any) -> StockLevel:
        wishes = form.instance
        # A level that is there already keeps what this form, which did not show it, left empty.
        if not wishes.pk and (level := StockLevel.objects.filter(part=wishes.part, store=wishes.store).first()):
            for name in ("bin", "reorder_point", "order_quantity"):
                if getattr(wishes, name) in (None, ""):
                    setattr(wishes, name, getattr(level, name))
        return save_level(wishes)


class EntryList(RecordList):
    rule = "stock.view"
    queryset = ENTRIES
    table = EntryTable
    filterset = EntryFilters
    title = _("Stock ledger")
    intro = _("Entries are never changed. A return or a count puts a mistake right.")


class ReservationList(RecordList):
    rule = "stock.view"
    queryset = RESERVATIONS
    table = ReservationTable
    filterset = ReservationFilters


class Booking(FormPage):
    rule = ""
    kind = ""
    done = _("Booked.")

    def perform(self, form: Any) -> StockEntry:
        return BOOKINGS[self.kind](**form.cleaned_data)


def _levels(request: HttpRequest, record: Part | Store) -> dict[str, Any] | None:
    name = "part" if isinstance(record, Part) else "store"
    more = link("stocklevel-list", **{name: record.code})
    return table_panel(_("Stock"), LevelTable, levels().filter(**{name: record}), more, exclude=[name])


def _reservations(request: HttpRequest, level: StockLevel) -> dict[str, Any] | None:
    more = link("reservation-list", part=level.part.code, store=level.store.code)
    rows = RESERVATIONS.filter(level=level)
    return table_panel(_("Reservations"), ReservationTable, rows, more, exclude=["part", "store"])


def _level_entries(request: HttpRequest, level: StockLevel) -> dict[str, Any] | None:
    more = link("stockentry-list", part=level.part.code, store=level.store.code)
    return table_panel(_("Stock ledger"), EntryTable, ENTRIES.filter(level=level), more, exclude=["part", "store"])


def _part_entries(request: HttpRequest, part: Part) -> dict[str, Any] | None:
    more = link("stockentry-list", part=part.code)
    return table_panel(_("Stock ledger"), EntryTable, ENTRIES.filter(level__part=part), more, exclude=["part"])


def _deliveries(request: HttpRequest, order: PurchaseOrder) -> dict[str, Any] | None:
    rows, more = ENTRIES.filter(purchase_line__order=order), link("stockentry-list", purchase_order=order.pk)
    return table_panel(_("Deliveries"), EntryTable, rows, more, exclude=["store", "kind", "balance", "cause"])


def _booking_buttons(kind: str, label: Any) -> list[Button]:
    route, primary = f"stock-{kind}", kind == Kind.ISSUE
    return [
        Button(Part, label, lambda part: link(route, part=part.code), 10, primary),
        Button(StockLevel, label, lambda level: link(route, part=level.part.code, store=level.store_id), 10, primary),
    ]


urlpatterns = [
    *record_routes("stock", "stocklevel", LevelList, LevelDetail, LevelEdit),
    path("stock/reorder/", ReorderList.as_view(), name="reorder-list"),
    path("stock/ledger/", EntryList.as_view(), name="stockentry-list"),
    path("stock/reservations/", ReservationList.as_view(), name="reservation-list"),
    *(
        path(
            f"stock/{kind}/",
            Booking.as_view(kind=kind, title=title, submit=title, form_class=form, rule=RULES[kind], intro=intro),
            name=f"stock-{kind}",
        )
        for kind, (title, form, intro) in PAGES.items()
    ),
]
menu = [
    MenuItem("stock", _("Stock"), "stocklevel-list", 10),
    MenuItem("stock", _("To reorder"), "reorder-list", 30),
    MenuItem("stock", _("Reservations"), "reservation-list", 50),
    MenuItem("stock", _("Stock ledger"), "stockentry-list", 60),
]
buttons = [
    *(button for kind, page in PAGES.items() for button in _booking_buttons(kind, page[0])),
    Button(Part, _("Set a reorder point"), lambda part: link("stocklevel-add", part=part.code)),
    record_button(StockLevel, _("Reorder point and bin"), "stocklevel-edit"),
]
panels = [
    Panel(Part, "common/table_panel.html", _levels, 10),
    Panel(Store, "common/table_panel.html", _levels, 10),
    Panel(StockLevel, "common/table_panel.html", _reservations, 20),
    Panel(StockLevel, "common/table_panel.html", _level_entries, 70),
    Panel(Part, "common/table_panel.html", _part_entries, 70),
    Panel(PurchaseOrder, "common/table_panel.html", _deliveries, 70),
]
