"""Turns every kind of refusal into the API's answer."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, RequestDataTooBig, ValidationError
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers, status, views
from rest_framework.response import Response


def causes(error: ValidationError | serializers.ValidationError) -> Any:
    """The causes of a refusal, by field."""
    if isinstance(error, serializers.ValidationError):
        return error.detail if isinstance(error.detail, dict) else {"non_field_errors": error.detail}
    found = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
    return {"non_field_errors" if name == NON_FIELD_ERRORS else name: texts for name, texts in found.items()}


def out_of_range() -> ValidationError:
    return ValidationError(_("A number or a date in this request is too large or too small to be right."))


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": _("This request is too large.")}, status.HTTP_413_REQUEST_ENTITY_TOO_LARGE)
    if isinstance(error, OverflowError):
        error = out_of_range()
    if isinstance(error, ValidationError | serializers.ValidationError):
        error = exceptions.ValidationError(causes(error))
    return views.exception_handler(error, context)
