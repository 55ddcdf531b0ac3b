from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common import export
from common.extensions import Button, MenuItem
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from tenants import audit
from workorders.filters.keywords import KeywordRuleFilters
from workorders.forms.keywords import KeywordRuleForm
from workorders.models.keywords import KeywordRule, KeywordRun
from workorders.services.keywords import EXAMPLES_A_RULE, ask_for_run, save_rule
from workorders.tables.keywords import ExampleTable, KeywordRuleTable, KeywordRunTable

RULE = "failures.change"


class RuleList(RecordList):
    rule = RULE
    queryset = KeywordRule.objects.select_related("component", "failure_code")
    table = KeywordRuleTable
    filterset = KeywordRuleFilters
    intro = _("A rule gives failures a component, mode or code from their text. It never changes what is coded.")
    links = [
        (_("Add rule"), "keywordrule-add"),
        (_("Preview"), "keywordrun-add"),
        (_("Earlier runs"), "keywordrun-list"),
    ]


class RuleEdit(RecordEdit):
    rule = RULE
    queryset = KeywordRule.objects.all()
    form_class = KeywordRuleForm
    service = save_rule
    template_name = "workorders/keyword_rule_form.html"


class RuleDelete(FormPage):
    rule = RULE
    queryset = KeywordRule.objects.all()
    title = submit = _("Delete rule")
    intro = _("The failures that it has coded stay as they are.")
    done = _("Deleted.")

    def perform(self, form: Any) -> str:
        audit.delete(self.record)
        return link("keywordrule-list")


class Preview(FormPage):
    rule = RULE
    title = _("Preview the keyword rules")
    intro = _("This shows what the rules would do, and changes nothing.")
    submit = _("Preview")
    done = ""

    def perform(self, form: Any) -> Any:
        return ask_for_run(KeywordRun(is_preview=True)).job


class Apply(FormPage):
    rule = RULE
    queryset = KeywordRun.objects.filter(is_preview=True)
    title = submit = _("Apply the rules")
    intro = _("Each failure's history will name the rule that coded it. A wrong code is put right failure by failure.")
    done = ""

    def perform(self, form: Any) -> Any:
        return ask_for_run(KeywordRun(is_preview=False, rules_digest=self.record.rules_digest)).job


class RunList(RecordList):
    rule = RULE
    queryset = KeywordRun.objects.defer("examples", "by_rule")
    table = KeywordRunTable


class RunDetail(RecordDetail):
    rule = RULE
    queryset = KeywordRun.objects.select_related("job")
    template_name = "workorders/keyword_run.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> Any:
        if (file_format := request.GET.get("export", "")) in export.FORMATS:
            return export.download(export.table_rows(ExampleTable(self.record.examples)), "keyword-rules", file_format)
        return super().get(request, **kwargs)

    def get_context(self) -> dict[str, Any]:
        hidden = [] if self.record.refused else ["refusal"]
        return {"table": ExampleTable(self.record.examples, exclude=hidden), "most": EXAMPLES_A_RULE}


def _apply_url(run: KeywordRun) -> str | None:
    return link("keywordrun-apply", run.pk) if run.is_preview and run.coded else None


urlpatterns = [
    path("keyword-rules/", RuleList.as_view(), name="keywordrule-list"),
    path("keyword-rules/add/", RuleEdit.as_view(), name="keywordrule-add"),
    path("keyword-rules/<int:pk>/edit/", RuleEdit.as_view(), name="keywordrule-edit"),
    path("keyword-rules/<int:pk>/delete/", RuleDelete.as_view(), name="keywordrule-delete"),
    path("keyword-runs/", RunList.as_view(), name="keywordrun-list"),
    path("keyword-runs/add/", Preview.as_view(), name="keywordrun-add"),
    path("keyword-runs/<int:pk>/", RunDetail.as_view(), name="keywordrun-detail"),
    path("keyword-runs/<int:pk>/apply/", Apply.as_view(), name="keywordrun-apply"),
]
menu = [MenuItem("data", _("Keyword rules"), "keywordrule-list", 21)]
buttons = [
    Button(KeywordRun, Apply.title, _apply_url, 10, primary=True),
    Button(KeywordRun, _("Keyword rules"), lambda run: link("keywordrule-list")),
]
