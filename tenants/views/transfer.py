from datetime import UTC, datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext_lazy as _

from common.extensions import MenuItem
from common.forms import Form
from common.links import link
from common.views.records import FormPage, RecordView
from tenants.models.jobs import Job
from tenants.scoping import current_organisation
from tenants.services.exports import ask_for_export, export_path
from tenants.transfer.deleting import delete_organisation


class ExportPage(FormPage):
    rule = "organisation.manage"
    title = _("Export or delete")
    intro = _("An export holds all the records, files and members, and no passwords or tokens.")
    submit = _("Make a new export")
    done = ""
    template_name = "tenants/export.html"

    def get_context(self) -> dict[str, Any]:
        try:
            file = export_path().stat()
        except FileNotFoundError:
            return {}
        return {"made_at": datetime.fromtimestamp(file.st_mtime, UTC), "size": file.st_size}

    def perform(self, form: Any) -> Job:
        return ask_for_export()


class ExportDownload(RecordView):
    rule = "organisation.manage"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        try:
            file = export_path().open("rb")
        except FileNotFoundError:
            return redirect(link("organisation-export"))
        return FileResponse(file, as_attachment=True, filename=f"{current_organisation().slug}.zip")


class DeletionForm(Form):
    slug = forms.CharField(label=_("Short name"), widget=forms.TextInput({"autocapitalize": "none"}))

    def clean_slug(self) -> str:
        if self.cleaned_data["slug"] != (slug := current_organisation().slug):
            raise ValidationError(_("Nothing was deleted. The short name is “%(slug)s”.") % {"slug": slug})
        return slug


class DeletionPage(FormPage):
    rule = "organisation.manage"
    form_class = DeletionForm
    title = _("Delete the organisation")
    done = _("The organisation has been deleted.")
    template_name = "tenants/deletion.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        """No link may fill in the confirmation."""
        return {**super().get_form_kwargs(), "initial": {}}

    def perform(self, form: Any) -> str:
        delete_organisation(current_organisation())
        return reverse("home")


urlpatterns = [
    path("settings/export/", ExportPage.as_view(), name="organisation-export"),
    path("settings/export/download/", ExportDownload.as_view(), name="organisation-download"),
    path("settings/delete/", DeletionPage.as_view(), name="organisation-delete"),
]
menu = [MenuItem("settings", _("Export or delete"), "organisation-export", 95)]
