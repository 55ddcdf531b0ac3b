from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.forms import CodeField, Form, ModelForm
from reliability.models.causes import Cause, CauseAnalysis
from reliability.models.rcm import RcmLine


class RcmLineForm(ModelForm):
    component = CodeField(
        ComponentType.objects.all(),
        lookup="componenttype-lookup",
        label=_("Component"),
        required=False,
        help_text=_("Leave empty for the unit as a whole."),
    )

    class Meta:
        model = RcmLine
        fields = [
            *("model", "component", "function", "functional_failure", "mode", "takes_other_modes", "effect"),
            *("consequence", "severity", "expected_occurrence", "task", "task_description", "plan"),
        ]
        help_texts = {
            "function": _("What it must do, and how well."),
            "mode": _("As it is written on failures, so that those are counted."),
        }


class CauseAnalysisForm(ModelForm):
    class Meta:
        model = CauseAnalysis
        fields = ["problem", "conclusion"]


class CauseForm(ModelForm):
    class Meta:
        model = Cause
        fields = ["analysis", "category", "text", "verdict", "evidence"]
        widgets = {"analysis": forms.HiddenInput}


class FollowUpForm(Form):
    title = forms.CharField(label=_("What is to be done"), max_length=200)
    cause = forms.ModelChoiceField(Cause.objects.all(), label=_("Against which cause"), required=False)
    due_on = forms.DateField(label=_("Due"), required=False)

    def __init__(self, analysis: CauseAnalysis, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["cause"]
        field.queryset = analysis.causes.exclude(verdict=Cause.Verdict.RULED_OUT)
