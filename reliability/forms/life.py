"""The inputs of the life studies, and the forms of adopted models and imported lives."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from common.forms import Form, ModelForm, use_native_widgets
from reliability.forms.fields import component_field
from reliability.life_words import FAMILIES, METHODS, PARAMETER_LABELS, rejection
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import OLDEST, ImportedLife
from reliability.services.life_models import typed_model
from reliability.stats.life_models import PARAMETERS, Family
from workorders.models.failures import Failure

FILTERS = ("within", "supplier", "fitted_from", "fitted_until", "field", "value")


def _filter_fields() -> dict[str, forms.Field]:
    return {
        "within": AssetField(required=False, label=_("Site, fleet or unit")),
        "supplier": forms.CharField(label=_("Supplier"), max_length=100, required=False),
        "fitted_from": forms.DateField(label=_("Fitted on or after"), required=False),
        "fitted_until": forms.DateField(label=_("Fitted on or before"), required=False),
        "field": forms.CharField(label=_("Custom field or covariate"), max_length=100, required=False),
        "value": forms.CharField(label=_("Its value"), max_length=200, required=False),
    }


class PopulationForm(Form):
    # The prefix of each population's filters, and how their labels are marked.
    populations: dict[str, Any] = {"": "%(label)s"}

    component = component_field()
    modes = forms.MultipleChoiceField(
        label=_("Failure modes"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked, every failure counts. Failures by other modes are suspensions."),
    )
    unit = forms.CharField(
        label=_("Unit of measure"), max_length=20, required=False, help_text=_("Leave empty for the commonest.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        filters = {}
        for prefix, marked in self.populations.items():
            for name, field in _filter_fields().items():
                field.label = marked % {"label": field.label}
                filters[prefix + name] = field
        super().__init__(*args, **kwargs)
        self.fields.update(filters)
        self.order_fields(["component", "modes", *filters])
        use_native_widgets(self)
        modes: Any = self.fields["modes"]
        code = str(self.data.get("component") or self.initial.get("component") or "").replace("\x00", "").strip()
        modes.choices = [(mode, mode) for mode in _modes(code)]
        if not modes.choices:
            modes.help_text = _("No failure on record has a mode, so every failure counts.")

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        for prefix in self.populations:
            start, end = given.get(f"{prefix}fitted_from"), given.get(f"{prefix}fitted_until")
            if start and end and end < start:
                self.add_error(f"{prefix}fitted_until", gettext("The period ends before it starts."))
            if bool(given.get(f"{prefix}field")) != bool(given.get(f"{prefix}value")):
                self.add_error(f"{prefix}value", gettext("Give both the field and its value, or neither."))
        return given


class LifeStudyForm(PopulationForm):
    method = forms.ChoiceField(label=_("Estimate by"), choices=METHODS, initial="likelihood")
    present_age = forms.FloatField(
        label=_("A part's present age"),
        min_value=0,
        max_value=OLDEST,
        required=False,
        help_text=_("For its chance of lasting. Leave empty for the parts now running."),
    )
    further = forms.FloatField(
        label=_("Further use it must last"),
        min_value=0,
        max_value=OLDEST,
        required=False,
        help_text=_("Leave empty for about a tenth of the age at which parts fail."),
    )


class ComparisonForm(PopulationForm):
    populations = {"a_": _("A: %(label)s"), "b_": _("B: %(label)s")}

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        if not self.errors and not any(given[f"a_{name}"] for name in FILTERS):
            raise ValidationError(
                gettext("Say which parts are population A. If B is left empty, it is all the others.")
            )
        return given


class AdoptForm(Form):
    family = forms.ChoiceField(label=_("Distribution"), widget=forms.RadioSelect)

    def __init__(self, *args: Any, fits: list[dict[str, Any]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["family"]
        field.choices = [(family := fit["model"]["family"], rejection(fit) or FAMILIES[family]) for fit in fits]


class AdoptedModelForm(ModelForm):
    component = component_field()
    family = forms.ChoiceField(label=_("Distribution"), choices=FAMILIES, initial=Family.WEIBULL.value)

    class Meta:
        model = AdoptedModel
        fields = ["component", "mode", "unit", "source"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in PARAMETER_LABELS.items():
            self.fields[name] = field = forms.FloatField(label=label, required=False)
            field.widget.attrs["data-families"] = " ".join(each for each in FAMILIES if name in PARAMETERS[each])
        self.fields["share"].help_text = _("Between 0 and 1, such as 0.061.")
        if stored := self.instance.model:
            self.initial.update(family=stored["family"], **stored["parameters"])

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        if (family := given.get("family")) and not self.errors:
            self.instance.model = typed_model(family, {name: given[name] for name in PARAMETERS[family]}).as_json()
        return super().clean()


class ImportedLifeForm(ModelForm):
    component = component_field()

    class Meta:
        model = ImportedLife
        fields = ["component", "age", "unit", "failed", "last_ok_age", "mode", "entry_age", "count"]
        help_texts = {
            "age": _("At which it failed, or was last seen working."),
            "last_ok_age": _(
                "Only for a part that was found failed: it failed between this age and the one above. Enter 0 if it "
                "could have failed at any time before."
            ),
            "entry_age": _("Its age when it was first watched: 0 if it was new."),
            "count": _("How many parts had this same life."),
        }


def _modes(code: str) -> list[str]:
    """Those of the component, or until it is known of all."""
    logged = Failure.objects.filter(voided_at=None, asset__component__isnull=False)
    imported = ImportedLife.objects.filter(voided_at=None)
    if code:
        logged, imported = (
            logged.filter(asset__component__code__iexact=code),
            imported.filter(component__code__iexact=code),
        )
    modes = (rows.exclude(mode="").order_by().values_list("mode", flat=True).distinct() for rows in (logged, imported))
    return sorted({mode for found in modes for mode in found}, key=str.casefold)
