from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.services.meters import MAX_VALUE
from common.forms import Form, ReasonForm
from common.round_intervals import in_periods, to_hours
from reliability import prices
from reliability.models.results import ComponentResult
from reliability.models.suggestions import Suggestion
from workorders.models.plans import Plan


class DecisionForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.initial["revision"] = suggestion.revision


class AcceptForm(DecisionForm):
    """On a calendar clock the interval is typed in a `period` of choice, and with none in hours."""

    def __init__(self, suggestion: Suggestion, **kwargs: Any) -> None:
        super().__init__(suggestion, **kwargs)
        self.suggestion, self.age = suggestion, suggestion.interval
        result = suggestion.result if suggestion.sets_interval else None
        # The result whose curves give the price of an interval.
        self.priced = result if isinstance(result, ComponentResult) and suggestion.interval else None
        if not suggestion.sets_interval:
            return
        field = self.fields["interval"] = forms.FloatField(label=_("Interval (%(unit)s)") % {"unit": suggestion.unit})
        if suggestion.interval is None:
            field.help_text = _("Well within the time from the first sign to the failure, which the lives cannot tell.")
        elif self.priced and self.priced.outlook:
            field.initial = suggestion.interval
        else:
            field.initial = (
                round(suggestion.interval) if suggestion.interval >= 100 else float(f"{suggestion.interval:.3g}")
            )
        if isinstance(result, ComponentResult) and result.by_calendar:
            period = self.fields["period"] = forms.ChoiceField(
                label=_("Counted in"), choices=Plan.Period, required=False
            )
            field.label, period.initial = _("Interval"), Plan.Period.DAYS
            if suggestion.interval:
                field.initial, period.initial = in_periods(suggestion.interval)
        self.fields["confirmed"] = forms.BooleanField(label=_("Use this interval all the same"), required=False)

    def clean(self) -> dict[str, Any]:
        """Gives the arguments of `accept`."""
        data, self.age = dict(self.cleaned_data), None
        period, confirmed = data.pop("period", ""), data.pop("confirmed", False)
        if "period" in self.errors or not 0 < data.get("interval", 0) < MAX_VALUE:
            return data
        self.age = data["interval"] = to_hours(data["interval"], period or "hours")
        if self.needs_confirming and not confirmed:
            self.add_error("confirmed", _("Tick this to confirm, or enter another interval."))
        return data

    @property
    def interval_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("interval", "period") if name in self.fields]

    @property
    def needs_confirming(self) -> bool:
        return bool(self.priced and self.age and prices.needs_confirming(self.priced, self.age))

    @property
    def price(self) -> str:
        return prices.price_words(self.priced, self.age) if self.priced and self.age else ""

    @property
    def visit(self) -> str:
        return prices.visit_words(self.priced) if self.priced else ""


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
