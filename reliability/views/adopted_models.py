from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from reliability.filters.life import AdoptedModelFilter
from reliability.forms.life import AdoptedModelForm, AdoptForm
from reliability.history.imported import units_of, usual_unit
from reliability.models.adopted import AdoptedModel
from reliability.models.results import ComponentResult
from reliability.models.studies import Study
from reliability.services import life_models
from reliability.services.freshness import ask_for_recompute
from reliability.tables.life import AdoptedModelTable
from reliability.views.life_studies import component_of
from tenants.models.jobs import Job

ADOPTED = AdoptedModel.objects.select_related("component", "study").defer("study__data", "study__result")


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
            fits = life_models.adoptable_fits(self.record)
        except ValidationError as error:
            fits, self.intro = [], " ".join(error.messages)
        initial = {"family": self.request.GET.get("family", fits[0]["model"]["family"] if fits else "")}
        return {**super().get_form_kwargs(), "fits": fits, "initial": initial}

    def perform(self, form: AdoptForm) -> Job:
        return _recomputed(life_models.adopt_study(self.record, form.cleaned_data["family"]))


def _recomputed(adopted: AdoptedModel) -> Job:
    return ask_for_recompute(_result_url(adopted) or link("componentresult-list", code=adopted.component.code))


def _result_url(adopted: AdoptedModel) -> str | None:
    unit = usual_unit(adopted.unit, units_of(adopted.component_id))
    result = ComponentResult.objects.filter(component=adopted.component_id, unit=unit, mode="").first()
    return result.get_absolute_url() if result else None


def _typing_url(result: ComponentResult) -> str:
    key: dict[str, Any] = {"mode": result.mode, "unit": result.unit}
    adopted = AdoptedModel.objects.filter(component=result.component_id, **key).first()
    return (
        link("adoptedmodel-edit", adopted.pk)
        if adopted
        else link("adoptedmodel-add", component=result.component.code, **key)
    )


def _models(request: HttpRequest, subject: ComponentResult | ComponentType) -> dict[str, Any] | None:
    return table_panel(_("Adopted life models"), AdoptedModelTable, ADOPTED.filter(component=component_of(subject)))


urlpatterns = [
    *record_routes("reliability/life-models", "adoptedmodel", AdoptedModelList, AdoptedModelDetail, AdoptedModelEdit),
    path("reliability/life-models/<int:pk>/remove/", AdoptedModelRemove.as_view(), name="adoptedmodel-remove"),
    path("studies/<int:pk>/adopt/", StudyAdopt.as_view(), name="study-adopt"),
]
menu = [MenuItem("reliability/inputs", _("Adopted life models"), "adoptedmodel-list", 30)]
buttons = [
    Button(ComponentResult, _("Type in a life model"), _typing_url, 32),
    Button(ComponentType, _("Type in a life model"), lambda each: link("adoptedmodel-add", component=each.code), 72),
    Button(AdoptedModel, _("See the advice"), _result_url, 10, primary=True),
    record_button(AdoptedModel, _("Edit"), "adoptedmodel-edit", 20),
    record_button(AdoptedModel, _("Stop using it"), "adoptedmodel-remove", 30),
]
panels = [Panel(subject, "common/table_panel.html", _models, 22) for subject in (ComponentResult, ComponentType)]
