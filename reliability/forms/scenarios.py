from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from common.forms import Form, ModelForm
from reliability.forms.fields import component_field, fleet_field
from reliability.models.scenarios import Scenario, ScenarioAction
from tenants.forms.money import InCurrency


class ScenarioForm(ModelForm):
    asset = fleet_field()

    class Meta:
        model = Scenario
        fields = ["name", "asset", "since", "until", "description"]


class NameForm(Form):
    name = forms.CharField(label=_("Name"), max_length=100)


class ActionForm(InCurrency, ModelForm):
    money_fields = ["investment"]
    component = component_field()

    class Meta:
        model = ScenarioAction
        fields = ["component", "change", "value", "description", "investment"]


class FollowUpForm(Form):
    outcome = forms.ChoiceField(
        label=_("Make it"),
        choices=[("suggestion", _("A suggestion, to be decided in the inbox")), ("order", _("An improvement order"))],
        initial="suggestion",
        widget=forms.RadioSelect,
    )
    asset = AssetField(label=_("The work is for"), required=False)


class ComparisonForm(Form):
    MOST = 12
    scenario = forms.ModelMultipleChoiceField(
        Scenario.objects.select_related("asset"), label=_("Scenarios"), required=False
    )

    def clean_scenario(self) -> QuerySet:
        chosen = self.cleaned_data["scenario"]
        if len(chosen) > self.MOST:
            raise forms.ValidationError(_("Compare at most %(most)s scenarios at a time.") % {"most": self.MOST})
        return chosen

    def scenarios(self) -> list[Scenario]:
        """With none chosen, the newest."""
        newest = Scenario.objects.select_related("asset").order_by("-pk")[: self.MOST]
        return sorted(self.cleaned_data["scenario"] or newest, key=str)
