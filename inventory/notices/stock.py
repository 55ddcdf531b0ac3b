from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.links import link
from inventory.models.parts import StockLevel
from inventory.services.reorder import low_levels
from tenants.scoping import lock_organisation
from tenants.services.notices import NoticeKind, members_who_may, notify

LOW_STOCK = NoticeKind(
    "low_stock",
    _("Low stock in %(store)s: %(part)s"),
    _("On hand: %(on_hand)s. Reserved: %(reserved)s. On order: %(on_order)s."),
)
MUCH_LOW_STOCK = NoticeKind("much_low_stock", _("Parts that have run low: %(count)s"))
kinds = [LOW_STOCK, MUCH_LOW_STOCK]
SINGLY = 5


@transaction.atomic
def notify_low_stock() -> None:
    """Once each time that a part comes onto the reorder list."""
    lock_organisation()
    now, buyers = timezone.now(), list(members_who_may("stock.change"))
    StockLevel.objects.exclude(low_since=None).exclude(pk__in=low_levels().values("pk")).update(low_since=None)
    fallen = list(low_levels().filter(low_since=None))
    StockLevel.objects.filter(pk__in=[level.pk for level in fallen]).update(low_since=now)
    if len(fallen) > SINGLY:
        notify(buyers, MUCH_LOW_STOCK, url=link("reorder-list"), count=len(fallen))
        return
    for level in fallen:
        facts = {name: getattr(level, name) for name in ("part", "on_hand", "reserved", "on_order")}
        notify(buyers, LOW_STOCK, url=level.get_absolute_url(), store=level.store.code, **facts)
