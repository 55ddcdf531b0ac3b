from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.states import OperatingState, StateClass
from common.forms import Form, ModelForm

_FAILURE = "failure"


class StateForm(ModelForm):
    class Meta:
        model = OperatingState
        fields = ["code", "name", "state_class", "is_failure"]


class ClassesForm(Form):
    """One choice for each state. Only what the user changed is saved."""

    def __init__(self, states: Sequence[OperatingState], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.states = {f"state-{state.pk}": state for state in states}
        choices = [("", _("No class yet")), *StateClass.choices, (_FAILURE, _("Down, and a failure"))]
        for name, state in self.states.items():
            now = _FAILURE if state.is_failure else state.state_class
            self.fields[name] = forms.ChoiceField(
                label=str(state), choices=choices, initial=now, required=False, show_hidden_initial=True
            )

    def changed_states(self) -> Iterator[OperatingState]:
        for name in self.changed_data:
            state, choice = self.states[name], self.cleaned_data[name]
            state.is_failure = choice == _FAILURE
            state.state_class = StateClass.DOWN if state.is_failure else choice
            yield state


class RemovalForm(Form):
    asset = AssetField(label=_("Asset, with all below it"))
    since = forms.DateField(label=_("From"))
    until = forms.DateField(label=_("Until"))
    reason = forms.CharField(label=_("Reason"), max_length=200)
