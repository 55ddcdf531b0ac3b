from contextlib import suppress
from datetime import UTC, datetime
from itertools import chain
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils import timezone
from django.utils.formats import localize
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from common.formatting import exact, is_known
from common.links import link
from common.numbers import NumberInput


class Renderer(TemplatesSetting):
    form_template_name = "common/form_fields.html"
    field_template_name = "common/field.html"


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%dT%H:%M")

    def format_value(self, value: Any) -> str | None:
        # A link may give a bare date or a time with its zone, and browsers show neither.
        if isinstance(value, str):
            with suppress(ValueError, OverflowError):
                parsed = datetime.fromisoformat(value)
                value = timezone.make_naive(parsed) if timezone.is_aware(parsed) else parsed
        return super().format_value(value)


class LookupInput(forms.TextInput):
    """A text box that offers matches while one types. `route` names a `Lookup` view."""

    template_name = "common/lookup_input.html"

    def __init__(self, route: str, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"autocomplete": "off", "placeholder": _("Type a code or a name"), **(attrs or {})})
        self.route = route

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return {**super().get_context(name, value, attrs), "lookup_url": link(self.route)}


class CodeField(forms.ModelChoiceField):
    """A record typed by its code, for tables too long for a drop-down list."""

    default_error_messages = {"invalid_choice": _("Nothing has the code “%(value)s”. Pick one from the list.")}

    def __init__(self, queryset: models.QuerySet, *, lookup: str, **kwargs: Any) -> None:
        kwargs.setdefault("to_field_name", "code")
        super().__init__(queryset, widget=LookupInput(lookup), **kwargs)

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        try:
            return super().to_python(value.strip())
        except ValidationError:
            # Phones change the case of what is typed.
            rows = self.queryset
            if rows is not None and "\x00" not in value:
                found = list(rows.filter(**{f"{self.to_field_name}__iexact": value.strip()})[:2])
                if len(found) == 1:
                    return found[0]
            raise


class LocalNumbers(forms.BaseForm):
    """Shows and reads every number field in the user's locale, also one that is added after `__init__`."""

    plain_numbers = False

    def __getitem__(self, name: str) -> forms.BoundField:
        field = self.fields.get(name)
        if isinstance(field, forms.IntegerField) and type(field.widget) is forms.NumberInput and not self.plain_numbers:
            whole = not isinstance(field, forms.FloatField | forms.DecimalField)
            widget = NumberInput(field.widget.attrs, whole=whole)
            widget.is_required = field.required
            field.widget, field.error_messages["invalid"] = widget, lazy(widget.hint, str)()
        return super().__getitem__(name)

    def add_error(self, field: str | None, error: Any) -> None:
        if isinstance(error, ValidationError) and not self.plain_numbers:
            _localise_limits(error)
        super().add_error(field, error)


def _localise_limits(refusal: ValidationError) -> None:
    """Django's validators write their limit as Python does: 0.01, 1e-06, 1900-01-01."""
    lists = refusal.error_dict.values() if hasattr(refusal, "error_dict") else [refusal.error_list]
    for error in chain.from_iterable(lists):
        if error.code in ("min_value", "max_value") and isinstance(error.params, dict):
            limit: Any = error.params.get("limit_value")
            error.params["limit_value"] = exact(limit) if is_known(limit) else localize(limit)


class Form(LocalNumbers, forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        use_native_widgets(self)


class ReasonForm(Form):
    reason = forms.CharField(label=_("Reason"), max_length=200)


class ModelForm(LocalNumbers, forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        use_native_widgets(self)
        for name, field in self.fields.items():
            if isinstance(field, CodeField) and isinstance(self.initial.get(name), int):
                self.initial[name] = getattr(self.instance, name, None)

    def clean(self) -> dict[str, Any] | None:
        keep_seconds(self)
        return super().clean()


def keep_seconds(form: forms.BaseForm) -> None:
    """Browsers edit times to the minute: one that was left alone keeps its seconds."""
    for name, value in list(form.cleaned_data.items()):
        stored = form.initial.get(name)
        if isinstance(stored, datetime) and isinstance(value, datetime):
            shown = timezone.make_naive(stored).replace(second=0, microsecond=0)
            if value.replace(tzinfo=None) == shown:
                form.cleaned_data[name] = stored


class MomentField(forms.DateTimeField):
    """Takes the hour that the clocks repeat in autumn, which Django refuses, as the first of the two."""

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except ValidationError as error:
            if error.code != "ambiguous_timezone" or not error.params:
                raise
            first = timezone.make_aware(error.params["datetime"])
            if timezone.make_naive(first.astimezone(UTC)) != error.params["datetime"]:
                raise
            return first


def use_native_widgets(form: forms.BaseForm) -> None:
    for field in form.fields.values():
        widget = field.widget
        if type(widget) is forms.DateTimeInput:
            field.widget = DateTimeInput(widget.attrs)
        elif type(widget) is forms.DateInput:
            field.widget = DateInput(widget.attrs)
        elif isinstance(widget, forms.Textarea) and widget.attrs.get("rows") == "10":
            widget.attrs["rows"] = 3


def show_errors(form: forms.BaseForm, error: ValidationError) -> None:
    """Put a service's refusal on the form's fields, or on top where the form has no such field."""
    by_field = error.error_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.error_list}
    for name, errors in by_field.items():
        visible = name in form.fields and not form[name].is_hidden
        form.add_error(name if visible else None, ValidationError(errors))
