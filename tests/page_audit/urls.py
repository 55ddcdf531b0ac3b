"""The product's URL map, and addresses that fail in the ways that no GET of its own does."""

from django.conf import settings
from django.core.exceptions import BadRequest
from django.urls import get_callable, path

from cmms.urls import *  # noqa: F403
from cmms.urls import urlpatterns as own


def fail(request, how):
    if how == "csrf":
        return get_callable(settings.CSRF_FAILURE_VIEW)(request)
    raise BadRequest if how == "400" else RuntimeError("Raised on purpose, to show the error page.")


urlpatterns = [*own, path("fail/<how>/", fail)]
