"""Adopted models, imported lives, and the ways into and out of a life study."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import path
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from common import export
from common.extensions import Button, MenuItem, Panel, record_button
from common.forms import ReasonForm
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordView, RecordVoid
from reliability.filters.life import AdoptedModelFilter, ImportedLifeFilter
from reliability.forms.life import AdoptedModelForm, AdoptForm, ImportedLifeForm
from reliability.history.imported import imported_lives, units_of, usual_unit
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.results import ComponentResult
from reliability.models.studies import Study
from reliability.services import imported_lives as lives
from reliability.services import life_models
from reliability.services.freshness import ask_for_recompute
from reliability.studies.life import single_page
from reliability.tables.life import AdoptedModelTable, ImportedLifeTable, covariates_text
from reliability.tables.studies import StudyTable
from tenants.models.jobs import Job

ADOPTED = AdoptedModel.objects.select_related("component", "study").defer("study__data", "study__result")
IMPORTED = ImportedLife.objects.select_related("component")
LIFE_KINDS = ("life", "life_comparison")
FOLLOWS = _("Saved. The figures follow at the next recompute.")


class AdoptedModelList(RecordList):
    rule = "reliability.view"
    queryset = ADOPTED
    table = AdoptedModelTable
    filterset = AdoptedModelFilter
    intro = _("These take the place of the automatic Weibull fit in their component's advice.")
    links = [(_("Type in a model"), "adoptedmodel-add")]


class AdoptedModelDetail(RecordDetail):
    rule = "reliability.view"
    queryset = ADOPTED
    facts = ("component", "mode", "unit", (_("Life model"), "description"), "source", "study")


class AdoptedModelEdit(RecordEdit):
    rule = "reliability.change"
    queryset = ADOPTED
    form_class = AdoptedModelForm
    service = life_models.save_adopted_model
    title = _("Base the advice on a life model")
    intro = _("For a supplier's model, or one from elsewhere. It is taken as given, and needs no failure on record.")
    template_name = "reliability/adopted_form.html"

    def perform(self, form: Any) -> Job:
        return _recomputed(super().perform(form))


class AdoptedModelRemove(FormPage):
    rule = "reliability.change"
    queryset = ADOPTED
    title = _("Stop using this model")
    intro = _("The advice goes back to the Weibull fit of the records. No plan changes until you accept a suggestion.")
    submit = _("Stop using it")
    done = _("Removed. The figures follow at the next recompute.")

    def perform(self, form: Any) -> ComponentType:
        life_models.delete_adopted_model(self.record)
        return self.record.component


class StudyAdopt(FormPage):
    rule = "reliability.change"
    queryset = Study.objects.all()
    form_class = AdoptForm
    title = _("Adopt this study's model")
    intro: StrOrPromise = _(
        "It becomes the basis of the advice for every position of the component, whatever the study's filters were. "
        "It stays as it is when more failures come, with a warning if they contradict it."
    )
    submit = _("Adopt")

    def get_form_kwargs(self) -> dict[str, Any]:
        try:
            families = [fit["model"]["family"] for fit in life_models.adoptable_fits(self.record)]
        except ValidationError as error:
            families, self.intro = [], " ".join(error.messages)
        initial = {"family": self.request.GET.get("family", next(iter(families), ""))}
        return {**super().get_form_kwargs(), "families": families, "initial": initial}

    def perform(self, form: AdoptForm) -> Job:
        return _recomputed(life_models.adopt_study(self.record, form.cleaned_data["family"]))


class StudyLives(RecordView):
    rule = "reliability.view"
    queryset = Study.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        study = self.record
        if study.kind not in LIFE_KINDS or not study.computed_at:
            raise Http404
        rows = export.table_rows(single_page.lives_table(study, single_page.shown_fit(request, study)))
        return export.download(rows, slugify(study.name), "xlsx" if request.GET.get("export") == "xlsx" else "csv")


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
    done = FOLLOWS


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


def _recomputed(adopted: AdoptedModel) -> Job:
    return ask_for_recompute(_result_url(adopted) or link("componentresult-list", code=adopted.component.code))


def _result_url(adopted: AdoptedModel) -> str | None:
    unit = usual_unit(adopted.unit, units_of(adopted.component_id))
    result = ComponentResult.objects.filter(component=adopted.component_id, unit=unit, mode="").first()
    return result.get_absolute_url() if result else None


def _study_url(kind: str, result: ComponentResult) -> str:
    modes = [result.mode] if result.mode else []
    return link("study-add", kind=kind, component=result.component.code, unit=result.unit, modes=modes)


def _typing_url(result: ComponentResult) -> str:
    key: dict[str, Any] = {"mode": result.mode, "unit": result.unit}
    adopted = AdoptedModel.objects.filter(component=result.component_id, **key).first()
    return (
        link("adoptedmodel-edit", adopted.pk)
        if adopted
        else link("adoptedmodel-add", component=result.component.code, **key)
    )


def _component(subject: ComponentResult | ComponentType) -> ComponentType:
    return subject.component if isinstance(subject, ComponentResult) else subject


def _models(request: HttpRequest, subject: ComponentResult | ComponentType) -> dict[str, Any] | None:
    return table_panel(_("Adopted life models"), AdoptedModelTable, ADOPTED.filter(component=_component(subject)))


def _imported(request: HttpRequest, result: ComponentResult) -> dict[str, Any] | None:
    more = link("importedlife-list", component=result.component.code)
    return table_panel(_("Imported lives"), ImportedLifeTable, imported_lives(result).select_related("component"), more)


def _studies(request: HttpRequest, subject: ComponentResult | ComponentType) -> dict[str, Any] | None:
    rows = Study.objects.filter(kind__in=LIFE_KINDS, inputs__component=_component(subject).code)
    return table_panel(_("Life studies"), StudyTable, rows.select_related("job", "user").defer("data", "result"))


def _void_all_url(component: ComponentType) -> str | None:
    has_any = ImportedLife.objects.filter(component=component, voided_at=None).exists()
    return link("importedlife-void-all", component.pk) if has_any else None


urlpatterns = [
    path("reliability/life-models/", AdoptedModelList.as_view(), name="adoptedmodel-list"),
    path("reliability/life-models/add/", AdoptedModelEdit.as_view(), name="adoptedmodel-add"),
    path("reliability/life-models/<int:pk>/", AdoptedModelDetail.as_view(), name="adoptedmodel-detail"),
    path("reliability/life-models/<int:pk>/edit/", AdoptedModelEdit.as_view(), name="adoptedmodel-edit"),
    path("reliability/life-models/<int:pk>/remove/", AdoptedModelRemove.as_view(), name="adoptedmodel-remove"),
    path("reliability/lives/", ImportedLifeList.as_view(), name="importedlife-list"),
    path("reliability/lives/add/", ImportedLifeEdit.as_view(), name="importedlife-add"),
    path("reliability/lives/<int:pk>/", ImportedLifeDetail.as_view(), name="importedlife-detail"),
    path("reliability/lives/<int:pk>/edit/", ImportedLifeEdit.as_view(), name="importedlife-edit"),
    path("reliability/lives/<int:pk>/void/", ImportedLifeVoid.as_view(), name="importedlife-void"),
    path("components/<int:pk>/void-imported-lives/", ImportedLivesVoid.as_view(), name="importedlife-void-all"),
    path("studies/<int:pk>/adopt/", StudyAdopt.as_view(), name="study-adopt"),
    path("studies/<int:pk>/lives/", StudyLives.as_view(), name="study-lives"),
]
menu = [
    MenuItem("reliability/inputs", _("Adopted life models"), "adoptedmodel-list", 30),
    MenuItem("reliability/inputs", _("Imported lives"), "importedlife-list", 40),
]
buttons = [
    Button(ComponentResult, _("Study its life"), lambda result: _study_url("life", result), 12),
    Button(ComponentResult, _("Compare two populations"), lambda result: _study_url("life_comparison", result), 30),
    Button(ComponentResult, _("Type in a life model"), _typing_url, 32),
    Button(ComponentType, _("Study its life"), lambda each: link("study-add", kind="life", component=each.code), 32),
    Button(ComponentType, _("Type in a life model"), lambda each: link("adoptedmodel-add", component=each.code), 72),
    Button(ComponentType, _("Void its imported lives"), _void_all_url, 74),
    Button(AdoptedModel, _("See the advice"), _result_url, 10, primary=True),
    record_button(AdoptedModel, _("Edit"), "adoptedmodel-edit", 20),
    record_button(AdoptedModel, _("Stop using it"), "adoptedmodel-remove", 30),
    record_button(ImportedLife, _("Edit"), "importedlife-edit", 20),
    record_button(ImportedLife, _("Void"), "importedlife-void", 30),
]
panels = [
    *(Panel(subject, "common/table_panel.html", _models, 22) for subject in (ComponentResult, ComponentType)),
    Panel(ComponentResult, "common/table_panel.html", _imported, 24),
    *(Panel(subject, "common/table_panel.html", _studies, 26) for subject in (ComponentResult, ComponentType)),
]
