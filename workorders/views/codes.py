from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, record_button
from common.links import link
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit
from common.views.routes import record_routes
from workorders.filters.failures import FailureCodeFilters
from workorders.forms.codes import FailureCodeForm
from workorders.models.failures import FailureCode
from workorders.services.codes import save_code
from workorders.tables.failures import FailureCodeTable


class CodeList(RecordList):
    rule = "failures.view"
    queryset = FailureCode.objects.select_related("parent")
    table = FailureCodeTable
    filterset = FailureCodeFilters
    intro = _("A failure's code decides whether it enters the statistics. A failure with no code does.")
    links = [(_("Add failure code"), "failurecode-add")]


class CodeDetail(RecordDetail):
    rule = "failures.view"
    queryset = FailureCode.objects.all()
    facts = ["name", "name_pt", "parent", "counted", "is_active"]


class CodeEdit(RecordEdit):
    rule = "codes.change"
    queryset = FailureCode.objects.all()
    form_class = FailureCodeForm
    service = save_code


urlpatterns = record_routes("failure-codes", "failurecode", CodeList, CodeDetail, CodeEdit)
menu = [MenuItem("settings", _("Failure codes"), "failurecode-list", 40)]
buttons = [
    record_button(FailureCode, _("Edit"), "failurecode-edit"),
    Button(FailureCode, _("See its failures"), lambda code: link("failure-list", failure_code=code.code)),
]
