from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.views.records import FormPage
from reliability.forms.plan_questions import ChangesForm
from reliability.services.freshness import ask_for_recompute
from reliability.services.plan_questions import answer_question
from reliability.views.evidence import way_back
from tenants.models.jobs import Job


class AnswerQuestion(FormPage):
    rule = "reliability.change"
    form_class = ChangesForm
    title = _("Parts that outlast their plan")
    intro = _(
        "By the records, these parts stayed in far longer than their replacement plans allow. Advice from such lives "
        "could stop a plan that works."
    )
    submit = _("Answer")
    done = ""

    def perform(self, form: ChangesForm) -> Job:
        answer_question(**form.cleaned_data)
        return ask_for_recompute(way_back(self.request) or link("suggestion-list"))


urlpatterns = [path("reliability/planned-changes/", AnswerQuestion.as_view(), name="changes-answer")]
