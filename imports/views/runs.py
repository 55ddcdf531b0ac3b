from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_tables2 import RequestConfig

from assets.models.tree import Asset
from common import export
from common.extensions import MenuItem
from common.views.lists import RecordList
from common.views.records import FormPage, RecordView
from imports.filters.runs import ImportFilter
from imports.forms.runs import OptionsForm, UploadForm
from imports.models.runs import ImportRun
from imports.options import Options
from imports.schema import kinds
from imports.services.mappings import REJECTION_HEADINGS
from imports.services.undoing import undo_import
from imports.services.uploads import import_again, upload
from imports.tables.runs import ColumnTable, ImportTable, RejectionTable, kind_label
from tenants.models.jobs import Job

REJECTIONS_IN_A_SUMMARY = 5
LONG_FIELDS = ("records", "columns", "notes", "words", "conflicts", "repeats", "mapping")


class ImportList(RecordList):
    rule = "imports.view"
    queryset = ImportRun.objects.select_related("user", "job").defer(*LONG_FIELDS)
    table = ImportTable
    filterset = ImportFilter
    links = [(gettext_lazy("Import files"), "importrun-add"), (gettext_lazy("Mappings"), "savedmapping-list")]


class Upload(FormPage):
    rule = "imports.run"
    form_class = UploadForm
    title = gettext_lazy("Import files")
    intro = gettext_lazy("Send the files as they were saved, in any order. Importing one again adds nothing.")
    done = ""
    template_name = "imports/upload.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        # With no asset yet, a list of failures alone would have every row rejected.
        initial = {"create_assets": not Asset.objects.exists(), **self.request.GET.dict()}
        return super().get_form_kwargs() | {"initial": initial}

    def perform(self, form: UploadForm) -> Job:
        saved = form.cleaned_data["saved_mapping"]
        options = form.options(Options(mapping=saved.content if saved else {}))
        return upload(form.cleaned_data["file"], options, dry_run="dry_run" in self.request.POST)

    def get_context(self) -> dict[str, Any]:
        headings = [
            {
                "label": kind.label,
                "required": [field.name for field in kind.fields if field.required],
                "optional": [field.name for field in kind.fields if not field.required],
            }
            for kind in kinds().values()
        ]
        return {"kinds": headings, "is_first": not ImportRun.objects.filter(dry_run=False).exists()}


class Outcome(FormPage):
    """What became of some files, with a form that imports them again."""

    rule = "imports.view"
    write_rule = "imports.run"
    form_class = OptionsForm
    done = ""

    def get_runs(self) -> list[ImportRun]:
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"initial": next((run.options for run in self.get_runs()), {})}

    def perform(self, form: OptionsForm) -> Job:
        chosen = {run: form.options(Options(**run.options)) for run in self.get_runs()}
        return import_again(chosen, dry_run="dry_run" in self.request.POST)

    def get_context(self) -> dict[str, Any]:
        runs = self.get_runs()
        is_trial = any(run.dry_run for run in runs)
        unfinished = is_trial or any(
            run.error_message or run.rejected or run.conflicts or run.repeats or run.state == run.State.UNDONE
            for run in runs
        )
        return {
            "results": [{"run": run, "kind": kind_label(run.kind)} for run in runs],
            "is_trial": is_trial,
            "is_ready": is_trial and not any(run.error_message or run.conflicts or run.repeats for run in runs),
            "has_imported": not is_trial and any(run.created or run.updated for run in runs),
            "has_question": any(run.needs not in ("", "mapping") for run in runs),
            "has_repeats": any(run.repeats for run in runs),
            "has_conflicts": any(run.conflicts for run in runs),
            "can_repeat": unfinished and all(run.file for run in runs),
        }


class UploadResults(Outcome):
    queryset = Job.objects.all()
    template_name = "imports/results.html"

    def get_runs(self) -> list[ImportRun]:
        return list(ImportRun.objects.filter(job=self.record).select_related("job").order_by("pk"))

    def get_title(self) -> str:
        return _("Preview of the import") if self.record.arguments.get("dry_run") else _("Import results")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return super().get(request, **kwargs) if self.record.is_over else redirect(self.record)

    def get_context(self) -> dict[str, Any]:
        context = super().get_context()
        for result in context["results"]:
            result["rejections"] = result["run"].rejections.all()[:REJECTIONS_IN_A_SUMMARY]
            result["conflicts"] = result["run"].conflicts[:REJECTIONS_IN_A_SUMMARY]
            result["column_table"] = ColumnTable(result["run"].columns)
        return context


class ImportDetail(Outcome):
    queryset = ImportRun.objects.select_related("job", "user")
    template_name = "imports/detail.html"

    def get_runs(self) -> list[ImportRun]:
        return [self.record]

    def get_title(self) -> str:
        return str(self.record)

    def get_context(self) -> dict[str, Any]:
        rejections = RejectionTable(self.record.rejections.defer("cells"))
        RequestConfig(self.request, paginate={"per_page": 50}).configure(rejections)
        return super().get_context() | {"rejection_table": rejections, "column_table": ColumnTable(self.record.columns)}


class Undo(FormPage):
    rule = "imports.run"
    queryset = ImportRun.objects.all()
    title = gettext_lazy("Undo this import")
    intro = gettext_lazy("What it added is removed, and what it changed is put back. The file can be imported again.")
    submit = gettext_lazy("Undo the import")
    done = gettext_lazy("The import was undone.")
    template_name = "imports/undo.html"

    def perform(self, form: Any) -> ImportRun:
        return undo_import(self.record)


class RejectedRowsFile(RecordView):
    """A workbook, because it keeps each cell's text as it was, whatever the original's delimiter and decimal mark."""

    rule = "imports.view"
    queryset = ImportRun.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return export.download(self._rows(), f"rejected-rows-{self.record.pk}", "xlsx")

    def _rows(self) -> Iterator[list[Any]]:
        yield [*map(_, REJECTION_HEADINGS), *(column["heading"] for column in self.record.columns)]
        for rejection in self.record.rejections.iterator():
            yield [rejection.row, ": ".join(filter(None, [rejection.column, rejection.cause])), *rejection.cells]


urlpatterns = [
    path("imports/", ImportList.as_view(), name="importrun-list"),
    path("imports/add/", Upload.as_view(), name="importrun-add"),
    path("imports/results/<int:pk>/", UploadResults.as_view(), name="import-results"),
    path("imports/<int:pk>/", ImportDetail.as_view(), name="importrun-detail"),
    path("imports/<int:pk>/undo/", Undo.as_view(), name="importrun-undo"),
    path("imports/<int:pk>/rejected/", RejectedRowsFile.as_view(), name="importrun-rejected"),
]
menu = [
    MenuItem("data", gettext_lazy("Import files"), "importrun-add", 10),
    MenuItem("data", gettext_lazy("Imports"), "importrun-list", 11),
]
