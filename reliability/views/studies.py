"""The pages that every kind of study shares."""

from typing import Any

from django import forms
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, record_button
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail
from reliability.filters.studies import StudyFilter
from reliability.models.studies import Study
from reliability.services import studies
from reliability.studies.registry import StudyKind, kinds, label_of
from reliability.tables.studies import StudyTable

STUDIES = Study.objects.select_related("job", "user")


class StudyList(RecordList):
    rule = "reliability.view"
    queryset = STUDIES.defer("data", "result")
    table = StudyTable
    filterset = StudyFilter
    intro = _("Each study keeps its inputs and the data it was run on, so it reads the same whenever it is opened.")
    links = [(_("New study"), "study-add")]


class StudyAdd(FormPage):
    """`?kind=` picks the form, and the rest of the query string fills it in."""

    rule = "studies.run"
    queryset = STUDIES
    submit = _("Run the study")
    done = ""
    kind: StudyKind

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not (name := request.GET.get("kind")):
            context = {"title": _("New study"), "kinds": kinds().values()}
            return render(request, "reliability/studies/kinds.html", context)
        if name not in kinds():
            raise Http404
        self.kind = kinds()[name]
        self.title, self.intro = self.kind.label, self.kind.description
        named = {"study_name": forms.CharField(label=_("Name of the study"), max_length=200, required=False)}
        self.form_class = type("NamedStudyForm", (self.kind.form,), named)
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        if self.request.method == "POST":
            return super().get_form_kwargs()
        return {"initial": _values(self.form_class(), self.request.GET)}

    def perform(self, form: forms.Form) -> str:
        inputs = _values(form, form.data, absent_too=True)
        inputs.pop("study_name")
        study = Study(kind=self.kind.name, name=form.cleaned_data.get("study_name", ""), inputs=inputs)
        return studies.start_study(study).get_absolute_url()


class StudyDetail(RecordDetail):
    rule = "reliability.view"
    queryset = STUDIES
    facts = ("computed_at", "user", "method_version", "rerun_of")
    template_name = "reliability/studies/study.html"
    printing = False

    def get_context(self) -> dict[str, Any]:
        study, kind = self.record, kinds().get(self.record.kind)
        shown = kind if kind and kind.shows(study) else None
        return {
            **(shown.context(self.request, study) if shown else {}),
            "kind": label_of(study.kind),
            "study": study,
            "job": study.job,
            "inputs": _described(kind, study.inputs) if kind else [],
            "study_template": shown.template if shown else "",
            "printing": self.printing,
            "fold_buttons": True,
        }


class StudyRerun(FormPage):
    rule = "studies.run"
    queryset = STUDIES
    title = _("Run this study again")
    intro = _("The same inputs, on today's records. The present study is kept as it is.")
    submit = _("Run again")
    done = ""

    def perform(self, form: Any) -> Study:
        return studies.rerun_study(self.record)


class StudyDelete(FormPage):
    rule = "studies.run"
    queryset = STUDIES
    title = _("Delete this study")
    intro = _("This cannot be undone. The records that it was run on are not touched.")
    submit = _("Delete")
    done = _("Deleted.")

    def perform(self, form: Any) -> HttpResponse | str:
        studies.delete_study(self.record)
        return link("study-list")


def _values(form: forms.BaseForm, sent: Any, *, absent_too: bool = False) -> dict[str, Any]:
    return {
        name: field.widget.value_from_datadict(sent, {}, name)
        for name, field in form.fields.items()
        if absent_too or name in sent
    }


def _described(kind: StudyKind, inputs: dict[str, Any]) -> list[tuple[Any, str]]:
    """The inputs that were given, by their labels. A record that has since gone shows as it was typed."""
    form = kind.form(inputs)
    form.is_valid()
    found = []
    for field in form:
        value = form.cleaned_data.get(field.name, inputs.get(field.name))
        items = list(value) if isinstance(value, list | QuerySet) else [value]
        if items and not any(value is empty for empty in (None, False)) and value != "":
            is_record = isinstance(field.field, forms.ModelChoiceField) or isinstance(value, Model)
            labels = {} if is_record else {str(key): text for key, text in getattr(field.field, "choices", ())}
            found.append((field.label, ", ".join(str(labels.get(str(item), _shown(item))) for item in items)))
    return found


def _shown(value: Any) -> Any:
    return _("Yes") if value is True else f"{value:.12g}" if isinstance(value, float) else value


def _edit_url(study: Study) -> str:
    given = {name: value for name, value in study.inputs.items() if value is not None}
    return link("study-add", **given | {"kind": study.kind})


urlpatterns = [
    path("studies/", StudyList.as_view(), name="study-list"),
    path("studies/add/", StudyAdd.as_view(), name="study-add"),
    path("studies/<int:pk>/", StudyDetail.as_view(), name="study-detail"),
    path("studies/<int:pk>/print/", StudyDetail.as_view(printing=True), name="study-print"),
    path("studies/<int:pk>/rerun/", StudyRerun.as_view(), name="study-rerun"),
    path("studies/<int:pk>/delete/", StudyDelete.as_view(), name="study-delete"),
]
menu = [MenuItem("reliability/causes", _("Studies"), "study-list", 20)]
buttons = [
    record_button(Study, _("Run again"), "study-rerun", 20),
    Button(Study, _("Print"), lambda study: link("study-print", study.pk) if study.computed_at else None, 30),
    Button(Study, _("Change the inputs"), _edit_url, 40),
    record_button(Study, _("Delete"), "study-delete", 90),
]
