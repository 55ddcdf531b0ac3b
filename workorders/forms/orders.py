from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.forms import CodeField, Form, ModelForm
from workorders.models.orders import WorkOrder


class OrderForm(ModelForm):
    asset = CodeField(Asset.objects.all(), lookup="asset-lookup", label=_("Asset"))

    class Meta:
        model = WorkOrder
        fields = ["title", "asset", "type", "due_on", "description", "total_cost", "reference", "failure"]
        widgets = {"failure": forms.HiddenInput}


class StateForm(Form):
    time = forms.DateTimeField(label=_("When"), required=False, help_text=_("Leave empty for now."))
    reason = forms.CharField(label=_("Note"), required=False, max_length=200)

    def __init__(self, *args: Any, needs_reason: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if needs_reason:
            self.fields["reason"].required, self.fields["reason"].label = True, _("Reason")
