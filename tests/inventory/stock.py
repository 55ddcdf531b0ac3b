from decimal import Decimal
from itertools import count

from inventory.models.parts import Part, StockLevel, Store, Supplier
from inventory.models.purchases import PurchaseLine, PurchaseOrder
from inventory.services import ledger, purchases
from inventory.services.parts import save_part

_numbers = count(1)


def store(code="MAIN"):
    return Store.objects.get_or_create(code=code, name=code)[0]


def supplier(code="ACME"):
    return Supplier.objects.get_or_create(code=code, name=code)[0]


def part(code=None, on_hand=0, **fields):
    code = code or f"P{next(_numbers)}"
    saved = save_part(Part(code=code, name=code, **fields))
    if on_hand:
        ledger.receive(saved, store(), Decimal(on_hand))
    return saved


def level(of, code="MAIN"):
    return StockLevel.objects.get(part=of, store__code=code)


def purchase_line(of, quantity, **fields):
    order = purchases.save_purchase(PurchaseOrder(supplier=supplier(), store=store()))
    return purchases.save_line(PurchaseLine(order=order, part=of, quantity=quantity, **fields))
