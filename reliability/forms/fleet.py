"""The questions that the fleet reports take, on their pages and in the API alike."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.forms import Form
from reliability.fleet.pareto import Blank, By, Measure, Question
from reliability.fleet.selection import Selection
from reliability.forms.fields import fleet_field
from workorders.models.failures import FailureCode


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
