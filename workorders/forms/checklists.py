from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form, ModelForm
from workorders.models.checklists import Checklist, ChecklistStep, OrderStep


class ChecklistForm(ModelForm):
    class Meta:
        model = Checklist
        fields = ["code", "name"]


class StepForm(ModelForm):
    class Meta:
        model = ChecklistStep
        fields = ["section", "text", "kind", "is_safety", "is_required", "unit", "lower", "upper", "position"]
        help_texts = {
            "is_safety": _("Safety steps come first, and must pass before any other step is recorded."),
            "upper": _("A measurement outside its limits raises follow-up work."),
            "position": _("Lower numbers come first. Leave empty for the end."),
        }


class ChooseChecklistForm(Form):
    checklist = forms.ModelChoiceField(Checklist.objects.all(), label=_("Checklist"))


class AnswerForm(Form):
    result = forms.ChoiceField(label=_("Result"), required=False, choices=[("", "—"), *OrderStep.Result.choices])
    value = forms.FloatField(label=_("Measured"), required=False)
    note = forms.CharField(label=_("Note"), required=False, max_length=2000)
