from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.extensions import MenuItem, Panel, record_button
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit
from common.views.routes import record_routes
from tenants.filters.administration import CustomFieldFilters
from tenants.forms.custom import CustomFieldForm
from tenants.models.base import Record
from tenants.models.custom import CustomField
from tenants.services.custom import fields_of, save_field, shown_value
from tenants.tables.custom import CustomFieldTable


class CustomFieldList(RecordList):
    rule = "organisation.manage"
    queryset = CustomField.objects.all()
    table = CustomFieldTable
    filterset = CustomFieldFilters
    intro = _("Fields of your own on assets, failures and work orders. They appear in forms, exports and the API.")
    links = [(_("Add custom field"), "customfield-add")]


class CustomFieldDetail(RecordDetail):
    rule = "organisation.manage"
    queryset = CustomField.objects.all()
    facts = ["subject", "type", "key", "choices", "required", "position", "is_active"]


class CustomFieldEdit(RecordEdit):
    rule = "organisation.manage"
    queryset = CustomField.objects.all()
    form_class = CustomFieldForm
    service = save_field


def _values(request: HttpRequest, record: Record) -> dict[str, Any] | None:
    values = getattr(record, "custom", {})
    fields = fields_of(record) if values else []
    facts = [(field.label, shown_value(field, values)) for field in fields if field.key in values]
    return {"facts": facts} if facts else None


urlpatterns = record_routes("custom-fields", "customfield", CustomFieldList, CustomFieldDetail, CustomFieldEdit)
menu = [MenuItem("settings", _("Custom fields"), "customfield-list", 40)]
buttons = [record_button(CustomField, _("Edit"), "customfield-edit")]
panels = [Panel(Record, "tenants/custom_values.html", _values, 0)]
