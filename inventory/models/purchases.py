from decimal import Decimal

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.formatting import exact_money
from inventory.models.parts import Part, Store, Supplier, money_of, price_field, quantity_field
from tenants.models.base import Record, unique


class PurchaseOrder(Record):
    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ORDERED = "ordered", _("Ordered")
        PARTIAL = "partial", _("Partly received")
        RECEIVED = "received", _("Received")
        CLOSED = "closed", _("Closed short")
        CANCELLED = "cancelled", _("Cancelled")

    number = models.PositiveIntegerField(_("number"), editable=False)
    supplier = models.ForeignKey(Supplier, models.RESTRICT, related_name="purchases", verbose_name=_("supplier"))
    store = models.ForeignKey(Store, models.RESTRICT, related_name="purchases", verbose_name=_("deliver to"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DRAFT, editable=False)
    ordered_on = models.DateField(_("ordered"), null=True, blank=True, editable=False)
    expected_on = models.DateField(
        _("expected"), null=True, blank=True, help_text=_("If empty, the longest lead time sets it on ordering.")
    )
    reference = models.CharField(_("reference"), max_length=100, blank=True)
    note = models.TextField(_("note"), blank=True)

    class Meta:
        ordering = ["-number"]
        verbose_name = _("purchase order")
        verbose_name_plural = _("purchase orders")
        constraints = [unique("purchase_number", "number")]

    def __str__(self) -> str:
        return gettext("PO %(number)s") % {"number": self.number}

    @property
    def total(self) -> Decimal | None:
        """Unknown while any line has no price."""
        amounts = [line.amount for line in self.lines.all()]
        return None if None in amounts or not amounts else sum(filter(None, amounts), Decimal(0))

    @property
    def total_text(self) -> str:
        return "" if self.total is None else exact_money(self.total, self.organisation.currency)


AWAITED = (PurchaseOrder.State.ORDERED, PurchaseOrder.State.PARTIAL)
UNFINISHED = (PurchaseOrder.State.DRAFT, *AWAITED)


class PurchaseLine(Record):
    order = models.ForeignKey(PurchaseOrder, models.CASCADE, related_name="lines", verbose_name=_("purchase order"))
    part = models.ForeignKey(Part, models.RESTRICT, related_name="purchase_lines", verbose_name=_("part"))
    quantity = quantity_field(_("quantity"))
    unit_price = price_field(_("unit price"), help_text=_("If empty, the part's price."))
    received = quantity_field(_("received"), default=Decimal(0), editable=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("purchase order line")
        verbose_name_plural = _("purchase order lines")
        constraints = [unique("purchase_line_once", "order", "part", message=_("This order has that part already."))]

    def __str__(self) -> str:
        return f"{self.order} · {self.part}"

    def get_absolute_url(self) -> str:
        return self.order.get_absolute_url()

    @property
    def outstanding(self) -> Decimal:
        return self.quantity - self.received

    @property
    def amount(self) -> Decimal | None:
        return None if self.unit_price is None else money_of(self.quantity, self.unit_price)
