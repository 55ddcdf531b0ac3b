from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.meters import Meter, Reading
from common.forms import Form, ModelForm, MomentField


class MeterForm(ModelForm):
    asset = AssetField()

    class Meta:
        model = Meter
        fields = ["asset", "unit", "is_clock"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["asset"]
            self.fields["unit"].help_text = _("Changing it does not convert the readings.")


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


class ReadingForm(ModelForm):
    class Meta:
        model = Reading
        fields = ["value", "time"]
        field_classes = {"time": MomentField}
