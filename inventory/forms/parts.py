from django.utils.translation import gettext_lazy as _

from assets.forms.tree import ComponentField
from common.forms import ModelForm
from inventory.models.parts import Part, Store, Supplier
from tenants.forms.money import InCurrency


class PartForm(InCurrency, ModelForm):
    money_fields = ["price"]
    component = ComponentField(
        required=False,
        help_text=_("The positions that it is a spare for."),
    )

    class Meta:
        model = Part
        fields = [
            *("code", "name", "unit", "component", "supplier", "supplier_code"),
            *("price", "lead_time_days", "description", "is_active"),
        ]


class StoreForm(ModelForm):
    class Meta:
        model = Store
        fields = ["code", "name", "is_active"]


class SupplierForm(ModelForm):
    class Meta:
        model = Supplier
        fields = ["code", "name", "email", "phone", "address", "is_active"]
