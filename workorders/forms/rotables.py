from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField, ComponentField
from assets.models.rotables import Movement, Rotable
from assets.services.rotables import IN_STORE, last_position, position_for, with_location
from common.forms import Form, ModelForm, MomentField
from common.validation import check_order

Action = Movement.Action


def _either(label: Any, yes: Any, no: Any, **kwargs: Any) -> forms.TypedChoiceField:
    choices = [(True, yes), (False, no)]
    return forms.TypedChoiceField(
        label=label,
        choices=choices,
        coerce=lambda text: text == "True",
        empty_value=None,
        widget=forms.RadioSelect,
        **kwargs,
    )


def planned_field(**kwargs: Any) -> forms.TypedChoiceField:
    return _either(_("Why it was removed"), _("Planned"), _("Unplanned: it failed"), **kwargs)


def as_new_field() -> forms.TypedChoiceField:
    return _either(_("After the repair"), _("As good as new: its age starts again"), _("It keeps its age"))


def reason_field() -> forms.CharField:
    help_text = _("For an unplanned removal, this is the failure mode.")
    return forms.CharField(label=_("Reason"), max_length=100, required=False, help_text=help_text)


class RotableForm(ModelForm):
    component = ComponentField()

    class Meta:
        model = Rotable
        fields = [
            "serial",
            "component",
            "supplier",
            "initial_age",
            "life_limit",
            "warn_percent",
            "warranty_end",
            "notes",
        ]


class MoveForm(Form):
    action: str
    time = MomentField(label=_("Time"), initial=timezone.now)

    def __init__(self, *args: Any, rotable: Rotable, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.rotable = rotable

    def movement(self, *names: str, **fields: Any) -> Movement:
        typed = {name: self.cleaned_data[name] for name in ("time", *names)}
        return Movement(**{"rotable": self.rotable, "action": self.action, **typed, **fields})

    def movements(self) -> list[Movement]:
        return [self.movement(*self.fields)]


class InstallForm(MoveForm):
    action = Action.INSTALL
    position = AssetField(label=_("Position"), help_text=_("Or the unit, if it has only one position for this part."))
    removed_at = MomentField(
        label=_("Removed again at"),
        required=False,
        help_text=_("Only to record a past stay, with the two fields below."),
    )
    planned = planned_field(required=False)
    reason = reason_field()
    field_order = ["position"]

    def movements(self) -> list[Movement]:
        typed = self.cleaned_data
        position = position_for(typed["position"], self.rotable.component)
        if not typed["removed_at"]:
            return [self.movement("reason", position=position)]
        check_order("removed_at", typed["time"], typed["removed_at"])
        removal = self.movement("planned", "reason", action=Action.REMOVE, position=position, time=typed["removed_at"])
        return [self.movement(position=position), removal]


class RemoveForm(MoveForm):
    action = Action.REMOVE
    planned = planned_field()
    reason = reason_field()
    position = AssetField(label=_("Position"), help_text=_("Where it was fitted."))
    successor = forms.ModelChoiceField(Rotable.objects.none(), label=_("Fit in its place"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        alike = with_location(Rotable.objects.filter(component=self.rotable.component_id).select_related("component"))
        self.fields["successor"].queryset = alike.filter(IN_STORE)  # type: ignore[attr-defined]
        if self.rotable.movements.filter(voided_at=None).exists():
            del self.fields["position"]

    def movements(self) -> list[Movement]:
        typed = self.cleaned_data
        removal = self.movement("planned", "reason")
        named = typed.get("position")
        removal.position = position_for(named, self.rotable.component) if named else last_position(removal)
        if successor := typed["successor"]:
            return [removal, self.movement(rotable=successor, action=Action.INSTALL, position=removal.position)]
        return [removal]


class RepairForm(MoveForm):
    action = Action.REPAIR
    as_new = as_new_field()
    reason = forms.CharField(label=_("Work done"), max_length=100, required=False)


class ScrapForm(MoveForm):
    action = Action.SCRAP
    reason = forms.CharField(label=_("Reason"), max_length=100, required=False)


class MovementForm(ModelForm):
    position = AssetField(label=_("Position"))
    planned = planned_field()
    as_new = as_new_field()

    class Meta:
        model = Movement
        fields = ["time", "position", "planned", "as_new", "reason", "reference"]
        field_classes = {"time": MomentField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("position", "planned", "as_new"):
            if getattr(self.instance, name) is None:
                del self.fields[name]
