from copy import copy
from typing import Any

from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import MenuItem
from common.views.records import FormPage
from tenants.forms.members import OrganisationForm
from tenants.models.organisations import Organisation
from tenants.scoping import current_organisation
from tenants.services.organisations import save_organisation


class OrganisationEdit(FormPage):
    rule = "organisation.manage"
    form_class = OrganisationForm
    title = _("Organisation")
    intro = _("Times are shown, typed and imported in this time zone. Changing the currency converts no amounts.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": copy(current_organisation())}

    def perform(self, form: Any) -> Organisation:
        return save_organisation(form.instance)


urlpatterns = [path("settings/", OrganisationEdit.as_view(), name="organisation-edit")]
menu = [MenuItem("settings", _("Organisation"), "organisation-edit", 10)]
