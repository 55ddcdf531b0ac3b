from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.formatting import figure
from common.forms import Form, ReasonForm
from reliability.models.suggestions import Suggestion


class DecisionForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.initial["revision"] = suggestion.revision


class AcceptForm(DecisionForm):
    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(suggestion, **kwargs)
        if not suggestion.sets_interval:
            return
        field = self.fields["interval"] = forms.FloatField(label=_("Interval (%(unit)s)") % {"unit": suggestion.unit})
        if suggestion.interval is None:
            field.help_text = _("Well within the time from the first sign to the failure, which the lives cannot tell.")
            return
        field.initial = (
            round(suggestion.interval) if suggestion.interval >= 100 else float(f"{suggestion.interval:.3g}")
        )
        if visit := suggestion.evidence.get("visit_interval"):
            field.help_text = _("To join an existing visit, enter %(visit)s.") % {
                "visit": figure(visit, suggestion.unit)
            }


class RejectForm(DecisionForm, ReasonForm):
    pass


class SnoozeForm(Form):
    until = forms.DateField(
        label=_("Back in the inbox on"),
        required=False,
        initial=lambda: timezone.localdate() + timedelta(days=30),
        help_text=_("Leave empty to have it back now."),
    )

    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if suggestion.status == Suggestion.State.SNOOZED:
            self.initial["until"] = suggestion.snoozed_until
