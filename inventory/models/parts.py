from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from common.formatting import exact_money
from tenants.models.base import CODE_TAKEN, Record, unique


def quantity_field(name: StrOrPromise, **options: Any) -> "models.DecimalField[Any, Any]":
    options.setdefault("validators", [MinValueValidator(0)])
    return models.DecimalField(name, max_digits=12, decimal_places=3, **options)


def price_field(name: StrOrPromise, **options: Any) -> "models.DecimalField[Any, Any]":
    """Four places, because a washer costs less than a cent. Null is unknown, not free."""
    limits = [MinValueValidator(0)]
    return models.DecimalField(
        name, max_digits=13, decimal_places=4, null=True, blank=True, validators=limits, **options
    )


def money_of(quantity: Decimal, price: Decimal) -> Decimal:
    return Decimal(quantity * price).quantize(Decimal("0.01"), ROUND_HALF_UP)


class Coded(Record):
    code = models.CharField(_("code"), max_length=60)
    name = models.CharField(_("name"), max_length=200)
    is_active = models.BooleanField(_("in use"), default=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.code if self.name == self.code else f"{self.code} · {self.name}"


class Supplier(Coded):
    email = models.EmailField(_("e-mail address"), blank=True)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    address = models.TextField(_("address"), blank=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("supplier")
        verbose_name_plural = _("suppliers")
        constraints = [unique("supplier_code", "code", message=CODE_TAKEN)]


class Store(Coded):
    class Meta:
        ordering = ["code"]
        verbose_name = _("store")
        verbose_name_plural = _("stores")
        constraints = [unique("store_code", "code", message=CODE_TAKEN)]


class Part(Coded):
    unit = models.CharField(
        _("unit of measure"), max_length=20, blank=True, help_text=_("Such as L or m. Empty for pieces.")
    )
    component = models.ForeignKey(
        ComponentType,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="parts",
        verbose_name=_("component type"),
        help_text=_("The positions that it is a spare for."),
    )
    supplier = models.ForeignKey(
        Supplier, models.RESTRICT, null=True, blank=True, related_name="parts", verbose_name=_("usual supplier")
    )
    supplier_code = models.CharField(_("supplier's code"), max_length=60, blank=True)
    price = price_field(_("price"))
    lead_time_days = models.PositiveSmallIntegerField(
        _("lead time in days"), null=True, blank=True, validators=[MaxValueValidator(3650)]
    )
    description = models.TextField(_("description"), blank=True)

    class Meta:
        ordering = ["code"]
        verbose_name = _("part")
        verbose_name_plural = _("parts")
        constraints = [unique("part_code", "code", message=CODE_TAKEN)]

    @property
    def price_text(self) -> str:
        return "" if self.price is None else exact_money(self.price, self.organisation.currency)


class StockLevel(Record):
    """A part in a store. `on_hand` is the sum of its ledger and `reserved` that of its reservations."""

    part = models.ForeignKey(Part, models.RESTRICT, related_name="levels", verbose_name=_("part"))
    store = models.ForeignKey(Store, models.RESTRICT, related_name="levels", verbose_name=_("store"))
    bin = models.CharField(_("bin"), max_length=40, blank=True)
    on_hand = quantity_field(_("on hand"), default=Decimal(0), editable=False)
    reserved = quantity_field(_("reserved"), default=Decimal(0), editable=False)
    unit_cost = price_field(_("average cost"), editable=False)
    reorder_point = quantity_field(
        _("reorder point"), null=True, blank=True, help_text=_("Order when available plus on order falls to this.")
    )
    order_quantity = quantity_field(_("order quantity"), null=True, blank=True, help_text=_("The usual lot."))
    # Since when it has been on the reorder list, so that each spell there is one notice.
    low_since = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["part__code", "store__code"]
        verbose_name = _("stock level")
        verbose_name_plural = _("stock levels")
        constraints = [
            unique("stock_level_once", "store", "part", message=_("This store has that part already.")),
            models.CheckConstraint(condition=models.Q(on_hand__gte=0), name="stock_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.part} · {self.store.code}"

    @property
    def available(self) -> Decimal:
        """Below zero when more is reserved than is there."""
        return self.on_hand - self.reserved

    @property
    def value(self) -> Decimal | None:
        return None if self.unit_cost is None else money_of(self.on_hand, self.unit_cost)
