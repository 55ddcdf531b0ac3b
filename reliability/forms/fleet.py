"""The questions that the fleet studies take, on their pages and in the API alike, and the forms of their records."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.catalogue import ComponentType
from common.forms import CodeField, Form, ModelForm
from reliability.fleet.pareto import Blank, By, Measure, Question
from reliability.fleet.selection import Selection
from reliability.models.diagrams import Block, BlockDiagram
from reliability.models.ram import RamSettings
from reliability.models.scenarios import Scenario, ScenarioAction
from tenants.forms.money import InCurrency
from tenants.models.members import Member
from workorders.models.failures import FailureCode


def fleet_field() -> AssetField:
    field = AssetField(label=_("Fleet, site or unit"), required=False)
    field.widget.attrs["placeholder"] = _("All units")
    return field


def component_field(**options: Any) -> CodeField:
    return CodeField(ComponentType.objects.all(), lookup="componenttype-lookup", label=_("Component"), **options)


class SelectionForm(Form):
    asset = fleet_field()
    since = forms.DateField(label=_("From"), required=False)
    until = forms.DateField(label=_("Until"), required=False)

    def clean(self) -> dict[str, Any] | None:
        self.selection().check()
        return super().clean()

    def selection(self) -> Selection:
        return Selection(*map(self.cleaned_data.get, ("asset", "since", "until")))


class ParetoForm(SelectionForm):
    measure = forms.ChoiceField(label=_("Rank by"), choices=Measure.choices, required=False)
    by = forms.ChoiceField(label=_("Split by"), choices=By.choices, required=False)
    component = forms.ModelMultipleChoiceField(
        ComponentType.objects.all(),
        to_field_name="code",
        label=_("Within these components"),
        required=False,
        widget=forms.MultipleHiddenInput,
    )
    code = forms.ModelChoiceField(
        FailureCode.objects.all(),
        to_field_name="code",
        label=_("Failure code"),
        required=False,
        widget=forms.HiddenInput,
    )
    mode = forms.CharField(label=_("Failure mode"), required=False, widget=forms.HiddenInput)
    cause = forms.CharField(label=_("Cause"), required=False, widget=forms.HiddenInput)
    blank = forms.MultipleChoiceField(
        label=_("Failures that have none of"), choices=Blank.choices, required=False, widget=forms.MultipleHiddenInput
    )

    def question(self) -> Question:
        given, order = self.cleaned_data, list(self["component"].data or ())
        return Question(
            self.selection(),
            given["by"] or By.BREAKDOWN.value,
            given["measure"] or Measure.COUNT.value,
            tuple(sorted(given["component"], key=lambda each: order.index(each.code))),
            given["code"],
            given["mode"],
            given["cause"],
            tuple(given["blank"]),
        )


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


class RamSettingsForm(ModelForm):
    asset = fleet_field()
    recipients = forms.ModelMultipleChoiceField(
        Member.objects.filter(is_active=True).select_related("user"),
        label=_("E-mail it monthly to"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A member with no address, or who has turned e-mail off, gets it as a notice in Rocof only."),
    )

    class Meta:
        model = RamSettings
        fields = ["asset", "units_needed", "recipients"]


class DiagramForm(ModelForm):
    class Meta:
        model = BlockDiagram
        fields = ["model", "name", "mission", "unit", "description"]


class BlockForm(ModelForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        parent: Any = self.fields["parent"]
        parent.queryset = self.instance.diagram.blocks.exclude(kind=Block.Kind.PART).exclude(pk=self.instance.pk)
        parent.empty_label = _("The whole system, in series")


class PartForm(BlockForm):
    component = component_field(required=False, help_text=_("Its fitted life is used unless you type a value."))

    class Meta:
        model = Block
        fields = ["component", "name", "reliability", "mtbf", "copies", "parent"]


class GroupForm(BlockForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=Block.Kind.choices[1:])

    class Meta:
        model = Block
        fields = ["kind", "name", "needed", "switch", "copies", "parent"]
