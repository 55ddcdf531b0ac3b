from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import MAX_QUANTITY, ComponentType
from assets.models.tree import Asset
from common.forms import Form
from reliability.services import positions


class PositionsForm(Form):
    quantity = forms.IntegerField(label=_("Positions in each unit"), min_value=1, max_value=MAX_QUANTITY)
    units = forms.ModelMultipleChoiceField(
        Asset.objects.none(), label=_("Units that have this part too"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, component: ComponentType, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["units"].queryset = positions.units_without(component)  # type: ignore[attr-defined]
        self.initial["units"] = list(positions.likely_units(component).values_list("pk", flat=True))
        self.initial["quantity"] = positions.usual_quantity(component)
