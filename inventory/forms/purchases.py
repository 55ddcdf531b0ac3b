from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import ModelForm
from inventory.forms.stock import OnceForm, PartField, QuantityField, StoreField
from inventory.models.purchases import PurchaseLine, PurchaseOrder
from inventory.services.ledger import amount
from tenants.forms.money import InCurrency


class PurchaseForm(ModelForm):
    store = StoreField(label=_("Deliver to"))

    class Meta:
        model = PurchaseOrder
        fields = ["supplier", "store", "expected_on", "reference", "note"]


class LineForm(InCurrency, ModelForm):
    money_fields = ["unit_price"]
    part = PartField()
    quantity = QuantityField()

    class Meta:
        model = PurchaseLine
        fields = ["part", "quantity", "unit_price"]


class DeliveryForm(OnceForm):
    note = forms.CharField(label=_("Delivery note"), max_length=200, required=False)

    def __init__(self, *args: Any, order: PurchaseOrder, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lines = {f"line_{line.pk}": line for line in order.lines.select_related("part")}
        for name, line in self.lines.items():
            if line.outstanding or name in self.data:
                hint = _("Still to come: %(quantity)s") % {"quantity": amount(line.outstanding, line.part)}
                self.fields[name] = QuantityField(
                    label=str(line.part), initial=line.outstanding, required=False, help_text=hint
                )
        self.order_fields(self.lines)

    def quantities(self) -> dict[int, Decimal]:
        return {line.pk: self.cleaned_data.get(name) or Decimal(0) for name, line in self.lines.items()}
