from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form
from inventory.models.parts import Store


class ReorderPointForm(Form):
    store = forms.ModelChoiceField(Store.objects.filter(is_active=True), to_field_name="code", label=_("Store"))
    point = forms.DecimalField(
        label=_("Reorder point"),
        min_value=0,
        max_digits=12,
        decimal_places=3,
        required=False,
        help_text=_("Leave empty for the proposal, less the reorder points of the other stores."),
    )
