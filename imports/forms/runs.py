from dataclasses import fields, replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form
from imports.models.mappings import SavedMapping
from imports.options import DATE_ORDERS, DECIMALS, REPEATS, Options
from imports.schema import kinds

FROM_THE_FILE = ("", _("As the file shows"))


def kind_choices() -> list[tuple[str, Any]]:
    return [(kind.name, kind.label) for kind in kinds().values()]


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class OptionsForm(Form):
    create_assets = forms.BooleanField(
        label=_("Create assets that are named but not defined"),
        required=False,
        help_text=_("Otherwise their rows are rejected, which catches mistyped codes."),
    )
    overwrite = forms.BooleanField(label=_("Let the file win over edits made here"), required=False)
    repeats = forms.ChoiceField(
        label=_("Identical rows with no number"), required=False, choices=[("", _("Not decided")), *REPEATS.items()]
    )
    kind = forms.ChoiceField(label=_("Kind of file"), required=False, choices=lambda: [FROM_THE_FILE, *kind_choices()])
    date_order = forms.ChoiceField(label=_("Dates"), required=False, choices=[FROM_THE_FILE, *DATE_ORDERS.items()])
    decimal = forms.ChoiceField(label=_("Decimal mark"), required=False, choices=[FROM_THE_FILE, *DECIMALS.items()])
    encoding = forms.CharField(
        label=_("Encoding"), required=False, max_length=30, help_text=_("For text that is not Unicode, such as cp1251.")
    )

    def options(self, earlier: Options | None = None) -> Options:
        return replace(
            earlier or Options(),
            **{
                field.name: self.cleaned_data[field.name]
                for field in fields(Options)
                if field.name in self.cleaned_data
            },
        )


class UploadForm(OptionsForm):
    saved_mapping = forms.ModelChoiceField(
        SavedMapping.objects.all(), label=_("Mapping"), required=False, empty_label=_("As recognised")
    )
    file = FilesField(
        label=_("Files"),
        allow_empty_file=True,
        help_text=_(
            "Spreadsheets, CSV files, SAP lists in any layout, or OData JSON. Choose several at once if you like."
        ),
    )
