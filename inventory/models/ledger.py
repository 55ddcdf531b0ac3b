from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.models.parts import StockLevel, money_of, price_field, quantity_field
from inventory.models.purchases import PurchaseLine
from tenants.models.base import Record, unique
from tenants.models.organisations import User


class Reservation(Record):
    """One job's claim on a part in a store. It may ask for more than is there, and is then served by later receipts."""

    level = models.ForeignKey(StockLevel, models.RESTRICT, related_name="reservations", verbose_name=_("stock level"))
    purpose = models.CharField(_("for"), max_length=220)
    quantity = quantity_field(_("reserved"), default=Decimal(0))
    held = quantity_field(_("set aside"), default=Decimal(0))
    # Its place in the queue for what is still missing.
    asked_at = models.DateTimeField(null=True, blank=True)
    issued = quantity_field(_("issued"), default=Decimal(0))
    unit_cost = price_field(_("average cost"))

    unaudited = ("held", "asked_at")

    class Meta:
        ordering = ["pk"]
        verbose_name = _("reservation")
        verbose_name_plural = _("reservations")

    def __str__(self) -> str:
        return f"{self.level.part.code} · {self.purpose}"

    def get_absolute_url(self) -> str:
        return self.level.get_absolute_url()

    @property
    def missing(self) -> Decimal:
        return self.quantity - self.held


class StockEntry(Record):
    """A line of the ledger. It is never changed: a mistake is put right by another entry."""

    class Kind(models.TextChoices):
        RECEIPT = "receipt", _("Receipt")
        ISSUE = "issue", _("Issue")
        RETURN = "return", _("Return")
        COUNT = "count", _("Count")
        TRANSFER = "transfer", _("Transfer")

    level = models.ForeignKey(StockLevel, models.RESTRICT, related_name="entries", verbose_name=_("stock level"))
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    change = quantity_field(_("change"), validators=[])
    balance = quantity_field(_("balance"))
    unit_cost = price_field(_("unit cost"))
    note = models.CharField(_("note"), max_length=200, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("by"))
    # Chosen by whoever books, so that the same booking sent again is known.
    key = models.CharField(_("key"), max_length=130, blank=True)
    reservation = models.ForeignKey(Reservation, models.RESTRICT, null=True, blank=True, related_name="entries")
    purchase_line = models.ForeignKey(PurchaseLine, models.RESTRICT, null=True, blank=True, related_name="entries")
    # The other end of a transfer.
    counterpart = models.ForeignKey(StockLevel, models.RESTRICT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("ledger entry")
        verbose_name_plural = _("ledger entries")
        constraints = [unique("stock_entry_key", "key", when=~models.Q(key=""))]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} · {self.level}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A ledger entry is never changed.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return self.level.get_absolute_url()

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("A ledger entry is never deleted.")

    @property
    def value(self) -> Decimal | None:
        return None if self.unit_cost is None else money_of(self.change, self.unit_cost)

    @property
    def cause(self) -> str:
        if self.reservation:
            return self.reservation.purpose
        if self.purchase_line:
            return str(self.purchase_line.order)
        return f"{'→' if self.change < 0 else '←'} {self.counterpart.store.code}" if self.counterpart else ""
