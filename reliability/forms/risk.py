import math
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField, ComponentField
from assets.models.catalogue import AssetModel
from assets.models.tree import Asset
from common.forms import Form
from common.numbers import read_number
from common.validation import EARLIEST
from reliability.history.gaps import ASSET_FIELD, FAILURE_FIELD
from reliability.models.lives import ImportedLife
from tenants.services.custom import fields_of
from workorders.models.failures import Failure

LIVES_COLUMN = "lives."
BUILT_IN = {
    "age": _("Age of the unit"),
    "model": _("Asset model"),
    "site": _("Site"),
    "position": _("Position"),
    "last_system": _("System that failed last"),
}
MOST_CURVES = 6
# A component's columns are looked for in this many of its lives.
_SAMPLED = 5000


class SubjectForm(Form):
    asset = AssetField(
        required=False,
        label=_("Unit, fleet or site"),
        help_text=_("Leave empty for all units."),
    )
    model = forms.ModelChoiceField(
        AssetModel.objects.all(), to_field_name="code", required=False, label=_("Only of asset model")
    )
    component = ComponentField(
        required=False,
        label=_("Component"),
        help_text=_("To study its positions instead of whole units."),
    )
    unit = forms.CharField(
        label=_("Unit of measure"), max_length=20, required=False, help_text=_("Leave empty for the commonest.")
    )


class RepairableForm(SubjectForm):
    days = forms.IntegerField(label=_("Days to forecast"), min_value=1, max_value=3660, initial=90)
    change_on = forms.DateField(
        label=_("Day of a modification"),
        required=False,
        help_text=_("To compare before with after. Leave empty to use each unit's last overhaul."),
    )

    def clean_change_on(self) -> date | None:
        day = self.cleaned_data["change_on"]
        if day and not EARLIEST.date() <= day <= timezone.localdate():
            raise ValidationError(_("Enter the day on which the modification was made, which cannot be in the future."))
        return day


class RiskFactorForm(SubjectForm):
    covariates = forms.MultipleChoiceField(
        label=_("Factors"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked: those of the first five that vary."),
    )
    curve_values = forms.CharField(
        label=_("Values to draw curves for"),
        max_length=200,
        required=False,
        help_text=_("Of the first numeric factor, with spaces between and no thousands marks: 0 100000 300000."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = {name: name for name in BUILT_IN} | custom_names()
        lives = ImportedLife.objects.filter(voided_at=None).exclude(covariates={}).order_by()
        for component in lives.values_list("component", flat=True).distinct():
            rows = lives.filter(component=component).values_list("covariates", flat=True)[:_SAMPLED]
            names |= {LIVES_COLUMN + key: LIVES_COLUMN + key for row in rows for key in row}
        field: Any = self.fields["covariates"]
        field.choices = [(name, covariate_label(shown, in_full=True)) for name, shown in names.items()]

    def clean_curve_values(self) -> str:
        text = self.cleaned_data["curve_values"]
        mark = get_format("DECIMAL_SEPARATOR")
        text = " ".join(read_number(word.rstrip(",;"), mark) or "nan" for word in text.split())
        values = curve_values(text)
        if len(values) > MOST_CURVES or not all(map(math.isfinite, values)):
            raise ValidationError(_("Enter up to six numbers with spaces between them, such as 0 100000 300000."))
        return text

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        imported = [name.startswith(LIVES_COLUMN) for name in given.get("covariates", [])]
        if any(imported) and (not all(imported) or given.get("asset") or given.get("model")):
            message = _("Imported lives belong to no asset. Tick only their columns, and name no asset or model.")
            self.add_error("covariates", message)
        elif any(imported) and not given.get("component") and "component" not in self.errors:
            self.add_error("component", _("Name the component whose imported lives are to be studied."))
        return super().clean()


def curve_values(text: str) -> list[float]:
    return [float(word) for word in text.split()]


def covariate_label(name: str, *, in_full: bool = False) -> str:
    for prefix, text in (
        (ASSET_FIELD, gettext("%(name)s (of the asset)") if in_full else "%(name)s"),
        (FAILURE_FIELD, gettext("%(name)s (of the failure before)")),
        (LIVES_COLUMN, gettext("%(name)s (of imported lives)") if in_full else "%(name)s"),
    ):
        if name.startswith(prefix):
            return text % {"name": name.removeprefix(prefix)}
    return str(BUILT_IN.get(name, name))


def custom_names() -> dict[str, str]:
    """Each custom field by its key, with the name that a study keeps it under."""
    found: dict[str, str] = {}
    for prefix, model in ((ASSET_FIELD, Asset), (FAILURE_FIELD, Failure)):
        for field in fields_of(model):
            name = prefix + field.label
            found[prefix + field.key] = f"{name} ({field.key})" if name in found.values() else name
    return found
