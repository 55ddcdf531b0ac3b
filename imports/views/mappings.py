import json
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordView
from common.views.routes import record_routes
from imports.filters.mappings import MappingFilter
from imports.forms.mappings import KindForm, MappingForm, SavedMappingForm, likeliest_kind
from imports.models.mappings import SavedMapping
from imports.models.runs import ImportRun
from imports.options import Options
from imports.schema import Kind, kinds
from imports.services.mappings import save_as, save_mapping
from imports.services.uploads import import_again
from imports.tables.mappings import MappingTable
from tenants import audit
from tenants.models.jobs import Job


class MapFile(FormPage):
    rule = "imports.run"
    queryset = ImportRun.objects.all()
    form_class = MappingForm
    title = _("Map columns and values")
    done = ""
    template_name = "imports/mapping.html"

    @property
    def kind(self) -> Kind:
        return kinds().get(self.request.GET.get("kind", "")) or likeliest_kind(self.record)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "run": self.record, "kind": self.kind}

    def get_context(self) -> dict[str, Any]:
        return {"kind_form": KindForm(initial={"kind": self.kind.name})}

    def perform(self, form: MappingForm) -> Job:
        run, mapping = self.record, form.mapping()
        if name := form.cleaned_data["name"]:
            save_as(name, mapping)
        # The other files of a preview are still to be imported, and this one may need them.
        together = ImportRun.objects.filter(job=run.job_id).order_by("pk") if run.dry_run and run.job_id else [run]
        chosen = {each: Options(**each.options) for each in together}
        chosen[run] = replace(chosen[run], mapping=mapping, date_order="", decimal="", repeats="")
        return import_again(chosen, dry_run=True)


class MappingList(RecordList):
    rule = "imports.view"
    queryset = SavedMapping.objects.defer("content")
    table = MappingTable
    filterset = MappingFilter
    links = [(_("Add mapping"), "savedmapping-add")]


def as_text(mapping: SavedMapping) -> str:
    return json.dumps(mapping.content, ensure_ascii=False, indent=2)


class MappingDetail(RecordDetail):
    rule = "imports.view"
    queryset = SavedMapping.objects.all()
    facts = ["kind", "updated_at"]
    template_name = "imports/saved_mapping.html"

    def get_context(self) -> dict[str, Any]:
        return {"text": as_text(self.record)}


class MappingEdit(RecordEdit):
    rule = "imports.run"
    queryset = SavedMapping.objects.all()
    form_class = SavedMappingForm
    service = save_mapping


class MappingDelete(FormPage):
    rule = "imports.run"
    queryset = SavedMapping.objects.all()
    title = _("Delete mapping")
    intro = _("What was imported with it stays as it is.")
    submit = _("Delete")
    done = _("Deleted.")

    def perform(self, form: Any) -> str:
        audit.delete(self.record)
        return link("savedmapping-list")


class MappingFile(RecordView):
    rule = "imports.view"
    queryset = SavedMapping.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        headers = {"Content-Disposition": f'attachment; filename="mapping-{self.record.pk}.json"'}
        return HttpResponse(as_text(self.record), "application/json", headers=headers)


urlpatterns = [
    path("imports/<int:pk>/mapping/", MapFile.as_view(), name="importrun-mapping"),
    *record_routes("mappings", "savedmapping", MappingList, MappingDetail, MappingEdit),
    path("mappings/<int:pk>/delete/", MappingDelete.as_view(), name="savedmapping-delete"),
    path("mappings/<int:pk>/file/", MappingFile.as_view(), name="savedmapping-file"),
]
buttons = [
    Button(SavedMapping, _("Edit"), lambda mapping: link("savedmapping-edit", mapping.pk)),
    Button(SavedMapping, _("Download"), lambda mapping: link("savedmapping-file", mapping.pk)),
    Button(SavedMapping, _("Delete"), lambda mapping: link("savedmapping-delete", mapping.pk)),
]
