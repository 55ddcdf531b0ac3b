"""The days that the week board and the dashboard show, for their pages and their API alike."""

from datetime import timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from common.forms import Form
from common.validation import EARLIEST, LATEST

PLAUSIBLE = [MinValueValidator(EARLIEST.date()), MaxValueValidator(LATEST.date())]
USUAL_DAYS = 90


class WeekForm(Form):
    week = forms.DateField(label=_("Week of"), required=False, validators=PLAUSIBLE)


class DashboardForm(Form):
    start = forms.DateField(label=_("From"), required=False, validators=PLAUSIBLE)
    end = forms.DateField(label=_("Until"), required=False, validators=PLAUSIBLE)
    asset = AssetField(required=False, label=_("Asset, with all below it"))

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        end = typed.get("end") or timezone.localdate()
        start = typed.get("start") or end - timedelta(days=USUAL_DAYS - 1)
        if end < start:
            self.add_error("end", _("The end is before the start."))
        return {"start": start, "end": end, "asset": typed["asset"].code if typed.get("asset") else ""}
