import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from common.tables import FigureColumn, Table
from tenants.tables.money import MoneyColumn


class CostTable(Table):
    kind = tables.Column(_("Cost"), linkify=True)
    order = tables.Column(_("Order"), linkify=True)
    description = tables.Column(_("Description"))
    worker = tables.Column(_("Worked by"))
    booked_on = tables.DateColumn(verbose_name=_("Date"))
    quantity = FigureColumn(_("Hours or quantity"), digits=9)
    rate = MoneyColumn(pgettext_lazy("price", "Rate"))
    amount = MoneyColumn(_("Amount"))
    voided_at = tables.DateTimeColumn(verbose_name=_("Voided"), visible=False)


class RateTable(Table):
    member = tables.Column(_("Member"), linkify=lambda record: record.get_absolute_url(), empty_values=())
    rate = MoneyColumn(_("Cost of an hour"))
    day_hours = FigureColumn(_("Working hours a day"))

    def render_member(self, record: object) -> str:
        return str(record)
