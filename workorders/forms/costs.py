from typing import Any, cast

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from common.forms import ModelForm
from tenants.forms.money import InCurrency
from workorders.forms.orders import MEMBERS, WORKERS
from workorders.models.costs import CostLine, LabourRate


class CostForm(InCurrency, ModelForm):
    money_fields = ["rate"]

    class Meta:
        model = CostLine
        fields = ["kind", "description", "quantity", "rate", "booked_on"]
        labels = {"rate": _("Cost of one")}
        help_texts = {"quantity": _("Negative for a credit."), "kind": _("Parts from stock are booked when issued.")}


class LabourForm(InCurrency, ModelForm):
    money_fields = ["rate"]

    class Meta:
        model = CostLine
        fields = ["worker", "quantity", "rate", "booked_on", "description"]
        labels = {"quantity": _("Hours"), "rate": _("Cost of an hour")}
        help_texts = {"rate": _("Leave empty for the rate on record.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        worker = cast(forms.ModelChoiceField, self.fields["worker"])
        worker.queryset = MEMBERS.filter(WORKERS | Q(pk=self.instance.worker_id))


class RateForm(InCurrency, ModelForm):
    money_fields = ["rate"]
    member = forms.ModelChoiceField(MEMBERS, label=_("Member"), required=False, empty_label=_("Everybody else"))

    class Meta:
        model = LabourRate
        fields = ["member", "rate", "day_hours"]
        help_texts = {"day_hours": _("The week board compares their load with this.")}
