from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from common.forms import ModelForm
from reliability.forms.fields import component_field
from reliability.models.settings import AnalysisSettings, ComponentPolicy, UnitPolicy
from tenants.forms.money import InCurrency

WHOLE_COST = _("All that a failure costs: the repair, the damage and the lost service.")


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
    component = component_field()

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
