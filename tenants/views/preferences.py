from copy import copy
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.views.records import FormPage
from tenants.forms.members import PreferencesForm
from tenants.middleware import access_of
from tenants.services.members import save_preferences

YEAR = 365 * 24 * 3600


class Preferences(FormPage):
    rule = "own.change"
    form_class = PreferencesForm
    title = _("My preferences")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": copy(access_of(self.request).member)}

    def perform(self, form: Any) -> HttpResponse:
        member = save_preferences(form.instance)
        messages.success(self.request, self.done)
        response = redirect(link("preferences"))
        if member.language:
            response.set_cookie(settings.LANGUAGE_COOKIE_NAME, member.language, YEAR, samesite="Lax")
        else:
            response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
        return response


urlpatterns = [path("preferences/", Preferences.as_view(), name="preferences")]
