"""Parts, stores, suppliers, and what is wanted of each part in each store.

Whatever writes a stock level first locks its part. That covers both ends of a transfer, and a level yet to be made.
"""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from inventory.models.parts import Part, StockLevel, Store, Supplier
from inventory.models.purchases import UNFINISHED
from tenants import audit


@transaction.atomic
def save_part(part: Part) -> Part:
    before = audit.stored(part)
    if before and before.unit != part.unit and part.levels.filter(entries__isnull=False).exists():
        raise ValidationError({"unit": _("The ledger counts this part in its present unit. Add a new part instead.")})
    return audit.save(part)


@transaction.atomic
def save_store(store: Store) -> Store:
    if store.pk and not store.is_active:
        if store.levels.filter(Q(on_hand__gt=0) | Q(reserved__gt=0)).exists():
            raise ValidationError({"is_active": _("This store still has stock or reservations.")})
        if store.purchases.filter(state__in=UNFINISHED).exists():
            raise ValidationError({"is_active": _("Purchase orders are still to be delivered to this store.")})
    return audit.save(store)


def save_supplier(supplier: Supplier) -> Supplier:
    return audit.save(supplier)


def locked_level(part: Part, store: Store) -> StockLevel:
    """The part's level in the store, made if need be. Nobody else can change it until the transaction ends."""
    part = audit.lock(part)
    if not store.is_active:
        raise ValidationError({"store": _("The store %(store)s is out of use.") % {"store": store.code}})
    level = StockLevel.objects.get_or_create(part=part, store=store)[0]
    level.part, level.store = part, store
    return level


@transaction.atomic
def save_level(wishes: StockLevel) -> StockLevel:
    """Takes the bin, reorder point and order quantity. The quantities are the ledger's."""
    level = locked_level(wishes.part, wishes.store)
    if wishes.pk and wishes.pk != level.pk:
        raise ValidationError(_("A stock level keeps its part and store. Transfer the stock instead."))
    level.bin, level.reorder_point, level.order_quantity = wishes.bin, wishes.reorder_point, wishes.order_quantity
    return audit.save(level)


@transaction.atomic
def set_reorder_point(part: Part, store: Store, point: Decimal | int | None, *, note: str = "") -> StockLevel:
    """The part is reordered when available plus on order is at or below `point`. `note` goes into the audit trail."""
    level = locked_level(part, store)
    level.reorder_point = point
    return audit.save(level, note)
