from typing import Any, cast

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from common.forms import Form, ModelForm, MomentField
from tenants.forms.custom import WithCustomFields
from tenants.forms.money import InCurrency
from tenants.models.members import Member, Role
from workorders.models.orders import WorkOrder
from workorders.models.priorities import Priority

MEMBERS = Member.objects.select_related("user")
WORKERS = Q(is_active=True) & ~Q(role=Role.VIEWER)


class PriorityField(forms.TypedChoiceField):
    def __init__(self) -> None:
        normal: Any = Priority.NORMAL.value
        super().__init__(
            label=_("Priority"),
            choices=Priority.choices,
            coerce=int,
            required=False,
            initial=normal,
            empty_value=normal,
        )


class ScheduleForm(ModelForm):
    priority = PriorityField()

    class Meta:
        model = WorkOrder
        fields = ["scheduled_on", "assignees", "estimated_hours", "priority"]
        widgets = {"assignees": forms.CheckboxSelectMultiple, "failure": forms.HiddenInput}
        help_texts = {"estimated_hours": _("Everybody's hours together.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        present = [each.pk for each in self.instance.assignees.all()] if self.instance.pk else []
        cast(forms.ModelChoiceField, self.fields["assignees"]).queryset = MEMBERS.filter(WORKERS | Q(pk__in=present))


class OrderForm(InCurrency, WithCustomFields, ScheduleForm):
    money_fields = ["total_cost"]
    asset = AssetField()

    class Meta(ScheduleForm.Meta):
        fields = [
            *("title", "asset", "type", "priority", "description", "due_on", "scheduled_on", "assignees"),
            *("estimated_hours", "total_cost", "reference", "failure", "replaces_part"),
        ]
        help_texts = {**ScheduleForm.Meta.help_texts, "total_cost": _("Only if you will not book costs line by line.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and self.instance.costs.exists():
            del self.fields["total_cost"]


class PlaceForm(Form):
    day = forms.DateField(label=_("Day"), required=False)
    give_to = forms.ModelChoiceField(MEMBERS, label=_("Give to"), required=False)
    take_from = forms.ModelChoiceField(MEMBERS, label=_("Take from"), required=False)


class StateForm(Form):
    time = MomentField(label=_("When"), required=False, help_text=_("Leave empty if it is happening now."))
    reason = forms.CharField(label=_("Note"), required=False, max_length=200)

    def __init__(self, *args: Any, needs_reason: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if needs_reason:
            self.fields["reason"].required, self.fields["reason"].label = True, _("Reason")


class SignOffForm(Form):
    note = forms.CharField(label=_("Note"), required=False, max_length=200)


class TimesForm(Form):
    repair_hours = forms.FloatField(label=_("Repair time (h)"), required=False, min_value=0)
    waiting_hours = forms.FloatField(label=_("Waiting time (h)"), required=False, min_value=0)


class SavedFilterForm(Form):
    name = forms.CharField(label=_("Name"), max_length=60)
    query = forms.CharField(required=False, widget=forms.HiddenInput)
