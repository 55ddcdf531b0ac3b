"""A small store for each organisation. Parts, prices, lead times and suppliers are made up."""

from decimal import Decimal
from typing import Any

ORDER = 80
# Code, name, unit, price, lead time in days, on hand, reorder point, order quantity.
CONSUMABLES = [
    ("OIL-46", "Hydraulic oil ISO VG 46", "L", "3.80", 5, 180, 60, 200),
    ("GREASE-2", "Lithium grease, cartridge", "", "6.50", 5, 5, 6, 24),
    ("FILTER-H10", "Return-line filter, 10 µm", "", "42", 14, 3, 4, 12),
    ("BOLT-M12", "Bolt M12 × 40, 10.9", "", "0.34", 3, 420, 100, 500),
]


def populate(slug: str) -> None:
    from django.db.models import Count

    from assets.models.catalogue import ComponentType
    from inventory.models.parts import Part, StockLevel, Store, Supplier
    from inventory.services import ledger
    from inventory.services.parts import save_level, save_part, save_store, save_supplier

    main = Store.objects.filter(code="MAIN").first() or save_store(Store(code="MAIN", name="Main store"))
    line = save_store(Store(code="LINE", name="Line-side cabinet"))
    general = save_supplier(Supplier(code="GENERAL", name="Example Industrial Supplies", email="sales@example.com"))
    maker = save_supplier(Supplier(code="MAKER", name="Example Spares", email="spares@example.com"))
    rows: list[Any] = [(general, None, *row) for row in CONSUMABLES]
    types = ComponentType.objects.filter(parts=None).annotate(count=Count("failures")).order_by("-count", "code")
    rows += [(maker, each, f"SP-{each.code}"[:60], each.name, "", "85", 21, 6, 2, 4) for each in types[:4]]
    parts = []
    for shelf, (supplier, component, code, name, unit, price, days, on_hand, point, lot) in enumerate(rows, 1):
        part = Part(code=code, name=name, unit=unit, price=Decimal(price), lead_time_days=days)
        part.supplier, part.component = supplier, component
        parts.append(save_part(part))
        save_level(StockLevel(part=part, store=main, bin=f"A-{shelf:02}", reorder_point=point, order_quantity=lot))
        ledger.receive(part, main, on_hand, note="Opening stock")
    oil, grease, filters, bolts = parts[:4]
    ledger.transfer(bolts, main, 50, to_store=line)
    ledger.count(oil, main, Decimal("176.5"), note="Monthly count")
    _buy(filters, main)
    _use(main, grease, filters)
    _notify()


def _buy(part: Any, store: Any) -> None:
    from inventory.models.purchases import PurchaseLine, PurchaseOrder
    from inventory.services import purchases

    order = purchases.save_purchase(PurchaseOrder(supplier=part.supplier, store=store))
    line = purchases.save_line(PurchaseLine(order=order, part=part, quantity=12))
    purchases.receive_delivery(purchases.place(order), {line.pk: Decimal(4)})


def _use(store: Any, issued: Any, reserved: Any) -> None:
    from workorders.models.orders import UNFINISHED, WorkOrder
    from workorders.services.parts import issue_part, reserve_part

    if order := WorkOrder.objects.filter(state__in=UNFINISHED).order_by("number").first():
        issue_part(order, issued, store, 2)
        reserve_part(order, reserved, store, 2)


def _notify() -> None:
    from inventory.notices.stock import notify_low_stock
    from reliability.notices.suggestions import notify_new_suggestions
    from workorders.notices.overdue import notify_overdue

    notify_overdue()
    notify_low_stock()
    notify_new_suggestions()
