from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import DateInput, ModelForm
from tenants.models.custom import CustomField
from tenants.services.custom import LONGEST_TEXT, Type, fields_of, typed_value


class CustomFieldForm(ModelForm):
    class Meta:
        model = CustomField
        fields = ["subject", "label", "type", "choices", "required", "key", "position", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("subject", "type", "key"):
            self.fields[name].disabled = bool(self.instance.pk)


class WithCustomFields(ModelForm):
    """Adds the organisation's fields to the form of a model that has `custom`. The service checks their values."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.custom = {f"custom_{field.key}": field for field in fields_of(self.instance)}
        for name, field in self.custom.items():
            value = typed_value(field, self.instance.custom)
            self.fields[name] = _form_field(field, value)
            self.initial.setdefault(name, value)

    def custom_fields(self) -> list[forms.BoundField]:
        """For templates that lay the fields out themselves."""
        return [self[name] for name in self.custom]

    def clean(self) -> dict[str, Any] | None:
        typed = {field.key: self.cleaned_data[name] for name, field in self.custom.items() if name in self.cleaned_data}
        self.instance.custom = self.instance.custom | typed
        return super().clean()


def _form_field(field: CustomField, value: Any) -> forms.Field:
    options: dict[str, Any] = {"label": field.label, "required": field.required}
    if field.type == Type.NUMBER:
        return forms.FloatField(**options)
    if field.type == Type.DATE:
        return forms.DateField(widget=DateInput, **options)
    if field.type == Type.YES_NO:
        answers = [("", "—"), ("True", _("Yes")), ("False", _("No"))]
        return forms.TypedChoiceField(choices=answers, coerce="True".__eq__, empty_value=None, **options)
    if field.type == Type.CHOICE:
        choices = dict.fromkeys(["", *field.options, value or ""])
        return forms.ChoiceField(choices=[(each, each or "—") for each in choices], **options)
    return forms.CharField(max_length=LONGEST_TEXT, **options)
