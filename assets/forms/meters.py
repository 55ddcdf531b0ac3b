from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.meters import Meter, Reading
from assets.services.meters import meter_for
from common.forms import Form, ModelForm, MomentField


class MeterForm(ModelForm):
    asset = AssetField()
    source = forms.CharField(
        label=_("Derived from the meter in"),
        max_length=20,
        required=False,
        help_text=_("The unit of measure of another meter of this asset or of one above it, such as L."),
    )

    class Meta:
        model = Meter
        fields = ["asset", "unit", "is_clock", "daily_limit", "stale_days", "source", "factor"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["asset"]
            self.fields["unit"].help_text = _("Changing it does not convert the readings.")
            self.initial["source"] = self.instance.source.unit if self.instance.source else ""
        self.fields["stale_days"].required = False

    def clean_stale_days(self) -> int:
        return self.instance.stale_days if self.cleaned_data["stale_days"] is None else self.cleaned_data["stale_days"]

    def clean_source(self) -> Meter | None:
        asset = self.instance.asset if self.instance.pk else self.cleaned_data.get("asset")
        if not (asset and self.cleaned_data["source"]):
            return None
        try:
            return meter_for(asset, self.cleaned_data["source"])
        except ValidationError as error:
            raise ValidationError(error.messages) from error


class NewReadingForm(Form):
    asset = AssetField()
    value = forms.FloatField(label=_("Value on the meter"), min_value=0)
    time = MomentField(label=_("Read at"), initial=timezone.now)
    unit = forms.CharField(
        label=_("Unit of measure"),
        max_length=20,
        required=False,
        help_text=_("Needed only for a meter other than the one that measures the asset's age."),
    )


EVENT_FIELDS = ["kind", "final_value", "initial_value", "confirmed"]
EVENT_HELP = {
    "final_value": _(
        "For a rollover, where the dial goes back to 0, such as 10,000. For a replacement, the old meter's last value."
    ),
    "initial_value": _("For a replacement: what the new meter showed when it was fitted."),
    "confirmed": _("Tick this if the use is real although it is far more than usual."),
}


class ReadingForm(ModelForm):
    class Meta:
        model = Reading
        fields = ["value", "time", *EVENT_FIELDS]
        field_classes = {"time": MomentField}
        help_texts = EVENT_HELP

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.is_event:
            for name in EVENT_FIELDS:
                del self.fields[name]


class MeterEventForm(ModelForm):
    kind = forms.ChoiceField(label=_("What happened"), choices=Reading.Kind.choices[1:], widget=forms.RadioSelect)
    time = MomentField(label=_("Read at"), initial=timezone.now)

    class Meta:
        model = Reading
        fields = ["kind", "time", "value", *EVENT_FIELDS[1:]]
        labels = {"value": _("Value on the meter after it")}
        help_texts = EVENT_HELP


class ReviewForm(ModelForm):
    kind = forms.ChoiceField(
        label=_("What happened"),
        widget=forms.RadioSelect,
        choices=[
            (Reading.Kind.READING, _("The reading is right: the asset was used that much")),
            (Reading.Kind.ROLLOVER, _("The dial rolled over before this reading")),
            (Reading.Kind.REPLACEMENT, _("The meter was replaced before this reading")),
        ],
    )

    class Meta:
        model = Reading
        fields = EVENT_FIELDS
        help_texts = EVENT_HELP
