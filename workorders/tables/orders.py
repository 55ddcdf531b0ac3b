from datetime import date

import django_tables2 as tables
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from tenants.tables.custom import WithCustomColumns
from tenants.tables.money import MoneyColumn
from workorders.models.orders import WorkOrder
from workorders.models.priorities import Priority


class OrderTable(WithCustomColumns):
    number = tables.Column(_("Order"), linkify=True)
    asset = tables.Column(_("Asset"), accessor="asset__code", linkify=lambda record: record.asset.get_absolute_url())
    type = tables.Column(_("Type"))
    state = tables.Column(_("State"))
    priority = tables.Column(_("Priority"))
    assignee_names = tables.Column(_("Assigned to"), orderable=False)
    scheduled_on = tables.DateColumn(verbose_name=_("Scheduled"))
    due_on = tables.Column(_("Due"))
    completed_at = tables.DateTimeColumn(verbose_name=_("Completed"))
    total_cost = MoneyColumn(_("Cost"))
    estimated_hours = FigureColumn(_("Estimated labour (h)"), visible=False)
    repair_hours = FigureColumn(_("Repair time (h)"), visible=False)
    waiting_hours = FigureColumn(_("Waiting time (h)"), visible=False)

    class Meta(Table.Meta):
        empty_text = _("No work orders.")

    def render_number(self, record: WorkOrder) -> str:
        return str(record)

    def render_priority(self, value: str, record: WorkOrder) -> str:
        pressing = record.is_open and record.priority <= Priority.HIGH
        return format_html('<b class="badge text-bg-warning">{}</b>', value) if pressing else value

    def value_priority(self, value: str) -> str:
        return value

    def render_due_on(self, value: date, record: WorkOrder) -> str:
        if not record.is_overdue:
            return date_format(value)
        return format_html('<span>{} <b class="badge text-bg-danger">{}</b></span>', date_format(value), _("Overdue"))


class MyOrderTable(OrderTable):
    class Meta(OrderTable.Meta):
        exclude = ["assignee_names", "completed_at", "total_cost"]
        empty_text = _("No unfinished work is assigned to you.")


class StateChangeTable(Table):
    state = tables.Column(_("State"))
    time = tables.DateTimeColumn(verbose_name=_("Time"))
    reason = tables.Column(_("Reason"))
    user = tables.Column(_("By"))

    class Meta(Table.Meta):
        orderable = False
