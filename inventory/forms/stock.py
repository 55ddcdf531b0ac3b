import hashlib
from typing import Any
from uuid import uuid4

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import CodeField, Form, ModelForm
from inventory.models.parts import Part, StockLevel, Store
from tenants.forms.money import InCurrency


class PartField(CodeField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Part.objects.all(), lookup="part-lookup", label=_("Part"), **kwargs)


def _only_store() -> Store | None:
    stores = Store.objects.filter(is_active=True)[:2]
    return stores[0] if len(stores) == 1 else None


class StoreField(forms.ModelChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        defaults: dict[str, Any] = {"label": _("Store"), "initial": _only_store}
        super().__init__(Store.objects.filter(is_active=True), **(defaults | kwargs))
        # Django drops the empty choice of a field that has an initial, and the first store would be booked unseen.
        self.empty_label = "—"


class QuantityField(forms.DecimalField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Quantity"))
        super().__init__(min_value=0, max_digits=12, decimal_places=3, **kwargs)


class LevelForm(ModelForm):
    part = PartField()
    store = StoreField()

    class Meta:
        model = StockLevel
        fields = ["part", "store", "reorder_point", "order_quantity", "bin"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["part"], self.fields["store"]


class OnceForm(Form):
    """Its key covers the content too: sending it twice books once, but going back and changing it books anew."""

    key = forms.CharField(max_length=64, required=False, widget=forms.HiddenInput, initial=lambda: uuid4().hex)

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("key"):
            content = repr(sorted((name, value) for name, value in self.data.items() if name != "csrfmiddlewaretoken"))
            self.cleaned_data["key"] = hashlib.sha256(content.encode()).hexdigest()
        return super().clean()


class BookingForm(OnceForm):
    part = PartField()
    store = StoreField()
    quantity = QuantityField()
    note = forms.CharField(label=_("Note"), max_length=200, required=False)


class ReserveForm(Form):
    part = PartField()
    store = StoreField()
    quantity = QuantityField(help_text=_("All that the job still needs of it. Zero releases the reservation."))


class ReceiptForm(InCurrency, BookingForm):
    money_fields = ["unit_cost"]
    unit_cost = forms.DecimalField(
        label=_("Unit cost"),
        min_value=0,
        max_digits=13,
        decimal_places=4,
        required=False,
        help_text=_("If empty, the part's price."),
    )
    field_order = ["part", "store", "quantity", "unit_cost"]


class CountForm(BookingForm):
    quantity = QuantityField(label=_("Counted"), help_text=_("All that is on the shelf, reserved or not."))


class TransferForm(BookingForm):
    store = StoreField(label=_("From store"))
    to_store = StoreField(label=_("To store"), initial=None)
    field_order = ["part", "store", "to_store"]
