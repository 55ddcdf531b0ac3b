from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form, ModelForm
from reliability.models.causes import Cause, CauseAnalysis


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
