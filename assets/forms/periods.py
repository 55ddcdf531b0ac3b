from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.periods import OutOfService, Renewal
from common.forms import ModelForm


class PeriodForm(ModelForm):
    asset = AssetField(required=False, help_text=_("Leave empty if nothing was recorded for any asset."))

    class Meta:
        model = OutOfService
        fields = ["asset", "kind", "start", "end", "reason", "restarts_window"]


class RenewalForm(ModelForm):
    asset = AssetField(label=_("Position"))
    time = forms.DateTimeField(label=_("Replaced at"), initial=timezone.now)

    class Meta:
        model = Renewal
        fields = ["asset", "time", "age", "reason"]
        help_texts = {"age": _("0 for a new part. Otherwise on the unit's meter, or in hours if it has none.")}
