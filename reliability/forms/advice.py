from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.catalogue import MAX_QUANTITY, ComponentType
from assets.models.tree import Asset
from common.formatting import figure
from common.forms import CodeField, Form, ModelForm, ReasonForm
from reliability.models.settings import AnalysisSettings, ComponentPolicy, UnitPolicy
from reliability.models.suggestions import Suggestion
from reliability.services import positions
from tenants.forms.money import InCurrency

WHOLE_COST = _("All that a failure costs: the repair, the damage and the lost service.")


class DecisionForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.initial["revision"] = suggestion.revision


class AcceptForm(DecisionForm):
    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(suggestion, **kwargs)
        if not suggestion.sets_interval:
            return
        field = self.fields["interval"] = forms.FloatField(label=_("Interval (%(unit)s)") % {"unit": suggestion.unit})
        if suggestion.interval is None:
            field.help_text = _("Well within the time from the first sign to the failure, which the lives cannot tell.")
            return
        field.initial = (
            round(suggestion.interval) if suggestion.interval >= 100 else float(f"{suggestion.interval:.3g}")
        )
        if visit := suggestion.evidence.get("visit_interval"):
            field.help_text = _("To join an existing visit, enter %(visit)s.") % {
                "visit": figure(visit, suggestion.unit)
            }


class RejectForm(DecisionForm, ReasonForm):
    pass


class SnoozeForm(Form):
    until = forms.DateField(
        label=_("Back in the inbox on"),
        required=False,
        initial=lambda: timezone.localdate() + timedelta(days=30),
        help_text=_("Leave empty to have it back now."),
    )

    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if suggestion.status == Suggestion.State.SNOOZED:
            self.initial["until"] = suggestion.snoozed_until


class SettingsForm(InCurrency, ModelForm):
    money_fields = ["cost_preventive", "cost_failure"]

    class Meta:
        model = AnalysisSettings
        fields = ["cost_preventive", "cost_failure", "new_at_start", "alpha", "confidence", "incident_delay"]
        help_texts = {
            "cost_preventive": _("For components that have no costs of their own."),
            "cost_failure": WHOLE_COST,
            "new_at_start": _("Otherwise a first life of unknown age is left out of the fits."),
            "alpha": _("The chance of seeing a trend where there is none, such as 0.05."),
            "confidence": _("Such as 0.9."),
            "incident_delay": _("A failure that delays service for longer counts as an incident."),
        }


class ComponentPolicyForm(InCurrency, ModelForm):
    money_fields = ["cost_preventive", "cost_failure"]
    component = CodeField(ComponentType.objects.all(), lookup="componenttype-lookup", label=_("Component"))

    class Meta:
        model = ComponentPolicy
        fields = [
            "component",
            "mode",
            "cost_preventive",
            "cost_failure",
            "reliability_target",
            "inspectable",
            "lives_from",
        ]
        help_texts = {"cost_preventive": _("The new part and the work of fitting it."), "cost_failure": WHOLE_COST}


class UnitPolicyForm(InCurrency, ModelForm):
    money_fields = ["cost_overhaul", "cost_failure"]
    asset = AssetField(label=_("Unit or fleet"))

    class Meta:
        model = UnitPolicy
        fields = ["asset", "cost_overhaul", "cost_failure"]
        help_texts = {"cost_failure": WHOLE_COST}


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
