"""Turns every kind of refusal into the API's answer."""

import logging
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, RequestDataTooBig, ValidationError
from django.db import DataError
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers, status, views
from rest_framework.response import Response

logger = logging.getLogger(__name__)
# Beside the checks' own: values that no field looked into, and that Python or the database then could not hold.
REFUSALS = (ValidationError, serializers.ValidationError, OverflowError, DataError, UnicodeEncodeError, RecursionError)


def causes(error: Exception) -> Any:
    """The causes of one of the `REFUSALS`, by field."""
    if isinstance(error, serializers.ValidationError):
        return error.detail if isinstance(error.detail, dict) else {"non_field_errors": error.detail}
    if not isinstance(error, ValidationError):
        logger.warning("A request held a value that could not be used.", exc_info=error)
        error = ValidationError(_("This request holds a number or date out of range, or text that cannot be stored."))
    found = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
    return {"non_field_errors" if name == NON_FIELD_ERRORS else name: texts for name, texts in found.items()}


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": _("This request is too large.")}, status.HTTP_413_REQUEST_ENTITY_TOO_LARGE)
    if isinstance(error, REFUSALS):
        error = exceptions.ValidationError(causes(error))
    return views.exception_handler(error, context)
