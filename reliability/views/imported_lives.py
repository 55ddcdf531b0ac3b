from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.extensions import Button, MenuItem, Panel, record_button
from common.forms import ReasonForm
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordVoid
from common.views.routes import record_routes
from reliability.filters.life import ImportedLifeFilter
from reliability.forms.life import ImportedLifeForm
from reliability.history.imported import imported_lives
from reliability.models.lives import ImportedLife
from reliability.models.results import ComponentResult
from reliability.services import imported_lives as lives
from reliability.tables.life import ImportedLifeTable, covariates_text

IMPORTED = ImportedLife.objects.select_related("component")


class ImportedLifeList(RecordList):
    rule = "reliability.view"
    queryset = IMPORTED
    table = ImportedLifeTable
    filterset = ImportedLifeFilter
    intro = _("Ages from tables, with no position or date. They join their component's logged lives.")
    links = [(_("Add a life"), "importedlife-add")]


class ImportedLifeDetail(RecordDetail):
    rule = "reliability.view"
    queryset = IMPORTED
    facts = (
        "component",
        "age",
        "unit",
        "failed",
        "last_ok_age",
        "mode",
        "entry_age",
        "count",
        "created_at",
        (_("Covariates"), "shown"),
    )

    def get(self, request: HttpRequest, **kwargs: Any) -> Any:
        self.record.shown = covariates_text(self.record.covariates)
        return super().get(request, **kwargs)


class ImportedLifeEdit(RecordEdit):
    rule = "reliability.change"
    queryset = IMPORTED
    form_class = ImportedLifeForm
    service = lives.save_life
    done = _("Saved. The figures follow at the next recompute.")


class ImportedLifeVoid(RecordVoid):
    rule = "reliability.change"
    queryset = IMPORTED
    service = lives.void_life


class ImportedLivesVoid(FormPage):
    rule = "reliability.change"
    queryset = ComponentType.objects.all()
    form_class = ReasonForm
    title = _("Void all its imported lives")
    intro = _("Do this before importing a newer table of the same parts. It cannot be undone.")
    submit = _("Void them")
    done = _("Voided. The figures follow at the next recompute.")

    def perform(self, form: ReasonForm) -> None:
        lives.void_lives_of(self.record, form.cleaned_data["reason"])


def _imported(request: HttpRequest, result: ComponentResult) -> dict[str, Any] | None:
    more = link("importedlife-list", component=result.component.code)
    return table_panel(_("Imported lives"), ImportedLifeTable, imported_lives(result).select_related("component"), more)


def _void_all_url(component: ComponentType) -> str | None:
    has_any = ImportedLife.objects.filter(component=component, voided_at=None).exists()
    return link("importedlife-void-all", component.pk) if has_any else None


urlpatterns = [
    *record_routes(
        "reliability/lives", "importedlife", ImportedLifeList, ImportedLifeDetail, ImportedLifeEdit, ImportedLifeVoid
    ),
    path("components/<int:pk>/void-imported-lives/", ImportedLivesVoid.as_view(), name="importedlife-void-all"),
]
menu = [MenuItem("reliability/inputs", _("Imported lives"), "importedlife-list", 40)]
buttons = [
    Button(ComponentType, _("Void its imported lives"), _void_all_url, 74),
    record_button(ImportedLife, _("Edit"), "importedlife-edit", 20),
    record_button(ImportedLife, _("Void"), "importedlife-void", 30),
]
panels = [Panel(ComponentResult, "common/table_panel.html", _imported, 24)]
